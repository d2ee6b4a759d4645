/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A layer is one graphic: where its key is not clear, and its rows in the programme's signal. */
#pragma once

#include "color/colorimetry.h"
#include "convert/engine.h"
#include "rows/packing.h"

/* The key is surveyed in cells of this size, and a cell that is all clear costs nothing more. */
#define HDR_CELL_WIDTH 64
#define HDR_CELL_HEIGHT 8
#define HDR_MAX_CELL_COLUMNS (HDR_MAX_DIMENSION / HDR_CELL_WIDTH)

typedef struct {
  HdrPlan *plan;
  HdrQuantizer quantizers[3]; /* to the programme's codes, scaled to 16 bits */

  HdrFrame picture;
  int height; /* in rows of a frame: a lone field's rows are doubled */
  int n_columns;
  uint8_t *cells; /* not 0 where there is a key */
  size_t cells_size;
  int top, bottom, left, right; /* the bounds of those cells, in pixels; all 0 if there are none */
  uint16_t *still;              /* those cells, mapped; NULL unless the picture is kept */
} HdrLayer;

/* A view of the whole groups of pixels that hold columns `start` to `end` - 1. It begins at column
 * `*origin`. */
HdrFrame hdr_frame_columns (const HdrFrame *frame, int start, int end, int *origin);

HdrLayer *hdr_layer_new (void);
void hdr_layer_free (HdrLayer *layer);

/* The recipe leads from the graphic's components to the programme's. */
void hdr_layer_configure (HdrLayer *layer, const HdrKernels *kernels, const HdrRecipe *recipe,
    HdrCoding graphic, HdrCoding programme);

/* The layer reads the picture's memory until it is given another. The engines here and below are
 * at least as wide as the picture. */
void hdr_layer_set_picture (HdrLayer *layer, HdrEngine *engine, const HdrFrame *picture);
/* Maps the picture now, and not again until it or the recipe changes. This takes 8 bytes for each
 * covered pixel; without them the layer goes on as before. */
void hdr_layer_keep (HdrLayer *layer, HdrEngine *engine);

/* Sets the columns of cells that have a key in rows `top` to `bottom` - 1, and clears the rest. */
void hdr_layer_find_columns (const HdrLayer *layer, int top, int bottom, uint8_t *columns);
/* Finds the next run of set columns from pixel `*end` on. False if there is none. */
bool hdr_layer_next_run (const HdrLayer *layer, const uint8_t *columns, int *start, int *end);

/* Gives the fill and key of pixels `start` to `end` - 1 of row y, from index 0 of `row`. They lie
 * in `space`, an HdrRow as wide as the picture. False if the key is all clear there. */
bool hdr_layer_read (const HdrLayer *layer, HdrEngine *engine, int thread, int y, int start,
    int end, const HdrRow *space, HdrRow *row);
