/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Halving and doubling. The sums are exact, and are rounded once in each direction. */
#include <glib.h>

#include "kernels/backends.h"

/* A few sums at a time, tap by tap, which the compiler can vectorise. */
#define BLOCK 256

/* `terms` has a row for each tap, of which every `step`th value counts. */
static inline __attribute__ ((always_inline)) void
filter (int16_t *out, int out_step, const int16_t *const terms[], int step, int16_t mask, int n,
    const HdrTwofoldTaps *taps, HdrTwofoldRounding rounding)
{
  for (int start = 0; start < n; start += BLOCK) {
    const int count = MIN (BLOCK, n - start);
    int32_t sums[BLOCK];

    for (int i = 0; i < count; i++)
      sums[i] = rounding.bias;
    for (int k = 0; k < taps->length; k++)
      for (int i = 0; i < count; i++)
        sums[i] += taps->weights[k] * (int16_t) (terms[k][(start + i) * step] & mask);
    for (int i = 0; i < count; i++) {
      const int16_t value = (int16_t) (sums[i] >> rounding.shift);

      out[(start + i) * out_step] = CLAMP (value, rounding.min, rounding.max);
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
      terms[k] = (const int16_t *) rows[r * hdr_twofold_step (taps->length) + k];
    filter (samples[r], 1, terms, 1, (int16_t) (2 * coding->middle - 1), n, taps,
        hdr_twofold_to_samples (coding));
  }
}

static void
halve_across (uint16_t *codes, const int16_t *samples, int n, const HdrTwofoldTaps *taps,
    const HdrTwofoldCoding *coding)
{
  const int16_t *terms[HDR_TWOFOLD_MAX_TAPS];

  for (int k = 0; k < taps->length; k++)
    terms[k] = samples + 1 - taps->length / 2 + k;
  filter ((int16_t *) codes, 1, terms, 2, -1, n, taps, hdr_twofold_to_codes (coding));
}

static void
double_across (int16_t *samples, const uint16_t *codes, int n, const HdrTwofoldTaps phases[2],
    const HdrTwofoldCoding *coding)
{
  for (int phase = 0; phase < 2; phase++) {
    const HdrTwofoldTaps *taps = &phases[phase];
    const int16_t *terms[HDR_TWOFOLD_MAX_TAPS];

    for (int k = 0; k < taps->length; k++)
      terms[k] = (const int16_t *) codes + phase - taps->length / 2 + k;
    filter (samples + phase, 2, terms, 1, -1, (n + 1 - phase) / 2, taps,
        hdr_twofold_to_samples (coding));
  }
}

static void
double_down (uint16_t *codes, const int16_t *const rows[], int n, const HdrTwofoldTaps *taps,
    const HdrTwofoldCoding *coding, const HdrRowsAhead *ahead)
{
  filter ((int16_t *) codes, 1, rows, 1, -1, n, taps, hdr_twofold_to_codes (coding));
}

/* With more than 12 bits, too few are left for a sample's fraction. */
const HdrTwofoldKernels hdr_c_twofold = { 12, halve_down, halve_across, double_across,
  double_down };
