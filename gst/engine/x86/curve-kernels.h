/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The kernels for curves, as a template for both vector widths. Tables stay in registers. */
#pragma once

#include "engine/x86/vector.h"

#define POWER_TABLE_SIZE 16

typedef struct {
  Table high, low;
  Floats polynomial[HDR_POWER_DEGREE + 1];
} Power;

INLINE Power
load_power (const HdrPower *power)
{
  Power loaded = { load_table (power->high, POWER_TABLE_SIZE),
    load_table (power->low, POWER_TABLE_SIZE) };

  UNROLLED_FOR (int k = 0; k <= HDR_POWER_DEGREE; k++)
    loaded.polynomial[k] = splat (power->of_mantissa[k]);
  return loaded;
}

/* Of the magnitude of x. */
INLINE Floats
power_of (const Power *power, Floats x)
{
  const Floats t = mantissa (x);
  Floats y = power->polynomial[HDR_POWER_DEGREE];

  UNROLLED_FOR (int k = HDR_POWER_DEGREE - 1; k >= 0; k--)
    y = mul_add (y, t, power->polynomial[k]);
  return y * look_up (&power->low, POWER_TABLE_SIZE, (Ints) x >> MANTISSA_BITS) *
      look_up (&power->high, POWER_TABLE_SIZE, (Ints) x >> (MANTISSA_BITS + 4));
}

static void
power (const HdrStep *step, HdrTile *tile, int n)
{
  const Power loaded = load_power (&step->curve.power);

  for (int c = 0; c < step->curve.n_planes; c++) {
    float *values = tile->plane[step->curve.first_plane + c];
    HdrChunk ahead = hdr_prefetch_take (&tile->prefetch, n / LANES);

    for (int i = 0; i < n; i += LANES) {
      const Floats x = load (values + i);

      hdr_prefetch_advance (&ahead);
      store (values + i, mirror (power_of (&loaded, x), x));
    }
  }
}

static void
gamma_on_luminance (const HdrStep *step, HdrTile *tile, int n)
{
  const Power loaded = load_power (&step->gamma.power);
  const Pixels weights = splat_each (step->gamma.weights);

  for (int i = 0; i < n; i += LANES) {
    const Pixels p = load_pixels (tile, i);
    const Floats factor = power_of (&loaded, dot (weights, magnitudes (p)));

    UNROLLED_FOR (int c = 0; c < 3; c++)
      store (tile->plane[c] + i, p.c[c] * factor);
  }
}

/* The low bits of a float are nearly its logarithm. The polynomial adds log2 (1 + t) - t, fitted at
 * five Chebyshev-Lobatto nodes: exact at each power of two, and within 2e-4 between. */
INLINE Floats
log_within_piece (Floats x)
{
  static const float coefficients[] = { 0.438948441f, -0.677150764f, 0.318213221f, -0.0800108969f };
  const Floats t = mantissa (x) - splat (1);
  Floats y = splat (coefficients[3] * 0x1p23f);

  UNROLLED_FOR (int k = 2; k >= 0; k--)
    y = mul_add (y, t, splat (coefficients[k] * 0x1p23f));
  return mul_add (y, t, to_floats ((Ints) x & ((HDR_LOG_PIECE_OCTAVES << MANTISSA_BITS) - 1)));
}

typedef struct {
  Table coefficient[HDR_MAX_DEGREE + 1], knots;
  Floats scale, top;
} Pieces;

INLINE Ints
find_knot (const Pieces *pieces, Floats u, Floats *t)
{
  Ints index = { 0 };

  UNROLLED_FOR (int stride = HDR_MAX_PIECES / 2; stride > 0; stride /= 2)
    index += if_at_least (u, look_up (&pieces->knots, HDR_MAX_PIECES, index + stride), stride);
  *t = u - look_up (&pieces->knots, HDR_MAX_PIECES, index);
  return index;
}

INLINE Ints
find_piece (const Pieces *pieces, HdrPieceLayout layout, Floats x, Floats *t)
{
  Floats v = held_magnitude (x, pieces->top);
  const Floats u = mul_add (v, pieces->scale, splat (HDR_OCTAVE_BIAS));

  switch (layout.warp) {
    case HDR_WARP_KNOTS:
      return find_knot (pieces, v * pieces->scale, t);
    case HDR_WARP_OCTAVE:
      *t = u;
      if (layout.local)
        *t = mantissa (u) - splat (1);
      return (Ints) u >> MANTISSA_BITS;
    case HDR_WARP_LOG:
      *t = log_within_piece (u);
      return (Ints) u >> (MANTISSA_BITS + 2);
    case HDR_WARP_ROOT:
      v = square_root (v);
      break;
    case HDR_WARP_LINEAR:
      break;
  }

  const Ints index = whole_part (v, pieces->scale);

  if (layout.local)
    v = v * pieces->scale - whole_value (index);
  *t = v;
  return index;
}

INLINE Floats
evaluate_pieces (const Pieces *pieces, HdrPieceLayout layout, Floats x)
{
  Floats t;
  const Ints index = find_piece (pieces, layout, x, &t);
  Floats y = look_up (&pieces->coefficient[layout.degree], layout.n_pieces, index);

  UNROLLED_FOR (int k = layout.degree - 1; k >= 0; k--)
    y = mul_add (y, t, look_up (&pieces->coefficient[k], layout.n_pieces, index));
  if (layout.cubed)
    y *= y * y;
  return mirror (y, x);
}

INLINE void
run_pieces (const HdrStep *step, HdrTile *tile, int n, HdrPieceLayout layout)
{
  const HdrPieces *source = &step->curve.pieces;
  Pieces pieces;

  pieces.knots = load_table (source->knot, HDR_MAX_PIECES);
  pieces.scale = splat (source->scale);
  pieces.top = splat (source->top);
  UNROLLED_FOR (int k = 0; k <= layout.degree; k++)
    pieces.coefficient[k] = load_table (source->coefficient[k], layout.n_pieces);

  for (int c = 0; c < step->curve.n_planes; c++) {
    float *values = tile->plane[step->curve.first_plane + c];
    HdrChunk ahead = hdr_prefetch_take (&tile->prefetch, n / LANES);

    for (int i = 0; i < n; i += LANES) {
      hdr_prefetch_advance (&ahead);
      store (values + i, evaluate_pieces (&pieces, layout, load (values + i)));
    }
  }
}

HDR_DEFINE_PIECE_KERNELS ();

static void
install_curve_kernels (HdrKernels *kernels)
{
  kernels->steps[HDR_OP_POWER] = power;
  kernels->steps[HDR_OP_GAMMA] = gamma_on_luminance;
  install_piece_kernels (kernels);
}
