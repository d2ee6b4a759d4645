/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The pixels of a picture that are measured: every `row_step`th row of each field, counted from the
 * picture's top, as far as it lies in `area`. */
#pragma once

#include "picture/format.h"
#include "picture/rect.h"

typedef struct {
  HdrRect area;
  int row_step;
} HdrRegion;

static inline bool
hdr_frame_is_field (const HdrFrame *picture)
{
  return picture->scan == HDR_SCAN_TOP_FIELD || picture->scan == HDR_SCAN_BOTTOM_FIELD;
}

/* The height of the frame that the picture is, or is one field of. */
static inline int
hdr_frame_full_height (const HdrFrame *picture)
{
  return hdr_frame_is_field (picture) ? 2 * picture->height : picture->height;
}

/* The rows of `area` that belong to one field (0 is the top) of an interleaved frame, counted in
 * that field. There may be none. */
static inline HdrRect
hdr_rect_in_field (HdrRect area, int field)
{
  const int first = (area.y + 1 - field) / 2, end = (area.y + area.height + 1 - field) / 2;

  return (HdrRect){ area.x, first, area.width, end - first };
}

static inline int
hdr_rect_count_rows (HdrRect area, int row_step)
{
  return (area.y + area.height + row_step - 1) / row_step - (area.y + row_step - 1) / row_step;
}

static inline int64_t
hdr_region_count_pixels (const HdrRegion *region, const HdrFrame *frame)
{
  int64_t n_rows = 0;

  if (frame->scan != HDR_SCAN_INTERLEAVED)
    n_rows = hdr_rect_count_rows (region->area, region->row_step);
  else
    for (int field = 0; field < 2; field++)
      n_rows += hdr_rect_count_rows (hdr_rect_in_field (region->area, field), region->row_step);
  return n_rows * region->area.width;
}
