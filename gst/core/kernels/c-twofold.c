/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Halving and doubling. A block of sums is made tap by tap, which the compiler can vectorise. */
#include <glib.h>

#include "kernels/backends.h"

#define BLOCK 256

/* `terms` has a row for each tap, of which every `step`th value counts. */
static inline __attribute__ ((always_inline)) void
halve (int16_t *out, const int16_t *const terms[], int step, int n, const HdrTwofoldTaps *taps,
    HdrHalvingRounding rounding)
{
  for (int start = 0; start < n; start += BLOCK) {
    const int count = MIN (BLOCK, n - start);
    int32_t sums[BLOCK];

    for (int i = 0; i < count; i++)
      sums[i] = rounding.bias;
    for (int k = 0; k < taps->length; k++)
      for (int i = 0; i < count; i++)
        sums[i] += taps->weights[k] * terms[k][(start + i) * step];
    for (int i = 0; i < count; i++) {
      const int16_t value = (int16_t) (sums[i] >> rounding.shift);

      out[start + i] = CLAMP (value, rounding.min, rounding.max);
    }
  }
}

static void
halve_down (int16_t *const samples[2], const uint16_t *const rows[], int n,
    const HdrTwofoldTaps *taps, const HdrTwofoldCoding *coding, const HdrRowsAhead *ahead)
{
  const int16_t *terms[HDR_TWOFOLD_MAX_TAPS];

  for (int r = 0; r < 2; r++) {
    for (int k = 0; k < taps->length; k++)
      terms[k] = (const int16_t *) rows[r * hdr_halving_step (taps->length) + k];
    halve (samples[r], terms, 1, n, taps, hdr_halving_to_samples (coding));
  }
}

static void
halve_across (uint16_t *codes, const int16_t *samples, int n, const HdrTwofoldTaps *taps,
    const HdrTwofoldCoding *coding)
{
  const int16_t *terms[HDR_TWOFOLD_MAX_TAPS];

  for (int k = 0; k < taps->length; k++)
    terms[k] = samples + 1 - taps->length / 2 + k;
  halve ((int16_t *) codes, terms, 2, n, taps, hdr_halving_to_codes (coding));
}

const HdrHalvingKernels hdr_c_halving = { 12, halve_down, halve_across };

static void
centre_codes (int16_t *samples, const uint16_t *codes, int n, const HdrTwofoldCoding *coding)
{
  for (int i = 0; i < n; i++)
    samples[i] = (int16_t) ((codes[i] - coding->middle) * (2 << HDR_DOUBLING_FRACTION_BITS));
}

static void
sum_high_halves (
    int16_t sums[BLOCK], const int16_t *const terms[], int start, int n, const HdrTwofoldTaps *taps)
{
  for (int i = 0; i < n; i++)
    sums[i] = 0;
  for (int k = 0; k < taps->length; k++) {
    const int16_t weight = (int16_t) (2 * taps->weights[k]);

    for (int i = 0; i < n; i++)
      sums[i] = (int16_t) (sums[i] + (terms[k][start + i] * weight >> 16));
  }
}

static void
double_across (int16_t *samples, const int16_t *centred, int n, const HdrTwofoldTaps phases[2],
    const HdrTwofoldCoding *coding)
{
  const int16_t bias = hdr_doubling_sample_bias (phases->length);
  const int16_t min = coding->min_sum, max = coding->max_sum;
  const int16_t *terms[HDR_TWOFOLD_MAX_TAPS];
  int16_t sums[2][BLOCK];

  for (int k = 0; k <= phases->length; k++)
    terms[k] = centred - phases->length / 2 + k;
  for (int start = 0; 2 * start < n; start += BLOCK) {
    const int count = MIN (BLOCK, (n + 1) / 2 - start);

    for (int phase = 0; phase < 2; phase++)
      sum_high_halves (sums[phase], terms, start + phase, count, &phases[phase]);
    for (int i = 0; i < count; i++)
      for (int phase = 0; phase < 2; phase++) {
        const int16_t sum = (int16_t) (sums[phase][i] + bias);

        samples[2 * (start + i) + phase] = (int16_t) (2 * CLAMP (sum, min, max));
      }
  }
}

static void
double_down (uint16_t *codes, const int16_t *const rows[], int n, const HdrTwofoldTaps *taps,
    const HdrTwofoldCoding *coding, const HdrRowsAhead *ahead)
{
  const int bias = hdr_doubling_code_bias (taps->length, coding->middle);
  const int16_t min = (int16_t) coding->min_code, max = (int16_t) coding->max_code;
  int16_t sums[BLOCK];

  for (int start = 0; start < n; start += BLOCK) {
    const int count = MIN (BLOCK, n - start);

    sum_high_halves (sums, rows, start, count, taps);
    for (int i = 0; i < count; i++) {
      const int16_t code = (int16_t) ((sums[i] + bias) >> HDR_DOUBLING_FRACTION_BITS);

      codes[start + i] = CLAMP (code, min, max);
    }
  }
}

const HdrDoublingKernels hdr_c_doubling = { centre_codes, double_across, double_down };
