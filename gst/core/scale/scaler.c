/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scale/scaler.h"

#include <math.h>

#include "picture/siting.h"
#include "scale/pass.h"
#include "scale/twofold.h"
#include "scale/weights.h"

/* Each slice reads the rows around it as well, so slices are few. */
#define SLICES_PER_THREAD 3
/* For comparing lengths that are not exact in floating point. */
#define SLACK 1e-6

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

static int
depth_of_samples (const HdrFormat *format)
{
  if (format->has_alpha)
    return HDR_RESAMPLER_FLOATS;
  return format->depth == 8 ? 16 : format->depth;
}

HdrScaler *
hdr_scaler_new (const HdrKernels *kernels, const HdrScalerSetup *setup, int n_threads)
{
  return g_memdup2 (&(HdrScaler){ *setup, kernels, n_threads, hdr_twofold_suits (kernels, setup) },
      sizeof (HdrScaler));
}

void
hdr_scaler_free (HdrScaler *scaler)
{
  for (gsize scan = 0; scan < G_N_ELEMENTS (scaler->passes); scan++)
    for (int i = 0; i < 2; i++)
      hdr_resampler_free (scaler->passes[scan][i].resampler);
  g_free (scaler);
}

/* Samples lie `step` pixels apart, and the first has its centre `first` pixels from the edge. That
 * is so on both sides, which keeps the siting, and each field's place in the frame. */
static HdrAxis
make_axis (int n_in, int n_out, double ratio, int step, double first)
{
  return (HdrAxis){ n_in, n_out, ratio, (ratio - 1) * (first / step - 0.5) };
}

static HdrAxis
x_axis (const HdrScaleGeometry *geometry, const HdrFrame *in, int plane)
{
  const int step = 2 / hdr_scale_width_of (in->format, plane, 2);

  return make_axis (hdr_scale_width_of (in->format, plane, geometry->in_width),
      hdr_scale_width_of (in->format, plane, geometry->width),
      (double) geometry->in_width / geometry->width, step,
      in->siting.x_centered ? step / 2.0 : 0.5);
}

/* Also finds the rows that the picture fills. */
static HdrAxis
y_axis (const HdrScaleGeometry *geometry, const HdrFrame *in, HdrScalePass *pass)
{
  const bool is_halved = pass->parts == HDR_ROW_CHROMA;
  const int line_step = in->scan == HDR_SCAN_PROGRESSIVE ? 1 : 2;
  const int step = line_step << is_halved;
  const double below = is_halved ? (double) hdr_chroma_offset (in) / HDR_QUARTERS : 0;
  const double first = 0.5 + (in->scan == HDR_SCAN_BOTTOM_FIELD) + line_step * below;

  pass->top = geometry->y / step;
  pass->bottom = geometry->height == geometry->out_height
      ? hdr_frame_plane_height (&pass->out, is_halved)
      : pass->top + geometry->height / step;
  return make_axis (hdr_frame_plane_height (in, is_halved), pass->bottom - pass->top,
      (double) geometry->in_height / geometry->height, step, first);
}

static void
choose_planes (const HdrScaleGeometry *geometry, const HdrFrame *in, HdrScalePass *pass,
    HdrResamplerSetup *setup)
{
  bool is_used[HDR_RESAMPLER_MAX_PLANES] = { false };

  FOR_EACH_COMPONENT (c, pass->parts) {
    is_used[c] = true;
    is_used[hdr_scale_weight_of (in->format, c)] = in->format->has_alpha;
  }
  for (int plane = 0; plane < HDR_RESAMPLER_MAX_PLANES; plane++) {
    pass->places[plane] = is_used[plane] ? setup->n_planes : -1;
    if (is_used[plane])
      setup->x[setup->n_planes++] = x_axis (geometry, in, plane);
  }
}

static bool
prepare_pass (HdrScaler *scaler, const HdrFrame *in, const HdrFrame *out, HdrRowParts part)
{
  HdrScalePass *pass = &scaler->passes[in->scan][part == HDR_ROW_CHROMA];
  HdrResamplerSetup setup = { scaler->setup.method, scaler->kernels->backend,
    depth_of_samples (in->format), scaler->n_threads };

  pass->out = *out;
  pass->parts = hdr_parts_with (in->format, part);
  setup.y = y_axis (&scaler->setup.geometry, in, pass);
  pass->luma_x = x_axis (&scaler->setup.geometry, in, 0);
  pass->chroma_x = x_axis (&scaler->setup.geometry, in, 1);
  if (scaler->is_twofold) {
    pass->y = setup.y;
    hdr_twofold_find_taps (pass->x_taps[0], setup.method, &pass->luma_x);
    hdr_twofold_find_taps (pass->x_taps[1], setup.method, &pass->chroma_x);
    hdr_twofold_find_taps (pass->y_taps, setup.method, &pass->y);
    return true;
  }
  choose_planes (&scaler->setup.geometry, in, pass, &setup);
  /* The number of rows of interlaced 4:2:0 chroma may depend on the buffer. */
  if (!pass->resampler || pass->y.n_in != setup.y.n_in || pass->y.n_out != setup.y.n_out) {
    hdr_resampler_free (pass->resampler);
    pass->resampler = hdr_resampler_new (&setup);
    pass->y = setup.y;
  }
  return pass->resampler != NULL;
}

static bool
prepare_passes (HdrScaler *scaler, HdrFrame in, HdrFrame out)
{
  return prepare_pass (scaler, &in, &out, HDR_ROW_LUMA) &&
      (!in.format->y_sub || prepare_pass (scaler, &in, &out, HDR_ROW_CHROMA));
}

bool
hdr_scaler_prepare (HdrScaler *scaler, const HdrFrame *in, const HdrFrame *out)
{
  if (in->scan != HDR_SCAN_INTERLEAVED)
    return prepare_passes (scaler, *in, *out);
  return prepare_passes (scaler, hdr_frame_field (in, 0), hdr_frame_field (out, 0)) &&
      prepare_passes (scaler, hdr_frame_field (in, 1), hdr_frame_field (out, 1));
}

typedef struct {
  const HdrScaler *scaler;
  HdrFrame in, out;
} Job;

static void
scale_slice (HdrSlice *slice, void *user_data)
{
  const Job *job = user_data;
  HdrRowStage *rows = hdr_unpack_stage (slice, job->scaler->kernels, &job->in);

  hdr_pack_rows (hdr_scale_stage (rows, job->scaler), &job->out);
}

bool
hdr_scale_picture (HdrEngine *engine, HdrScaler *scaler, const HdrFrame *in, const HdrFrame *out)
{
  Job job = { scaler, *in, *out };

  /* A single line has no second field. */
  if (in->scan == HDR_SCAN_INTERLEAVED && MIN (in->height, out->height) < 2)
    job.in.scan = job.out.scan = HDR_SCAN_PROGRESSIVE;
  if (!hdr_scaler_prepare (scaler, &job.in, &job.out))
    return false;
  hdr_engine_run (engine,
      (HdrSlicing){ out->height, HDR_RESAMPLER_STRIP_ROWS << out->format->y_sub, SLICES_PER_THREAD,
          job.out.scan == HDR_SCAN_INTERLEAVED },
      scale_slice, &job);
  return true;
}
