/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The inner loops of the ringing limiter. Every back end gives the same codes.
 *
 * Mixed chroma is moved to the top of its word. A "level" is luma, or one of R', G' and B', moved
 * to HDR_RINGING_HEADROOM bits below the top. The "lift" is the largest component's level less
 * luma's.
 */
#pragma once

#include "kernels/loops.h"

#define HDR_RINGING_HEADROOM 2
/* A level may pass its bound by this share of the bound's height above black. */
#define HDR_RINGING_SHARE (1.0 / 22)
#define HDR_RINGING_ROWS 4
#define HDR_RINGING_GROUP 16 /* columns that may be done at once */

/* Each of `n` columns has `length` samples from its start, which may be in a margin. */
typedef struct {
  const int16_t *starts; /* never falling, with HDR_RINGING_GROUP to spare */
  int length, n;
  double ratio;
} HdrColumnLobes;

typedef struct {
  uint16_t shift;                                          /* the bits of a word above a code */
  uint16_t min, max;                                       /* codes */
  int16_t black, max_slack;                                /* levels */
  int16_t cr_to_red, cb_to_green, cr_to_green, cb_to_blue; /* in 65536ths */
  bool is_halved, is_centered;                             /* chroma, across */
} HdrRingingCoding;

typedef struct {
  /* Between two rows of codes, at so many eighths of the way. */
  void (*mix_chroma) (uint16_t *out, const uint16_t *above, const uint16_t *below, int eighths,
      int n, const HdrRingingCoding *coding);
  /* For the pixels of `n` samples of mixed chroma, which has one more at either end. */
  void (*find_lift) (uint16_t *lift, const uint16_t *cb, const uint16_t *cr, int n,
      const HdrRingingCoding *coding);
  void (*load_levels) (uint16_t *levels, uint16_t *lifted, const uint16_t *codes,
      const uint16_t *lift, int n, const HdrRingingCoding *coding);
  void (*load_chroma) (uint16_t *chroma, uint16_t *negated, const uint16_t *codes, int n,
      const HdrRingingCoding *coding);

  /* Unless these rows are the first, what is in `highest` counts too. */
  void (*highest_of_rows) (
      uint16_t *highest, const uint16_t *const rows[HDR_RINGING_ROWS], bool are_first, int n);
  /* Both rows have margins, and those of `in` are zero. */
  void (*highest_of_columns) (uint16_t *highest, const uint16_t *in, const HdrColumnLobes *lobes);

  /* These take the highest of each row that was loaded. */
  void (*limit_levels) (uint16_t *codes, const uint16_t *levels, const uint16_t *lifted,
      const uint16_t *lift, int n, const HdrRingingCoding *coding);
  void (*limit_chroma) (uint16_t *codes, const uint16_t *chroma, const uint16_t *negated, int n,
      const HdrRingingCoding *coding);
} HdrRingingLoops;

HDR_DECLARE_LOOPS (HdrRingingLoops, hdr_ringing_loops)
