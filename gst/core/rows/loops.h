/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The inner loops of the stages that move samples about. None writes beyond its `n` codes. */
#pragma once

#include <stdint.h>

#include "kernels/loops.h"

#define HDR_EIGHTHS 8
#define HDR_TRANSPOSE_ROWS 8
#define HDR_TRANSPOSE_MAX_COLUMNS 64

typedef struct {
  /* Goes this many eighths of the way from `a` to `b`, and rounds. */
  void (*mix) (uint16_t *out, const uint16_t *a, const uint16_t *b, int eighths, int n);
  /* With a `side` of -1 or 1, each code is averaged with its neighbour on that side in `in`. */
  void (*reverse) (uint16_t *out, const uint16_t *in, int side, int n, uint16_t used_bits);
  /* Column x of the rows goes to `out + x * stride`. */
  void (*transpose) (uint16_t *out, ptrdiff_t stride,
      const uint16_t *const rows[HDR_TRANSPOSE_ROWS], int n, uint16_t used_bits);
} HdrRowLoops;

HDR_DECLARE_LOOPS (HdrRowLoops, hdr_row_loops)
