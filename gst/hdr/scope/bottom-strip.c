/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include <math.h>

#include "hdr/scope/strips.h"

#define NUMBER_WIDTH 52.0

/* Each number has a place of its own, so that nothing moves as the digits change. */
static double
draw_reading (ScopeCanvas *canvas, double x, const char *name, double value)
{
  const double y = canvas->height - SCOPE_STRIP_HEIGHT / 2.0;

  x += scope_text (canvas, x, y, (ScopeStyle){ SCOPE_LABEL }, name) + 4.0;
  scope_text (canvas, x, y, (ScopeStyle){ SCOPE_WHITE, .bold = TRUE }, scope_reading (value).text);
  return x + NUMBER_WIDTH * canvas->text_size / SCOPE_TEXT_SIZE;
}

void
scope_bottom_strip_draw (ScopeCanvas *canvas, const HdrStatus *status)
{
  const double y = canvas->height - SCOPE_STRIP_HEIGHT / 2.0;
  const gboolean has_r103 = !isnan (status->out_of_range);
  double x = SCOPE_MARGIN;

  /* One more reading needs smaller text. */
  if (!isnan (status->robust_max_cll))
    canvas->text_size = SCOPE_SMALL_TEXT_SIZE;
  x += scope_text (canvas, x, y, (ScopeStyle){ SCOPE_LABEL }, SCOPE_NITS ":") + 8.0;
  x = draw_reading (canvas, x, "Mean", status->light.mean);
  x = draw_reading (canvas, x, "Peak", status->light.peak);
  x = draw_reading (canvas, x, "MaxCLL", status->max_cll);
  if (!isnan (status->robust_max_cll))
    x = draw_reading (canvas, x, "robust", status->robust_max_cll);
  draw_reading (canvas, x, "MaxFALL", status->max_fall);

  x = canvas->width - SCOPE_MARGIN;
  x -= scope_text (canvas, x, y, (ScopeStyle){ SCOPE_LABEL, SCOPE_ALIGN_RIGHT }, " %");
  scope_text (canvas, x, y, (ScopeStyle){ SCOPE_WHITE, SCOPE_ALIGN_RIGHT, TRUE },
      scope_reading (has_r103 ? status->out_of_range : status->light.above_white).text);
  scope_text (canvas, x - 36.0, y, (ScopeStyle){ SCOPE_LABEL, SCOPE_ALIGN_RIGHT },
      has_r103 ? "Outside R 103" : "Above white");
  canvas->text_size = SCOPE_TEXT_SIZE;
}
