/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Halving. Its exact sums have more than 16 bits, but ORC is only fast with words. So a sum is kept
 * as two: its low 16 bits, and an estimate from the high halves of the products of terms that were
 * shifted up. The estimate falls short by less than 65536, so the low bits tell by how much. That
 * needs more room above a term than codes of over 10 bits leave.
 *
 * A program with more than eight arrays is not safe on x86, so a filter goes six taps at a time. */
#include <glib.h>

#include "kernels/prefetch.h"
#include "words.h"

#define MAX_DEPTH 10
#define TAPS 6 /* of one program, in inputs and parameters 0 to 5 */
#define MAX_RUNS (HDR_TWOFOLD_MAX_TAPS / TAPS)
#define CHUNK 640 /* outputs, whose inputs and sums stay in the first-level cache */
/* The bits of a sum that are dropped before it is rounded, so that it fits in a word. */
#define DROPPED_BITS 11

enum {
  ESTIMATE,
  LOW_BITS,
};

enum {
  PARAM_SHIFT,
  PARAM_UNIT,       /* of the estimate */
  PARAM_SMALL_UNIT, /* the same, without the dropped bits */
  PARAM_BIAS,
};

/* How far a term can be shifted up. Codes have 10 bits, and samples 11 and a sign. */
static int
room_above (bool are_codes, bool is_paired)
{
  return (are_codes ? 5 : 4) - is_paired;
}

/* Paired inputs have the same weight: 0 and 1, 2 and 3, 4 and 5. Unless these taps are the first,
 * they add to the sums so far. Small weights are shifted up in place of their terms, and come a
 * second time for that, in the odd parameters. */
static void
build_taps (HdrOrcBuilder *b, bool are_codes, bool is_paired, bool are_first, bool are_small)
{
  Value estimate = NULL, low_bits = NULL;

  for (int k = 0; k < TAPS; k += 1 + is_paired) {
    Value term = word_input (b, k);

    if (is_paired)
      term = add_words (term, word_input (b, k + 1));

    Value high = are_small
        ? multiply_high (term, word_param (b, k + 1))
        : multiply_high (
              with_bits ("shlw", term, room_above (are_codes, is_paired)), word_param (b, k));
    Value low = multiply_low (term, word_param (b, k));

    estimate = estimate ? add_words (estimate, high) : high;
    low_bits = low_bits ? add_words (low_bits, low) : low;
  }
  hdr_orc_store (ESTIMATE,
      are_first ? estimate : add_words (estimate, hdr_orc_load_output_word (b, ESTIMATE)));
  hdr_orc_store (LOW_BITS,
      are_first ? low_bits : add_words (low_bits, hdr_orc_load_output_word (b, LOW_BITS)));
}

HDR_ORC_VARIANT (first_rows, build_taps, true, false, true, false)
HDR_ORC_VARIANT (further_rows, build_taps, true, false, false, false)
HDR_ORC_VARIANT (first_row_pairs, build_taps, true, true, true, false)
HDR_ORC_VARIANT (further_row_pairs, build_taps, true, true, false, false)
HDR_ORC_VARIANT (first_columns, build_taps, false, false, true, false)
HDR_ORC_VARIANT (further_columns, build_taps, false, false, false, false)
HDR_ORC_VARIANT (first_column_pairs, build_taps, false, true, true, false)
HDR_ORC_VARIANT (further_column_pairs, build_taps, false, true, false, false)
HDR_ORC_VARIANT (first_small_pairs, build_taps, true, true, true, true)
HDR_ORC_VARIANT (further_small_pairs, build_taps, true, true, false, true)

HDR_ORC_PROGRAM (round_sums)
{
  Value estimate = word_input (b, ESTIMATE);
  Value shortfall = subtract_words (
      word_input (b, LOW_BITS), multiply_low (estimate, word_param (b, PARAM_UNIT)));
  Value sum = add_words (multiply_low (estimate, word_param (b, PARAM_SMALL_UNIT)),
      with_bits ("shruw", shortfall, DROPPED_BITS));

  sum = hdr_orc_op ("addssw", sum, word_param (b, PARAM_BIAS));
  hdr_orc_store (0, clamp_to_params (hdr_orc_op ("shrsw", sum, word_param (b, PARAM_SHIFT))));
}

/* A filter as runs of programs. Taps beyond its length have a weight of 0. */
typedef struct {
  _Alignas(HDR_ALIGN) int16_t sums[2][CHUNK];
  int n_runs;
  const HdrOrcProgram *programs[MAX_RUNS];
  HdrOrcArgs args[MAX_RUNS], rounding;
  int taps[HDR_TWOFOLD_MAX_TAPS]; /* that each input stands for */
} Filter;

/* The outer taps are small, and their run is then an eighth shorter. */
static void
use_small_weights (Filter *filter, int r, int shift)
{
  int32_t *weights = filter->args[r].int_params;

  for (int k = 0; k < TAPS; k++)
    if (ABS (weights[k]) << shift > INT16_MAX)
      return;
  for (int k = 1; k < TAPS; k += 2)
    weights[k] *= 1 << shift;
  filter->programs[r] = r == 0 ? &first_small_pairs : &further_small_pairs;
}

static void
init_filter (
    Filter *filter, const HdrTwofoldTaps *taps, bool are_codes, HdrHalvingRounding rounding)
{
  static const HdrOrcProgram *const programs[2][2][2] = {
    { { &first_columns, &further_columns }, { &first_column_pairs, &further_column_pairs } },
    { { &first_rows, &further_rows }, { &first_row_pairs, &further_row_pairs } },
  };
  const int unit = 1 << (16 - room_above (are_codes, taps->is_symmetric));
  int16_t *estimate = filter->sums[ESTIMATE], *low_bits = filter->sums[LOW_BITS];

  filter->n_runs = (taps->length + TAPS - 1) / TAPS;
  for (int r = 0; r < filter->n_runs; r++) {
    filter->programs[r] = programs[are_codes][taps->is_symmetric][r > 0];
    filter->args[r] = (HdrOrcArgs){ { estimate, low_bits } };
    for (int k = 0; k < TAPS; k++) {
      const int i = MIN (r * TAPS + k, taps->length - 1);
      const int tap = !taps->is_symmetric ? i : i % 2 == 0 ? i / 2 : taps->length - 1 - i / 2;

      filter->taps[r * TAPS + k] = tap;
      filter->args[r].int_params[k] = r * TAPS + k < taps->length ? taps->weights[tap] : 0;
    }
    if (taps->is_symmetric)
      use_small_weights (filter, r, room_above (are_codes, true));
  }
  filter->rounding = (HdrOrcArgs){ .in = { estimate, low_bits },
    .int_params = { rounding.shift - DROPPED_BITS, unit, unit >> DROPPED_BITS,
        rounding.bias >> DROPPED_BITS, [PARAM_MIN] = rounding.min, rounding.max } };
}

/* Run `r`, on `n` values from `start`. Only the last writes to `out`. */
static void
run (Filter *filter, int r, void *out, const void *const terms[], int start, int n)
{
  for (int k = 0; k < TAPS; k++)
    filter->args[r].in[k] = (const int16_t *) terms[filter->taps[r * TAPS + k]] + start;
  filter->rounding.out[0] = out;
  hdr_orc_run (filter->programs[r], n, &filter->args[r]);
  if (r == filter->n_runs - 1)
    hdr_orc_run (&round_sums, n, &filter->rounding);
}

static void
halve_down (int16_t *const samples[2], const uint16_t *const rows[], int n,
    const HdrTwofoldTaps *taps, const HdrTwofoldCoding *coding, const HdrRowsAhead *ahead)
{
  const int step = hdr_halving_step (taps->length);
  Filter filter;

  init_filter (&filter, taps, true, hdr_halving_to_samples (coding));
  for (int start = 0, fetched = 0; start < n; start += CHUNK) {
    const int count = MIN (CHUNK, n - start), share = count / MAX (2 * filter.n_runs, 1);

    for (int row = 0, due = start; row < 2; row++)
      for (int r = 0; r < filter.n_runs; r++) {
        /* A program cannot prefetch, and much at once would stall. */
        for (due += share; fetched < due; fetched += HDR_CACHE_LINE / 2)
          hdr_rows_ahead_fetch (ahead, 2 * step, fetched);
        run (&filter, r, samples[row] + start, (const void *const *) rows + row * step, start,
            count);
      }
  }
}

/* ORC could only do this with half as many words at a time as the compiler does. */
static void
split_columns (int16_t *restrict even, int16_t *restrict odd, const int16_t *restrict in, int n)
{
  for (int i = 0; i < n; i++) {
    even[i] = in[2 * i];
    odd[i] = in[2 * i + 1];
  }
}

static void
halve_across (uint16_t *codes, const int16_t *samples, int n, const HdrTwofoldTaps *taps,
    const HdrTwofoldCoding *coding)
{
  _Alignas(HDR_ALIGN) int16_t columns[2][CHUNK + HDR_TWOFOLD_REACH]; /* the even and the odd */
  const void *terms[HDR_TWOFOLD_MAX_TAPS];
  Filter filter;

  init_filter (&filter, taps, false, hdr_halving_to_codes (coding));
  for (int k = 0; k < taps->length; k++) {
    const int place = HDR_TWOFOLD_REACH + 1 - taps->length / 2 + k;

    terms[k] = &columns[place % 2][place / 2];
  }
  for (int start = 0; start < n; start += CHUNK) {
    const int count = MIN (CHUNK, n - start);

    split_columns (
        columns[0], columns[1], samples + 2 * start - HDR_TWOFOLD_REACH, count + HDR_TWOFOLD_REACH);
    for (int r = 0; r < filter.n_runs; r++)
      run (&filter, r, codes + start, terms, 0, count);
  }
}

static void
install (HdrKernels *kernels)
{
  kernels->halving = (HdrHalvingKernels){ MAX_DEPTH, halve_down, halve_across };
}

const HdrOrcPart hdr_orc_halving = { install,
  HDR_ORC_PROGRAMS (&first_rows, &further_rows, &first_row_pairs, &further_row_pairs,
      &first_columns, &further_columns, &first_column_pairs, &further_column_pairs,
      &first_small_pairs, &further_small_pairs, &round_sums) };
