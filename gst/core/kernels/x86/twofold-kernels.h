/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Halving and doubling, two taps to a multiplication. Each length of filter has its own loop, which
 * keeps the weights in registers. */
#pragma once

#include <glib.h>

#include "kernels/x86/words.h"

#define MAX_PAIRS (HDR_TWOFOLD_MAX_TAPS / 2)
#define FOR_EACH_TAP(...) _Pragma ("GCC unroll 24") for (__VA_ARGS__)

/* The last vector ends where the row does, and may overlap the one before. */
#define FOR_EACH_VECTOR(i, n)                                                                      \
  for (ptrdiff_t next = 0, i = 0; next < (n); next += WORDS, i = MIN (next, (n) -WORDS))

typedef struct {
  Words pairs[MAX_PAIRS]; /* of weights */
  Ints bias, shift;
  Words min, max;
} Filter;

INLINE Filter
load_filter (const HdrTwofoldTaps *taps, int length, HdrTwofoldRounding rounding)
{
  Filter filter;

  FOR_EACH_TAP (int k = 0; k < length; k += 2) {
    const uint32_t first = (uint16_t) taps->weights[k], second = (uint16_t) taps->weights[k + 1];

    filter.pairs[k / 2] = (Words) ((Bits){ 0 } + (first | second << 16));
  }
  filter.bias = (Ints){ 0 } + rounding.bias;
  filter.shift = (Ints){ 0 } + rounding.shift;
  filter.min = (Words){ 0 } + rounding.min;
  filter.max = (Words){ 0 } + rounding.max;
  return filter;
}

INLINE Words
round_sums (const Filter *filter, Ints a, Ints b)
{
  return clamp_words (
      pack_words (shift_each_right (a, filter->shift), shift_each_right (b, filter->shift)),
      filter->min, filter->max);
}

/* With `is_paired`, rows that have the same weight are added first. */
INLINE void
filter_down (void *out, const void *const all_rows[], int n, const HdrTwofoldTaps *taps, int length,
    bool is_paired, int16_t mask, HdrTwofoldRounding rounding, HdrRowsAhead ahead)
{
  const int n_terms = is_paired ? length / 2 : length;
  const Filter filter = load_filter (taps, n_terms, rounding);
  const int16_t *rows[HDR_TWOFOLD_MAX_TAPS];

  FOR_EACH_TAP (int k = 0; k < length; k++)
    rows[k] = all_rows[k];
  FOR_EACH_VECTOR (i, n) {
    Ints low = filter.bias, high = filter.bias;

    hdr_rows_ahead_fetch (&ahead, (int) i);
    FOR_EACH_TAP (int k = 0; k < n_terms; k += 2) {
      Words a = load_words (rows[k] + i) & mask, b = load_words (rows[k + 1] + i) & mask;

      if (is_paired) {
        a += load_words (rows[length - 1 - k] + i) & mask;
        b += load_words (rows[length - 2 - k] + i) & mask;
      }
      low += multiply_pairs (interleave_low (a, b), filter.pairs[k / 2]);
      high += multiply_pairs (interleave_high (a, b), filter.pairs[k / 2]);
    }
    store_words ((int16_t *) out + i, round_sums (&filter, low, high));
  }
}

/* The sums of the taps that start at each even word. */
INLINE Ints
sum_across (const void *words, const Filter *filter, int length)
{
  Ints sum = filter->bias;

  FOR_EACH_TAP (int k = 0; k < length; k += 2)
    sum += multiply_pairs (load_words ((const int16_t *) words + k), filter->pairs[k / 2]);
  return sum;
}

static void
halve_down (int16_t *samples, const uint16_t *const rows[], int n, const HdrTwofoldTaps *taps,
    const HdrTwofoldCoding *coding, const HdrRowsAhead *ahead)
{
  const HdrTwofoldRounding rounding = hdr_twofold_to_samples (coding);
  const int16_t mask = (int16_t) (2 * coding->middle - 1);
  const void *const *terms = (const void *const *) rows;

  if (n < WORDS) {
    hdr_c_twofold.halve_down (samples, rows, n, taps, coding, ahead);
    return;
  }
  UNROLLED_FOR (int length = 4; length <= HDR_TWOFOLD_MAX_TAPS; length += 4) {
    if (taps->length == length && taps->is_symmetric)
      filter_down (samples, terms, n, taps, length, true, mask, rounding, *ahead);
    else if (taps->length == length)
      filter_down (samples, terms, n, taps, length, false, mask, rounding, *ahead);
  }
}

INLINE void
halve_across_with (uint16_t *codes, const int16_t *samples, int n, const HdrTwofoldTaps *taps,
    int length, HdrTwofoldRounding rounding)
{
  const Filter filter = load_filter (taps, length, rounding);

  FOR_EACH_VECTOR (i, n) {
    const int16_t *first = samples + 2 * i + 1 - length / 2;

    store_words (codes + i,
        sort_packed (round_sums (&filter, sum_across (first, &filter, length),
            sum_across (first + WORDS, &filter, length))));
  }
}

static void
halve_across (uint16_t *codes, const int16_t *samples, int n, const HdrTwofoldTaps *taps,
    const HdrTwofoldCoding *coding)
{
  if (n < WORDS) {
    hdr_c_twofold.halve_across (codes, samples, n, taps, coding);
    return;
  }
  UNROLLED_FOR (int length = 4; length <= 12; length += 4)
    if (taps->length == length)
      halve_across_with (codes, samples, n, taps, length, hdr_twofold_to_codes (coding));
}

INLINE void
double_across_with (int16_t *samples, const uint16_t *codes, int n, const HdrTwofoldTaps phases[2],
    int length, HdrTwofoldRounding rounding)
{
  const Filter even = load_filter (&phases[0], length, rounding);
  const Filter odd = load_filter (&phases[1], length, rounding);

  for (ptrdiff_t i = 0; 2 * i < n; i += WORDS) {
    const uint16_t *first = codes + i - length / 2;
    /* Of each four outputs, `a` has the first and the third, and `b` the others. */
    const Words a = round_sums (
        &even, sum_across (first, &even, length), sum_across (first + 1, &even, length));
    const Words b = round_sums (
        &odd, sum_across (first + 1, &odd, length), sum_across (first + 2, &odd, length));

    store_alternate_pairs (samples + 2 * i, interleave_low (a, b), interleave_high (a, b));
  }
}

static void
double_across (int16_t *samples, const uint16_t *codes, int n, const HdrTwofoldTaps phases[2],
    const HdrTwofoldCoding *coding)
{
  UNROLLED_FOR (int length = 2; length <= 6; length += 2)
    if (phases->length == length)
      double_across_with (samples, codes, n, phases, length, hdr_twofold_to_samples (coding));
}

static void
double_down (uint16_t *codes, const int16_t *const rows[], int n, const HdrTwofoldTaps *taps,
    const HdrTwofoldCoding *coding, const HdrRowsAhead *ahead)
{
  if (n < WORDS) {
    hdr_c_twofold.double_down (codes, rows, n, taps, coding, ahead);
    return;
  }
  UNROLLED_FOR (int length = 2; length <= 6; length += 2)
    if (taps->length == length)
      filter_down (codes, (const void *const *) rows, n, taps, length, false, -1,
          hdr_twofold_to_codes (coding), *ahead);
}

static void
install_twofold_kernels (HdrKernels *kernels)
{
  kernels->twofold = (HdrTwofoldKernels){ hdr_c_twofold.max_depth, halve_down, halve_across,
    double_across, double_down };
}
