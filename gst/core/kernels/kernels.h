/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The table of kernels. A back end starts from the C table and replaces what it does faster. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "kernels/backend-list.h"
#include "kernels/step.h"
#include "kernels/twofold.h"

/* code = (int) clamp (value + bias, min, max); the bias includes the half that rounds. */
typedef struct {
  float bias, min, max;
} HdrQuantizer;

/* value = (code & ~unused_bits) * scale + offset */
typedef struct {
  float scale, offset;
  uint16_t unused_bits;
} HdrDequantizer;

/* Running totals over linear light, in the input's units. The caller starts them at zero. */
typedef struct {
  double luminance_sum, largest_sum; /* largest: the largest of a pixel's R, G and B */
  float luminance_peak, largest_peak;
  int64_t n_above; /* pixels whose luminance exceeds the threshold */
} HdrLightTotals;

/* Between a picture's memory and rows of codes. The memory has any alignment and is touched for
 * exactly `n` samples or pixels (whole groups, for v210 and UYVP); the rows have margins. */
typedef struct {
  /* code = (word >> shift) & mask */
  void (*unpack_words) (uint16_t *codes, const uint8_t *src, int n, int shift, int mask);
  void (*pack_words) (uint8_t *dst, const uint16_t *codes, int n, int shift);
  /* Two components on alternate words. */
  void (*unpack_word_pairs) (uint16_t *a, uint16_t *b, const uint8_t *src, int n, int shift);
  void (*pack_word_pairs) (uint8_t *dst, const uint16_t *a, const uint16_t *b, int n, int shift);
  void (*unpack_bytes) (uint16_t *codes, const uint8_t *src, int n);
  void (*pack_bytes) (uint8_t *dst, const uint16_t *codes, int n);
  void (*unpack_v210) (uint16_t *const codes[3], const uint8_t *src, int n);
  void (*pack_v210) (uint8_t *dst, uint16_t *const codes[3], int n);
  void (*unpack_uyvp) (uint16_t *const codes[3], const uint8_t *src, int n);
  void (*pack_uyvp) (uint8_t *dst, uint16_t *const codes[3], int n);
  /* dst = a (8 - eighths) + b eighths, for codes of up to 13 bits. May run into the margins. */
  void (*blend) (uint16_t *dst, const uint16_t *a, const uint16_t *b, int eighths, int n);
} HdrRowKernels;

/* Between rows of codes and a tile, which keeps even and odd pixels apart. `n` counts pairs of
 * pixels and is a multiple of HDR_LANES. The floats are aligned to HDR_ALIGN. */
typedef void (*HdrLoadFunc) (
    float *even, float *odd, const uint16_t *codes, int n, const HdrDequantizer *dequantizer);

typedef struct {
  HdrLoadFunc load_full;     /* a code for each pixel */
  HdrLoadFunc load_cosited;  /* a code on each even pixel; reads codes[n] */
  HdrLoadFunc load_centered; /* a code between the two pixels; reads codes[-1] and codes[n] */
  void (*store_full) (
      uint16_t *codes, const float *even, const float *odd, int n, const HdrQuantizer *quantizer);
  void (*store_half) (uint16_t *codes, const float *values, int n, const HdrQuantizer *quantizer);
} HdrTileKernels;

/* In codes. min and max are whole. */
typedef struct {
  float r_from_cr, g_from_cb, g_from_cr, b_from_cb;
  float min, max;
  float widest; /* the span of R'G'B' that fits the range however the chroma is then rounded */
} HdrLegalCodes;

/* A kernel of the legaliser. It works on the first `n` pixels of a tile of codes, whose chroma is
 * centred on zero, and leaves a legal pixel exactly as it is. */
typedef void (*HdrLegalFunc) (const HdrLegalCodes *legal, HdrTile *tile, int n);

/* Rows of codes with margins, whose chroma is co-sited. value = scale code - zero */
typedef struct {
  uint16_t *codes[3];
  float scale[3], zero[3];
} HdrLegalRow;

typedef struct {
  HdrLegalFunc chroma; /* scales it by what clipping takes from the span of R'G'B', and rounds it */
  HdrLegalFunc luma;   /* clamps it to the whole codes that are legal with the pixel's chroma */
  HdrLegalFunc rgb;
  /* Optional. These do the same as `chroma` and `luma` on `n` pairs of pixels in a row. The
   * components that they change must have a scale of 1. */
  void (*row_chroma) (const HdrLegalCodes *legal, const HdrLegalRow *row, int n);
  void (*row_luma) (const HdrLegalCodes *legal, const HdrLegalRow *row, int n);
} HdrLegalKernels;

/* Kernels that do the work of several passes in one. A back end may have none. */
typedef struct {
  bool loads_mask; /* the loads honour unused_bits, so they can read a picture's own memory */
  bool matrix_clips_gamut;
  bool knee_clamps_colours;
  /* Loads luma and co-sited chroma, whose row ends at sample `last`, and applies a matrix that is
   * from_ycbcr and clamps all components alike. */
  void (*load_rgb) (HdrTile *tile, const uint16_t *const codes[3], int n, int last,
      const HdrDequantizer dequantizers[3], const HdrMatrixStep *matrix);
  /* The same for `n` even pixels alone, whose luma lies `eighths` of the way to the row below. */
  void (*load_site_rgb) (HdrTile *tile, const uint16_t *const codes[3], const uint16_t *luma_below,
      int eighths, int n, const HdrDequantizer dequantizers[3], const HdrMatrixStep *matrix);
  /* Applies a pivoted matrix. Stores luma unless codes[0] is NULL, and the chroma of the tile's
   * first `n` pixels unless codes[1] is NULL. */
  void (*store_ycbcr) (uint16_t *const codes[3], const HdrTile *tile, int n,
      const HdrQuantizer quantizers[3], const HdrMatrixStep *matrix);
} HdrShortcuts;

typedef struct {
  HdrBackend backend;
  const char *name;
  HdrRowKernels row;
  HdrTileKernels tile;
  HdrLegalKernels legal;
  HdrHalvingKernels halving;
  HdrDoublingKernels doubling;
  HdrShortcuts shortcuts;
  HdrStepFunc steps[HDR_N_OPS];
  /* Optional. Sees a plan's steps once, and may change them in any way that keeps the result. */
  void (*prepare) (HdrStep *steps, int n_steps);
  HdrPieceLayout layouts[HDR_N_CURVE_KINDS]; /* with no pieces, the kernel needs no fit */
  /* Adds `n` pixels, any number up to HDR_TILE_PIXELS, of light that is not negative. */
  void (*total_light) (HdrLightTotals *totals, const float *const rgb[3], int n,
      const float weights[3], float threshold);
} HdrKernels;

/* NULL if this build or this processor does not have the back end. */
const HdrKernels *hdr_kernels_get (HdrBackend backend);
const char *hdr_backend_name (HdrBackend backend);
/* The back end that GST_HDR_BACKEND names, else the fastest. If the variable names one that cannot
 * run, this gives the fastest and sets `refused` to the variable's value; otherwise to NULL. */
const HdrKernels *hdr_kernels_choose (const char **refused);
