/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* For stages that treat alpha as a fourth component. */
#pragma once

#include "rows/packing.h"

static inline HdrRowParts
hdr_part_of (int c)
{
  return c == 0 ? HDR_ROW_LUMA : c == HDR_ALPHA ? HDR_ROW_ALPHA : HDR_ROW_CHROMA;
}

/* Like FOR_EACH_COMPONENT (), with alpha. */
#define FOR_EACH_PART(c, parts)                                                                    \
  for (int c = 0; c <= HDR_ALPHA; c++)                                                             \
    if (hdr_part_of (c) & (parts))

/* The bits that count in a code of component `c`. A row that is read in place may have others. */
static inline uint16_t
hdr_used_bits (const HdrFormat *format, int c)
{
  return c == HDR_ALPHA ? UINT16_MAX : (1 << format->depth) - 1;
}

/* The number of rows of component `c`. */
static inline int
hdr_component_height (const HdrFrame *frame, int c)
{
  return hdr_frame_plane_height (frame, hdr_part_of (c) == HDR_ROW_CHROMA);
}
