/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* One pass of a scaler: the components of a field, or of a progressive picture, that have the same
 * rows. It takes them from the source through a resampler to the rows of a stage. */
#pragma once

#include "scale/scaler.h"

/* The planes that can be filtered are the three components, and these. */
#define HDR_LUMA_WEIGHT 3
#define HDR_CHROMA_WEIGHT 4

typedef struct {
  HdrFrame out;
  HdrRowParts parts;
  HdrResampler *resampler;
  HdrAxis luma_x, chroma_x, y;          /* that the resampler was made for */
  int places[HDR_RESAMPLER_MAX_PLANES]; /* each plane's place in the resampler, or -1 */
  int top, bottom;                      /* the output's rows between the borders */
  /* In place of a resampler, the taps of twofold.h: across luma and chroma, and down. */
  HdrTwofoldTaps x_taps[2][2], y_taps[2];
} HdrScalePass;

struct HdrScaler {
  HdrScalerSetup setup;
  const HdrKernels *kernels;
  int n_threads;
  bool is_twofold;
  /* For each scan, the rows of luma and those of 4:2:0 chroma. */
  HdrScalePass passes[HDR_SCAN_BOTTOM_FIELD + 1][2];
};

/* The filters do not ignore a word's unused bits, so they cannot read such a picture where it lies.
 * A source that sets them does so all over. */
static inline bool
hdr_has_stray_bits (const HdrFrame *frame, int c)
{
  const uint16_t *row = hdr_row_in_place (frame, c, 0);
  uint16_t bits = 0;

  for (int x = 0, n = hdr_component_width (frame, c); x < n; x++)
    bits |= row[x];
  return bits >> frame->format->depth != 0;
}

/* The plane that holds the alpha of component `c`. */
static inline int
hdr_scale_weight_of (const HdrFormat *format, int c)
{
  return c > 0 && format->x_sub ? HDR_CHROMA_WEIGHT : HDR_LUMA_WEIGHT;
}

/* How many samples of a plane go with that many pixels. */
static inline int
hdr_scale_width_of (const HdrFormat *format, int plane, int pixels)
{
  return plane == 0 || plane == HDR_LUMA_WEIGHT ? pixels : hdr_format_chroma_width (format, pixels);
}
