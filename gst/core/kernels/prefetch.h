/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Fetches the next row while this one is worked on. The memory is handed out in chunks, and a
 * kernel's long loop walks through one of them: asking for it all at once would stall. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "kernels/sizes.h"
#include "picture/format.h"

#define HDR_CACHE_LINE 64
#define HDR_PREFETCH_MAX_CHUNKS 12

typedef struct {
  uintptr_t address; /* not a pointer, since it may run past the picture */
  size_t size;
} HdrChunk;

typedef struct {
  HdrChunk rows[6]; /* what is left of each plane's row */
  size_t shares[6]; /* how much of that goes with each tile */
  int n_rows;
  HdrChunk chunks[HDR_PREFETCH_MAX_CHUNKS];
  int n_chunks;
  int n_loops; /* that asked for a chunk since the tile began */
} HdrPrefetch;

/* Adds row y, if the frame has memory. A row of 4:2:0 chroma is added `lead` rows before its even
 * luma row. */
void hdr_prefetch_add_row (HdrPrefetch *prefetch, const HdrFrame *frame, int y, int lead);
/* Makes chunks of one tile's share of the rows. */
void hdr_prefetch_next_tile (HdrPrefetch *prefetch);
/* Fetches the chunks that no kernel took. */
void hdr_prefetch_finish_tile (HdrPrefetch *prefetch);

/* For a loop of `n_turns` to call hdr_prefetch_advance () on. Its size is that of one turn. */
static inline HdrChunk
hdr_prefetch_take (HdrPrefetch *prefetch, int n_turns)
{
  prefetch->n_loops++;
  if (prefetch->n_chunks == 0)
    return (HdrChunk){ (uintptr_t) prefetch, 0 };

  const HdrChunk chunk = prefetch->chunks[--prefetch->n_chunks];

  return (HdrChunk){ chunk.address, ((unsigned) chunk.size + n_turns - 1) / n_turns };
}

static inline void
hdr_prefetch_advance (HdrChunk *walk)
{
  __builtin_prefetch ((const void *) walk->address, 0, 2);
  walk->address += walk->size;
}
