/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Fills tiles from a picture, with chroma interpolated to every pixel. */
#pragma once

#include "convert/plan.h"
#include "rows/packing.h"

/* Vertical positions are counted in quarters of a row. */
#define HDR_QUARTERS 4

typedef struct {
  const HdrPlan *plan;
  const HdrFrame *frame;
  HdrRow row;
  /* 4:2:0 only: the latest even and odd rows of luma, and of chroma, and their numbers. */
  HdrRow recent[2];
  int luma_rows[2], chroma_rows[2];

  const uint16_t *codes[3];
  HdrDequantizer dequantizers[3];
  /* Set if luma is still to be mixed with this row, in the picture's own memory. */
  const uint16_t *luma_below;
  int eighths_below;
  const uint8_t *floats;
  bool loads_rgb;  /* by the shortcut */
  bool is_shaped;  /* premultiplied, and alpha was asked for */
  uint16_t *alpha; /* of the row; NULL if there is none or it was not asked for */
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

/* How many quarters below an even row its 4:2:0 chroma lies. */
int hdr_chroma_offset (const HdrFrame *frame);

void hdr_reader_init (HdrReader *reader, int max_width);
void hdr_reader_clear (HdrReader *reader);
size_t hdr_reader_memory (int max_width);

/* `frame` is progressive or one field. */
void hdr_reader_start (
    HdrReader *reader, const HdrPlan *plan, const HdrFrame *frame, bool wants_alpha);
/* Only 4:2:0 can be read between its rows. */
void hdr_reader_seek (HdrReader *reader, int position);
/* The same, when only hdr_reader_load_sites () follows. */
void hdr_reader_seek_sites (HdrReader *reader, int position, bool midway);
/* These two return how many of the plan's steps they have done on the way. */
int hdr_reader_load (const HdrReader *reader, HdrTile *tile, HdrTileSpan span);
/* One sample for each pair of pixels: on the even pixel, or midway. Chroma is subsampled. */
int hdr_reader_load_sites (const HdrReader *reader, HdrTile *tile, HdrTileSpan span, bool midway);
