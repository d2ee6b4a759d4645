/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The last minute of brightness, and a bar for the present frame, on one scale. */
#include <math.h>

#include "hdr/scope/axis.h"
#include "hdr/scope/view.h"

/* The ends of the logarithmic scale, in cd/m2. */
#define BOTTOM 0.5
#define TOP 1000.0

#define MEAN_COLOR 0x6fb7ff

typedef struct {
  const ScopeSetup *setup;
  ScopeBox chart, bar;
  double axis_width, caption_height;
  int n_time_marks;
} View;

static double
height_of (const View *view, double luminance)
{
  const double part = log (CLAMP (luminance, BOTTOM, TOP) / BOTTOM) / log (TOP / BOTTOM);

  return view->chart.y + (1.0 - part) * view->chart.height;
}

static void
fill_between (const View *view, ScopeCanvas *canvas, ScopeBox column, double from, double to,
    ScopeColor color)
{
  column.y = height_of (view, to);
  column.height = height_of (view, from) - column.y;
  if (column.height > 0.0)
    scope_fill (canvas, column, color);
}

static void
draw_zones (const View *view, ScopeCanvas *canvas, ScopeBox column)
{
  const HdrLimits *limits = &view->setup->limits;

  fill_between (view, canvas, column, BOTTOM, TOP, 0x3a1412);
  fill_between (view, canvas, column, limits->extended_low, limits->extended_high, 0x453810);
  fill_between (view, canvas, column, fmax (limits->low, limits->extended_low),
      fmin (limits->high, limits->extended_high), 0x11381b);
}

static void
draw_scale (const View *view, ScopeCanvas *canvas)
{
  const HdrLimits *limits = &view->setup->limits;
  const struct {
    double value;
    ScopeColor color;
  } marks[] = { { limits->high, SCOPE_GREEN }, { limits->low, SCOPE_GREEN },
    { limits->extended_high, SCOPE_AMBER }, { limits->extended_low, SCOPE_AMBER },
    { limits->too_bright, SCOPE_RED }, { TOP, SCOPE_LABEL }, { 20.0, SCOPE_LABEL },
    { 1.0, SCOPE_LABEL } };
  ScopeAxis axis = { view->chart.x - 4.0, SCOPE_ALIGN_RIGHT };

  for (gsize i = 0; i < G_N_ELEMENTS (marks); i++) {
    const double y = height_of (view, marks[i].value);

    if (marks[i].value >= BOTTOM && marks[i].value <= TOP &&
        scope_axis_label (&axis, canvas, y, marks[i].color, marks[i].value))
      scope_fill (canvas, (ScopeBox){ view->chart.x, y - 0.5, view->chart.width, 1.0 }, SCOPE_GRID);
  }
}

static void
draw_captions (const View *view, ScopeCanvas *canvas)
{
  const ScopeBox *chart = &view->chart;
  const double above = chart->y - view->caption_height / 2.0 - 3.0;
  double x = view->bar.x + view->bar.width;

  scope_text (
      canvas, chart->x - view->axis_width + 2.0, above, (ScopeStyle){ SCOPE_LABEL }, SCOPE_NITS);
  x -= scope_text (canvas, x, above, (ScopeStyle){ SCOPE_WHITE, SCOPE_ALIGN_RIGHT }, "short-term");
  scope_text (canvas, x - 12.0, above, (ScopeStyle){ MEAN_COLOR, SCOPE_ALIGN_RIGHT }, "frame mean");

  for (int i = 0; i <= view->n_time_marks; i++) {
    const int seconds =
        HDR_HISTORY_STEPS * HDR_HISTORY_STEP_TIME / HDR_SECOND * i / view->n_time_marks;
    g_autofree char *text = i == 0 ? g_strdup ("now") : g_strdup_printf ("\u2212%d s", seconds);

    x = chart->x + chart->width * (view->n_time_marks - i) / view->n_time_marks;
    scope_fill (canvas, (ScopeBox){ x - 0.5, chart->y, 1.0, chart->height }, SCOPE_GRID);
    scope_text (canvas, x, chart->y + chart->height + view->caption_height / 2.0,
        (ScopeStyle){ SCOPE_LABEL, SCOPE_ALIGN_CENTER }, text);
  }
}

static gpointer
view_create (const ScopeSetup *setup, ScopeCanvas *canvas, ScopeBox box)
{
  View *view = g_new0 (View, 1);
  const gboolean is_small = scope_box_is_small (canvas, box);
  const double bar_width = is_small ? 14.0 : 22.0;

  view->setup = setup;
  view->axis_width = is_small ? 32.0 : 40.0;
  view->caption_height = is_small ? 14.0 : 20.0;
  view->n_time_marks = is_small ? 2 : 4;
  view->bar = (ScopeBox){ box.x + box.width - SCOPE_MARGIN - bar_width,
    box.y + view->caption_height + SCOPE_MARGIN, bar_width,
    box.height - 2.0 * view->caption_height - SCOPE_MARGIN };
  view->chart = (ScopeBox){ box.x + view->axis_width, view->bar.y,
    view->bar.x - SCOPE_MARGIN - box.x - view->axis_width, view->bar.height };

  draw_zones (view, canvas, view->chart);
  draw_zones (view, canvas, view->bar);
  draw_captions (view, canvas);
  draw_scale (view, canvas);
  return view;
}

static void
draw_history (const View *view, ScopeCanvas *canvas)
{
  const double width = view->chart.width / HDR_HISTORY_STEPS;
  const double right = view->chart.x + view->chart.width;
  gboolean joined = FALSE;

  for (int age = 0; age < HDR_HISTORY_STEPS; age++) {
    const HdrHistoryStep *step = hdr_history_step (view->setup->history, age);
    const double x = right - (age + 1) * width, top = height_of (view, step->max);

    if (step->has_frames)
      scope_fill (canvas,
          (ScopeBox){ x, top - 0.5, width, height_of (view, step->min) - top + 1.0 }, MEAN_COLOR);
    if (step->has_jump)
      scope_fill (canvas, (ScopeBox){ x - 1.0, view->chart.y, 3.0, 8.0 }, SCOPE_RED);
  }

  for (int age = 0; age < HDR_HISTORY_STEPS; age++) {
    const HdrHistoryStep *step = hdr_history_step (view->setup->history, age);
    const double x = right - age * width, y = height_of (view, step->short_term);

    if (step->has_frames && !joined)
      cairo_move_to (canvas->cr, x, y);
    if (step->has_frames)
      cairo_line_to (canvas->cr, x - width, y);
    joined = step->has_frames;
  }
  scope_stroke (canvas, SCOPE_WHITE, 2.0);
}

static void
draw_bar (const View *view, ScopeCanvas *canvas, const HdrStatus *status)
{
  const ScopeBox *bar = &view->bar;

  fill_between (view, canvas, (ScopeBox){ .x = bar->x + 4.0, .width = bar->width - 8.0 }, BOTTOM,
      status->light.mean,
      scope_zone_color (hdr_zone_of (&view->setup->limits, status->light.mean)));
  scope_fill (canvas,
      (ScopeBox){ bar->x, height_of (view, status->short_term) - 1.0, bar->width, 2.0 },
      SCOPE_WHITE);
}

static void
view_draw (gpointer view, ScopeCanvas *canvas, const HdrFrame *frame, const HdrStatus *status)
{
  draw_history (view, canvas);
  draw_bar (view, canvas, status);
}

const ScopeViewClass scope_history_view = { view_create, g_free, .draw = view_draw };
