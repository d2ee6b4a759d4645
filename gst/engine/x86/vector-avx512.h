/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The vector operations that the kernel templates are written in, for AVX-512. */
#pragma once

#include <immintrin.h>

#include "engine/backends.h"

#define LANES 16
#define FIRST_XOR_BOTH_OTHERS 0x78
#define LANE_NUMBERS ((Ints){ 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15 })
#define INLINE static inline __attribute__ ((always_inline))

typedef __m512 Floats;
typedef int32_t Ints __attribute__ ((vector_size (4 * LANES)));
typedef uint32_t Bits __attribute__ ((vector_size (4 * LANES)));

typedef struct {
  Floats part[2];
} Table;

static const HdrPieceLayout layouts[HDR_N_CURVE_KINDS] = HDR_LAYOUTS_OF_32;

#define splat _mm512_set1_ps
#define load _mm512_load_ps
#define load_unaligned _mm512_loadu_ps
#define store _mm512_store_ps
#define mul_add _mm512_fmadd_ps
#define square_root _mm512_sqrt_ps
/* Both give their second argument if the first is NaN. */
#define lesser _mm512_min_ps
#define greater _mm512_max_ps
#define sum_of_lanes _mm512_reduce_add_ps
#define greatest_lane _mm512_reduce_max_ps

/* min (|x|, top) */
INLINE Floats
held_magnitude (Floats x, Floats top)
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

/* y, negated where x is negative. */
INLINE Floats
mirror (Floats y, Floats x)
{
  return (Floats) _mm512_ternarylogic_epi32 (
      (__m512i) y, (__m512i) x, _mm512_set1_epi32 (INT32_MIN), FIRST_XOR_BOTH_OTHERS);
}

/* 1 <= mantissa < 2 */
INLINE Floats
mantissa (Floats x)
{
  return _mm512_getmant_ps (x, _MM_MANT_NORM_1_2, _MM_MANT_SIGN_zero);
}

/* `value` where a >= b, else 0. */
INLINE Ints
if_at_least (Floats a, Floats b, int value)
{
  return (Ints) _mm512_maskz_set1_epi32 (_mm512_cmp_ps_mask (a, b, _CMP_GE_OQ), value);
}

INLINE int
count_above (Floats a, Floats b)
{
  return __builtin_popcount (_mm512_cmp_ps_mask (a, b, _CMP_GT_OQ));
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

INLINE Ints
load_codes (const uint16_t *codes)
{
  return (Ints) _mm512_cvtepu16_epi32 (_mm256_loadu_si256 ((const void *) codes));
}

INLINE void
store_codes (uint16_t *codes, Ints values)
{
  _mm256_storeu_si256 ((void *) codes, _mm512_cvtepi32_epi16 ((__m512i) values));
}
