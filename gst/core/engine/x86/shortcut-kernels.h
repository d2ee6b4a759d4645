/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The ends of a plan on co-sited 4:2:2 and 4:2:0, each in one pass, as a template for both vector
 * widths. Apart, these passes wait on their stores. */
#pragma once

#include <string.h>

#include "engine/x86/vector.h"

typedef struct {
  Floats y_scale, y_offset, chroma_scale, pair_scale, chroma_offset;
  Floats r_from_cr, g_from_cb, g_from_cr, b_from_cb, min, max;
  uint16_t luma_bits, chroma_bits;
} Decoder;

INLINE Decoder
make_decoder (const HdrDequantizer dequantizers[3], const HdrMatrixStep *matrix)
{
  const HdrDequantizer luma = dequantizers[0], chroma = dequantizers[1];
  const float (*m)[3] = matrix->m;

  return (Decoder){ splat (luma.scale * m[0][0]), splat (luma.offset * m[0][0]),
    splat (chroma.scale), splat (chroma.scale / 2), splat (chroma.offset), splat (m[0][2]),
    splat (m[1][1]), splat (m[1][2]), splat (m[2][1]), splat (matrix->clamp.min[0]),
    splat (matrix->clamp.max[0]), ~luma.unused_bits, ~chroma.unused_bits };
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

INLINE void
store_rgb (const Decoder *d, HdrTile *tile, int i, Floats luma, const Floats chroma[2])
{
  /* Black's code is a power of two, so this gives exactly 0 for it. */
  const Floats y = mul_add (luma, d->y_scale, d->y_offset);
  const Pixels rgb = { { mul_add (d->r_from_cr, chroma[1], y),
      mul_add (d->g_from_cr, chroma[1], mul_add (d->g_from_cb, chroma[0], y)),
      mul_add (d->b_from_cb, chroma[0], y) } };

  UNROLLED_FOR (int c = 0; c < 3; c++)
    store (tile->plane[c] + i, hold (rgb.c[c], d->min, d->max));
}

/* Lanes that are set in `at_end` have no next chroma sample. */
INLINE void
decode_pairs (
    const Decoder *d, HdrTile *tile, const uint16_t *const codes[3], int i, int n, Ints at_end)
{
  const Bits luma = load_pairs (codes[0] + 2 * i);
  Floats even[2], odd[2];

  UNROLLED_FOR (int c = 0; c < 2; c++) {
    const Ints here = load_codes (codes[c + 1] + i) & d->chroma_bits;
    const Ints next = load_codes (codes[c + 1] + i + 1) & d->chroma_bits;
    const Ints sum = here + ((here & at_end) | (next & ~at_end));

    even[c] = mul_add (to_floats (here), d->chroma_scale, d->chroma_offset);
    odd[c] = mul_add (to_floats (sum), d->pair_scale, d->chroma_offset);
  }
  store_rgb (d, tile, i, luma_of (d, luma), even);
  store_rgb (d, tile, n + i, luma_of (d, luma >> 16), odd);
}

static void
load_rgb (HdrTile *tile, const uint16_t *const source[3], int n, int last,
    const HdrDequantizer dequantizers[3], const HdrMatrixStep *matrix)
{
  const uint16_t *const codes[3] = { source[0], source[1], source[2] };
  const Decoder d = make_decoder (dequantizers, matrix);
  int i = 0;

  for (; i + LANES <= n && i + LANES <= last; i += LANES)
    decode_pairs (&d, tile, codes, i, n, (Ints){ 0 });
  for (; i < n; i += LANES)
    decode_pairs (&d, tile, codes, i, n, LANE_NUMBERS >= last - i);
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
    Floats chroma[2];

    UNROLLED_FOR (int c = 0; c < 2; c++)
      chroma[c] = mul_add (to_floats (load_codes (codes[c + 1] + i) & d.chroma_bits),
          d.chroma_scale, d.chroma_offset);
    store_rgb (&d, tile, i, mul_add (below - above, fraction, above), chroma);
  }
}

typedef struct {
  Pixels row;
  Floats bias, min, max;
} Encoder;

INLINE Ints
encode (const Encoder *encoder, Pixels p)
{
  Floats sum = encoder->bias;

  p.c[0] -= p.c[1];
  p.c[2] -= p.c[1];
  UNROLLED_FOR (int c = 0; c < 3; c++)
    sum = mul_add (encoder->row.c[c], p.c[c], sum);
  return to_ints (hold (sum, encoder->min, encoder->max));
}

INLINE void
encode_tile (uint16_t *const codes[3], const HdrTile *tile, int n, const Encoder encoders[3],
    bool with_luma, bool with_chroma)
{
  for (int i = 0; i < n; i += LANES) {
    const Pixels even = load_pixels (tile, i);

    if (with_luma) {
      const Bits odd = (Bits) encode (&encoders[0], load_pixels (tile, n + i));
      const Bits pairs = (Bits) encode (&encoders[0], even) | odd << 16;

      memcpy (codes[0] + 2 * i, &pairs, sizeof pairs);
    }
    if (with_chroma) {
      store_codes (codes[1] + i, encode (&encoders[1], even));
      store_codes (codes[2] + i, encode (&encoders[2], even));
    }
  }
}

static void
store_ycbcr (uint16_t *const target[3], const HdrTile *tile, int n,
    const HdrQuantizer quantizers[3], const HdrMatrixStep *matrix)
{
  uint16_t *const codes[3] = { target[0], target[1], target[2] };
  Encoder encoders[3];

  UNROLLED_FOR (int c = 0; c < 3; c++)
    encoders[c] =
        (Encoder){ splat_each (matrix->m[c]), splat (matrix->offset[c] + quantizers[c].bias),
          splat (quantizers[c].min), splat (quantizers[c].max) };
  if (!codes[0])
    encode_tile (codes, tile, n, encoders, false, true);
  else if (!codes[1])
    encode_tile (codes, tile, n, encoders, true, false);
  else
    encode_tile (codes, tile, n, encoders, true, true);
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
