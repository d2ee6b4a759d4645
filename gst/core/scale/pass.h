/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* One pass of a scaler: the components of a field, or of a progressive picture, that have the same
 * rows. It takes them from the input through a resampler to the output. */
#pragma once

#include "rows/packing.h"
#include "scale/samples.h"
#include "scale/scaler.h"

/* The planes that can be filtered are the three components, and these. */
#define HDR_LUMA_WEIGHT 3
#define HDR_CHROMA_WEIGHT 4

/* What one thread works with. The ends of `out` stay black, and are the side borders. */
typedef struct {
  HdrRow in, out, black;
  uint16_t *chroma_alpha;
} HdrScaleRows;

typedef struct {
  const HdrScalerSetup *setup;
  const HdrKernels *kernels;
  const HdrSampleLoops *loops;
  HdrSampleScale scales[3];

  HdrFrame in, out;
  HdrRowParts parts;
  const HdrResampler *resampler;
  int places[HDR_RESAMPLER_MAX_PLANES]; /* each plane's place in the resampler, or -1 */
  int top, bottom, height;              /* the output's rows between the borders, and all of them */
  const HdrScaleRows *rows;
} HdrScalePass;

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

void hdr_scale_pass_run (HdrScalePass *pass, int thread, int slice, int n_slices);
