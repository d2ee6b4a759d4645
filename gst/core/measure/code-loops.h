/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The loops over rows of codes that find bars, black and frozen pictures. */
#pragma once

#include "kernels/loops.h"

typedef struct {
  int64_t sum;     /* of the absolute differences */
  int64_t net;     /* of the signed ones */
  int64_t n_large; /* differences above the limit */
} HdrCodeDifferences;

typedef struct {
  /* Adds the codes to `sums`, and returns their total. */
  uint32_t (*add_row) (uint32_t *sums, const uint16_t *codes, int n);
  /* Makes the first of the three rows the largest of them. */
  void (*take_largest) (uint16_t *const codes[3], int n);
  int (*count_outside) (const uint16_t *codes, uint16_t min, uint16_t max, int n);
  void (*compare) (
      HdrCodeDifferences *total, const uint16_t *a, const uint16_t *b, uint16_t limit, int n);
} HdrCodeLoops;

HDR_DECLARE_LOOPS (HdrCodeLoops, hdr_code_loops)
