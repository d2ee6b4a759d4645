/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Operations on the widest vectors of signed 16-bit words. Those that interleave or pack work
 * within each 128 bits, so packing undoes interleaving. */
#pragma once

#include <glib.h>

#include "kernels/prefetch.h"
#include "kernels/x86/vector.h"

#define WORDS (2 * LANES)

#define FOR_EACH_TAP(...) _Pragma ("GCC unroll 24") for (__VA_ARGS__)

/* The last vector ends where the row does, and may overlap the one before. */
#define FOR_EACH_VECTOR(i, n)                                                                      \
  for (ptrdiff_t next = 0, i = 0; next < (n); next += WORDS, i = MIN (next, (n) -WORDS))

typedef int16_t Words __attribute__ ((vector_size (2 * WORDS)));
typedef uint16_t UnsignedWords __attribute__ ((vector_size (2 * WORDS)));
typedef int16_t UnalignedWords __attribute__ ((vector_size (2 * WORDS), aligned (2), may_alias));

#if HDR_X86_LANES == 16
#define ON_WORDS(name, a, b) _mm512_##name ((__m512i) (a), (__m512i) (b))
#else
#define ON_WORDS(name, a, b) _mm256_##name ((__m256i) (a), (__m256i) (b))
#endif

#define interleave_low(a, b) ((Words) ON_WORDS (unpacklo_epi16, a, b))
#define interleave_high(a, b) ((Words) ON_WORDS (unpackhi_epi16, a, b))
#define pack_words(a, b) ((Words) ON_WORDS (packs_epi32, a, b))
#define clamp_words(x, min, max) ((Words) ON_WORDS (min_epi16, ON_WORDS (max_epi16, x, min), max))
#define add_saturating(a, b) ((Words) ON_WORDS (adds_epi16, a, b))
#define multiply_high(a, b) ((Words) ON_WORDS (mulhi_epi16, a, b))
/* The sum of each two neighbouring products. */
#define multiply_pairs(a, b) ((Ints) ON_WORDS (madd_epi16, a, b))
#define shift_each_right(a, b) ((Ints) ON_WORDS (srav_epi32, a, b))

INLINE Words
splat_words (int value)
{
  return (Words){ 0 } + (int16_t) value;
}

INLINE Words
load_words (const void *memory)
{
  return *(const UnalignedWords *) memory;
}

INLINE void
store_words (void *memory, Words words)
{
  *(UnalignedWords *) memory = words;
}

/* Turns the result of pack_words (a, b) into all of a, then all of b. */
INLINE Words
sort_packed (Words words)
{
#if HDR_X86_LANES == 16
  return (Words) _mm512_permutexvar_epi64 (
      _mm512_setr_epi64 (0, 2, 4, 6, 1, 3, 5, 7), (__m512i) words);
#else
  return (Words) _mm256_permute4x64_epi64 ((__m256i) words, 0xd8);
#endif
}

/* Stores two vectors' worth: a word of `a`, a word of `b`, and so on. */
INLINE void
store_alternately (int16_t *memory, Words a, Words b)
{
  const Words low = interleave_low (a, b), high = interleave_high (a, b);

#if HDR_X86_LANES == 16
  const __m512i order = _mm512_setr_epi64 (0, 1, 8, 9, 2, 3, 10, 11);

  store_words (memory, (Words) _mm512_permutex2var_epi64 ((__m512i) low, order, (__m512i) high));
  store_words (
      memory + WORDS, (Words) _mm512_permutex2var_epi64 ((__m512i) low, order + 4, (__m512i) high));
#else
  store_words (memory, (Words) _mm256_permute2x128_si256 ((__m256i) low, (__m256i) high, 0x20));
  store_words (
      memory + WORDS, (Words) _mm256_permute2x128_si256 ((__m256i) low, (__m256i) high, 0x31));
#endif
}
