/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Operations on the widest vectors of signed 16-bit words. Those that interleave or pack work
 * within each 128 bits, so packing undoes interleaving. */
#pragma once

#include "kernels/x86/vector.h"

#define WORDS (2 * LANES)

typedef int16_t Words __attribute__ ((vector_size (2 * WORDS)));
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
/* The sum of each two neighbouring products. */
#define multiply_pairs(a, b) ((Ints) ON_WORDS (madd_epi16, a, b))
#define shift_each_right(a, b) ((Ints) ON_WORDS (srav_epi32, a, b))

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

/* Stores two vectors' worth: a pair of words from `a`, a pair from `b`, and so on. */
INLINE void
store_alternate_pairs (int16_t *memory, Words a, Words b)
{
#if HDR_X86_LANES == 16
  const Ints order = { 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23 };

  UNROLLED_FOR (int i = 0; i < 2; i++)
    store_words (memory + i * WORDS,
        (Words) _mm512_permutex2var_epi32 ((__m512i) a, (__m512i) (order + 8 * i), (__m512i) b));
#else
  const __m256i low = ON_WORDS (unpacklo_epi32, a, b), high = ON_WORDS (unpackhi_epi32, a, b);

  store_words (memory, (Words) _mm256_permute2x128_si256 (low, high, 0x20));
  store_words (memory + WORDS, (Words) _mm256_permute2x128_si256 (low, high, 0x31));
#endif
}
