/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A layer is one graphic: where it has anything to show, and its rows in the programme's signal. */
#pragma once

#include "convert/plan.h"
#include "picture/rect.h"
#include "rows/crop.h"
#include "rows/stage.h"

/* A layer is surveyed in cells of this size, and a cell that is all clear costs nothing more. A
 * pixel is clear if its key is 0 and, where the fill is premultiplied, its fill is black. */
#define HDR_CELL_WIDTH 64
#define HDR_CELL_HEIGHT 8
#define HDR_MAX_CELL_COLUMNS (HDR_MAX_DIMENSION / HDR_CELL_WIDTH)

typedef struct {
  HdrPlan *plan;           /* to the programme's codes, scaled to 16 bits */
  const HdrFormat *format; /* of the plan's result */
  HdrRange range;          /* of the graphic */
  HdrCoding programme;

  HdrFrame picture;
  bool has_own_key;       /* it came as a picture of its own, and is in `key` */
  uint16_t *key;          /* 16 bits for each pixel of `picture` */
  size_t key_size;        /* in bytes */
  HdrFormat keyed_format; /* the picture's, with alpha if there is a key of either kind */

  int width, height; /* in pixels of a frame: a lone field's rows are doubled */
  int n_columns;
  uint8_t *cells; /* 1 where they are not clear */
  size_t cells_size;
  int top, bottom, left, right; /* the bounds of those cells, in pixels; all 0 if there are none */

  uint16_t *cache;   /* converted rows, or NULL */
  size_t cache_size; /* in bytes */
  HdrRect cached;    /* the part of the layer that they cover */
} HdrLayer;

HdrLayer *hdr_layer_new (void);
void hdr_layer_free (HdrLayer *layer);

/* The recipe leads from the graphic's components to the programme's. Give the picture after it. */
void hdr_layer_configure (HdrLayer *layer, const HdrKernels *kernels, const HdrRecipe *recipe,
    HdrCoding graphic, HdrCoding programme);

/* A picture whose luma is a key: black is 0 and white is 1. */
typedef struct {
  HdrFrame picture;
  HdrRange range;
} HdrKeySignal;

/* The layer reads the picture's memory until it is given another. `key` may be NULL. Otherwise it
 * has the picture's width and number of rows, and takes the place of any alpha. The layer is
 * unusable until hdr_layer_survey () or hdr_layer_resize () has followed. */
void hdr_layer_set_picture (
    HdrLayer *layer, HdrEngine *engine, const HdrFrame *picture, const HdrKeySignal *key);
/* Makes the layer the picture at its own size, by finding the cells that are not clear. */
void hdr_layer_survey (HdrLayer *layer, HdrEngine *engine);
/* Converts the picture now, and not again until it or the recipe changes. This takes 8 bytes for
 * each covered pixel; without them the layer goes on as before. */
void hdr_layer_cache (HdrLayer *layer, HdrEngine *engine);

/* Sets the columns of cells that are not clear in rows `top` to `bottom` - 1, and clears the rest.
 */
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
/* Fills such a row, from index 0, with the fill and key of row y. The fill is premultiplied if the
 * picture's is. Returns false, and fills nothing, if the row is all clear. */
bool hdr_layer_read (const HdrLayerReader *reader, int y, const HdrRow *row);
