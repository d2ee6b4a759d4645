/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The picture and its means, beside a rolling history and a bar that share one scale. */
#include <math.h>

#include "hdr/scope/axis.h"
#include "hdr/scope/banners.h"
#include "hdr/scope/preview.h"

/* The ends of the logarithmic scale, in cd/m2. */
#define BOTTOM 0.5
#define TOP 1000.0

#define PICTURE_SHARE 0.52
#define READOUT_HEIGHT 104.0
#define CAPTION_HEIGHT 20.0
#define AXIS_WIDTH 40.0
#define BAR_WIDTH 22.0
#define MEAN_COLOR 0x6fb7ff
#define N_TIME_MARKS 4

typedef struct {
  ScopePreview preview;
  const ScopeSetup *setup;
  ScopeBox readout, chart, bar;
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
  const double above = chart->y - CAPTION_HEIGHT / 2.0 - 3.0;
  double x = view->bar.x + view->bar.width;

  scope_text (canvas, chart->x - AXIS_WIDTH + 2.0, above, (ScopeStyle){ SCOPE_LABEL }, SCOPE_NITS);
  x -= scope_text (canvas, x, above, (ScopeStyle){ SCOPE_WHITE, SCOPE_ALIGN_RIGHT }, "short-term");
  scope_text (canvas, x - 12.0, above, (ScopeStyle){ MEAN_COLOR, SCOPE_ALIGN_RIGHT }, "frame mean");

  for (int i = 0; i <= N_TIME_MARKS; i++) {
    const int seconds = HDR_HISTORY_STEPS * HDR_HISTORY_STEP_TIME / HDR_SECOND * i / N_TIME_MARKS;
    g_autofree char *text = i == 0 ? g_strdup ("now") : g_strdup_printf ("\u2212%d s", seconds);

    x = chart->x + chart->width * (N_TIME_MARKS - i) / N_TIME_MARKS;
    scope_fill (canvas, (ScopeBox){ x - 0.5, chart->y, 1.0, chart->height }, SCOPE_GRID);
    scope_text (canvas, x, chart->y + chart->height + CAPTION_HEIGHT / 2.0,
        (ScopeStyle){ SCOPE_LABEL, SCOPE_ALIGN_CENTER }, text);
  }
}

static double
readout_x (const View *view, int column)
{
  return view->readout.x + view->readout.width * (column + 0.5) / 2.0;
}

static void
draw_readout_labels (const View *view, ScopeCanvas *canvas)
{
  const ScopeStyle style = { SCOPE_LABEL, SCOPE_ALIGN_CENTER };
  g_autofree char *short_term = g_strdup_printf (
      "Short-term, %s s", scope_label ((double) view->setup->window / HDR_SECOND).text);

  scope_fill (canvas, view->readout, SCOPE_PANEL);
  for (int i = 0; i < 2; i++) {
    scope_text (
        canvas, readout_x (view, i), view->readout.y + 14.0, style, i ? "Long-term" : short_term);
    scope_text (canvas, readout_x (view, i), view->readout.y + 69.0, style, SCOPE_NITS);
  }
}

static gpointer
view_create (const ScopeSetup *setup, ScopeCanvas *canvas, ScopeBox box)
{
  View *view = g_aligned_alloc0 (1, sizeof *view, HDR_ALIGN);
  const double split = box.x + PICTURE_SHARE * box.width, bottom = box.y + box.height;
  const ScopeBox picture = { box.x + SCOPE_MARGIN, box.y + SCOPE_MARGIN,
    split - box.x - 2.0 * SCOPE_MARGIN, box.height - READOUT_HEIGHT - 3.0 * SCOPE_MARGIN };

  view->setup = setup;
  view->readout = (ScopeBox){ picture.x, bottom - SCOPE_MARGIN - READOUT_HEIGHT, picture.width,
    READOUT_HEIGHT };
  view->bar = (ScopeBox){ box.x + box.width - SCOPE_MARGIN - BAR_WIDTH,
    box.y + CAPTION_HEIGHT + SCOPE_MARGIN, BAR_WIDTH,
    box.height - 2.0 * CAPTION_HEIGHT - SCOPE_MARGIN };
  view->chart = (ScopeBox){ split + AXIS_WIDTH, view->bar.y,
    view->bar.x - SCOPE_MARGIN - split - AXIS_WIDTH, view->bar.height };

  scope_preview_init (&view->preview, setup, canvas, picture);
  draw_zones (view, canvas, view->chart);
  draw_zones (view, canvas, view->bar);
  draw_captions (view, canvas);
  draw_scale (view, canvas);
  draw_readout_labels (view, canvas);
  return view;
}

static void
view_free (gpointer data)
{
  View *view = data;

  scope_preview_clear (&view->preview);
  g_aligned_free (view);
}

static void
draw_history (const View *view, ScopeCanvas *canvas)
{
  const double width = view->chart.width / HDR_HISTORY_STEPS;
  const double right = view->chart.x + view->chart.width;
  gboolean joined = FALSE;

  for (int age = 0; age < HDR_HISTORY_STEPS; age++) {
    const HdrHistoryStep *step = hdr_history_step (view->setup->history, age);
    const double x = right - (age + 1) * width, top = height_of (view, step->most);

    if (step->has_frames)
      scope_fill (canvas,
          (ScopeBox){ x, top - 0.5, width, height_of (view, step->least) - top + 1.0 }, MEAN_COLOR);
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
  scope_set_color (canvas, SCOPE_WHITE);
  cairo_set_line_width (canvas->cr, 2.0);
  cairo_set_line_join (canvas->cr, CAIRO_LINE_JOIN_BEVEL);
  cairo_stroke (canvas->cr);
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
draw_readout (const View *view, ScopeCanvas *canvas, int column, double value)
{
  static const char *const names[HDR_N_ZONES] = { "below range", "extended low", "normal",
    "extended high", "above range" };
  const HdrZone zone = hdr_zone_of (&view->setup->limits, value);
  const ScopeColor color = scope_zone_color (zone);
  const double x = readout_x (view, column), y = view->readout.y;

  scope_text (canvas, x, y + 43.0, (ScopeStyle){ color, SCOPE_ALIGN_CENTER, TRUE, 36.0 },
      scope_reading (value).text);
  scope_text (canvas, x, y + 89.0, (ScopeStyle){ color, SCOPE_ALIGN_CENTER, TRUE }, names[zone]);
}

static void
view_draw (gpointer data, ScopeCanvas *canvas, const HdrFrame *frame, const HdrStatus *status)
{
  View *view = data;

  scope_canvas_lock (canvas);
  scope_preview_draw (&view->preview, frame);
  scope_canvas_unlock (canvas);
  draw_history (view, canvas);
  draw_bar (view, canvas, status);
  draw_readout (view, canvas, 0, status->short_term);
  draw_readout (view, canvas, 1, status->long_term);
}

const ScopeViewClass scope_brightness_view = { view_create, view_free, NULL, view_draw };
