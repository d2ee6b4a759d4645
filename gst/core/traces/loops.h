/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The inner loops of the scope's picture, traces and stripes. */
#pragma once

#include <stdint.h>

#include "kernels/loops.h"

#define HDR_WORD_ROWS 4

/* Only the bits in a row's mask count. */
typedef struct {
  const uint16_t *words[HDR_WORD_ROWS];
  uint16_t masks[HDR_WORD_ROWS];
} HdrWordRows;

/* A value is clamped to min..max, and lies in row `zero - scale * value` of a density. */
typedef struct {
  float min, max, scale, zero;
  int32_t width, height;
} HdrLevelPlacing;

/* Three components give x and y in a density: the last of each four numbers is an offset. */
typedef struct {
  float x[4], y[4];
  float x_spread, y_spread; /* times the dither */
  int32_t width, height;
} HdrVectorPlacing;

/* Light gives x = dot (u) / dot (sum) + x_zero, and likewise y, if its luminance is over `floor`.
 */
typedef struct {
  float u[3], v[3], sum[3], luminance[3];
  float x_zero, y_zero, floor;
  int32_t width, height;
} HdrChromaticityPlacing;

/* Light is outside if its luminance is over `floor`, and after the matrix a component is below
 * -(slack * largest + floor). */
typedef struct {
  float matrix[3][3], luminance[3];
  float slack, floor;
} HdrGamutTest;

typedef enum {
  HDR_EXCESS_PEAK = 1 << 0,
  HDR_EXCESS_GAMUT = 1 << 1,
} HdrExcessMark;

/* A pair of pixels has the marks of the even one, and those of the odd one this much higher. */
#define HDR_EXCESS_ODD_SHIFT 2

/* After the matrix, no component may be above `peak`, or below -(slack * largest + floor). */
typedef struct {
  float matrix[3][3];
  float peak, slack, floor;
} HdrExcessTest;

typedef struct {
  /* Adds the rows to `sums`, or starts them. */
  void (*add_rows) (uint32_t *sums, const HdrWordRows *rows, bool is_first, int n);
  /* out[i] = gain (sums[i] + ... + sums[i + taps - 1]), rounded. */
  void (*box_filter) (uint16_t *out, const uint32_t *sums, int taps, float gain, int n);

  /* The weighted sum of three rows of codes, rounded. */
  void (*luma) (uint16_t *out, uint16_t *const rgb[3], const float weights[3], int n);
  void (*widen_envelope) (uint16_t *min, uint16_t *max, const uint16_t *codes, int n);
  /* Widens min..max to hold both `a` and `b`. */
  void (*widen_by_pairs) (float *min, float *max, const float *a, const float *b, int n);
  /* These three give the cells of an HdrDensity. */
  void (*place_levels) (int32_t *cells, const float *values, const int32_t *columns,
      const HdrLevelPlacing *placing, int n);
  /* Reads n + 1 values of `dither`. */
  void (*place_vectors) (int32_t *cells, const uint16_t *const codes[3], const float *dither,
      const HdrVectorPlacing *placing, int n);
  void (*place_chromaticities) (
      int32_t *cells, const float *const rgb[3], const HdrChromaticityPlacing *placing, int n);
  int (*count_outside_gamut) (const float *const rgb[3], const HdrGamutTest *test, int n);
  /* `n` pairs, at most HDR_TILE_PIXELS / 2. */
  void (*mark_excess) (uint8_t *marks, const float *const even[3], const float *const odd[3],
      const HdrExcessTest *test, int n);
  /* Adds the pixels of `n` pairs that have each of the two marks. */
  void (*count_marks) (int counts[2], const uint8_t *marks, int n);
  /* Stripes the marked pixels in `stripes[0]` for peak and `stripes[1]` for gamut. Between stripes
   * they are dimmed and tinted, so that a speck shows wherever it falls. */
  void (*stripe_marks) (uint32_t *pixels, const uint8_t *marks, const uint32_t *const stripes[2],
      const uint32_t tints[2], int n);
  /* Where the weighted sum of little-endian codes is `level` or more, a pixel takes the colour of
   * `stripes`, or is dimmed if that is 0. Returns how many there were. */
  int (*stripe_from_level) (uint32_t *pixels, const uint32_t *stripes,
      const uint16_t *const codes[3], const float weights[3], float level, int n);
  /* Each byte becomes the greater of the two. */
  void (*lighten) (uint8_t *bytes, const uint8_t *other, int n);
} HdrScopeLoops;

HDR_DECLARE_LOOPS (HdrScopeLoops, hdr_scope_loops)
