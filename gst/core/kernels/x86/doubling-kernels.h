/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Doubling, all in words. Each length of filter has its own loop, which keeps the weights in
 * registers. */
#pragma once

#include "kernels/x86/words.h"

#define MAX_DOUBLING_TAPS 6

typedef struct {
  Words each[MAX_DOUBLING_TAPS];
} Weights;

INLINE Weights
load_weights (const HdrTwofoldTaps *taps, int length)
{
  Weights weights;

  FOR_EACH_TAP (int k = 0; k < length; k++)
    weights.each[k] = splat_words (2 * taps->weights[k]);
  return weights;
}

static void
centre_codes (int16_t *samples, const uint16_t *codes, int n, const HdrTwofoldCoding *coding)
{
  const int shift = HDR_DOUBLING_FRACTION_BITS + 1;
  const UnsignedWords middle = (UnsignedWords) splat_words (coding->middle);

  if (n < WORDS) {
    hdr_c_doubling.centre (samples, codes, n, coding);
    return;
  }
  FOR_EACH_VECTOR (i, n)
    store_words (samples + i, (Words) (((UnsignedWords) load_words (codes + i) - middle) << shift));
}

INLINE void
double_across_with (int16_t *samples, const int16_t *centred, int n, const HdrTwofoldTaps phases[2],
    int length, const HdrTwofoldCoding *coding)
{
  const Weights weights[2] = { load_weights (&phases[0], length),
    load_weights (&phases[1], length) };
  const Words min = splat_words (coding->min_sum), max = splat_words (coding->max_sum);

  for (ptrdiff_t i = 0; 2 * i < n; i += WORDS) {
    Words sums[2];

    UNROLLED_FOR (int phase = 0; phase < 2; phase++) {
      Words sum = splat_words (hdr_doubling_sample_bias (length));

      FOR_EACH_TAP (int k = 0; k < length; k++)
        sum += multiply_high (
            load_words (centred + i + phase - length / 2 + k), weights[phase].each[k]);
      sums[phase] = 2 * clamp_words (sum, min, max);
    }
    store_alternately (samples + 2 * i, sums[0], sums[1]);
  }
}

static void
double_across (int16_t *samples, const int16_t *centred, int n, const HdrTwofoldTaps phases[2],
    const HdrTwofoldCoding *coding)
{
  UNROLLED_FOR (int length = 2; length <= MAX_DOUBLING_TAPS; length += 2)
    if (phases->length == length)
      double_across_with (samples, centred, n, phases, length, coding);
}

INLINE void
double_down_with (uint16_t *restrict codes, const int16_t *const rows[], int n,
    const HdrTwofoldTaps *taps, int length, const HdrTwofoldCoding *coding,
    const HdrRowsAhead *ahead)
{
  const Weights weights = load_weights (taps, length);
  const Words bias = splat_words (hdr_doubling_code_bias (length, coding->middle));
  const Words min = splat_words (coding->min_code), max = splat_words (coding->max_code);

  FOR_EACH_VECTOR (i, n) {
    Words sum = { 0 };

    /* Each stream has at most a byte for a sample. */
    if (i % HDR_CACHE_LINE == 0)
      hdr_rows_ahead_fetch (ahead, 1, i);
    FOR_EACH_TAP (int k = 0; k < length; k++)
      sum += multiply_high (load_words (rows[k] + i), weights.each[k]);
    store_words (codes + i,
        clamp_words (add_saturating (sum, bias) >> HDR_DOUBLING_FRACTION_BITS, min, max));
  }
}

static void
double_down (uint16_t *codes, const int16_t *const rows[], int n, const HdrTwofoldTaps *taps,
    const HdrTwofoldCoding *coding, const HdrRowsAhead *ahead)
{
  if (n < WORDS) {
    hdr_c_doubling.down (codes, rows, n, taps, coding, ahead);
    return;
  }
  UNROLLED_FOR (int length = 2; length <= MAX_DOUBLING_TAPS; length += 2)
    if (taps->length == length)
      double_down_with (codes, rows, n, taps, length, coding, ahead);
}

static void
install_doubling_kernels (HdrKernels *kernels)
{
  kernels->doubling = (HdrDoublingKernels){ centre_codes, double_across, double_down };
}
