/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The last few rows of a stage, for a filter that reads each of them more than once. */
#pragma once

#include "rows/stage.h"

#define HDR_WINDOW_MAX_ROWS 8

typedef struct {
  HdrRowStage *source;
  int n_rows;
  HdrRow rows[HDR_WINDOW_MAX_ROWS];    /* row y is at y % n_rows */
  int numbers[2][HDR_WINDOW_MAX_ROWS]; /* of the luma there, and of the 4:2:0 chroma */
} HdrRowWindow;

/* `n_rows` is a power of two. */
static inline void
hdr_row_window_init (HdrRowWindow *window, HdrRowStage *source, int n_rows)
{
  g_assert (n_rows <= HDR_WINDOW_MAX_ROWS);
  window->source = source;
  window->n_rows = n_rows;
  for (int i = 0; i < n_rows; i++) {
    window->rows[i] = hdr_slice_alloc_row (source->slice, &source->frame);
    window->numbers[0][i] = window->numbers[1][i] = -1;
  }
}

/* The row that holds the colour `parts` of row y, as hdr_pull_row () gives them. Without 4:2:0,
 * they are HDR_ROW_COLOR. It lasts until a row that is a multiple of `n_rows` away is asked for. */
static inline const HdrRow *
hdr_row_window_get (HdrRowWindow *window, HdrRowParts parts, int y)
{
  const int i = y & (window->n_rows - 1);
  int *number = &window->numbers[parts == HDR_ROW_CHROMA][i];

  if (*number != y)
    hdr_pull_row (window->source, parts, y, &window->rows[i]);
  *number = y;
  return &window->rows[i];
}
