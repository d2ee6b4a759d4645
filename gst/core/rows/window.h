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

void hdr_row_window_init (HdrRowWindow *window, HdrRowStage *source, int n_rows);
/* Row y of component `c`, from 0 to 2, counted in that component's own rows. It lasts until a row
 * that is a multiple of `n_rows` away is asked for. */
uint16_t *hdr_row_window_get (HdrRowWindow *window, int c, int y);
