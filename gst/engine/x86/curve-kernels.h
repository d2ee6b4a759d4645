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
    loaded.polynomial[k] = splat (power->polynomial[k]);
  return loaded;
}

/* Of the magnitude of x. */
INLINE Floats
power_of (const Power *power, Floats x)
{
  const Floats t = mantissa (x) - splat (1);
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

    for (int i = 0; i < n; i += LANES) {
      const Floats x = load (values + i);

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

/* log2 (x) / HDR_LOG_PIECE_OCTAVES. The polynomial passes through log2 (1 + t) at six
 * Chebyshev-Lobatto nodes, so it is exact at each power of two, and within 3e-5 between. */
INLINE Floats
log_position (Floats x)
{
  static const float coefficients[] = { 1.44201935f, -0.709304948f, 0.414759615f, -0.191402648f,
    0.0439286282f };
  const Floats t = mantissa (x) - splat (1);
  const Floats octave = to_floats (((Ints) x >> MANTISSA_BITS) - 127);
  Floats y = splat (coefficients[4]);

  UNROLLED_FOR (int k = 3; k >= 0; k--)
    y = mul_add (y, t, splat (coefficients[k]));
  return mul_add (y, t, octave) * splat (1.0f / HDR_LOG_PIECE_OCTAVES);
}

typedef struct {
  Table coefficient[HDR_MAX_DEGREE + 1], knots;
  Floats scale, top;
} Pieces;

INLINE Ints
find_piece (const Pieces *pieces, HdrWarp warp, Floats x, Floats *t)
{
  const bool is_logarithmic = warp == HDR_WARP_LOG || warp == HDR_WARP_OCTAVE;
  Floats u = is_logarithmic
      ? lesser (mul_add (magnitude (x), pieces->scale, splat (1)), pieces->top)
      : held_magnitude (x * pieces->scale, pieces->top);
  Ints index = { 0 };

  if (warp == HDR_WARP_OCTAVE) {
    *t = mantissa (u);
    return (Ints) u >> MANTISSA_BITS;
  }
  if (warp == HDR_WARP_KNOTS) {
    UNROLLED_FOR (int stride = HDR_MAX_PIECES / 2; stride > 0; stride /= 2)
      index += if_at_least (u, look_up (&pieces->knots, HDR_MAX_PIECES, index + stride), stride);
    *t = u - look_up (&pieces->knots, HDR_MAX_PIECES, index);
    return index;
  }
  if (warp == HDR_WARP_ROOT)
    u = square_root (u);
  else if (warp == HDR_WARP_LOG)
    u = log_position (u);
  *t = fraction (u);
  return to_ints (u);
}

INLINE Floats
evaluate_pieces (const Pieces *pieces, HdrPieceLayout layout, Floats x)
{
  Floats t;
  const Ints index = find_piece (pieces, layout.warp, x, &t);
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

    for (int i = 0; i < n; i += LANES)
      store (values + i, evaluate_pieces (&pieces, layout, load (values + i)));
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
