/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Halving and doubling. ORC is only fast if every value is a word, so these programs keep the high
 * half of each product, and their sums are in 32nds of a code. That is too coarse for more than 10
 * bits. A program has at most eight inputs, so a long filter goes six taps at a time. */
#include <glib.h>

#include "kernels/prefetch.h"
#include "expressions.h"

#define DEPTH 10
#define FRACTION_BITS 5
#define MIDDLE (1 << (DEPTH - 1))
#define ONE (1 << FRACTION_BITS)
#define TOP_BIT 0x8000

#define TAPS 6          /* of one program, in inputs and parameters 0 to 5 */
#define CHUNK 960       /* outputs, whose partial sums stay in the first-level cache */
#define SHORT_CHUNK 640 /* for which all the input rows stay there too */
#define PADDING 32      /* words that keep a row aligned */

enum {
  PARAM_BIAS = TAPS,
  PARAM_MIN = TAPS,
  PARAM_MAX,
};

typedef enum {
  FIRST,
  FURTHER,
  LAST,
} Step;

DEFINE_BINARY (add_words, "addw")

static Value
word_input (HdrOrcBuilder *b, int index)
{
  return hdr_orc_load_input (b, index, 2);
}

static Value
word_param (HdrOrcBuilder *b, int index)
{
  return hdr_orc_param (b, index, 2);
}

/* Shifting a code to the top of its word also drops any stray bits. */
static Value
code_input (HdrOrcBuilder *b, int index)
{
  return with_bits ("shlw", word_input (b, index), 16 - DEPTH);
}

/* Paired inputs have the same weight: 0 and 1, 2 and 3, 4 and 5. */
static Value
weigh (HdrOrcBuilder *b, int k, bool are_codes, bool is_paired)
{
  Value term = are_codes ? code_input (b, k) : word_input (b, k);

  if (is_paired && are_codes)
    term = hdr_orc_op ("avguw", term, code_input (b, k + 1));
  else if (is_paired)
    term = add_words (term, word_input (b, k + 1));
  if (are_codes)
    term = with_bits ("xorw", term, TOP_BIT);
  return hdr_orc_op ("mulhsw", term, word_param (b, k));
}

static Value
sum_taps (HdrOrcBuilder *b, bool are_codes, bool is_paired)
{
  Value sum = weigh (b, 0, are_codes, is_paired);

  for (int k = 1 + is_paired; k < TAPS; k += 1 + is_paired)
    sum = add_words (sum, weigh (b, k, are_codes, is_paired));
  return sum;
}

static Value
clamp_to_params (Value x)
{
  HdrOrcBuilder *b = hdr_orc_builder_of (x);

  return hdr_orc_op (
      "minsw", hdr_orc_op ("maxsw", x, word_param (b, PARAM_MIN)), word_param (b, PARAM_MAX));
}

/* The sum is MIDDLE codes too high, so that ringing at either end fits in an unsigned word. */
static Value
to_code (Value sum)
{
  return clamp_to_params (with_bits ("subw", with_bits ("shruw", sum, FRACTION_BITS), MIDDLE));
}

/* After the first step, input TAPS has the sum so far. */
static void
build_halving (HdrOrcBuilder *b, bool is_down, bool is_paired, Step step)
{
  Value sum = sum_taps (b, is_down, is_paired);

  sum = add_words (sum, step == FIRST ? word_param (b, PARAM_BIAS) : word_input (b, TAPS));
  if (step == LAST)
    sum = is_down ? clamp_to_params (sum) : to_code (sum);
  hdr_orc_store (0, sum);
}

#define HALVING_PROGRAM(name, ...)                                                                 \
  HDR_ORC_PROGRAM (name)                                                                           \
  {                                                                                                \
    build_halving (b, __VA_ARGS__);                                                                \
  }

HALVING_PROGRAM (first_rows, true, false, FIRST)
HALVING_PROGRAM (further_rows, true, false, FURTHER)
HALVING_PROGRAM (last_rows, true, false, LAST)
HALVING_PROGRAM (first_row_pairs, true, true, FIRST)
HALVING_PROGRAM (further_row_pairs, true, true, FURTHER)
HALVING_PROGRAM (last_row_pairs, true, true, LAST)
HALVING_PROGRAM (first_columns, false, false, FIRST)
HALVING_PROGRAM (last_columns, false, false, LAST)
HALVING_PROGRAM (first_column_pairs, false, true, FIRST)
HALVING_PROGRAM (last_column_pairs, false, true, LAST)

/* ORC could only do this, and undo it, with half as many words at a time as the compiler does. */
static void
split_columns (int16_t *restrict even, int16_t *restrict odd, const int16_t *restrict in, int n)
{
  for (int i = 0; i < n; i++) {
    even[i] = in[2 * i];
    odd[i] = in[2 * i + 1];
  }
}

static void
merge_columns (int16_t *restrict out, const int16_t *even, const int16_t *odd, int n)
{
  for (int i = 0; i < n; i++) {
    out[2 * i] = even[i];
    out[2 * i + 1] = odd[i];
  }
}

/* A long filter as runs of programs. Taps beyond its length have a weight of 0. */
typedef struct {
  int16_t *sums;
  int n_runs;
  const HdrOrcProgram *programs[HDR_TWOFOLD_MAX_TAPS / TAPS];
  HdrOrcArgs args[HDR_TWOFOLD_MAX_TAPS / TAPS];
  int taps[HDR_TWOFOLD_MAX_TAPS]; /* that each input stands for */
} Runs;

/* A product is rounded down, which on average loses a half. */
static void
plan_runs (Runs *runs, const HdrOrcProgram *const programs[], const HdrTwofoldTaps *taps, int gain,
    HdrTwofoldRounding rounding)
{
  const int n_products = taps->length >> taps->is_symmetric;

  runs->n_runs = MAX ((taps->length + TAPS - 1) / TAPS, 2);
  for (int r = 0; r < runs->n_runs; r++) {
    const Step step = r == 0 ? FIRST : r < runs->n_runs - 1 ? FURTHER : LAST;
    int32_t *params = runs->args[r].int_params;

    runs->programs[r] = programs[step];
    for (int k = 0; k < TAPS; k++) {
      const int i = MIN (r * TAPS + k, taps->length - 1);
      const int tap = !taps->is_symmetric ? i : i % 2 == 0 ? i / 2 : taps->length - 1 - i / 2;

      runs->taps[r * TAPS + k] = tap;
      params[k] = r * TAPS + k < taps->length ? gain * taps->weights[tap] : 0;
    }
    params[PARAM_MIN] = step == FIRST ? rounding.bias + n_products / 2 : rounding.min;
    params[PARAM_MAX] = rounding.max;
  }
}

/* Run `r` on `n` values from `start`. Only the last writes to `out`. */
static void
run (Runs *runs, int r, void *out, const void *const terms[], int start, int n)
{
  HdrOrcArgs *args = &runs->args[r];

  for (int k = 0; k < TAPS; k++)
    args->in[k] = (const int16_t *) terms[runs->taps[r * TAPS + k]] + start;
  args->in[TAPS] = runs->sums;
  args->out[0] = r == runs->n_runs - 1 ? out : runs->sums;
  hdr_orc_run (runs->programs[r], n, args);
}

static void
halve_down (int16_t *const samples[2], const uint16_t *const rows[], int n,
    const HdrTwofoldTaps *taps, const HdrTwofoldCoding *coding, const HdrRowsAhead *ahead)
{
  static const HdrOrcProgram *const programs[2][3] = { { &first_rows, &further_rows, &last_rows },
    { &first_row_pairs, &further_row_pairs, &last_row_pairs } };
  const int step = hdr_twofold_step (taps->length);
  _Alignas(HDR_ALIGN) int16_t sums[CHUNK];
  Runs runs = { sums };

  plan_runs (&runs, programs[taps->is_symmetric], taps, 1 + taps->is_symmetric,
      (HdrTwofoldRounding){
          (MIDDLE - coding->middle) * ONE, .min = coding->min_sample, .max = coding->max_sample });
  for (int start = 0, fetched = 0; start < n; start += SHORT_CHUNK) {
    const int count = MIN (SHORT_CHUNK, n - start), share = count / (2 * runs.n_runs);

    for (int row = 0, due = start; row < 2; row++)
      for (int r = 0; r < runs.n_runs; r++) {
        /* A program cannot prefetch, and much at once would stall. */
        for (due += share; fetched < due; fetched += HDR_CACHE_LINE / 2)
          hdr_rows_ahead_fetch (ahead, 2 * step, fetched);
        run (&runs, r, samples[row] + start, (const void *const *) rows + row * step, start, count);
      }
  }
}

static void
halve_across (uint16_t *codes, const int16_t *samples, int n, const HdrTwofoldTaps *taps,
    const HdrTwofoldCoding *coding)
{
  static const HdrOrcProgram *const programs[2][3] = { { &first_columns, NULL, &last_columns },
    { &first_column_pairs, NULL, &last_column_pairs } };
  _Alignas(HDR_ALIGN) int16_t columns[2][CHUNK + PADDING]; /* the even and the odd */
  const void *terms[HDR_TWOFOLD_MAX_TAPS];
  _Alignas(HDR_ALIGN) int16_t sums[CHUNK];
  Runs runs = { sums };

  plan_runs (&runs, programs[taps->is_symmetric], taps, 2,
      (HdrTwofoldRounding){ (coding->middle + MIDDLE) * ONE + ONE / 2,
          .min = (int16_t) coding->min_code, .max = (int16_t) coding->max_code });
  for (int k = 0; k < taps->length; k++) {
    const int place = HDR_TWOFOLD_REACH + 1 - taps->length / 2 + k;

    terms[k] = &columns[place % 2][place / 2];
  }
  for (int start = 0; start < n; start += CHUNK) {
    const int count = MIN (CHUNK, n - start);

    split_columns (
        columns[0], columns[1], samples + 2 * start - HDR_TWOFOLD_REACH, count + HDR_TWOFOLD_REACH);
    for (int r = 0; r < runs.n_runs; r++)
      run (&runs, r, codes + start, terms, 0, count);
  }
}

/* Doubling has weights of more than a half, so its samples are twice as large as halving's. */
HDR_ORC_PROGRAM (codes_to_samples)
{
  hdr_orc_store (0, hdr_orc_op ("subw", code_input (b, 0), word_param (b, 0)));
}

HDR_ORC_PROGRAM (double_columns)
{
  Value sum = with_bits ("addw", sum_taps (b, false, false), TAPS / 2);

  hdr_orc_store (0, with_bits ("shlw", clamp_to_params (sum), 1));
}

/* No parameter is left for the middle code, so each depth has a program. */
static void
build_double_rows (HdrOrcBuilder *b, int middle)
{
  Value sum = with_bits ("addssw", sum_taps (b, false, false), middle * ONE + ONE / 2 + TAPS / 2);

  hdr_orc_store (0, clamp_to_params (with_bits ("shrsw", sum, FRACTION_BITS)));
}

HDR_ORC_PROGRAM (double_8_bit_rows)
{
  build_double_rows (b, 128);
}

HDR_ORC_PROGRAM (double_10_bit_rows)
{
  build_double_rows (b, MIDDLE);
}

static HdrOrcArgs
doubling_args (const HdrTwofoldTaps *taps, int min, int max)
{
  HdrOrcArgs args = { .int_params = { [PARAM_MIN] = min, [PARAM_MAX] = max } };

  for (int k = 0; k < taps->length; k++)
    args.int_params[k] = taps->weights[k];
  return args;
}

static void
double_across (int16_t *samples, const uint16_t *codes, int n, const HdrTwofoldTaps phases[2],
    const HdrTwofoldCoding *coding)
{
  _Alignas(HDR_ALIGN) int16_t in[CHUNK + PADDING], columns[2][CHUNK];
  HdrOrcArgs args[2];

  for (int phase = 0; phase < 2; phase++) {
    args[phase] = doubling_args (&phases[phase], coding->min_sample, coding->max_sample);
    args[phase].out[0] = columns[phase];
    for (int k = 0; k < TAPS; k++)
      args[phase].in[k] = in + HDR_TWOFOLD_REACH + phase - phases->length / 2 + k;
  }
  for (int start = 0; 2 * start < n; start += CHUNK) {
    const int count = MIN (CHUNK, (n + 1) / 2 - start);

    HDR_ORC_RUN (codes_to_samples, count + 2 * HDR_TWOFOLD_REACH, .out = { in },
        .in = { codes + start - HDR_TWOFOLD_REACH }, .int_params = { coding->middle * 2 * ONE });
    for (int phase = 0; phase < 2; phase++)
      hdr_orc_run (&double_columns, count, &args[phase]);
    merge_columns (samples + 2 * start, columns[0], columns[1], count);
  }
}

static void
double_down (uint16_t *codes, const int16_t *const rows[], int n, const HdrTwofoldTaps *taps,
    const HdrTwofoldCoding *coding, const HdrRowsAhead *ahead)
{
  HdrOrcArgs args = doubling_args (taps, coding->min_code, coding->max_code);

  for (int start = 0; start < n; start += CHUNK) {
    const int count = MIN (CHUNK, n - start);

    for (int i = start; i < start + count; i += HDR_CACHE_LINE)
      hdr_rows_ahead_fetch (ahead, 1, i);
    args.out[0] = codes + start;
    for (int k = 0; k < TAPS; k++)
      args.in[k] = rows[MIN (k, taps->length - 1)] + start;
    hdr_orc_run (coding->middle == MIDDLE ? &double_10_bit_rows : &double_8_bit_rows, count, &args);
  }
}

static void
install (HdrKernels *kernels)
{
  kernels->twofold =
      (HdrTwofoldKernels){ DEPTH, halve_down, halve_across, double_across, double_down };
}

const HdrOrcPart hdr_orc_twofold = { install,
  HDR_ORC_PROGRAMS (&first_rows, &further_rows, &last_rows, &first_row_pairs, &further_row_pairs,
      &last_row_pairs, &first_columns, &last_columns, &first_column_pairs, &last_column_pairs,
      &codes_to_samples, &double_columns, &double_8_bit_rows, &double_10_bit_rows) };
