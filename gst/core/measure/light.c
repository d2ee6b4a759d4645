/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "measure/light.h"

#include <glib.h>
#include <math.h>
#include <string.h>

#include "measure/percentile.h"

/* Half a 10-bit code, so that the code nearest to reference white does not count as above it. */
#define WHITE_TOLERANCE (0.5 / 876.0)
/* The robust peak passes over one pixel in so many. */
#define STRAY_PIXELS 10000

/* Padded, so that threads on neighbouring slices share no cache line. */
typedef union {
  HdrLightTotals totals;
  char padding[128];
} Slice;

struct HdrLightMeter {
  HdrPlan plan;
  float weights[3];
  float white;
  HdrPercentile *percentile; /* NULL if there is no robust peak */

  /* Of the picture that is being measured. */
  HdrRegion region;
  int n_fields;
  int64_t n_pixels;
  const HdrLightObserver *observer;
  Slice slices[HDR_MAX_SLICES];
};

void
hdr_light_add_stages (HdrRecipe *recipe, const HdrColorimetry *signal, HdrDisplay display)
{
  hdr_stages_to_rgb (recipe, signal, HDR_SUB_BLACKS_CLIP);
  hdr_stages_to_light (recipe, signal, display);
}

/* The luminance of a grey, whose signal level is 0..1. */
static double
light_of_grey (HdrTransfer transfer, HdrDisplay display, double level)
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
  meter->white = (float) light_of_grey (
      signal.transfer, display, hdr_reference_white_level (signal.transfer) + WHITE_TOLERANCE);
  return meter;
}

void
hdr_light_meter_enable_robust_peak (HdrLightMeter *meter, int n_threads)
{
  meter->percentile = hdr_percentile_new (n_threads);
}

void
hdr_light_meter_free (HdrLightMeter *meter)
{
  g_clear_pointer (&meter->percentile, hdr_percentile_free);
  g_aligned_free (meter);
}

/* Adds those of `n` pixels, at x, x + 2 and so on, that lie in the area. */
static void
add_pixels (HdrLightMeter *meter, const HdrSpan *span, const float *const pixels[3], int x, int n)
{
  const HdrRect *area = &meter->region.area;
  const int first = MAX (area->x - x + 1, 0) / 2;
  const int end = MIN (MAX (area->x + area->width - x + 1, 0) / 2, n);
  HdrLightTotals *totals = &meter->slices[span->slice->index].totals;
  const float earlier_peak = totals->largest_peak;

  if (first >= end)
    return;

  const float *const rgb[3] = { pixels[0] + first, pixels[1] + first, pixels[2] + first };

  totals->largest_peak = 0.0f;
  meter->plan.kernels->total_light (totals, rgb, end - first, meter->weights, meter->white);
  if (meter->percentile)
    hdr_percentile_add (
        meter->percentile, span->slice->thread, rgb, end - first, totals->largest_peak);
  totals->largest_peak = MAX (totals->largest_peak, earlier_peak);
}

static void
add_span (const HdrSpan *span, void *user_data)
{
  HdrLightMeter *meter = user_data;

  if (hdr_rect_has_row (meter->region.area, span->y) &&
      (!meter->observer || span->y / meter->n_fields % meter->region.row_step == 0)) {
    add_pixels (meter, span, span->even, span->x, span->n_even);
    add_pixels (meter, span, span->odd, span->x + 1, span->n_odd);
  }
  if (meter->observer)
    meter->observer->visit (span, meter->observer->user_data);
}

void
hdr_light_meter_begin (HdrLightMeter *meter, const HdrFrame *frame, const HdrRegion *region,
    const HdrLightObserver *observer)
{
  meter->region = *region;
  meter->n_pixels = hdr_region_count_pixels (region, frame);
  meter->n_fields = frame->scan == HDR_SCAN_INTERLEAVED ? 2 : 1;
  meter->observer = observer;
  memset (meter->slices, 0, sizeof meter->slices);
  if (meter->percentile)
    hdr_percentile_begin (meter->percentile, meter->n_pixels / STRAY_PIXELS + 1);
}

void
hdr_light_meter_add (HdrLightMeter *meter, HdrRowStage *source)
{
  const int row_step = meter->observer ? 1 : meter->region.row_step;

  hdr_scan_rows (source, &(HdrScanner){ &meter->plan, row_step, add_span, meter });
}

HdrLight
hdr_light_meter_result (HdrLightMeter *meter)
{
  const double n_pixels = (double) meter->n_pixels;
  HdrLight light = { 0 };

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
  light.robust_peak = meter->percentile ? hdr_percentile_result (meter->percentile) : NAN;
  return light;
}
