/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The short-term and long-term means, in figures: side by side, or one over the other in a tall
 * box. */
#include "hdr/scope/view.h"

#define HEIGHT 104.0 /* at which the figures have their full size */
#define FIGURE_SIZE 36.0

typedef struct {
  const HdrLimits *limits;
  ScopeBox cells[2];
} View;

static void
put (ScopeCanvas *canvas, ScopeBox cell, double y, ScopeStyle style, const char *text)
{
  style.align = SCOPE_ALIGN_CENTER;
  scope_text (canvas, cell.x + cell.width / 2.0, cell.y + y * cell.height / HEIGHT, style, text);
}

static gpointer
view_create (const ScopeSetup *setup, ScopeCanvas *canvas, ScopeBox box)
{
  View *view = g_new0 (View, 1);
  g_autofree char *short_term =
      g_strdup_printf ("Short-term, %s s", scope_label ((double) setup->window / HDR_SECOND).text);

  view->limits = &setup->limits;
  scope_fill (canvas, box, SCOPE_PANEL);
  for (int i = 0; i < 2; i++) {
    view->cells[i] = box.width > box.height
        ? (ScopeBox){ box.x + i * box.width / 2.0, box.y, box.width / 2.0, box.height }
        : (ScopeBox){ box.x, box.y + i * box.height / 2.0, box.width, box.height / 2.0 };
    put (canvas, view->cells[i], 14.0, (ScopeStyle){ SCOPE_LABEL }, i ? "Long-term" : short_term);
    put (canvas, view->cells[i], 69.0, (ScopeStyle){ SCOPE_LABEL }, SCOPE_NITS);
  }
  return view;
}

static void
view_draw (gpointer data, ScopeCanvas *canvas, const HdrFrame *frame, const HdrStatus *status)
{
  const View *view = data;

  for (int i = 0; i < 2; i++) {
    const double value = i ? status->long_term : status->short_term;
    const HdrZone zone = hdr_zone_of (view->limits, value);
    const ScopeBox cell = view->cells[i];
    const ScopeStyle style = { scope_zone_color (zone), .bold = TRUE };

    put (canvas, cell, 43.0,
        (ScopeStyle){ style.color, .bold = TRUE,
            .size = MIN (FIGURE_SIZE * cell.height / HEIGHT, cell.width / 3.6) },
        scope_reading (value).text);
    put (canvas, cell, 89.0, style, scope_zone_name (zone));
  }
}

const ScopeViewClass scope_means_view = { view_create, g_free, .draw = view_draw };
