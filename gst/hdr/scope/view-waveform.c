/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The luma waveform, with signal level on the left and the luminance of a grey on the right. */
#include "measure/waveform.h"

#include <math.h>

#include "hdr/scope/axis.h"
#include "hdr/scope/view.h"

#define LEFT_WIDTH 36.0
#define RIGHT_WIDTH 52.0
#define CAPTION_HEIGHT 22.0
#define MAX_COLUMNS 1920
#define MAX_LEVELS 1024
/* A single sample is this bright. The trace is full where a level has this share of a column. */
#define FAINTEST 0.22
#define FULL_SHARE 0.12
#define N_SHADES 1024

typedef struct {
  const ScopeSetup *setup;
  ScopeBox plot;
  HdrFrame region;
  int n_columns, n_levels;
  HdrWaveform *waveform;
  int *column_of_pixel;
  ScopeColor *trace; /* one row */
  ScopeColor shades[N_SHADES];
} View;

/* The middle of the row in which the trace shows this signal level. */
static double
height_of (const View *view, double signal)
{
  return view->plot.y +
      view->plot.height * (hdr_waveform_level (view->n_levels, signal) + 0.5) / view->n_levels;
}

static double
light_at (const View *view, double signal)
{
  return hdr_light_of_grey (view->setup->input.color.transfer, view->setup->display, signal);
}

static double
signal_for (const View *view, double luminance)
{
  double low = 0.0, high = HDR_WAVEFORM_MAX;

  while (high - low > 1e-5) {
    const double middle = (low + high) / 2.0;

    *(light_at (view, middle) < luminance ? &low : &high) = middle;
  }
  return high;
}

static void
draw_percent_scale (const View *view, ScopeCanvas *canvas)
{
  const ScopeBox *plot = &view->plot;
  ScopeAxis axis = { plot->x - 4.0, SCOPE_ALIGN_RIGHT };

  for (int percent = 0; percent <= 100; percent += 10) {
    const double y = height_of (view, percent / 100.0);

    scope_axis_label (&axis, canvas, y, SCOPE_LABEL, percent);
    scope_fill (canvas, (ScopeBox){ plot->x, y - 0.5, plot->width, 1.0 },
        percent % 100 == 0 ? 0x70767f : 0x2c3036);
  }
}

static void
draw_light_mark (const View *view, ScopeCanvas *canvas, ScopeAxis *axis, double signal,
    double luminance, ScopeColor color)
{
  const double y = height_of (view, signal);

  if (scope_axis_label (axis, canvas, y, color, luminance))
    scope_fill (canvas, (ScopeBox){ view->plot.x + view->plot.width, y - 0.5, 5.0, 1.0 }, color);
}

static void
draw_light_scale (const View *view, ScopeCanvas *canvas, double white)
{
  static const double marks[] = { 1000.0, 100.0, 10.0, 1.0, 0.1, 4000.0, 2000.0, 400.0, 50.0,
    26.0 };
  ScopeAxis axis = { view->plot.x + view->plot.width + 8.0, SCOPE_ALIGN_LEFT };

  draw_light_mark (view, canvas, &axis, white, light_at (view, white), SCOPE_AMBER);
  for (int end = 0; end <= 1; end++)
    draw_light_mark (view, canvas, &axis, end, light_at (view, end), SCOPE_LABEL);
  for (gsize i = 0; i < G_N_ELEMENTS (marks); i++)
    if (marks[i] > light_at (view, 0.0) && marks[i] < light_at (view, 1.0))
      draw_light_mark (view, canvas, &axis, signal_for (view, marks[i]), marks[i], SCOPE_LABEL);
}

static void
draw_graticule (const View *view, ScopeCanvas *canvas)
{
  const HdrColorimetry *signal = &view->setup->input.color;
  const ScopeBox *plot = &view->plot;
  const double white = hdr_reference_white_level (signal->transfer);
  const double above = plot->y - CAPTION_HEIGHT / 2.0;
  g_autofree char *caption = g_strdup_printf ("- - %s white, %d %%",
      signal->transfer == HDR_TRANSFER_SDR ? "Nominal" : "Reference", (int) lround (100.0 * white));

  scope_fill (canvas, *plot, 0x0b0d10);
  draw_percent_scale (view, canvas);
  draw_light_scale (view, canvas, white);
  for (int x = 0; x + 6 < plot->width; x += 10)
    scope_fill (
        canvas, (ScopeBox){ plot->x + x, height_of (view, white) - 0.5, 6.0, 1.0 }, 0xc8961e);

  scope_text (canvas, SCOPE_MARGIN, above, (ScopeStyle){ SCOPE_LABEL },
      signal->encoding == HDR_ENCODING_ICTCP ? "I, %" : "Y\u2032, %");
  scope_text (canvas, plot->x + plot->width / 2.0, above,
      (ScopeStyle){ SCOPE_AMBER, SCOPE_ALIGN_CENTER }, caption);
  scope_text (canvas, plot->x + plot->width + RIGHT_WIDTH - SCOPE_MARGIN, above,
      (ScopeStyle){ SCOPE_LABEL, SCOPE_ALIGN_RIGHT }, "Grey, " SCOPE_NITS);
}

static void
make_shades (ScopeColor shades[N_SHADES])
{
  for (int i = 1; i < N_SHADES; i++) {
    const double level = FAINTEST + (1.0 - FAINTEST) * sqrt (i / (N_SHADES - 1.0));
    const ScopeColor green = lround (255.0 * level), rest = lround (170.0 * level * level);

    shades[i] = rest << 16 | green << 8 | rest;
  }
}

static gpointer
view_create (const ScopeSetup *setup, ScopeCanvas *canvas, ScopeBox box)
{
  View *view = g_new0 (View, 1);
  const GstHdrStream *input = &setup->input;
  /* Each level is about a unit high, so that the trace survives a multiviewer's scaler. */
  const int thickness = MAX ((int) lround (canvas->y_scale), 1);

  view->setup = setup;
  view->plot = (ScopeBox){ box.x + LEFT_WIDTH, box.y + CAPTION_HEIGHT,
    box.width - LEFT_WIDTH - RIGHT_WIDTH, box.height - CAPTION_HEIGHT - SCOPE_MARGIN };
  view->region = scope_canvas_region (canvas, view->plot);
  view->n_columns = MIN (MIN (view->region.width, input->info.width), MAX_COLUMNS);
  view->n_levels = CLAMP (view->region.height / thickness, 1, MAX_LEVELS);
  view->waveform = hdr_waveform_new (setup->kernels, input->format, input->color, input->info.width,
      view->n_columns, view->n_levels, hdr_engine_n_threads (setup->engine));

  view->trace = g_new (ScopeColor, view->region.width);
  view->column_of_pixel = g_new (int, view->region.width);
  for (int x = 0; x < view->region.width; x++)
    view->column_of_pixel[x] = x * view->n_columns / view->region.width;
  make_shades (view->shades);
  draw_graticule (view, canvas);
  return view;
}

static void
view_free (gpointer data)
{
  View *view = data;

  hdr_waveform_free (view->waveform);
  g_free (view->column_of_pixel);
  g_free (view->trace);
  g_free (view);
}

static void
shade_level (View *view, int level, double column_total)
{
  const uint16_t *counts = hdr_waveform_counts (view->waveform, level);
  const float *gains = hdr_waveform_gains (view->waveform);
  const float scale = (float) ((N_SHADES - 1) / (FULL_SHARE * column_total));

  for (int x = 0; x < view->region.width; x++) {
    const int column = view->column_of_pixel[x];
    /* Rounded up, so that one sample shows. */
    const int shade = (int) (scale * gains[column] * (float) counts[column] + 0.9999f);

    view->trace[x] = view->shades[MIN (shade, N_SHADES - 1)];
  }
}

static void
lighten (guint8 *restrict pixels, const guint8 *restrict trace, gsize n_bytes)
{
  for (gsize i = 0; i < n_bytes; i++)
    pixels[i] = MAX (pixels[i], trace[i]);
}

static void
view_draw (gpointer data, ScopeCanvas *canvas, const HdrFrame *frame, const HdrStatus *status)
{
  View *view = data;
  const double column_total = hdr_waveform_measure (view->waveform, view->setup->engine, frame);
  int shaded = -1;

  scope_canvas_lock (canvas);
  for (int y = 0; y < view->region.height; y++) {
    const int level = y * view->n_levels / view->region.height;

    if (level != shaded)
      shade_level (view, level, column_total);
    shaded = level;
    lighten ((guint8 *) scope_region_row (&view->region, y), (const guint8 *) view->trace,
        view->region.width * sizeof (ScopeColor));
  }
  scope_canvas_unlock (canvas);
}

const ScopeViewClass scope_waveform_view = { view_create, view_free, NULL, view_draw };
