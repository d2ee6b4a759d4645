/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Empties tiles into a picture, and filters chroma where its subsampling grows. */
#pragma once

#include "convert/reader.h"

#define HDR_FILTER_ROWS 4

typedef struct {
  float *chroma[2];
} HdrChromaLine;

typedef struct {
  const HdrPlan *plan;
  const HdrFrame *frame;
  HdrRow row;
  bool in_place; /* planar words, in rows that end on a whole vector, need no packing */
  HdrChromaLine lines[HDR_FILTER_ROWS]; /* the latest rows' chroma, at half width */
  HdrChromaLine spare;
} HdrWriter;

void hdr_writer_init (HdrWriter *writer, int max_width);
void hdr_writer_clear (HdrWriter *writer);
size_t hdr_writer_memory (int max_width);

/* `frame` is progressive or one field. */
void hdr_writer_start (HdrWriter *writer, const HdrPlan *plan, const HdrFrame *frame);

/* These three quantise, and spoil the values. hdr_writer_pack () finishes the row. */
void hdr_writer_store_component (
    const HdrWriter *writer, HdrTile *tile, int c, HdrTileSpan span, int y);
/* Subsampled chroma, from the first half of a tile. */
void hdr_writer_store_sites (const HdrWriter *writer, HdrTile *tile, HdrTileSpan span, int y);
void hdr_writer_store_line (const HdrWriter *writer, const HdrChromaLine *line, int y);
void hdr_writer_pack (const HdrWriter *writer, int y, HdrRowParts parts, uint16_t *alpha);

/* Whether hdr_writer_finish_tile () can do this plan's last step. */
bool hdr_writer_can_finish (const HdrPlan *plan);
/* Does the last step, and stores luma and the even pixels' chroma. A negative row is left out. */
void hdr_writer_finish_tile (
    const HdrWriter *writer, const HdrTile *tile, HdrTileSpan span, int y, int chroma_y);

/* For hdr_format_rgba_float, straight into the picture. */
void hdr_writer_store_floats (
    const HdrWriter *writer, const HdrTile *tile, HdrTileSpan span, int y, const uint16_t *alpha);

/* Keeps the chroma of a tile's first half in row y's line; with `with_odd`, the second half too. */
void hdr_writer_keep (
    HdrWriter *writer, const HdrTile *tile, HdrTileSpan span, int y, bool with_odd);
/* Halves the width of a whole row that was kept with its odd pixels. */
const HdrChromaLine *hdr_writer_filter_across (HdrWriter *writer, int y);
/* 4:2:0 chroma row j, from the lines of rows 2j - 1 to 2j + 2. */
const HdrChromaLine *hdr_writer_filter_down (HdrWriter *writer, int j);
