/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "measure/light.h"

#include <glib.h>
#include <math.h>
#include <string.h>

/* Half a 10-bit code, so that the code nearest to reference white does not count as above it. */
#define WHITE_TOLERANCE (0.5 / 876.0)

/* Padded, so that threads on neighbouring slices share no cache line. */
typedef union {
  HdrLightTotals totals;
  char padding[128];
} Slice;

struct HdrLightMeter {
  HdrPlan plan;
  float weights[3];
  float white;
  const HdrLightObserver *observer;
  Slice slices[HDR_MAX_SLICES];
};

void
hdr_light_add_stages (HdrRecipe *recipe, const HdrColorimetry *signal, HdrDisplay display)
{
  hdr_stages_to_rgb (recipe, signal, HDR_SUB_BLACKS_CLIP);
  hdr_stages_to_light (recipe, signal, display);
}

double
hdr_light_of_grey (HdrTransfer transfer, HdrDisplay display, double level)
{
  const HdrColorimetry signal = hdr_colorimetry_standard (transfer);
  HdrRecipe recipe = HDR_RECIPE_INIT;
  double pixel[3] = { level, 0.0, 0.0 };

  hdr_light_add_stages (&recipe, &signal, display);
  hdr_recipe_evaluate (&recipe, pixel);
  return pixel[1];
}

double
hdr_reference_white_level (HdrTransfer transfer)
{
  if (transfer == HDR_TRANSFER_PQ)
    return hdr_pq_inverse_eotf (HDR_REFERENCE_WHITE);
  return transfer == HDR_TRANSFER_HLG ? 0.75 : 1.0;
}

HdrLightMeter *
hdr_light_meter_new (
    const HdrKernels *kernels, const HdrFormat *format, HdrColorimetry signal, HdrDisplay display)
{
  HdrLightMeter *meter = g_aligned_alloc0 (1, sizeof *meter, HDR_ALIGN);
  const HdrMatrix to_xyz = hdr_primaries_to_xyz (&signal.primaries, hdr_white_d65);
  HdrRecipe recipe = HDR_RECIPE_INIT;

  /* MaxCLL and MaxFALL are taken on the signal's own primaries. The two matrices cancel. */
  hdr_light_add_stages (&recipe, &signal, display);
  if (!hdr_primaries_equal (&signal.primaries, &hdr_primaries_bt2020))
    hdr_recipe_add_matrix (
        &recipe, hdr_primaries_convert (&hdr_primaries_bt2020, &signal.primaries));
  hdr_plan_init (
      &meter->plan, kernels, &recipe, (HdrCoding){ format, signal.range }, (HdrCoding){ NULL });

  for (int c = 0; c < 3; c++)
    meter->weights[c] = (float) to_xyz.m[1][c];
  meter->white = (float) hdr_light_of_grey (
      signal.transfer, display, hdr_reference_white_level (signal.transfer) + WHITE_TOLERANCE);
  return meter;
}

void
hdr_light_meter_free (HdrLightMeter *meter)
{
  g_aligned_free (meter);
}

static void
add_span (const HdrSpan *span, void *user_data)
{
  HdrLightMeter *meter = user_data;
  HdrLightTotals *totals = &meter->slices[span->slice].totals;
  const HdrKernels *kernels = meter->plan.kernels;

  kernels->total_light (totals, span->even, span->n_even, meter->weights, meter->white);
  kernels->total_light (totals, span->odd, span->n_odd, meter->weights, meter->white);
  if (meter->observer)
    meter->observer->visit (span, meter->observer->user_data);
}

HdrLight
hdr_light_meter_measure (HdrLightMeter *meter, HdrEngine *engine, const HdrFrame *frame,
    const HdrLightObserver *observer)
{
  const double n_pixels = (double) frame->width * frame->height;
  HdrLight light = { 0 };

  meter->observer = observer;
  memset (meter->slices, 0, sizeof meter->slices);
  hdr_engine_scan (engine, &meter->plan, frame, 1, add_span, meter);

  for (int i = 0; i < HDR_MAX_SLICES; i++) {
    const HdrLightTotals *totals = &meter->slices[i].totals;

    light.mean += totals->luminance_sum;
    light.largest_mean += totals->largest_sum;
    light.above_white += (double) totals->n_above;
    light.peak = MAX (light.peak, totals->luminance_peak);
    light.largest_peak = MAX (light.largest_peak, totals->largest_peak);
  }
  light.mean /= n_pixels;
  light.largest_mean /= n_pixels;
  light.above_white = 100.0 * light.above_white / n_pixels;
  return light;
}
