/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A layer is one graphic: where its key is not clear, and its rows in the programme's signal. */
#pragma once

#include "convert/plan.h"
#include "rows/crop.h"
#include "rows/stage.h"

/* The key is surveyed in cells of this size, and a cell that is all clear costs nothing more. */
#define HDR_CELL_WIDTH 64
#define HDR_CELL_HEIGHT 8
#define HDR_MAX_CELL_COLUMNS (HDR_MAX_DIMENSION / HDR_CELL_WIDTH)

typedef struct {
  HdrPlan *plan;           /* to the programme's codes, scaled to 16 bits */
  const HdrFormat *format; /* of the plan's result */

  HdrFrame picture;
  int height; /* in rows of a frame: a lone field's rows are doubled */
  int n_columns;
  uint8_t *cells; /* not 0 where there is a key */
  size_t cells_size;
  int top, bottom, left, right; /* the bounds of those cells, in pixels; all 0 if there are none */
  uint16_t *cache;              /* those cells, converted; NULL until hdr_layer_cache () */
} HdrLayer;

HdrLayer *hdr_layer_new (void);
void hdr_layer_free (HdrLayer *layer);

/* The recipe leads from the graphic's components to the programme's. */
void hdr_layer_configure (HdrLayer *layer, const HdrKernels *kernels, const HdrRecipe *recipe,
    HdrCoding graphic, HdrCoding programme);

/* The layer reads the picture's memory until it is given another. */
void hdr_layer_set_picture (HdrLayer *layer, HdrEngine *engine, const HdrFrame *picture);
/* Converts the picture now, and not again until it or the recipe changes. This takes 8 bytes for
 * each covered pixel; without them the layer goes on as before. */
void hdr_layer_cache (HdrLayer *layer, HdrEngine *engine);

/* Sets the columns of cells that have a key in rows `top` to `bottom` - 1, and clears the rest. */
void hdr_layer_find_columns (const HdrLayer *layer, int top, int bottom, uint8_t *columns);
/* Finds the next run of set columns from pixel `*end` on. False if there is none. */
bool hdr_layer_next_run (const HdrLayer *layer, const uint8_t *columns, int *start, int *end);

/* Reads some columns of a layer, within a slice. */
typedef struct {
  const HdrLayer *layer;
  int start, end;
  HdrRowStage *fields[2]; /* the converted rows of each field; the same two if there is one */
  int origin;             /* the column at which those rows start */
} HdrLayerReader;

/* For columns `start` to `end` - 1, which lie within the layer's bounds. */
void hdr_layer_reader_init (
    HdrLayerReader *reader, const HdrLayer *layer, HdrSlice *slice, int start, int end);
HdrRow hdr_layer_alloc_row (const HdrLayerReader *reader, HdrSlice *slice);
/* Fills such a row, from index 0, with the fill and key of row y. Returns false, and fills nothing,
 * if the key is all clear there. */
bool hdr_layer_read (const HdrLayerReader *reader, int y, const HdrRow *row);
