/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scale/scaler.h"

#include <glib.h>
#include <math.h>

#include "convert/reader.h"
#include "scale/pass.h"

/* Each slice reads the rows around it as well, so slices are few and not thin. */
#define SLICES_PER_THREAD 3
/* For comparing lengths that are not exact in floating point. */
#define SLACK 1e-6
#define N_SCANS (HDR_SCAN_BOTTOM_FIELD + 1)
/* A frame has two fields, and 4:2:0 two sets of rows in each. */
#define MAX_PASSES 4

typedef struct {
  HdrResampler *resampler;
  HdrAxis y;
} Filter;

struct HdrScaler {
  HdrScalerSetup setup;
  HdrScalePass common;         /* what all passes share */
  Filter filters[2 * N_SCANS]; /* for each scan, luma's rows and those of 4:2:0 chroma */
  int n_threads;
  HdrScaleRows rows[];
};

typedef struct {
  HdrScaler *scaler;
  HdrScalePass passes[MAX_PASSES];
  int n_passes, n_slices;
} Work;

static void
fit (int *start, int *length, int whole, double share, int step)
{
  const int wanted = MAX ((int) lround (whole * share / step), 1) * step;

  *length = whole - wanted < step ? whole : wanted;
  *start = (whole - *length) / 2 / step * step;
}

void
hdr_scale_geometry_fit (
    HdrScaleGeometry *geometry, double aspect, const HdrFormat *format, bool is_interlaced)
{
  const int x_step = 1 << format->x_sub, y_step = 1 << (format->y_sub + is_interlaced);

  /* Sizes that were rounded to a step need no borders. */
  if (2 * geometry->out_width * fabs (aspect - 1) <= x_step + SLACK ||
      2 * geometry->out_height * fabs (1 / aspect - 1) <= y_step + SLACK)
    aspect = 1;
  fit (&geometry->x, &geometry->width, geometry->out_width, MIN (aspect, 1), x_step);
  fit (&geometry->y, &geometry->height, geometry->out_height, MIN (1 / aspect, 1), y_step);
}

/* Eight bits are too few to keep between the two directions. Full range also gets room to ring. */
static HdrSampleScale
scale_of (const HdrScalerSetup *setup, int c)
{
  const HdrFormat *format = setup->format;
  const HdrQuantization codes =
      hdr_quantization (format->depth, setup->range, c > 0 && !format->is_rgb);
  HdrSampleScale scale = { 0, 0, (uint16_t) codes.min, (uint16_t) codes.max,
    (uint16_t) codes.zero };

  if (format->depth == 8) {
    scale.shift = setup->range == HDR_RANGE_FULL ? 7 : 8;
    scale.offset = setup->range == HDR_RANGE_FULL ? 128 << 7 : 0;
  }
  return scale;
}

static int
depth_of_samples (const HdrFormat *format)
{
  if (format->has_alpha)
    return HDR_RESAMPLER_FLOATS;
  return format->depth == 8 ? 16 : format->depth;
}

static HdrRow
black_row_new (const HdrSampleScale scales[3], int width)
{
  const HdrRow row = hdr_row_alloc (width);

  for (int c = 0; c < 4; c++)
    for (int x = 0; x < width; x++)
      row.codes[c][x] = c == HDR_ALPHA ? UINT16_MAX : scales[c].black;
  return row;
}

HdrScaler *
hdr_scaler_new (const HdrKernels *kernels, const HdrScalerSetup *setup, int n_threads)
{
  const HdrScaleGeometry *geometry = &setup->geometry;
  HdrScaler *scaler = g_malloc0 (sizeof *scaler + n_threads * sizeof (HdrScaleRows));
  HdrScalePass *common = &scaler->common;

  scaler->setup = *setup;
  scaler->n_threads = n_threads;
  *common = (HdrScalePass){ &scaler->setup, kernels, hdr_sample_loops_for (kernels) };
  for (int c = 0; c < 3; c++)
    common->scales[c] = scale_of (setup, c);
  for (int i = 0; i < n_threads; i++)
    scaler->rows[i] = (HdrScaleRows){
      .in = hdr_row_alloc (geometry->in_width),
      .out = black_row_new (common->scales, geometry->out_width),
      .black = black_row_new (common->scales, geometry->out_width),
      .chroma_alpha = g_new (uint16_t, geometry->in_width),
    };
  return scaler;
}

void
hdr_scaler_free (HdrScaler *scaler)
{
  for (HdrScaleRows *rows = scaler->rows; rows < scaler->rows + scaler->n_threads; rows++) {
    hdr_row_free (&rows->in);
    hdr_row_free (&rows->out);
    hdr_row_free (&rows->black);
    g_free (rows->chroma_alpha);
  }
  for (gsize i = 0; i < G_N_ELEMENTS (scaler->filters); i++)
    hdr_resampler_free (scaler->filters[i].resampler);
  g_free (scaler);
}

size_t
hdr_scaler_memory (const HdrScaler *scaler)
{
  size_t size = 0;

  for (gsize i = 0; i < G_N_ELEMENTS (scaler->filters); i++)
    if (scaler->filters[i].resampler)
      size += hdr_resampler_memory (scaler->filters[i].resampler);
  return size;
}

/* Samples lie `step` pixels apart, and the first has its centre `first` pixels from the edge. That
 * is so on both sides, which keeps the siting, and each field's place in the frame. */
static HdrAxis
make_axis (int n_in, int n_out, double ratio, int step, double first)
{
  return (HdrAxis){ n_in, n_out, ratio, (ratio - 1) * (first / step - 0.5) };
}

static HdrAxis
x_axis (const HdrScalePass *pass, int plane)
{
  const HdrScaleGeometry *geometry = &pass->setup->geometry;
  const HdrFormat *format = pass->in.format;
  const int step = 2 / hdr_scale_width_of (format, plane, 2);

  return make_axis (hdr_scale_width_of (format, plane, geometry->in_width),
      hdr_scale_width_of (format, plane, geometry->width),
      (double) geometry->in_width / geometry->width, step,
      pass->in.siting.x_centered ? step / 2.0 : 0.5);
}

/* Also finds the rows that the picture fills. */
static HdrAxis
y_axis (HdrScalePass *pass)
{
  const HdrScaleGeometry *geometry = &pass->setup->geometry;
  const bool is_halved = pass->parts == HDR_ROW_CHROMA;
  const int line_step = pass->in.scan == HDR_SCAN_PROGRESSIVE ? 1 : 2;
  const int step = line_step << is_halved;
  const double below = is_halved ? (double) hdr_chroma_offset (&pass->in) / HDR_QUARTERS : 0;
  const double first = 0.5 + (pass->in.scan == HDR_SCAN_BOTTOM_FIELD) + line_step * below;

  pass->height = hdr_frame_plane_height (&pass->out, is_halved);
  pass->top = geometry->y / step;
  pass->bottom =
      geometry->height == geometry->out_height ? pass->height : pass->top + geometry->height / step;
  return make_axis (hdr_frame_plane_height (&pass->in, is_halved), pass->bottom - pass->top,
      (double) geometry->in_height / geometry->height, step, first);
}

static void
choose_planes (HdrScalePass *pass, HdrResamplerSetup *setup)
{
  const HdrFormat *format = pass->in.format;
  bool is_used[HDR_RESAMPLER_MAX_PLANES] = { false };

  for (int c = 0; c < 3; c++) {
    is_used[c] = pass->parts & (c == 0 ? HDR_ROW_LUMA : HDR_ROW_CHROMA);
    is_used[hdr_scale_weight_of (format, c)] |= is_used[c] && format->has_alpha;
  }
  for (int plane = 0; plane < HDR_RESAMPLER_MAX_PLANES; plane++) {
    pass->places[plane] = is_used[plane] ? setup->n_planes : -1;
    if (is_used[plane])
      setup->x[setup->n_planes++] = x_axis (pass, plane);
  }
}

static bool
add_pass (Work *work, const HdrFrame *in, const HdrFrame *out, HdrRowParts parts)
{
  HdrScaler *scaler = work->scaler;
  HdrScalePass *pass = &work->passes[work->n_passes++];
  Filter *filter = &scaler->filters[2 * in->scan + (parts == HDR_ROW_CHROMA)];
  HdrResamplerSetup setup = { scaler->setup.method, scaler->common.kernels->backend,
    depth_of_samples (in->format), scaler->n_threads };

  *pass = scaler->common;
  pass->in = *in;
  pass->out = *out;
  pass->parts = parts;
  setup.y = y_axis (pass);
  choose_planes (pass, &setup);
  /* The number of rows of interlaced 4:2:0 chroma may depend on the buffer. */
  if (!filter->resampler || filter->y.n_in != setup.y.n_in || filter->y.n_out != setup.y.n_out) {
    hdr_resampler_free (filter->resampler);
    *filter = (Filter){ hdr_resampler_new (&setup), setup.y };
  }
  pass->resampler = filter->resampler;
  return pass->resampler != NULL;
}

static bool
add_passes (Work *work, HdrFrame in, HdrFrame out)
{
  if (!in.format->y_sub)
    return add_pass (work, &in, &out, HDR_ROW_ALL);
  return add_pass (work, &in, &out, HDR_ROW_LUMA) && add_pass (work, &in, &out, HDR_ROW_CHROMA);
}

static bool
plan_work (Work *work, HdrFrame in, HdrFrame out)
{
  /* A single line has no second field. */
  if (in.scan == HDR_SCAN_INTERLEAVED && MIN (in.height, out.height) < 2)
    in.scan = out.scan = HDR_SCAN_PROGRESSIVE;
  if (in.scan != HDR_SCAN_INTERLEAVED)
    return add_passes (work, in, out);
  return add_passes (work, hdr_frame_field (&in, 0), hdr_frame_field (&out, 0)) &&
      add_passes (work, hdr_frame_field (&in, 1), hdr_frame_field (&out, 1));
}

static void
run_slice (int slice, int thread, void *user_data)
{
  const Work *work = user_data;

  for (int i = 0; i < work->n_passes; i++) {
    HdrScalePass pass = work->passes[i];

    pass.rows = &work->scaler->rows[thread];
    hdr_scale_pass_run (&pass, thread, slice, work->n_slices);
  }
}

bool
hdr_scaler_run (HdrScaler *scaler, HdrEngine *engine, const HdrFrame *in, const HdrFrame *out)
{
  const int n_threads = hdr_engine_n_threads (engine);
  Work work = { scaler, .n_slices = n_threads > 1 ? n_threads * SLICES_PER_THREAD : 1 };

  g_assert (n_threads <= scaler->n_threads);
  if (!plan_work (&work, *in, *out))
    return false;
  hdr_engine_run (engine, work.n_slices, run_slice, &work);
  return true;
}
