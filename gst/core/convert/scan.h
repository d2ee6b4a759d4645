/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Runs a plan on rows, for a measure that only looks at the result. */
#pragma once

#include "convert/plan.h"
#include "rows/stage.h"

/* Part of one row after a plan has run. Pixel x + 2i is even[c][i], and the next is odd[c][i]. */
typedef struct {
  const float *even[3], *odd[3];
  int n_even, n_odd;
  int x, y; /* `y` counts the rows of the whole frame, also in a slice of one field */
  const HdrSlice *slice;
} HdrSpan;

typedef void (*HdrSpanFunc) (const HdrSpan *span, void *user_data);

typedef struct {
  const HdrPlan *plan; /* its output has no format */
  int row_step;        /* 1 or more: one row in this many is read, in each field */
  HdrSpanFunc visit;
  void *user_data;
  int first_row; /* below row_step */
} HdrScanner;

/* Shows the slice's rows of `source` to the scanner, from left to right and from top to bottom. */
void hdr_scan_rows (HdrRowStage *source, const HdrScanner *scanner);
/* Unpacks and scans, in the slices of hdr_frame_slicing (). */
void hdr_scan_picture (HdrEngine *engine, const HdrFrame *picture, const HdrScanner *scanner);
