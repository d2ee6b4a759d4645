/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "rows/window.h"

void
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

uint16_t *
hdr_row_window_get (HdrRowWindow *window, int c, int y)
{
  const HdrRowParts parts = hdr_parts_with (window->source->frame.format, hdr_part_of (c));
  const int i = y % window->n_rows;
  int *number = &window->numbers[parts == HDR_ROW_CHROMA][i];

  if (*number != y)
    hdr_pull_row (window->source, parts, y, &window->rows[i]);
  *number = y;
  return window->rows[i].codes[c];
}
