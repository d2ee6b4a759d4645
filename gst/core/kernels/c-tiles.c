/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The C kernels that fill a tile, empty it and measure it. */
#include <glib.h>

#include "kernels/backends.h"

static void
load_full (float *even, float *odd, const uint16_t *codes, int n, const HdrDequantizer *dequantizer)
{
  const float scale = dequantizer->scale, offset = dequantizer->offset;

  for (int i = 0; i < n; i++) {
    even[i] = codes[2 * i] * scale + offset;
    odd[i] = codes[2 * i + 1] * scale + offset;
  }
}

static void
load_cosited (
    float *even, float *odd, const uint16_t *codes, int n, const HdrDequantizer *dequantizer)
{
  const float scale = dequantizer->scale, offset = dequantizer->offset;

  for (int i = 0; i < n; i++) {
    even[i] = codes[i] * scale + offset;
    odd[i] = (codes[i] + codes[i + 1]) * (scale / 2) + offset;
  }
}

static void
load_centered (
    float *even, float *odd, const uint16_t *codes, int n, const HdrDequantizer *dequantizer)
{
  const float scale = dequantizer->scale / 4, offset = dequantizer->offset;

  for (int i = 0; i < n; i++) {
    even[i] = (3 * codes[i] + codes[i - 1]) * scale + offset;
    odd[i] = (3 * codes[i] + codes[i + 1]) * scale + offset;
  }
}

/* NaN fails the first comparison, and becomes the least code. */
static inline uint16_t
quantize (float value, HdrQuantizer quantizer)
{
  const float raised = MAX (value + quantizer.bias, quantizer.min);

  return (uint16_t) MIN (raised, quantizer.max);
}

static void
store_full (
    uint16_t *codes, const float *even, const float *odd, int n, const HdrQuantizer *quantizer)
{
  for (int i = 0; i < n; i++) {
    codes[2 * i] = quantize (even[i], *quantizer);
    codes[2 * i + 1] = quantize (odd[i], *quantizer);
  }
}

static void
store_half (uint16_t *codes, const float *values, int n, const HdrQuantizer *quantizer)
{
  for (int i = 0; i < n; i++)
    codes[i] = quantize (values[i], *quantizer);
}

void
hdr_c_total_light (HdrLightTotals *totals, const float *const rgb[3], int n, const float weights[3],
    float threshold)
{
  HdrLightTotals sum = *totals;

  for (int i = 0; i < n; i++) {
    const float r = rgb[0][i], g = rgb[1][i], b = rgb[2][i];
    const float luminance = weights[0] * r + weights[1] * g + weights[2] * b;
    const float largest = MAX (MAX (r, g), b);

    sum.luminance_sum += luminance;
    sum.largest_sum += largest;
    sum.luminance_peak = MAX (sum.luminance_peak, luminance);
    sum.largest_peak = MAX (sum.largest_peak, largest);
    sum.n_above += luminance > threshold;
  }
  *totals = sum;
}

void
hdr_kernels_init_c_tiles (HdrKernels *kernels)
{
  kernels->tile =
      (HdrTileKernels){ load_full, load_cosited, load_centered, store_full, store_half };
  kernels->total_light = hdr_c_total_light;
}
