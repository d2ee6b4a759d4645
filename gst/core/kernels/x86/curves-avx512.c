/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The AVX-512 kernels for curves. One permute picks among 32 pieces, so tables stay in registers.
 */
#include "kernels/x86/vector.h"

#define POWER_TABLE_SIZE 16

typedef struct {
  Floats part[2];
} Table;

static const HdrPieceLayout layouts[HDR_N_CURVE_KINDS] = HDR_LAYOUTS_OF_32;

/* min (|x|, top) */
INLINE Floats
clamped_magnitude (Floats x, Floats top)
{
  return _mm512_range_ps (x, top, 0xa);
}

/* floor (x scale), for a look-up: only the low bits are right. */
INLINE Ints
whole_part (Floats x, Floats scale)
{
  return (Ints) _mm512_fmadd_round_ps (
      x, scale, splat (0x1p23f), _MM_FROUND_TO_NEG_INF | _MM_FROUND_NO_EXC);
}

INLINE Floats
whole_value (Ints whole)
{
  return (Floats) whole - splat (0x1p23f);
}

/* `value` where a >= b, else 0. */
INLINE Ints
if_at_least (Floats a, Floats b, int value)
{
  return (Ints) _mm512_maskz_set1_epi32 (_mm512_cmp_ps_mask (a, b, _CMP_GE_OQ), value);
}

INLINE Table
load_table (const float *values, int size)
{
  return (Table){ { load (values), size > LANES ? load (values + LANES) : splat (0) } };
}

/* The index counts modulo the size. */
INLINE Floats
look_up (const Table *table, int size, Ints index)
{
  if (size <= LANES)
    return _mm512_permutexvar_ps ((__m512i) index, table->part[0]);
  return _mm512_permutex2var_ps (table->part[0], (__m512i) index, table->part[1]);
}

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
  Floats v = clamped_magnitude (x, pieces->top);
  const Floats u = mul_add (v, pieces->scale, splat (HDR_OCTAVE_BIAS));

  switch (layout.warp) {
    case HDR_WARP_KNOTS:
      return find_knot (pieces, v * pieces->scale, t);
    case HDR_WARP_OCTAVE:
      *t = u;
      if (layout.local)
        *t = mantissa (u) - splat (1);
      return (Ints) u >> MANTISSA_BITS;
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

void
hdr_kernels_init_avx512_curves (HdrKernels *kernels)
{
  kernels->steps[HDR_OP_POWER] = power;
  kernels->steps[HDR_OP_GAMMA] = gamma_on_luminance;
  install_piece_kernels (kernels);
}
