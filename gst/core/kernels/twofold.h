/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The kernels that scale one component by exactly a half or exactly two. Every pixel then has the
 * same taps, so nothing is looked up or transposed.
 *
 *   halving:   codes -> down -> samples -> across -> codes
 *   doubling:  codes -> across -> samples -> down -> codes
 *
 * c-twofold.c defines them, and x86 gives the same codes. ORC's sums have 16 bits, so its codes may
 * differ by 1, and its samples are only for its own kernels. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define HDR_TWOFOLD_MAX_TAPS 24
#define HDR_TWOFOLD_MAX_ROWS (HDR_TWOFOLD_MAX_TAPS + 4) /* under two rows of a field */
#define HDR_TWOFOLD_TAP_BITS 15
/* The most samples that a kernel needs beyond either end of a row, when it filters across. */
#define HDR_TWOFOLD_REACH 8

/* When halving, output i starts at input 2i + 1 - length / 2. The length is 4, 8 or 12, or down the
 * picture also 16, 20 or 24, and each weight is under a half.
 *
 * When doubling, output 2i + phase starts at input i + phase - length / 2. The length is 2, 4 or 6.
 */
typedef struct {
  int length;
  bool is_symmetric;
  int16_t weights[HDR_TWOFOLD_MAX_TAPS]; /* their sum is 1 << HDR_TWOFOLD_TAP_BITS */
} HdrTwofoldTaps;

/* The input rows from one halved row to the next. The long filters make only a field. */
static inline int
hdr_twofold_step (int length)
{
  return length <= 12 ? 2 : 4;
}

/* sample = (code - middle) << fraction_bits, which has at most 15 bits. Up to a depth of 10,
 * `fraction_bits` is 5. */
typedef struct {
  int middle, fraction_bits;
  int16_t min_sample, max_sample;
  uint16_t min_code, max_code;
} HdrTwofoldCoding;

#define HDR_AHEAD_SAMPLES 256

/* Memory to prefetch while a row is filtered down: the source's next rows, and codes that will soon
 * be written. These are not pointers, since they may lie outside any picture. */
typedef struct {
  uintptr_t source, stride;
  size_t size;          /* the bytes of a source row that go with HDR_AHEAD_SAMPLES */
  uintptr_t outputs[2]; /* each has a byte for every sample */
} HdrRowsAhead;

/* `n` counts what is written. Going down, a kernel has a row for each tap, and touches exactly `n`
 * values of each. Going across, it needs margins in its input. Rows of samples
 * have margins, and are aligned to HDR_ALIGN. */
typedef struct {
  int max_depth;
  /* It makes two rows, because fetching the input from the second-level cache costs more than the
   * sums, and so it takes a step more of them. It ignores the bits above a depth of 10 or more. */
  void (*halve_down) (int16_t *const samples[2], const uint16_t *const rows[], int n,
      const HdrTwofoldTaps *taps, const HdrTwofoldCoding *coding, const HdrRowsAhead *ahead);
  void (*halve_across) (uint16_t *codes, const int16_t *samples, int n, const HdrTwofoldTaps *taps,
      const HdrTwofoldCoding *coding);
  void (*double_across) (int16_t *samples, const uint16_t *codes, int n,
      const HdrTwofoldTaps phases[2], const HdrTwofoldCoding *coding);
  void (*double_down) (uint16_t *codes, const int16_t *const rows[], int n,
      const HdrTwofoldTaps *taps, const HdrTwofoldCoding *coding, const HdrRowsAhead *ahead);
} HdrTwofoldKernels;

/* A sum of weighted codes becomes a sample by (sum + bias) >> shift, and likewise the other way. */
typedef struct {
  int32_t bias, shift;
  int16_t min, max;
} HdrTwofoldRounding;

static inline HdrTwofoldRounding
hdr_twofold_to_samples (const HdrTwofoldCoding *coding)
{
  const int shift = HDR_TWOFOLD_TAP_BITS - coding->fraction_bits;

  return (HdrTwofoldRounding){ (1 << shift) / 2 - (coding->middle << HDR_TWOFOLD_TAP_BITS), shift,
    coding->min_sample, coding->max_sample };
}

static inline HdrTwofoldRounding
hdr_twofold_to_codes (const HdrTwofoldCoding *coding)
{
  const int shift = HDR_TWOFOLD_TAP_BITS + coding->fraction_bits;

  return (HdrTwofoldRounding){ (1 << shift) / 2 + (coding->middle << shift), shift,
    (int16_t) coding->min_code, (int16_t) coding->max_code };
}

/* Prefetches the cache lines that go with sample i, in `n_rows` rows of the source. */
static inline __attribute__ ((always_inline)) void
hdr_rows_ahead_fetch (const HdrRowsAhead *ahead, int n_rows, size_t i)
{
  uintptr_t source = ahead->source + i * ahead->size / HDR_AHEAD_SAMPLES;

  for (int r = 0; r < n_rows; r++, source += ahead->stride)
    __builtin_prefetch ((const void *) source, 0, 2);
  for (int r = 0; r < 2; r++)
    __builtin_prefetch ((const void *) (ahead->outputs[r] + i), 0, 3);
}
