/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The kernels that scale one component by exactly a half or exactly two. Every pixel then has the
 * same taps, so nothing is looked up or transposed.
 *
 *   halving:   codes -> down -> samples -> across -> codes
 *   doubling:  codes -> centre -> samples -> across -> samples -> down -> codes
 *
 * Halving's sums are exact. Doubling makes four times as many codes, and keeps only the high half
 * of each product. c-twofold.c defines both, and every back end gives the same codes. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define HDR_TWOFOLD_MAX_TAPS 24
#define HDR_TWOFOLD_MAX_ROWS (HDR_TWOFOLD_MAX_TAPS + 4) /* under two rows of a field */
#define HDR_TWOFOLD_TAP_BITS 14
/* The most samples that a kernel needs beyond either end of a row, when it filters across. */
#define HDR_TWOFOLD_REACH 8

/* Doubling's sums are in 32nds of a code, and its samples in 64ths. With deeper codes, the errors
 * of its products would add up to too much. */
#define HDR_DOUBLING_FRACTION_BITS 5
#define HDR_DOUBLING_MAX_DEPTH 10

/* When halving, output i starts at input 2i + 1 - length / 2. The length is 4, 8 or 12, or down the
 * picture also 16, 20 or 24.
 *
 * When doubling, output 2i + phase starts at input i + phase - length / 2. The length is 2, 4 or 6,
 * and each weight is under one. */
typedef struct {
  int length;
  bool is_symmetric;
  int16_t weights[HDR_TWOFOLD_MAX_TAPS]; /* their sum is 1 << HDR_TWOFOLD_TAP_BITS */
} HdrTwofoldTaps;

/* The first direction gives (code - middle) << fraction_bits, clamped to `min_sum` and `max_sum`.
 * When halving, `fraction_bits` is 0 or 2. */
typedef struct {
  int middle, fraction_bits;
  int16_t min_sum, max_sum;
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

/* `n` counts what is written. Exactly `n` codes of a row are touched, and they have no bits
 * above their depth. Rows of samples have margins and are aligned to
 * HDR_ALIGN. Going down, a kernel has a row for each tap. */
typedef struct {
  int max_depth;
  /* It makes two rows, and so takes a step more of them. They share the fetches from the
   * second-level cache, which cost more than the sums. */
  void (*down) (int16_t *const samples[2], const uint16_t *const rows[], int n,
      const HdrTwofoldTaps *taps, const HdrTwofoldCoding *coding, const HdrRowsAhead *ahead);
  void (*across) (uint16_t *codes, const int16_t *samples, int n, const HdrTwofoldTaps *taps,
      const HdrTwofoldCoding *coding);
} HdrHalvingKernels;

/* The same holds for these. */
typedef struct {
  void (*centre) (int16_t *samples, const uint16_t *codes, int n, const HdrTwofoldCoding *coding);
  void (*across) (int16_t *samples, const int16_t *centred, int n, const HdrTwofoldTaps phases[2],
      const HdrTwofoldCoding *coding);
  void (*down) (uint16_t *codes, const int16_t *const rows[], int n, const HdrTwofoldTaps *taps,
      const HdrTwofoldCoding *coding, const HdrRowsAhead *ahead);
} HdrDoublingKernels;

/* The input rows from one halved row to the next. The long filters make only a field. */
static inline int
hdr_halving_step (int length)
{
  return length <= 12 ? 2 : 4;
}

/* A sum of weighted codes becomes a sample by (sum + bias) >> shift, and likewise the other way. */
typedef struct {
  int32_t bias, shift;
  int16_t min, max;
} HdrHalvingRounding;

static inline HdrHalvingRounding
hdr_halving_to_samples (const HdrTwofoldCoding *coding)
{
  const int shift = HDR_TWOFOLD_TAP_BITS - coding->fraction_bits;

  return (HdrHalvingRounding){ (1 << shift) / 2 - (coding->middle << HDR_TWOFOLD_TAP_BITS), shift,
    coding->min_sum, coding->max_sum };
}

static inline HdrHalvingRounding
hdr_halving_to_codes (const HdrTwofoldCoding *coding)
{
  const int shift = HDR_TWOFOLD_TAP_BITS + coding->fraction_bits;

  return (HdrHalvingRounding){ (1 << shift) / 2 + (coding->middle << shift), shift,
    (int16_t) coding->min_code, (int16_t) coding->max_code };
}

/* What doubling adds to a sum of products, each of which is on average a half too low. */
static inline int16_t
hdr_doubling_sample_bias (int length)
{
  return (int16_t) (length / 2);
}

/* The same, when the sum is to be rounded to a code. This addition saturates. */
static inline int16_t
hdr_doubling_code_bias (int length, int middle)
{
  return (int16_t) (length / 2 + ((2 * middle + 1) << (HDR_DOUBLING_FRACTION_BITS - 1)));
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
