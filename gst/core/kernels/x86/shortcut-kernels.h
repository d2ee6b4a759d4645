/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The ends of a plan on co-sited 4:2:2 and 4:2:0, each in one pass, as a template for both vector
 * widths. As separate passes, they would be limited by their stores. */
#pragma once

#include <string.h>

#include "kernels/x86/vector.h"

typedef struct {
  Floats y_scale, y_offset, chroma_scale, chroma_offset;
  Floats r_from_cr, g_from_cb, g_from_cr, b_from_cb, min, max;
  uint16_t luma_bits, chroma_bits;
} Decoder;

INLINE Decoder
make_decoder (const HdrDequantizer dequantizers[3], const HdrMatrixStep *matrix)
{
  const HdrDequantizer luma = dequantizers[0], chroma = dequantizers[1];
  const float (*m)[3] = matrix->m;

  return (Decoder){ splat (luma.scale * m[0][0]), splat (luma.offset * m[0][0]),
    splat (chroma.scale), splat (chroma.offset), splat (m[0][2]), splat (m[1][1]), splat (m[1][2]),
    splat (m[2][1]), splat (matrix->clamp.min[0]), splat (matrix->clamp.max[0]), ~luma.unused_bits,
    ~chroma.unused_bits };
}

INLINE Bits
load_pairs (const uint16_t *codes)
{
  Bits pairs;

  memcpy (&pairs, codes, sizeof pairs);
  return pairs;
}

/* The lower code of each pair. */
INLINE Floats
luma_of (const Decoder *d, Bits pairs)
{
  return to_floats ((Ints) (pairs & d->luma_bits));
}

INLINE Floats
chroma_at (const Decoder *d, const uint16_t *codes)
{
  return mul_add (
      to_floats (load_codes (codes) & d->chroma_bits), d->chroma_scale, d->chroma_offset);
}

INLINE void
store_rgb (const Decoder *d, HdrTile *tile, int i, Floats luma, const Floats chroma[2])
{
  /* Black's code is a power of two, so this gives exactly 0 for it. */
  const Floats y = mul_add (luma, d->y_scale, d->y_offset);
  const Pixels rgb = { { mul_add (d->r_from_cr, chroma[1], y),
      mul_add (d->g_from_cr, chroma[1], mul_add (d->g_from_cb, chroma[0], y)),
      mul_add (d->b_from_cb, chroma[0], y) } };

  UNROLLED_FOR (int c = 0; c < 3; c++)
    store (tile->plane[c] + i, clamp (rgb.c[c], d->min, d->max));
}

/* Chroma becomes floats first, so that each sample is converted once and not twice. */
static void
load_rgb (HdrTile *tile, const uint16_t *const source[3], int n, int last,
    const HdrDequantizer dequantizers[3], const HdrMatrixStep *matrix)
{
  const uint16_t *const codes[3] = { source[0], source[1], source[2] };
  const Decoder d = make_decoder (dequantizers, matrix);
  float *const chroma[2] = { tile->plane[HDR_PLANE_SPARE], tile->plane[HDR_PLANE_SPARE + 1] };
  Decoder of_sums = d;

  UNROLLED_FOR (int c = 0; c < 2; c++) {
    const int end = last < n ? last : n;

    UNROLLED_TWICE_FOR (int i = 0; i < n; i += LANES)
      store (chroma[c] + i, chroma_at (&d, codes[c + 1] + i));
    /* The row's last sample stands in for the one after it. */
    chroma[c][n] = chroma[c][last < n ? last + 1 : n] =
        (float) (codes[c + 1][end] & d.chroma_bits) * d.chroma_scale[0] + d.chroma_offset[0];
  }
  of_sums.r_from_cr /= 2;
  of_sums.g_from_cb /= 2;
  of_sums.g_from_cr /= 2;
  of_sums.b_from_cb /= 2;
  for (int i = 0; i < n; i += LANES) {
    const Bits luma = load_pairs (codes[0] + 2 * i);
    const Floats even[2] = { load (chroma[0] + i), load (chroma[1] + i) };
    const Floats sums[2] = { even[0] + load_unaligned (chroma[0] + i + 1),
      even[1] + load_unaligned (chroma[1] + i + 1) };

    store_rgb (&d, tile, i, luma_of (&d, luma), even);
    store_rgb (&of_sums, tile, n + i, luma_of (&d, luma >> 16), sums);
  }
}

static void
load_site_rgb (HdrTile *tile, const uint16_t *const source[3], const uint16_t *luma_below,
    int eighths, int n, const HdrDequantizer dequantizers[3], const HdrMatrixStep *matrix)
{
  const uint16_t *const codes[3] = { source[0], source[1], source[2] };
  const Decoder d = make_decoder (dequantizers, matrix);
  const Floats fraction = splat ((float) eighths / 8);

  for (int i = 0; i < n; i += LANES) {
    const Floats above = luma_of (&d, load_pairs (codes[0] + 2 * i));
    const Floats below = luma_of (&d, load_pairs (luma_below + 2 * i));
    const Floats chroma[2] = { chroma_at (&d, codes[1] + i), chroma_at (&d, codes[2] + i) };

    store_rgb (&d, tile, i, mul_add (below - above, fraction, above), chroma);
  }
}

typedef struct {
  Pixels row;
  Floats bias, max;
} Encoder;

/* Negative where the code is below zero. */
INLINE Ints
encode (const Encoder *encoder, Pixels p, bool zero_for_grey)
{
  Floats sum = encoder->bias;

  p.c[0] -= p.c[1];
  p.c[2] -= p.c[1];
  UNROLLED_FOR (int c = 0; c < 3; c += 1 + zero_for_grey)
    sum = mul_add (encoder->row.c[c], p.c[c], sum);
  return to_ints (minimum (encoder->max, sum));
}

INLINE void
encode_tile (uint16_t *const codes[3], const HdrTile *tile, int n, const Encoder encoders[3],
    uint16_t min, bool with_luma, bool with_chroma, bool from_rgb)
{
  for (int i = 0; i < n; i += LANES) {
    const Pixels even = load_pixels (tile, i);

    if (with_luma)
      store_code_pairs (codes[0] + 2 * i, encode (&encoders[0], even, false),
          encode (&encoders[0], load_pixels (tile, n + i), false), min);
    if (with_chroma)
      store_code_rows (codes[1] + i, codes[2] + i, encode (&encoders[1], even, from_rgb),
          encode (&encoders[2], even, from_rgb), min);
  }
}

static void
store_ycbcr (uint16_t *const target[3], const HdrTile *tile, int n,
    const HdrQuantizer quantizers[3], const HdrMatrixStep *matrix)
{
  uint16_t *const codes[3] = { target[0], target[1], target[2] };
  const uint16_t min = (uint16_t) quantizers[0].min;
  Encoder encoders[3];

  UNROLLED_FOR (int c = 0; c < 3; c++)
    encoders[c] = (Encoder){ splat_each (matrix->m[c]),
      splat (matrix->offset[c] + quantizers[c].bias), splat (quantizers[0].max) };
  if (fabsf (matrix->m[1][1]) + fabsf (matrix->m[2][1]) > 1e-9f * fabsf (matrix->m[0][1]))
    encode_tile (codes, tile, n, encoders, min, codes[0], codes[1], false);
  else if (!codes[0])
    encode_tile (codes, tile, n, encoders, min, false, true, true);
  else if (!codes[1])
    encode_tile (codes, tile, n, encoders, min, true, false, true);
  else
    encode_tile (codes, tile, n, encoders, min, true, true, true);
}

static void
install_shortcuts (HdrKernels *kernels)
{
  kernels->shortcuts = (HdrShortcuts){
    .loads_mask = true,
    .matrix_clips_gamut = true,
    .knee_clamps_colours = true,
    .load_rgb = load_rgb,
    .load_site_rgb = load_site_rgb,
    .store_ycbcr = store_ycbcr,
  };
}
