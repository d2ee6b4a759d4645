/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Halving, two taps to a multiplication. Each length of filter has its own loop, which
 * keeps the weights in registers. */
#pragma once

#include "kernels/x86/words.h"

#define MAX_PAIRS (HDR_TWOFOLD_MAX_TAPS / 2)
#define LINE_WORDS (HDR_CACHE_LINE / 2)

typedef struct {
  Words pairs[MAX_PAIRS]; /* of weights */
  Ints bias, shift;
  Words min, max;
} Filter;

INLINE Filter
load_filter (const HdrTwofoldTaps *taps, int length, HdrHalvingRounding rounding)
{
  Filter filter;

  FOR_EACH_TAP (int k = 0; k < length; k += 2) {
    const uint32_t first = (uint16_t) taps->weights[k], second = (uint16_t) taps->weights[k + 1];

    filter.pairs[k / 2] = (Words) ((Bits){ 0 } + (first | second << 16));
  }
  filter.bias = (Ints){ 0 } + rounding.bias;
  filter.shift = (Ints){ 0 } + rounding.shift;
  filter.min = splat_words (rounding.min);
  filter.max = splat_words (rounding.max);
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
INLINE Words
filter_down (
    const uint16_t *const rows[], ptrdiff_t i, const Filter *filter, int length, bool is_paired)
{
  const int n_terms = length >> is_paired;
  Ints low = filter->bias, high = filter->bias;

  FOR_EACH_TAP (int k = 0; k < n_terms; k += 2) {
    Words a = load_words (rows[k] + i), b = load_words (rows[k + 1] + i);

    if (is_paired) {
      a += load_words (rows[length - 1 - k] + i);
      b += load_words (rows[length - 2 - k] + i);
    }
    low += multiply_pairs (interleave_low (a, b), filter->pairs[k / 2]);
    high += multiply_pairs (interleave_high (a, b), filter->pairs[k / 2]);
  }
  return round_sums (filter, low, high);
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

INLINE void
halve_down_with (int16_t *const samples[2], const uint16_t *const rows[], int n,
    const HdrTwofoldTaps *taps, int length, bool is_paired, const HdrTwofoldCoding *coding,
    const HdrRowsAhead *ahead)
{
  const Filter filter = load_filter (taps, length >> is_paired, hdr_halving_to_samples (coding));
  const int step = hdr_halving_step (length);

  FOR_EACH_VECTOR (i, n) {
    if (i % LINE_WORDS == 0)
      hdr_rows_ahead_fetch (ahead, 2 * step, i);

    const Words first = filter_down (rows, i, &filter, length, is_paired);
    const Words second = filter_down (rows + step, i, &filter, length, is_paired);

    store_words (samples[0] + i, first);
    store_words (samples[1] + i, second);
  }
}

static void
halve_down (int16_t *const samples[2], const uint16_t *const rows[], int n,
    const HdrTwofoldTaps *taps, const HdrTwofoldCoding *coding, const HdrRowsAhead *ahead)
{
  if (n < WORDS) {
    hdr_c_halving.down (samples, rows, n, taps, coding, ahead);
    return;
  }
  UNROLLED_FOR (int length = 4; length <= HDR_TWOFOLD_MAX_TAPS; length += 4) {
    if (taps->length == length && taps->is_symmetric)
      halve_down_with (samples, rows, n, taps, length, true, coding, ahead);
    else if (taps->length == length)
      halve_down_with (samples, rows, n, taps, length, false, coding, ahead);
  }
}

INLINE void
halve_across_with (uint16_t *codes, const int16_t *samples, int n, const HdrTwofoldTaps *taps,
    int length, HdrHalvingRounding rounding)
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
    hdr_c_halving.across (codes, samples, n, taps, coding);
    return;
  }
  UNROLLED_FOR (int length = 4; length <= 12; length += 4)
    if (taps->length == length)
      halve_across_with (codes, samples, n, taps, length, hdr_halving_to_codes (coding));
}

static void
install_halving_kernels (HdrKernels *kernels)
{
  kernels->halving = (HdrHalvingKernels){ hdr_c_halving.max_depth, halve_down, halve_across };
}
