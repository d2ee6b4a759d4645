/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The luma waveform, and the parade of R', G' and B'. */
#include <math.h>

#include "hdr/scope/graticule.h"
#include "traces/parade.h"
#include "traces/loops.h"

#define MAX_COLUMNS 1920
#define MAX_LEVELS 1024
#define MAX_PANELS 3
#define PANEL_GAP 4.0
/* A single sample is this bright. The trace is full where a level has this share of a column. */
#define FAINTEST 0.22
#define FULL_SHARE 0.12
#define N_SHADES 1024
#define SLICE_LEVELS 16

/* A trace goes from its colour towards a paler one as it gets dense. */
typedef struct {
  ScopeColor color, pale;
} Phosphor;

static const Phosphor green = { 0x00ff00, 0xaaffaa };
static const Phosphor rgb[3] = { { 0xff3030, 0xff8278 }, { 0x00ff00, 0xaaffaa },
  { 0x5082ff, 0x8cb4ff } };

typedef struct {
  HdrFrame region;
  ScopeColor shades[N_SHADES];
} Panel;

typedef struct {
  HdrEngine *engine;
  const HdrScopeLoops *loops;
  HdrLevels levels;
  HdrWaveform *waveform; /* one of these two */
  HdrParade *parade;
  int n_panels, n_columns; /* of each panel */
  Panel panels[MAX_PANELS];
  int *column_of_pixel;
  float *gains; /* for each column, 1 over the number of samples in its width */
  float scale;  /* from this frame's counts to shades */
} View;

static void
make_shades (ScopeColor shades[N_SHADES], Phosphor phosphor)
{
  for (int i = 1; i < N_SHADES; i++) {
    const double level = FAINTEST + (1.0 - FAINTEST) * sqrt (i / (N_SHADES - 1.0));

    for (int shift = 0; shift < 24; shift += 8) {
      const double from = phosphor.color >> shift & 0xff, to = phosphor.pale >> shift & 0xff;

      shades[i] |= (ScopeColor) lround (level * (from + (to - from) * level)) << shift;
    }
  }
}

/* Each level is about a unit high, so that the trace survives a multiviewer's scaler. A zoom has
 * no more levels than 10-bit codes, or some would stay empty. */
static int
count_levels (const View *view, const ScopeSetup *setup, const ScopeCanvas *canvas)
{
  const int thickness = MAX ((int) lround (canvas->y_scale), 1);
  const HdrQuantization codes =
      hdr_quantization (MAX (setup->input.format->depth, 10), setup->input.color.range, false);
  const int n_codes = (int) (codes.scale * (view->levels.max - view->levels.min));

  return CLAMP (view->panels[0].region.height / thickness, 1, MIN (n_codes, MAX_LEVELS));
}

/* `n_samples` is the number across the picture. */
static View *
view_new (const ScopeSetup *setup, ScopeCanvas *canvas, ScopeBox box, int n_panels, int n_samples)
{
  View *view = g_new0 (View, 1);
  const ScopeBox plot = scope_graticule_plot (canvas, box);
  const double pitch = (plot.width + PANEL_GAP) / n_panels;
  int width = G_MAXINT;

  view->engine = setup->engine;
  view->loops = hdr_scope_loops_for (setup->kernels);
  view->n_panels = n_panels;
  for (int i = 0; i < n_panels; i++) {
    view->panels[i].region = scope_canvas_region (
        canvas, (ScopeBox){ plot.x + i * pitch, plot.y, pitch - PANEL_GAP, plot.height });
    width = MIN (width, view->panels[i].region.width);
    make_shades (view->panels[i].shades, n_panels == 1 ? green : rgb[i]);
  }
  for (int i = 0; i < n_panels; i++)
    view->panels[i].region.width = width;

  view->n_columns = MIN (MIN (width, n_samples), MAX_COLUMNS / n_panels);
  view->levels = scope_graticule_span (setup);
  view->levels.density = hdr_density_alloc (n_panels * view->n_columns,
      count_levels (view, setup, canvas), hdr_engine_n_threads (setup->engine));
  view->column_of_pixel = g_new (int, width);
  for (int x = 0; x < width; x++)
    view->column_of_pixel[x] = x * view->n_columns / width;
  view->gains = g_new0 (float, view->n_columns);
  for (int x = 0; x < n_samples; x++)
    view->gains[x * view->n_columns / n_samples]++;
  for (int i = 0; i < view->n_columns; i++)
    view->gains[i] = 1.0f / view->gains[i];
  return view;
}

static gpointer
waveform_create (const ScopeSetup *setup, ScopeCanvas *canvas, ScopeBox box)
{
  const GstHdrStream *input = &setup->input;
  View *view = view_new (setup, canvas, box, 1, input->info.width);

  view->waveform = hdr_waveform_new (
      setup->kernels, input->format, input->color, input->info.width, &view->levels);
  scope_graticule_draw (setup, canvas, box, &view->levels,
      input->color.encoding == HDR_ENCODING_ICTCP ? "I" : "Y\u2032");
  return view;
}

static gpointer
parade_create (const ScopeSetup *setup, ScopeCanvas *canvas, ScopeBox box)
{
  const GstHdrStream *input = &setup->input;
  const ScopeBox plot = scope_graticule_plot (canvas, box);
  View *view = view_new (setup, canvas, box, 3, (input->info.width + 1) / 2);

  view->parade = hdr_parade_new (
      setup->kernels, input->format, input->color, input->info.width, &view->levels);
  scope_graticule_draw (setup, canvas, box, &view->levels, "R\u2032G\u2032B\u2032");
  for (int i = 1; i < 3; i++)
    scope_fill (canvas,
        (ScopeBox){ plot.x + i * (plot.width + PANEL_GAP) / 3.0 - PANEL_GAP, plot.y, PANEL_GAP,
            plot.height },
        SCOPE_BLACK);
  return view;
}

static void
view_free (gpointer data)
{
  View *view = data;

  g_clear_pointer (&view->waveform, hdr_waveform_free);
  g_clear_pointer (&view->parade, hdr_parade_free);
  hdr_density_free (&view->levels.density);
  g_free (view->column_of_pixel);
  g_free (view->gains);
  g_free (view);
}

static void
shade_panel (const View *view, const Panel *panel, const uint16_t *counts, int level)
{
  const HdrFrame *region = &panel->region;
  const int n_levels = view->levels.density.height;
  int shades[MAX_COLUMNS];
  ScopeColor trace[SCOPE_MAX_SIZE];

  /* Rounded up, so that one sample shows. */
  for (int i = 0; i < view->n_columns; i++)
    shades[i] =
        (int) MIN (view->scale * view->gains[i] * (float) counts[i] + 0.9999f, N_SHADES - 1.0f);
  for (int x = 0; x < region->width; x++)
    trace[x] = panel->shades[shades[view->column_of_pixel[x]]];
  for (int y = (level * region->height + n_levels - 1) / n_levels;
       y * n_levels < (level + 1) * region->height; y++)
    view->loops->lighten ((guint8 *) scope_region_row (region, y), (const guint8 *) trace,
        region->width * (int) sizeof *trace);
}

static void
shade_levels (HdrSlice *slice, void *user_data)
{
  const View *view = user_data;
  const HdrDensity *density = &view->levels.density;
  uint16_t counts[MAX_COLUMNS];

  for (int level = slice->first_row; level < slice->end_row; level++) {
    hdr_density_take_row (density, level, counts);
    for (int i = 0; i < view->n_panels; i++)
      shade_panel (view, &view->panels[i], counts + i * view->n_columns, level);
  }
}

static void
waveform_read (gpointer data, HdrRowStage *source, const HdrRect *area)
{
  hdr_waveform_read (((View *) data)->waveform, source, area);
}

static void
view_draw (gpointer data, ScopeCanvas *canvas, const HdrFrame *frame, const HdrStatus *status)
{
  View *view = data;
  const HdrLevels *levels = &view->levels;
  const double total = view->parade
      ? hdr_parade_measure (view->parade, view->engine, frame, &status->area)
      : hdr_waveform_total (view->waveform, &status->area);
  /* A zoom spreads the same samples over more levels. */
  const double span = (levels->max - levels->min) / (HDR_WAVEFORM_MAX - HDR_WAVEFORM_MIN);

  view->scale = (float) ((N_SHADES - 1) / (FULL_SHARE * span * total));
  scope_canvas_lock (canvas);
  hdr_engine_run (
      view->engine, (HdrSlicing){ levels->density.height, SLICE_LEVELS }, shade_levels, view);
  scope_canvas_unlock (canvas);
}

const ScopeViewClass scope_waveform_view = { waveform_create, view_free, NULL, waveform_read,
  view_draw };
const ScopeViewClass scope_parade_view = { parade_create, view_free, .draw = view_draw };
