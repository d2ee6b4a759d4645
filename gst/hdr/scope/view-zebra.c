/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The picture, with stripes wherever the display would clip it. */
#include <math.h>
#include <string.h>

#include "hdr/scope/preview.h"
#include "traces/excess.h"

#define KEY_HEIGHT 24.0
#define SWATCH_WIDTH 24.0
#define STRIPE_PERIOD 8.0

typedef enum {
  KIND_PEAK,
  KIND_GAMUT,
  N_KINDS
} Kind;

static const ScopeColor kind_colors[N_KINDS] = { 0xff2a1e, 0x00e5ff };

typedef struct {
  ScopePreview preview;
  HdrExcess *excess;
  const HdrScopeLoops *loops;
  int period;
  /* A row of each kind's pattern, a period longer than the canvas. */
  ScopeColor *stripes[N_KINDS];
  double number_x[N_KINDS], level_number_x, key_y;
} View;

/* Returns where the number goes. */
static double
draw_key (const View *view, ScopeCanvas *canvas, double x, const ScopeColor *stripes, int period,
    gboolean rises, const char *text)
{
  const ScopeBox box = { x, view->key_y - 7.0, SWATCH_WIDTH, 14.0 };
  const HdrFrame swatch = scope_canvas_region (canvas, box);

  scope_canvas_lock (canvas);
  for (int y = 0; y < swatch.height; y++)
    memcpy (scope_region_row (&swatch, y), stripes + (rises ? y % period : period - y % period),
        swatch.width * sizeof *stripes);
  scope_canvas_unlock (canvas);
  x += SWATCH_WIDTH + SCOPE_MARGIN;
  return x + scope_text (canvas, x, view->key_y, (ScopeStyle){ SCOPE_LABEL }, text) + SCOPE_MARGIN;
}

static void
draw_keys (View *view, const ScopeSetup *setup, ScopeCanvas *canvas, double middle)
{
  const ScopePreview *preview = &view->preview;
  g_autofree char *peak =
      g_strdup_printf ("Above %s " SCOPE_NITS, scope_label (setup->display.peak).text);
  g_autofree char *gamut = g_strdup_printf ("Outside %s", setup->gamut_name);
  g_autofree char *level = g_strdup_printf ("From %s %%", scope_label (setup->zebra_level).text);

  view->number_x[KIND_PEAK] = draw_key (view, canvas, middle - (preview->stripes ? 118.0 : 240.0),
      view->stripes[KIND_PEAK], view->period, TRUE, peak);
  view->number_x[KIND_GAMUT] = draw_key (view, canvas, middle + (preview->stripes ? 112.0 : 30.0),
      view->stripes[KIND_GAMUT], view->period, FALSE, gamut);
  if (preview->stripes)
    view->level_number_x =
        draw_key (view, canvas, middle - 300.0, preview->stripes, preview->period, TRUE, level);
}

static gpointer
view_create (const ScopeSetup *setup, ScopeCanvas *canvas, ScopeBox box)
{
  View *view = g_aligned_alloc0 (1, sizeof *view, HDR_ALIGN);
  const GstHdrStream *input = &setup->input;

  box.height -= KEY_HEIGHT;
  scope_preview_init (&view->preview, setup, canvas, box);
  view->excess = hdr_excess_new (setup->kernels, &input->color.primaries, &setup->gamut,
      setup->display.peak, input->info.width, input->info.height);

  view->loops = hdr_scope_loops_for (setup->kernels);
  view->period = MAX ((int) lround (STRIPE_PERIOD * canvas->y_scale), 2);
  for (Kind kind = 0; kind < N_KINDS; kind++)
    view->stripes[kind] = scope_stripes_new (canvas, view->period, kind_colors[kind]);

  view->key_y = box.y + box.height + KEY_HEIGHT / 2.0;
  draw_keys (view, setup, canvas, box.x + box.width / 2.0);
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
stripe_rows (HdrSlice *slice, void *user_data)
{
  const View *view = user_data;
  const HdrFrame *region = &view->preview.region;
  guint8 marks[SCOPE_MAX_SIZE];

  for (int y = slice->first_row; y < slice->end_row; y++) {
    /* The two kinds lean opposite ways, so that they do not differ by colour alone. */
    const int phase = y % view->period;
    const ScopeColor *const stripes[N_KINDS] = { view->stripes[KIND_PEAK] + phase,
      view->stripes[KIND_GAMUT] + view->period - phase };

    hdr_excess_scale_row (view->excess, marks, region->width, region->height, y);
    view->loops->stripe_marks (
        scope_region_row (region, y), marks, stripes, kind_colors, region->width);
  }
}

static void
view_read (gpointer data, HdrRowStage *source, const HdrRect *area)
{
  const View *view = data;

  hdr_thumbnail_read (view->preview.thumbnail, source);
  hdr_excess_read (view->excess, source->slice, area);
}

static void
draw_share (const View *view, ScopeCanvas *canvas, double x, double share)
{
  scope_text (
      canvas, x, view->key_y, (ScopeStyle){ SCOPE_WHITE, .bold = TRUE }, scope_share (share).text);
}

static void
view_draw (gpointer data, ScopeCanvas *canvas, const HdrFrame *frame, const HdrStatus *status)
{
  View *view = data;
  const HdrExcessAreas areas = hdr_excess_areas (view->excess, &status->area);
  const double from_level = scope_preview_draw (&view->preview, canvas, frame, &status->area);

  scope_canvas_lock (canvas);
  hdr_engine_run (
      view->preview.engine, hdr_frame_slicing (&view->preview.region), stripe_rows, view);
  scope_canvas_unlock (canvas);
  scope_preview_outline (&view->preview, canvas, frame, &status->area);
  draw_share (view, canvas, view->number_x[KIND_PEAK], areas.peak);
  draw_share (view, canvas, view->number_x[KIND_GAMUT], areas.gamut);
  if (view->preview.stripes)
    draw_share (view, canvas, view->level_number_x, from_level);
}

const ScopeViewClass scope_zebra_view = { view_create, view_free, view_observe, view_read,
  view_draw };
