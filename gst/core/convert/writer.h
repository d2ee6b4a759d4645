/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Empties tiles into rows, and filters chroma where its subsampling grows. */
#pragma once

#include "convert/reader.h"

#define HDR_FILTER_ROWS 4
#define HDR_NO_ROW (-1)

typedef struct {
  float *chroma[2];
} HdrChromaLine;

typedef struct {
  const HdrPlan *plan;
  HdrFrame frame; /* progressive or one field */
  HdrTile *tile;
  const HdrRow *row;                    /* where the codes go; the caller sets it for each row */
  HdrChromaLine lines[HDR_FILTER_ROWS]; /* the latest rows' chroma, at half width */
  HdrChromaLine spare;
} HdrWriter;

/* `filters` says whether hdr_writer_keep () and the filters will be used. */
void hdr_writer_init (
    HdrWriter *writer, HdrSlice *slice, const HdrPlan *plan, const HdrFrame *frame, bool filters);

/* These three quantise, and spoil the floats. They need `y` only to dither. */
void hdr_writer_store_component (const HdrWriter *writer, int c, HdrTileSpan span, int y);
/* Subsampled chroma, from the first half of the tile. */
void hdr_writer_store_sites (const HdrWriter *writer, HdrTileSpan span, int y);
void hdr_writer_store_line (const HdrWriter *writer, const HdrChromaLine *line, int y);

/* Whether hdr_writer_finish_tile () can do this plan's last step. */
bool hdr_writer_can_finish (const HdrPlan *plan);
/* Does the last step, and stores luma, or the chroma of the even pixels, or both. */
void hdr_writer_finish_tile (const HdrWriter *writer, HdrTileSpan span, HdrRowParts parts);

/* For hdr_format_rgba_float, straight into the picture. `alpha` may be NULL. */
void hdr_writer_store_floats (
    const HdrWriter *writer, HdrTileSpan span, int y, const uint16_t *alpha);

/* Keeps the chroma of the tile's first half in row y's line; with `with_odd`, its second too. */
void hdr_writer_keep (HdrWriter *writer, HdrTileSpan span, int y, bool with_odd);
/* Halves the width of a whole row that was kept with its odd pixels. */
const HdrChromaLine *hdr_writer_filter_across (HdrWriter *writer, int y);
/* 4:2:0 chroma row j, from the lines of rows 2j - 1 to 2j + 2. */
const HdrChromaLine *hdr_writer_filter_down (HdrWriter *writer, int j);
