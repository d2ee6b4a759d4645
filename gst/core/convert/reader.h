/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Fills tiles from a stage's rows, with chroma interpolated to every pixel. */
#pragma once

#include "convert/plan.h"
#include "picture/siting.h"
#include "rows/window.h"

typedef struct {
  const HdrPlan *plan;
  HdrRowStage *source;
  const HdrFrame *frame; /* the source's */
  HdrTile *tile;
  HdrRow row;
  HdrRowWindow window; /* 4:2:0 only */

  const uint16_t *codes[3];
  HdrDequantizer dequantizers[3];
  /* Set if luma is still to be mixed with this row, in the picture's own memory. */
  const uint16_t *luma_below;
  int eighths_below;
  const uint8_t *floats;
  bool loads_rgb;  /* by the shortcut */
  uint16_t *alpha; /* of the row; NULL unless it was asked for */
} HdrReader;

/* The part of a row that one tile holds: even pixels from index 0, odd ones from `half`. */
typedef struct {
  int x, width;
  int half;
} HdrTileSpan;

static inline HdrTileSpan
hdr_span_up_to (int x, int row_width, int max_width)
{
  const int width = row_width - x < max_width ? row_width - x : max_width;

  return (HdrTileSpan){ x, width, (width + 2 * HDR_LANES - 1) / (2 * HDR_LANES) * HDR_LANES };
}

static inline HdrTileSpan
hdr_tile_span (int x, int row_width)
{
  return hdr_span_up_to (x, row_width, HDR_TILE_PIXELS);
}

/* The source is progressive or one field. With `wants_alpha`, its format has alpha. */
void hdr_reader_init (
    HdrReader *reader, HdrRowStage *source, const HdrPlan *plan, bool wants_alpha);
/* Goes to a position in quarters of a row. Only 4:2:0 can be read between its rows. */
void hdr_reader_seek (HdrReader *reader, int position);
/* The same, when only hdr_reader_load_sites () follows. */
void hdr_reader_seek_sites (HdrReader *reader, int position, bool midway);
/* These two fill the tile, and return how many of the plan's steps they have done on the way. */
int hdr_reader_load (const HdrReader *reader, HdrTileSpan span);
/* One sample for each pair of pixels: on the even pixel, or midway. Chroma is subsampled. */
int hdr_reader_load_sites (const HdrReader *reader, HdrTileSpan span, bool midway);

/* Runs steps `first` to `end` - 1 of the plan on the first `n` pixels of the tile. */
static inline void
hdr_reader_run_steps (const HdrReader *reader, int first, int end, int n)
{
  HdrTile *tile = reader->tile;

  hdr_prefetch_next_tile (&tile->prefetch);
  for (const HdrStep *step = reader->plan->steps + first; step < reader->plan->steps + end; step++)
    step->run (step, tile, n);
  hdr_prefetch_finish_tile (&tile->prefetch);
}
