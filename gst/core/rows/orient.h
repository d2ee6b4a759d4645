/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Turns and mirrors a progressive picture, as the orientation tag of a clip asks. Luma and alpha
 * are exact. Transposed 4:2:2 becomes 4:4:4, and other formats stay as they are. */
#pragma once

#include "rows/stage.h"

/* The transposition comes first, and the flips are of its result. */
typedef struct {
  bool transposes, flips_x, flips_y;
} HdrOrientation;

static inline bool
hdr_orientation_is_upright (HdrOrientation orientation)
{
  return !orientation.transposes && !orientation.flips_x && !orientation.flips_y;
}

/* The frame that comes out, with no memory. Its format is stored in `format`. */
HdrFrame hdr_orient_shape (const HdrFrame *in, HdrOrientation orientation, HdrFormat *format);
/* It returns the source if there is nothing to do. A transposition is fast only from a source that
 * has memory, and in tall slices. */
HdrRowStage *hdr_orient_stage (HdrRowStage *source, HdrOrientation orientation);
