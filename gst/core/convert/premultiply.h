/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Shaped fill: a picture whose signal, counted from black, was multiplied by its key. */
#pragma once

#include "convert/reader.h"

/* Which samples of a row a tile holds. */
typedef enum {
  HDR_SAMPLES_PIXELS,
  HDR_SAMPLES_EVEN,
  HDR_SAMPLES_MIDWAY, /* between each even pixel and the next */
} HdrSamples;

/* What each sample of a tile was divided by. */
typedef struct {
  float factor[HDR_TILE_PIXELS];
  int n;
} HdrShape;

/* Divides a tile that has just been loaded by the reader's alpha. Fill that is brighter than its
 * key allows, as in a glow, is divided by less, so that it is not clipped. */
void hdr_unpremultiply (
    const HdrReader *reader, HdrTile *tile, HdrTileSpan span, HdrSamples samples, HdrShape *shape);
void hdr_premultiply (HdrTile *tile, const HdrShape *shape);
