/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The kernels that fill a tile, empty it and measure it, as a template for both vector widths. */
#pragma once

#include <string.h>

#include "kernels/x86/vector.h"

static void
load_full (float *even, float *odd, const uint16_t *codes, int n, const HdrDequantizer *dequantizer)
{
  const Floats scale = splat (dequantizer->scale), offset = splat (dequantizer->offset);
  const uint16_t used = ~dequantizer->unused_bits;

  for (int i = 0; i < n; i += LANES) {
    Bits pairs;

    memcpy (&pairs, codes + 2 * i, sizeof pairs);
    store (even + i, mul_add (to_floats ((Ints) (pairs & used)), scale, offset));
    store (odd + i, mul_add (to_floats ((Ints) (pairs >> 16 & used)), scale, offset));
  }
}

static void
load_cosited (
    float *even, float *odd, const uint16_t *codes, int n, const HdrDequantizer *dequantizer)
{
  const Floats scale = splat (dequantizer->scale), half = splat (dequantizer->scale / 2);
  const Floats offset = splat (dequantizer->offset);
  const uint16_t used = ~dequantizer->unused_bits;

  for (int i = 0; i < n; i += LANES) {
    const Ints here = load_codes (codes + i) & used, next = load_codes (codes + i + 1) & used;

    store (even + i, mul_add (to_floats (here), scale, offset));
    store (odd + i, mul_add (to_floats (here + next), half, offset));
  }
}

static void
load_centered (
    float *even, float *odd, const uint16_t *codes, int n, const HdrDequantizer *dequantizer)
{
  const Floats quarter = splat (dequantizer->scale / 4), offset = splat (dequantizer->offset);
  const uint16_t used = ~dequantizer->unused_bits;

  for (int i = 0; i < n; i += LANES) {
    const Ints thrice = 3 * (load_codes (codes + i) & used);
    const Ints before = load_codes (codes + i - 1) & used,
               after = load_codes (codes + i + 1) & used;

    store (even + i, mul_add (to_floats (thrice + before), quarter, offset));
    store (odd + i, mul_add (to_floats (thrice + after), quarter, offset));
  }
}

INLINE Ints
quantize (const float *values, HdrQuantizer quantizer)
{
  return to_ints (
      clamp (load (values) + splat (quantizer.bias), splat (quantizer.min), splat (quantizer.max)));
}

static void
store_full (
    uint16_t *codes, const float *even, const float *odd, int n, const HdrQuantizer *quantizer)
{
  const HdrQuantizer limits = *quantizer;

  for (int i = 0; i < n; i += LANES) {
    const Bits pairs = (Bits) quantize (even + i, limits) | (Bits) quantize (odd + i, limits) << 16;

    memcpy (codes + 2 * i, &pairs, sizeof pairs);
  }
}

static void
store_half (uint16_t *codes, const float *values, int n, const HdrQuantizer *quantizer)
{
  const HdrQuantizer limits = *quantizer;

  for (int i = 0; i < n; i += LANES)
    store_codes (codes + i, quantize (values + i, limits));
}

/* A tile is short enough to sum in single precision. */
static void
total_light (HdrLightTotals *totals, const float *const rgb[3], int n, const float weights[3],
    float threshold)
{
  const Pixels factors = splat_each (weights);
  const int whole = n / LANES * LANES;
  Floats luminance_sum = splat (0), largest_sum = splat (0);
  Floats luminance_peak = splat (totals->luminance_peak),
         largest_peak = splat (totals->largest_peak);
  int n_above = 0;

  for (int i = 0; i < whole; i += LANES) {
    const Pixels p = { { load_unaligned (rgb[0] + i), load_unaligned (rgb[1] + i),
        load_unaligned (rgb[2] + i) } };
    const Floats luminance = dot (factors, p), hi = largest (p);

    luminance_sum += luminance;
    largest_sum += hi;
    luminance_peak = maximum (luminance, luminance_peak);
    largest_peak = maximum (hi, largest_peak);
    n_above += count_above (luminance, splat (threshold));
  }
  totals->luminance_sum += sum_of_lanes (luminance_sum);
  totals->largest_sum += sum_of_lanes (largest_sum);
  totals->luminance_peak = greatest_lane (luminance_peak);
  totals->largest_peak = greatest_lane (largest_peak);
  totals->n_above += n_above;
  if (whole < n)
    hdr_c_total_light (totals,
        (const float *const[3]){ rgb[0] + whole, rgb[1] + whole, rgb[2] + whole }, n - whole,
        weights, threshold);
}

static void
install_tile_kernels (HdrKernels *kernels)
{
  kernels->tile =
      (HdrTileKernels){ load_full, load_cosited, load_centered, store_full, store_half };
  kernels->total_light = total_light;
}
