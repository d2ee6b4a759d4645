/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Doubling. The weights and the limits take up all the parameters, so each length and each depth
 * has its own programs. */
#include <glib.h>

#include "kernels/prefetch.h"
#include "words.h"

#define CHUNK 960 /* values, which stay in the first-level cache */

HDR_ORC_PROGRAM (codes_to_samples)
{
  hdr_orc_store (0,
      with_bits ("shlw", subtract_words (word_input (b, 0), word_param (b, 0)),
          HDR_DOUBLING_FRACTION_BITS + 1));
}

static void
centre_codes (int16_t *samples, const uint16_t *codes, int n, const HdrTwofoldCoding *coding)
{
  HDR_ORC_RUN (
      codes_to_samples, n, .out = { samples }, .in = { codes }, .int_params = { coding->middle });
}

static Value
sum_taps (HdrOrcBuilder *b, int length)
{
  Value sum = multiply_high (word_input (b, 0), word_param (b, 0));

  for (int k = 1; k < length; k++)
    sum = add_words (sum, multiply_high (word_input (b, k), word_param (b, k)));
  return sum;
}

static void
build_across (HdrOrcBuilder *b, int length)
{
  Value sum = with_bits ("addw", sum_taps (b, length), hdr_doubling_sample_bias (length));

  hdr_orc_store (0, with_bits ("shlw", clamp_to_params (sum), 1));
}

static void
build_down (HdrOrcBuilder *b, int length, int middle)
{
  Value sum = with_bits ("addssw", sum_taps (b, length), hdr_doubling_code_bias (length, middle));

  hdr_orc_store (0, clamp_to_params (with_bits ("shrsw", sum, HDR_DOUBLING_FRACTION_BITS)));
}

HDR_ORC_VARIANT (two_across, build_across, 2)
HDR_ORC_VARIANT (four_across, build_across, 4)
HDR_ORC_VARIANT (six_across, build_across, 6)
HDR_ORC_VARIANT (two_down_8_bits, build_down, 2, 128)
HDR_ORC_VARIANT (four_down_8_bits, build_down, 4, 128)
HDR_ORC_VARIANT (six_down_8_bits, build_down, 6, 128)
HDR_ORC_VARIANT (two_down_10_bits, build_down, 2, 512)
HDR_ORC_VARIANT (four_down_10_bits, build_down, 4, 512)
HDR_ORC_VARIANT (six_down_10_bits, build_down, 6, 512)

static HdrOrcArgs
args_for (const HdrTwofoldTaps *taps, int min, int max)
{
  HdrOrcArgs args = { .int_params = { [PARAM_MIN] = min, [PARAM_MAX] = max } };

  for (int k = 0; k < taps->length; k++)
    args.int_params[k] = 2 * taps->weights[k];
  return args;
}

/* ORC could only do this with half as many words at a time as the compiler does. */
static void
merge_columns (int16_t *restrict out, const int16_t *even, const int16_t *odd, int n)
{
  for (int i = 0; i < n; i++) {
    out[2 * i] = even[i];
    out[2 * i + 1] = odd[i];
  }
}

static void
double_across (int16_t *samples, const int16_t *centred, int n, const HdrTwofoldTaps phases[2],
    const HdrTwofoldCoding *coding)
{
  static const HdrOrcProgram *const programs[] = { &two_across, &four_across, &six_across };
  const int length = phases->length;
  const HdrOrcProgram *program = programs[length / 2 - 1];
  _Alignas(HDR_ALIGN) int16_t columns[2][CHUNK];
  HdrOrcArgs args[2] = { args_for (&phases[0], coding->min_sum, coding->max_sum),
    args_for (&phases[1], coding->min_sum, coding->max_sum) };

  for (int start = 0; 2 * start < n; start += CHUNK) {
    const int count = MIN (CHUNK, (n + 1) / 2 - start);

    for (int phase = 0; phase < 2; phase++) {
      args[phase].out[0] = columns[phase];
      for (int k = 0; k < length; k++)
        args[phase].in[k] = centred + start + phase - length / 2 + k;
      hdr_orc_run (program, count, &args[phase]);
    }
    merge_columns (samples + 2 * start, columns[0], columns[1], count);
  }
}

static void
double_down (uint16_t *codes, const int16_t *const rows[], int n, const HdrTwofoldTaps *taps,
    const HdrTwofoldCoding *coding, const HdrRowsAhead *ahead)
{
  static const HdrOrcProgram *const programs[2][3] = {
    { &two_down_8_bits, &four_down_8_bits, &six_down_8_bits },
    { &two_down_10_bits, &four_down_10_bits, &six_down_10_bits },
  };
  const HdrOrcProgram *program = programs[coding->middle == 512][taps->length / 2 - 1];
  HdrOrcArgs args = args_for (taps, coding->min_code, coding->max_code);

  for (int start = 0; start < n; start += CHUNK) {
    const int count = MIN (CHUNK, n - start);

    for (int i = start; i < start + count; i += HDR_CACHE_LINE)
      hdr_rows_ahead_fetch (ahead, 1, i);
    args.out[0] = codes + start;
    for (int k = 0; k < taps->length; k++)
      args.in[k] = rows[k] + start;
    hdr_orc_run (program, count, &args);
  }
}

static void
install (HdrKernels *kernels)
{
  kernels->doubling = (HdrDoublingKernels){ centre_codes, double_across, double_down };
}

const HdrOrcPart hdr_orc_doubling = { install,
  HDR_ORC_PROGRAMS (&codes_to_samples, &two_across, &four_across, &six_across, &two_down_8_bits,
      &four_down_8_bits, &six_down_8_bits, &two_down_10_bits, &four_down_10_bits,
      &six_down_10_bits) };
