/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The picture, with stripes wherever the display would clip it. */
#include <math.h>

#include "hdr/scope/preview.h"
#include "measure/excess.h"

#define KEY_HEIGHT 24.0
#define SWATCH_WIDTH 24.0
#define STRIPE_PERIOD 8.0
#define TASK_ROWS 32

typedef enum {
  KIND_PEAK,
  KIND_GAMUT,
  N_KINDS
} Kind;

static const ScopeColor kind_colors[N_KINDS] = { 0xff2a1e, 0x00e5ff };

typedef struct {
  ScopePreview preview;
  HdrExcess *excess;
  int period;
  /* A row of each kind's pattern, a period longer than the canvas. */
  ScopeColor *stripes[N_KINDS];
  double number_x[N_KINDS], key_y;
} View;

/* The two kinds lean opposite ways, so that they do not differ by colour alone. */
static const ScopeColor *
stripes_at (const View *view, Kind kind, int y)
{
  const int phase = y % view->period;

  return view->stripes[kind] + (kind == KIND_PEAK ? phase : view->period - phase);
}

/* Between stripes the picture is dimmed and tinted, so that a speck shows wherever it falls. */
static void
stripe_row (
    const View *view, ScopeColor *restrict pixels, const guint8 *restrict marks, int n, int y)
{
  const ScopeColor *peak = stripes_at (view, KIND_PEAK, y),
                   *gamut = stripes_at (view, KIND_GAMUT, y);

  for (int x = 0; x < n; x++) {
    const ScopeColor is_peak = -(ScopeColor) ((marks[x] & HDR_EXCESS_PEAK) != 0);
    const ScopeColor is_gamut = -(ScopeColor) ((marks[x] & HDR_EXCESS_GAMUT) != 0);
    const ScopeColor red = peak[x] & is_peak, cyan = gamut[x] & is_gamut;
    const ScopeColor stripe = red ? red : cyan;
    const ScopeColor tint = is_peak ? kind_colors[KIND_PEAK] : kind_colors[KIND_GAMUT];
    const ScopeColor between = (pixels[x] >> 2 & 0x3f3f3f) + (tint >> 2 & 0x3f3f3f);

    pixels[x] = stripe ? stripe : (is_peak | is_gamut) ? between : pixels[x];
  }
}

static void
draw_key (View *view, ScopeCanvas *canvas, Kind kind, double x, const char *text)
{
  const ScopeBox box = { x, view->key_y - 7.0, SWATCH_WIDTH, 14.0 };
  const HdrFrame swatch = scope_canvas_region (canvas, box);

  scope_canvas_lock (canvas);
  for (int y = 0; y < swatch.height; y++)
    for (int i = 0; i < swatch.width; i++)
      scope_region_row (&swatch, y)[i] = stripes_at (view, kind, y)[i];
  scope_canvas_unlock (canvas);
  x += SWATCH_WIDTH + SCOPE_MARGIN;
  view->number_x[kind] =
      x + scope_text (canvas, x, view->key_y, (ScopeStyle){ SCOPE_LABEL }, text) + SCOPE_MARGIN;
}

static gpointer
view_create (const ScopeSetup *setup, ScopeCanvas *canvas, ScopeBox box)
{
  View *view = g_aligned_alloc0 (1, sizeof *view, HDR_ALIGN);
  const GstHdrStream *input = &setup->input;
  const double middle = box.x + box.width / 2.0;
  g_autofree char *peak =
      g_strdup_printf ("Above %s " SCOPE_NITS, scope_label (setup->display.peak).text);
  g_autofree char *gamut = g_strdup_printf ("Outside %s", setup->gamut_name);

  box.height -= KEY_HEIGHT;
  scope_preview_init (&view->preview, setup, canvas, box);
  view->excess = hdr_excess_new (setup->kernels, &input->color.primaries, &setup->gamut,
      setup->display.peak, input->info.width, input->info.height);

  view->period = MAX ((int) lround (STRIPE_PERIOD * canvas->y_scale), 2);
  for (Kind kind = 0; kind < N_KINDS; kind++) {
    view->stripes[kind] = g_new0 (ScopeColor, canvas->frame.width + view->period);
    for (int x = 0; x < canvas->frame.width + view->period; x++)
      view->stripes[kind][x] = x % view->period < view->period / 2 ? kind_colors[kind] : 0;
  }

  view->key_y = box.y + box.height + KEY_HEIGHT / 2.0;
  draw_key (view, canvas, KIND_PEAK, middle - 240.0, peak);
  draw_key (view, canvas, KIND_GAMUT, middle + 30.0, gamut);
  return view;
}

static void
view_free (gpointer data)
{
  View *view = data;

  scope_preview_clear (&view->preview);
  hdr_excess_free (view->excess);
  for (Kind kind = 0; kind < N_KINDS; kind++)
    g_free (view->stripes[kind]);
  g_aligned_free (view);
}

static const HdrLightObserver *
view_observe (gpointer data, const HdrFrame *frame)
{
  const View *view = data;

  return hdr_excess_begin (view->excess, frame->height);
}

static void
stripe_rows (int task, int thread, void *user_data)
{
  const View *view = user_data;
  const HdrFrame *region = &view->preview.region;
  guint8 marks[HDR_MAX_DIMENSION];

  for (int y = task * TASK_ROWS; y < MIN ((task + 1) * TASK_ROWS, region->height); y++) {
    hdr_excess_scale_row (view->excess, marks, region->width, region->height, y);
    stripe_row (view, scope_region_row (region, y), marks, region->width, y);
  }
}

static void
draw_area (const View *view, ScopeCanvas *canvas, Kind kind, double area)
{
  g_autofree char *text = area > 0.0 && area < 0.01
      ? g_strdup ("<0.01 %")
      : g_strconcat (scope_reading (area).text, " %", NULL);

  scope_text (
      canvas, view->number_x[kind], view->key_y, (ScopeStyle){ SCOPE_WHITE, .bold = TRUE }, text);
}

static void
view_draw (gpointer data, ScopeCanvas *canvas, const HdrFrame *frame, const HdrStatus *status)
{
  View *view = data;
  const HdrExcessAreas areas = hdr_excess_areas (view->excess);
  const int n_tasks = (view->preview.region.height + TASK_ROWS - 1) / TASK_ROWS;

  scope_canvas_lock (canvas);
  scope_preview_draw (&view->preview, frame);
  hdr_engine_run (view->preview.engine, n_tasks, stripe_rows, view);
  scope_canvas_unlock (canvas);
  draw_area (view, canvas, KIND_PEAK, areas.peak);
  draw_area (view, canvas, KIND_GAMUT, areas.gamut);
}

const ScopeViewClass scope_zebra_view = { view_create, view_free, view_observe, view_draw };
