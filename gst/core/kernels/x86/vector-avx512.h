/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The vector operations that the kernel templates are written in, for AVX-512. */
#pragma once

#include <immintrin.h>

#include "kernels/backends.h"

#define LANES 16
#define FIRST_XOR_BOTH_OTHERS 0x78
#define INLINE static inline __attribute__ ((always_inline))

typedef __m512 Floats;
typedef int32_t Ints __attribute__ ((vector_size (4 * LANES)));
typedef uint32_t Bits __attribute__ ((vector_size (4 * LANES)));

#define splat _mm512_set1_ps
#define load _mm512_load_ps
#define load_unaligned _mm512_loadu_ps
#define store _mm512_store_ps
#define mul_add _mm512_fmadd_ps
#define square_root _mm512_sqrt_ps
/* Both give their second argument if the first is NaN. */
#define minimum _mm512_min_ps
#define maximum _mm512_max_ps
#define sum_of_lanes _mm512_reduce_add_ps
#define greatest_lane _mm512_reduce_max_ps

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

INLINE int
count_above (Floats a, Floats b)
{
  return __builtin_popcount (_mm512_cmp_ps_mask (a, b, _CMP_GT_OQ));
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

INLINE Ints
at_least (Ints values, uint16_t min)
{
  return (Ints) _mm512_max_epi32 ((__m512i) values, _mm512_set1_epi32 (min));
}

/* These two take values up to 65535, and raise them to `min`. */
INLINE void
store_code_pairs (uint16_t *codes, Ints even, Ints odd, uint16_t min)
{
  _mm512_storeu_si512 (
      codes, (__m512i) ((Bits) at_least (even, min) | (Bits) at_least (odd, min) << 16));
}

INLINE void
store_code_rows (uint16_t *row_a, uint16_t *row_b, Ints a, Ints b, uint16_t min)
{
  store_codes (row_a, at_least (a, min));
  store_codes (row_b, at_least (b, min));
}
