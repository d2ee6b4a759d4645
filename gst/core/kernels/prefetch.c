/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "kernels/prefetch.h"

#include <glib.h>

/* A cache line for every second vector of a tile. */
#define MAX_CHUNK_SIZE (2 * HDR_TILE_PIXELS)

void
hdr_prefetch_add_row (HdrPrefetch *prefetch, const HdrFrame *frame, int y, int lead)
{
  const HdrFormat *format = frame->format;

  if (!frame->data[0])
    return;
  for (int plane = MIN (hdr_format_n_planes (format), 3) - 1; plane >= 0; plane--) {
    const bool is_halved = format->y_sub && hdr_format_plane_is_chroma (format, plane);
    const int row = is_halved ? (y + lead) / 2 : y;

    if (row >= hdr_frame_plane_height (frame, plane) || (is_halved && (y + lead) % 2 == 1))
      continue;
    prefetch->shares[prefetch->n_rows] = hdr_format_row_bytes (format, plane, HDR_TILE_PIXELS);
    prefetch->rows[prefetch->n_rows++] =
        (HdrChunk){ (uintptr_t) (frame->data[plane] + row * frame->stride[plane]),
          hdr_format_row_bytes (format, plane, frame->width) };
  }
}

void
hdr_prefetch_next_tile (HdrPrefetch *prefetch)
{
  /* With few rows, halves keep the first loops from waiting while the later ones fetch nothing. */
  const size_t limit = MAX_CHUNK_SIZE >> (prefetch->n_loops >= 2 * prefetch->n_rows);

  prefetch->n_loops = 0;
  for (int i = 0; i < prefetch->n_rows; i++) {
    HdrChunk *row = &prefetch->rows[i];
    size_t left = MIN (prefetch->shares[i], row->size);

    while (left > 0 && prefetch->n_chunks < HDR_PREFETCH_MAX_CHUNKS) {
      const size_t size = left <= limit ? left : MIN (left / 2, limit);

      prefetch->chunks[prefetch->n_chunks++] = (HdrChunk){ row->address, size };
      row->address += size;
      row->size -= size;
      left -= size;
    }
  }
}

void
hdr_prefetch_finish_tile (HdrPrefetch *prefetch)
{
  while (prefetch->n_chunks > 0) {
    const HdrChunk chunk = prefetch->chunks[--prefetch->n_chunks];
    HdrChunk walk = { chunk.address, HDR_CACHE_LINE };

    while (walk.address < chunk.address + chunk.size)
      hdr_prefetch_advance (&walk);
  }
}
