/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The vector operations that the kernel templates are written in, for AVX2 with FMA. */
#pragma once

#include <immintrin.h>

#include "kernels/backends.h"

#define LANES 8
#define INLINE static inline __attribute__ ((always_inline))

typedef __m256 Floats;
typedef int32_t Ints __attribute__ ((vector_size (4 * LANES)));
typedef uint32_t Bits __attribute__ ((vector_size (4 * LANES)));

#define splat _mm256_set1_ps
#define load _mm256_load_ps
#define load_unaligned _mm256_loadu_ps
#define store _mm256_store_ps
#define mul_add _mm256_fmadd_ps
#define square_root _mm256_sqrt_ps
/* Both give their second argument if the first is NaN. */
#define minimum _mm256_min_ps
#define maximum _mm256_max_ps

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

/* The same in one operation, for 0 <= x < 2. */
INLINE Floats
mantissa_below_two (Floats x)
{
  return (Floats) ((Bits) x | (Bits) splat (1));
}

INLINE int
count_above (Floats a, Floats b)
{
  return __builtin_popcount (_mm256_movemask_ps (_mm256_cmp_ps (a, b, _CMP_GT_OQ)));
}

/* For values that are not negative, which order as integers do. More execution ports can run it. */
INLINE Floats
minimum_positive (Floats a, Floats b)
{
  return (Floats) _mm256_min_epi32 ((__m256i) a, (__m256i) b);
}

/* The index counts modulo 8. */
INLINE Floats
one_of_eight (Floats table, Ints index)
{
  return _mm256_permutevar8x32_ps (table, (__m256i) index);
}

/* The table is alike in both halves, and the index counts modulo 4. Four times as fast on Zen 3. */
INLINE Floats
one_of_four (Floats table, Ints index)
{
  return _mm256_permutevar_ps (table, (__m256i) index);
}

/* A byte offset into a table, kept in one of a tile's planes. */
typedef int32_t Offset __attribute__ ((may_alias));

typedef struct {
  Floats column[4];
} Rows;

/* The rows of four floats at offsets[0] and offsets[4]. */
INLINE Floats
fetch_pair (const void *table, const Offset *offsets)
{
  const uint8_t *bytes = table;

  return _mm256_loadu2_m128 (
      (const void *) (bytes + offsets[4]), (const void *) (bytes + offsets[0]));
}

INLINE Rows
transpose (const Floats pairs[4])
{
  const Floats low01 = _mm256_unpacklo_ps (pairs[0], pairs[1]);
  const Floats low23 = _mm256_unpacklo_ps (pairs[2], pairs[3]);
  const Floats high01 = _mm256_unpackhi_ps (pairs[0], pairs[1]);
  const Floats high23 = _mm256_unpackhi_ps (pairs[2], pairs[3]);

  return (Rows){ { _mm256_shuffle_ps (low01, low23, 0x44), _mm256_shuffle_ps (low01, low23, 0xee),
      _mm256_shuffle_ps (high01, high23, 0x44), _mm256_shuffle_ps (high01, high23, 0xee) } };
}

/* Eight rows, as whole loads and a transposition: far cheaper than gathers. */
INLINE Rows
fetch_rows (const void *table, const Offset *offsets)
{
  Floats pairs[4];

  UNROLLED_FOR (int k = 0; k < 4; k++)
    pairs[k] = fetch_pair (table, offsets + k);
  return transpose (pairs);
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

/* These two take values up to 65535, and raise them to `min`. */
INLINE __m256i
pack_codes (Ints a, Ints b, uint16_t min)
{
  return _mm256_max_epu16 (
      _mm256_packus_epi32 ((__m256i) a, (__m256i) b), _mm256_set1_epi16 ((short) min));
}

INLINE void
store_code_pairs (uint16_t *codes, Ints even, Ints odd, uint16_t min)
{
  const __m128i order = _mm_setr_epi8 (0, 1, 8, 9, 2, 3, 10, 11, 4, 5, 12, 13, 6, 7, 14, 15);

  _mm256_storeu_si256 ((void *) codes,
      _mm256_shuffle_epi8 (pack_codes (even, odd, min), _mm256_broadcastsi128_si256 (order)));
}

INLINE void
store_code_rows (uint16_t *row_a, uint16_t *row_b, Ints a, Ints b, uint16_t min)
{
  _mm256_storeu2_m128i (
      (void *) row_b, (void *) row_a, _mm256_permute4x64_epi64 (pack_codes (a, b, min), 0xd8));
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
