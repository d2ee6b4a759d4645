/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The vector operations that the kernel templates are written in, for AVX2 with FMA. */
#pragma once

#include <immintrin.h>

#include "engine/backends.h"

#define LANES 8
#define LANE_NUMBERS ((Ints){ 0, 1, 2, 3, 4, 5, 6, 7 })
#define INLINE static inline __attribute__ ((always_inline))

typedef __m256 Floats;
typedef int32_t Ints __attribute__ ((vector_size (4 * LANES)));
typedef uint32_t Bits __attribute__ ((vector_size (4 * LANES)));

typedef struct {
  Floats part[4];
} Table;

/* One permute picks among eight pieces, so curves that allow it take fewer of a higher degree. */
static const HdrPieceLayout layouts[HDR_N_CURVE_KINDS] = {
  [HDR_CURVE_HLG_DECODE] = { HDR_WARP_LINEAR, 8, 5, .local = true },
  [HDR_CURVE_HLG_ENCODE] = { HDR_WARP_ROOT, 8, 5, .local = true },
  [HDR_CURVE_PQ_DECODE] = { HDR_WARP_ROOT, 32, 3, true },
  [HDR_CURVE_PQ_ENCODE] = { HDR_WARP_LOG, 8, 3 },
  [HDR_CURVE_SPLINE] = { HDR_WARP_KNOTS, 32, 3 },
};

#define splat _mm256_set1_ps
#define load _mm256_load_ps
#define load_unaligned _mm256_loadu_ps
#define store _mm256_store_ps
#define mul_add _mm256_fmadd_ps
#define square_root _mm256_sqrt_ps
/* Both give their second argument if the first is NaN. */
#define lesser _mm256_min_ps
#define greater _mm256_max_ps

/* min (|x|, top) */
INLINE Floats
held_magnitude (Floats x, Floats top)
{
  return lesser ((Floats) ((Bits) x & INT32_MAX), top);
}

/* floor (x scale) */
INLINE Ints
whole_part (Floats x, Floats scale)
{
  return (Ints) _mm256_cvttps_epi32 (x * scale);
}

INLINE Floats
whole_value (Ints whole)
{
  return _mm256_cvtepi32_ps ((__m256i) whole);
}

/* y, negated where x is negative. */
INLINE Floats
mirror (Floats y, Floats x)
{
  return (Floats) ((Ints) y ^ ((Ints) x & INT32_MIN));
}

/* 1 <= mantissa < 2 */
INLINE Floats
mantissa (Floats x)
{
  return (Floats) (((Bits) x & 0x007fffff) | (Bits) splat (1));
}

/* `value` where a >= b, else 0. */
INLINE Ints
if_at_least (Floats a, Floats b, int value)
{
  return (Ints) _mm256_cmp_ps (a, b, _CMP_GE_OQ) & value;
}

INLINE int
count_above (Floats a, Floats b)
{
  return __builtin_popcount (_mm256_movemask_ps (_mm256_cmp_ps (a, b, _CMP_GT_OQ)));
}

INLINE Table
load_table (const float *values, int size)
{
  Table table;

  for (int i = 0; i < 4; i++)
    table.part[i] = i * LANES < size ? load (values + i * LANES) : splat (0);
  return table;
}

INLINE Floats
look_up_16 (const Floats part[2], Ints index)
{
  return _mm256_blendv_ps (_mm256_permutevar8x32_ps (part[0], (__m256i) index),
      _mm256_permutevar8x32_ps (part[1], (__m256i) index), (Floats) ((Bits) index << 28));
}

/* The index counts modulo the size. */
INLINE Floats
look_up (const Table *table, int size, Ints index)
{
  if (size == LANES)
    return _mm256_permutevar8x32_ps (table->part[0], (__m256i) index);
  if (size == 2 * LANES)
    return look_up_16 (table->part, index);
  return _mm256_blendv_ps (look_up_16 (table->part, index), look_up_16 (table->part + 2, index),
      (Floats) ((Bits) index << 27));
}

INLINE Ints
load_codes (const uint16_t *codes)
{
  return (Ints) _mm256_cvtepu16_epi32 (_mm_loadu_si128 ((const void *) codes));
}

INLINE void
store_codes (uint16_t *codes, Ints values)
{
  const __m256i all = (__m256i) values;

  _mm_storeu_si128 ((void *) codes,
      _mm_packus_epi32 (_mm256_castsi256_si128 (all), _mm256_extracti128_si256 (all, 1)));
}

INLINE float
sum_of_lanes (Floats x)
{
  const __m128 four = _mm256_castps256_ps128 (x) + _mm256_extractf128_ps (x, 1);

  return (four[0] + four[1]) + (four[2] + four[3]);
}

INLINE float
greatest_lane (Floats x)
{
  const __m128 four = _mm_max_ps (_mm256_castps256_ps128 (x), _mm256_extractf128_ps (x, 1));
  const __m128 two = _mm_max_ps (four, _mm_movehl_ps (four, four));

  return two[0] > two[1] ? two[0] : two[1];
}
