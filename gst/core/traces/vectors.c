/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "traces/vectors.h"

#include <math.h>

#include "traces/loops.h"

#define MAX_SAMPLES (1 << 20)
#define BLOCK 512
#define DITHER_SHIFTS 1021

struct HdrVectors {
  const HdrScopeLoops *loops;
  int n_plots;
  const HdrDensity *densities[HDR_VECTORS_MAX_PLOTS];
  HdrVectorPlacing placings[HDR_VECTORS_MAX_PLOTS];
  /* Spreads each code over its step, or codes wider than a cell would draw a grid. */
  float dither[DITHER_SHIFTS + BLOCK];
};

HdrColorimetry
hdr_vectors_signal (HdrColorimetry signal)
{
  if (signal.encoding == HDR_ENCODING_RGB)
    signal.encoding = signal.transfer == HDR_TRANSFER_SDR &&
            !hdr_primaries_equal (&signal.primaries, &hdr_primaries_bt2020)
        ? HDR_ENCODING_BT709
        : HDR_ENCODING_BT2020;
  return signal;
}

static HdrVectorPlacing
placing_for (const HdrFormat *format, HdrColorimetry signal, const HdrScatter *plot)
{
  const HdrQuantization codes = hdr_quantization (format->depth, signal.range, !format->is_rgb);
  const HdrMatrix matrix = format->is_rgb
      ? hdr_ycbcr_from_rgb (hdr_vectors_signal (signal).encoding)
      : hdr_matrix_diagonal (1.0, 1.0, 1.0);
  const double x_step = plot->x_scale / codes.scale, y_step = plot->y_scale / codes.scale;
  /* The weights of R', G' and B' add up to nothing, so their black drops out. */
  const double zero = format->is_rgb ? 0.0 : codes.zero;
  HdrVectorPlacing placing = { .x[3] = (float) (plot->x_zero - x_step * zero),
    .y[3] = (float) (plot->y_zero - y_step * zero),
    .x_spread = (float) x_step,
    .y_spread = (float) y_step,
    .width = plot->density.width,
    .height = plot->density.height };

  for (int c = 0; c < 3; c++) {
    placing.x[c] = (float) (x_step * matrix.m[1][c]);
    placing.y[c] = (float) (y_step * matrix.m[2][c]);
  }
  return placing;
}

HdrVectors *
hdr_vectors_new (const HdrKernels *kernels, const HdrFormat *format, HdrColorimetry signal,
    const HdrScatter *const plots[], int n_plots)
{
  HdrVectors *self = g_new0 (HdrVectors, 1);
  g_autoptr (GRand) random = g_rand_new_with_seed (1);

  self->loops = hdr_scope_loops_for (kernels);
  self->n_plots = n_plots;
  for (int i = 0; i < n_plots; i++) {
    self->densities[i] = &plots[i]->density;
    self->placings[i] = placing_for (format, signal, plots[i]);
  }
  for (gsize i = 0; i < G_N_ELEMENTS (self->dither); i++)
    self->dither[i] = (float) g_rand_double_range (random, -0.5, 0.5);
  return self;
}

void
hdr_vectors_free (HdrVectors *self)
{
  g_free (self);
}

/* The same area, in chroma samples. */
static HdrRect
chroma_area (const HdrFrame *frame, const HdrRect *area)
{
  const HdrFormat *format = frame->format;
  const int last_row = hdr_frame_plane_height (frame, 1) - 1;
  const int x = area->x >> format->x_sub, y = MIN (area->y >> format->y_sub, last_row);

  return (HdrRect){ x, y, ((area->x + area->width - 1) >> format->x_sub) + 1 - x,
    MIN ((area->y + area->height - 1) >> format->y_sub, last_row) + 1 - y };
}

/* Odd, so that both fields are read. */
static int
row_step (const HdrRect *area)
{
  return (area->width * area->height + MAX_SAMPLES - 1) / MAX_SAMPLES | 1;
}

static void
count_row (const HdrVectors *self, int thread, const HdrRow *row, const HdrRect *area, int y)
{
  int32_t cells[BLOCK];

  for (int x = area->x; x < area->x + area->width; x += BLOCK) {
    const uint16_t *const codes[3] = { row->codes[0] + x, row->codes[1] + x, row->codes[2] + x };
    const float *dither = self->dither + (x + 97 * y) % DITHER_SHIFTS;
    const int n = MIN (area->x + area->width - x, BLOCK);

    for (int i = 0; i < self->n_plots; i++) {
      self->loops->place_vectors (cells, codes, dither, &self->placings[i], n);
      hdr_density_add (self->densities[i], thread, cells, n, 1);
    }
  }
}

void
hdr_vectors_read (const HdrVectors *self, HdrRowStage *source, const HdrRect *picture_area)
{
  HdrSlice *slice = source->slice;
  const HdrRect area = chroma_area (&source->frame, picture_area);
  const HdrRow row = hdr_slice_alloc_row (slice, &source->frame);
  const int sub = source->frame.format->y_sub, step = row_step (&area);

  for (int y = hdr_first_step_from (area.y, step, (slice->first_row + (1 << sub) - 1) >> sub);
       y < area.y + area.height && y << sub < slice->end_row; y += step) {
    hdr_pull_row (source, source->frame.format->is_rgb ? HDR_ROW_COLOR : HDR_ROW_CHROMA, y, &row);
    count_row (self, slice->thread, &row, &area, y);
  }
}

double
hdr_vectors_total (const HdrFrame *frame, const HdrRect *picture_area)
{
  const HdrRect area = chroma_area (frame, picture_area);

  return area.width * ceil ((double) area.height / row_step (&area));
}
