/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The blender's inner loops. A fill is the programme's codes scaled to 16 bits, and a key has 16
 * bits too. Where the key is 0, every loop leaves the programme's word as it is. */
#pragma once

#include "kernels/loops.h"
#include "rows/packing.h"

#define HDR_KEY_OPAQUE 65535

typedef struct {
  float opacity;    /* multiplies the key */
  float fill_scale; /* from the fill to the programme's codes */
  uint16_t mask;    /* the bits of a word that hold its code */
} HdrMix;

/* A row of a graphic at the programme's chroma sites. */
typedef struct {
  float *key, *cb, *cr; /* filtered; the colour is multiplied by the key */
  float *min, *max;     /* of the keys of the pixels that share the site */
} HdrSites;

#define HDR_SITE_ARRAYS 5
/* A site's filter reads its own pair of pixels or rows, and one more on either side. */
#define HDR_SITE_TAPS 4

typedef struct {
  /* Sets each cell in whose `cell_bytes` of the row a bit of the repeating `mask` is set. */
  void (*find_keys) (
      uint8_t *cells, const uint8_t *row, size_t row_bytes, size_t cell_bytes, uint64_t mask);
  void (*mix) (uint16_t *codes, const uint16_t *fill, const uint16_t *key, int n, HdrMix mix);
  /* Adds the key to a programme's own alpha, and turns it into the fill's share of the result. */
  void (*mix_alpha) (uint16_t *alpha, uint16_t *key, int n, float opacity, bool is_premultiplied);
  /* `n` counts sites. It reads a pixel before the first pair, and one after the last. */
  void (*filter_across) (
      const HdrSites *sites, const HdrRow *graphic, const float taps[HDR_SITE_TAPS], int n);
  void (*filter_down) (const HdrSites *sites, const HdrSites *const rows[HDR_SITE_TAPS],
      const float taps[HDR_SITE_TAPS], int n);
  void (*mix_sites) (uint16_t *cb, uint16_t *cr, const HdrSites *sites, int n, HdrMix mix);
} HdrBlendLoops;

HDR_DECLARE_LOOPS (HdrBlendLoops, hdr_blend_loops)
