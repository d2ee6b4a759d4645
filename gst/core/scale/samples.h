/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Between a row of codes and the samples that are filtered. */
#pragma once

#include "kernels/loops.h"

/* sample = (code << shift) + offset, and back with rounding, clamped to min..max. */
typedef struct {
  uint16_t shift, offset;
  uint16_t min, max;
  uint16_t black; /* as a code; for chroma, that of grey */
} HdrSampleScale;

typedef struct {
  /* In place. */
  void (*widen) (uint16_t *codes, int n, const HdrSampleScale *scale);
  void (*narrow) (uint16_t *codes, const uint16_t *samples, int n, const HdrSampleScale *scale);

  /* With alpha the samples are floats, and each is the code less black, times its weight. */
  void (*load_weights) (float *weights, const uint16_t *alpha, int n);
  /* `weights` is NULL for codes that are premultiplied. */
  void (*load) (float *samples, const uint16_t *codes, const float *weights, int n,
      const HdrSampleScale *scale);
  void (*store_alpha) (uint16_t *alpha, const float *weights, int n);
  /* Turns filtered weights into the gains that store () needs. */
  void (*find_gains) (float *gains, const float *weights, int n, bool is_premultiplied);
  void (*store) (uint16_t *codes, const float *samples, const float *gains, int n,
      const HdrSampleScale *scale);
} HdrSampleLoops;

HDR_DECLARE_LOOPS (HdrSampleLoops, hdr_sample_loops)
