/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Asks for the next row's memory a little at a time between kernels, so that the wait for it is
 * spent on arithmetic. */
#pragma once

#include "engine/format.h"

#define HDR_CACHE_LINE 64

typedef struct {
  struct {
    const uint8_t *next, *end;
  } ranges[6];
  int n_ranges;
  size_t total;
  int burst; /* cache lines in each step */
} HdrPrefetch;

static inline void
hdr_prefetch_reset (HdrPrefetch *prefetch)
{
  prefetch->n_ranges = 0;
  prefetch->total = 0;
}

/* Adds row y. A row of 4:2:0 chroma is added `lead` rows before its even luma row. */
static inline void
hdr_prefetch_add_row (HdrPrefetch *prefetch, const HdrFrame *frame, int y, int lead)
{
  const HdrFormat *format = frame->format;

  for (int plane = hdr_format_n_planes (format) - 1; plane >= 0; plane--) {
    const bool is_halved = plane > 0 && format->y_sub;
    const int row = is_halved ? (y + lead) / 2 : y;

    if (row >= hdr_frame_plane_height (frame, plane) || (is_halved && (y + lead) % 2 == 1))
      continue;

    const uint8_t *start = frame->data[plane] + row * frame->stride[plane];
    const size_t size = hdr_format_row_bytes (format, plane, frame->width);

    prefetch->ranges[prefetch->n_ranges].next = start;
    prefetch->ranges[prefetch->n_ranges++].end = start + size;
    prefetch->total += size;
  }
}

static inline void
hdr_prefetch_spread (HdrPrefetch *prefetch, int n_steps)
{
  prefetch->burst = (int) (prefetch->total / HDR_CACHE_LINE) / n_steps + 1;
}

static inline void
hdr_prefetch_step (HdrPrefetch *prefetch)
{
  for (int left = prefetch->burst; left > 0 && prefetch->n_ranges > 0;) {
    const uint8_t *next = prefetch->ranges[prefetch->n_ranges - 1].next;
    const ptrdiff_t bytes = prefetch->ranges[prefetch->n_ranges - 1].end - next;
    const int lines = (int) ((bytes + HDR_CACHE_LINE - 1) / HDR_CACHE_LINE);
    const int n = lines < left ? lines : left;

    for (int i = 0; i < n; i++)
      __builtin_prefetch (next + i * HDR_CACHE_LINE, 0, 2);
    if (n == lines)
      prefetch->n_ranges--;
    else
      prefetch->ranges[prefetch->n_ranges - 1].next += n * HDR_CACHE_LINE;
    left -= n;
  }
}
