/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The blender's inner loops. A fill is the programme's codes scaled to 16 bits, and a key has 16
 * bits too. Where a pixel is clear, every loop leaves the programme's word as it is. */
#pragma once

#include "kernels/loops.h"
#include "picture/coding.h"
#include "rows/packing.h"

#define HDR_KEY_OPAQUE 65535

typedef struct {
  float opacity;     /* multiplies the key */
  float fill_scale;  /* from the fill to the programme's codes */
  uint16_t mask;     /* the bits of a word that hold its code */
  uint16_t black[3]; /* as the programme's codes, like the next two */
  uint16_t min, max;
} HdrMix;

static inline HdrMix
hdr_mix_for (HdrCoding programme, double opacity)
{
  const int depth = programme.format->depth;
  const HdrQuantization luma = hdr_coding_quantization (programme, 0);
  const uint16_t grey = (uint16_t) hdr_coding_quantization (programme, 1).zero;

  return (HdrMix){ (float) opacity, 1.0f / (float) (1 << (16 - depth)),
    (uint16_t) ((1 << depth) - 1), { (uint16_t) luma.zero, grey, grey }, (uint16_t) luma.min,
    (uint16_t) luma.max };
}

/* A row of a graphic at the programme's chroma sites. */
typedef struct {
  float *key, *cb, *cr; /* filtered; the colour is multiplied by the key */
  float *min, *max;     /* of the keys of the pixels that share the site */
} HdrSites;

#define HDR_SITE_ARRAYS 5
/* A site's filter reads its own pair of pixels or rows, and one more on either side. */
#define HDR_SITE_TAPS 4

/* The loops that differ between straight and premultiplied fill. `c` is the component. */
typedef struct {
  void (*mix) (uint16_t *codes, const HdrRow *graphic, int c, int n, const HdrMix *mix);
  /* Adds the key to a programme's own alpha, and turns it into the fill's share of the result.
   * `is_premultiplied` tells of the programme. */
  void (*mix_alpha) (
      uint16_t *alpha, const HdrRow *graphic, int n, const HdrMix *mix, bool is_premultiplied);
  /* `n` counts sites. It reads a pixel before the first pair, and one after the last. */
  void (*filter_across) (const HdrSites *sites, const HdrRow *graphic,
      const float taps[HDR_SITE_TAPS], int n, const HdrMix *mix);
  void (*mix_sites) (uint16_t *cb, uint16_t *cr, const HdrSites *sites, int n, const HdrMix *mix);
} HdrFillLoops;

typedef struct {
  /* Sets each cell in whose `cell_bytes` of the row a bit of the repeating `mask` is set. */
  void (*find_keys) (
      uint8_t *cells, const uint8_t *row, size_t row_bytes, size_t cell_bytes, uint64_t mask);
  /* The key is the sum of each component, less `black`, times its gain. */
  void (*read_key) (uint16_t *key, const HdrRow *signal, int n, int black, const float gains[3]);
  void (*filter_down) (const HdrSites *sites, const HdrSites *const rows[HDR_SITE_TAPS],
      const float taps[HDR_SITE_TAPS], int n);
  /* Mixes in black, at the mix's opacity. */
  void (*fade) (uint16_t *codes, int c, int n, const HdrMix *mix);
  HdrFillLoops straight, premultiplied;
} HdrBlendLoops;

HDR_DECLARE_LOOPS (HdrBlendLoops, hdr_blend_loops)
