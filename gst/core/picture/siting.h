/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Where 4:2:0 chroma lies between the rows of luma. */
#pragma once

#include "picture/format.h"

/* Vertical positions are counted in quarters of a row. */
#define HDR_QUARTERS 4

/* How many quarters below an even row its chroma lies, from 0 to 3. The frame is progressive or one
 * field, and a field's chroma stays where it is in the whole frame. */
static inline int
hdr_chroma_offset (const HdrFrame *frame)
{
  if (frame->scan == HDR_SCAN_TOP_FIELD)
    return frame->siting.y_centered ? 1 : 0;
  if (frame->scan == HDR_SCAN_BOTTOM_FIELD)
    return frame->siting.y_centered ? 3 : 2;
  return frame->siting.y_centered ? 2 : 0;
}
