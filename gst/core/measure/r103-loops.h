/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The inner loops of R 103's filters and test. */
#pragma once

#include <stdint.h>

#include "kernels/loops.h"

/* Samples that the horizontal filter of R 103 reads on each side. */
#define HDR_R103_REACH 3
#define HDR_R103_FILTER_GAIN 16

/* Component 0 is tested as it is, and so is each row of the matrix times the pixel. */
typedef struct {
  float matrix[3][3];
  float min, max;
} HdrR103Test;

typedef struct {
  /* The weighted sum of three rows of codes, less `zero`. */
  void (*mix_rows) (
      float *out, const uint16_t *const rows[3], const float weights[3], float zero, int n);
  /* Makes 2n samples of n. Even ones take `before` of in[i - 1], odd ones `after` of in[i + 1]. */
  void (*upsample) (float *out, const float *in, float before, float after, int n);
  /* Filters the rows horizontally, and counts the pixels that fail. */
  int (*count_outside) (float *const rows[3], const HdrR103Test *test, int n);
} HdrR103Loops;

HDR_DECLARE_LOOPS (HdrR103Loops, hdr_r103_loops)
