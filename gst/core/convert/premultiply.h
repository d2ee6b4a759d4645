/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Premultiplied pictures, whose signal, counted from black, was multiplied by their alpha. */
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
} HdrDivisors;

/* Divides the tile that the reader has just loaded by its alpha. Fill that is brighter than its
 * key allows, as in a glow, is divided by less, so that it is not clipped. */
void hdr_unpremultiply (
    const HdrReader *reader, HdrTileSpan span, HdrSamples samples, HdrDivisors *divisors);
void hdr_premultiply (HdrTile *tile, const HdrDivisors *divisors);
