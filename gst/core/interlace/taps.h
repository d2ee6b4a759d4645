/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The interlacing filters, on one row of one component. BT.2408 7.11 gives their kinds; the taps
 * are the project's own.
 *
 * All start from the vertical half-band filter (-1 0 9 16 9 0 -1) / 32. Its even taps and its odd
 * taps have the same sum, so both fields get the same share of any detail. The other two give back
 * some of the detail (-1 0 2 0 -1) / 16, whose taps sum to zero within a field: that keeps the
 * balance, and leaves flat areas alone even across a cut. */
#pragma once

#include <glib.h>
#include <stdint.h>

#include "kernels/loops.h"

typedef enum {
  HDR_INTERLACE_VERTICAL,
  HDR_INTERLACE_VERTICAL_TEMPORAL, /* the detail is the mean of the frames before and after */
  HDR_INTERLACE_MOTION_ADAPTIVE,   /* the detail is this frame's, less half of any motion */
} HdrInterlaceMode;

/* Rows on either side that the filters read. */
#define HDR_TAPS_REACH 3
#define HDR_TAPS_ROWS (2 * HDR_TAPS_REACH + 1)

/* Reflects about the first and the last row, which keeps every row in its own field. */
static inline int
hdr_taps_reflect (int y, int height)
{
  const int period = MAX (2 * (height - 1), 1), phase = ABS (y) % period;

  return phase < height ? phase : period - phase;
}

enum {
  HDR_TAPS_NOW,
  HDR_TAPS_BEFORE,
  HDR_TAPS_AFTER,
  HDR_TAPS_FRAMES,
};

typedef struct {
  /* Top to bottom. The vertical filter reads only HDR_TAPS_NOW. */
  const uint16_t *rows[HDR_TAPS_FRAMES][HDR_TAPS_ROWS];
  /* Overshoot stops at these codes. A sample that is already beyond them goes no further. */
  uint16_t min, max;
} HdrTapsInput;

typedef void (*HdrTapsFunc) (uint16_t *out, const HdrTapsInput *in, HdrInterlaceMode mode, int n);

/* Every back end gives the same codes. */
typedef struct {
  HdrTapsFunc filter_row;
} HdrTaps;

HDR_DECLARE_LOOPS (HdrTaps, hdr_taps)
