/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "traces/chromaticities.h"

#include <string.h>

#include "traces/excess.h"
#include "traces/loops.h"

#define MAX_ROWS 540

const HdrPrimaries *const hdr_gamuts[HDR_N_GAMUTS] = { &hdr_primaries_bt709, &hdr_primaries_p3,
  &hdr_primaries_bt2020 };

typedef struct {
  _Alignas(HDR_ALIGN) int64_t outside[HDR_N_GAMUTS]; /* no two threads share a cache line */
  int64_t n_samples;
} Counts;

struct HdrChromaticities {
  HdrPlan to_light;
  const HdrScopeLoops *loops;
  const HdrDensity *density;
  HdrChromaticityPlacing placing;
  HdrGamutTest tests[HDR_N_GAMUTS];
  HdrRect area;
  int parity; /* 1 only for an area with no even pixel */
  Counts counts[HDR_MAX_THREADS];
};

/* u' = 4X / (X + 15Y + 3Z), and v' = 9Y over the same. */
static HdrChromaticityPlacing
placing_for (const HdrScatter *plot)
{
  const HdrMatrix xyz = hdr_primaries_to_xyz (&hdr_primaries_bt2020, hdr_white_d65);
  HdrChromaticityPlacing placing = { .x_zero = (float) plot->x_zero,
    .y_zero = (float) plot->y_zero,
    .floor = HDR_GAMUT_FLOOR,
    .width = plot->density.width,
    .height = plot->density.height };

  for (int c = 0; c < 3; c++) {
    placing.u[c] = (float) (4.0 * xyz.m[0][c] * plot->x_scale);
    placing.v[c] = (float) (9.0 * xyz.m[1][c] * plot->y_scale);
    placing.sum[c] = (float) (xyz.m[0][c] + 15.0 * xyz.m[1][c] + 3.0 * xyz.m[2][c]);
    placing.luminance[c] = (float) xyz.m[1][c];
  }
  return placing;
}

static HdrGamutTest
test_for (const HdrPrimaries *gamut)
{
  const HdrMatrix matrix = hdr_primaries_convert (&hdr_primaries_bt2020, gamut);
  HdrGamutTest test = { .slack = HDR_GAMUT_SLACK, .floor = HDR_GAMUT_FLOOR };

  for (int i = 0; i < 9; i++)
    test.matrix[i / 3][i % 3] = (float) matrix.m[i / 3][i % 3];
  for (int c = 0; c < 3; c++)
    test.luminance[c] = (float) hdr_luminance_weights[c];
  return test;
}

HdrChromaticities *
hdr_chromaticities_new (const HdrKernels *kernels, const HdrFormat *format, HdrColorimetry signal,
    HdrDisplay display, const HdrScatter *plot)
{
  HdrChromaticities *self = g_aligned_alloc0 (1, sizeof *self, HDR_ALIGN);
  HdrRecipe recipe = HDR_RECIPE_INIT;

  /* S-Log3 stays on the camera's primaries, or its colours would be clipped to BT.2020. */
  if (signal.is_slog3) {
    signal.primaries = signal.camera_primaries;
    signal.camera_primaries = hdr_primaries_bt2020;
  }
  hdr_stages_to_rgb (&recipe, &signal, HDR_SUB_BLACKS_PRESERVE);
  hdr_stages_to_light (&recipe, &signal, display);
  hdr_plan_init (
      &self->to_light, kernels, &recipe, (HdrCoding){ format, signal.range }, (HdrCoding){ NULL });
  self->loops = hdr_scope_loops_for (kernels);
  self->density = &plot->density;
  self->placing = placing_for (plot);
  for (int i = 0; i < HDR_N_GAMUTS; i++)
    self->tests[i] = test_for (hdr_gamuts[i]);
  return self;
}

void
hdr_chromaticities_free (HdrChromaticities *self)
{
  g_aligned_free (self);
}

/* Odd pixels mostly have interpolated chroma, which puts the edges between legal colours outside
 * every gamut. */
static void
read_span (const HdrSpan *span, void *user_data)
{
  HdrChromaticities *self = user_data;
  Counts *counts = &self->counts[span->slice->thread];
  const HdrRun run = hdr_span_run (span, self->parity, &self->area);
  const float *const *all = self->parity ? span->odd : span->even;
  const float *const rgb[3] = { all[0] + run.first, all[1] + run.first, all[2] + run.first };
  int32_t cells[HDR_TILE_PIXELS / 2];

  for (int i = 0; i < HDR_N_GAMUTS; i++)
    counts->outside[i] += self->loops->count_outside_gamut (rgb, &self->tests[i], run.n);
  counts->n_samples += run.n;
  self->loops->place_chromaticities (cells, rgb, &self->placing, run.n);
  hdr_density_add (self->density, span->slice->thread, cells, run.n, 1);
}

HdrGamutShares
hdr_chromaticities_measure (
    HdrChromaticities *self, HdrEngine *engine, const HdrFrame *frame, const HdrRect *area)
{
  HdrGamutShares shares = { 0 };

  self->area = *area;
  self->parity = area->width == 1 && area->x % 2;
  memset (self->counts, 0, sizeof self->counts);
  hdr_scan_picture (engine, frame,
      &(HdrScanner){ &self->to_light, (area->height + MAX_ROWS - 1) / MAX_ROWS, read_span, self });

  for (int thread = 0; thread < HDR_MAX_THREADS; thread++) {
    shares.n_samples += (double) self->counts[thread].n_samples;
    for (int i = 0; i < HDR_N_GAMUTS; i++)
      shares.outside[i] += (double) self->counts[thread].outside[i];
  }
  for (int i = 0; i < HDR_N_GAMUTS; i++)
    shares.outside[i] *= 100.0 / shares.n_samples;
  return shares;
}
