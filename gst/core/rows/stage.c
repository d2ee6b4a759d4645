/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "rows/stage.h"

#include <string.h>

void *
hdr_row_stage_new (HdrRowStage *source, size_t size, HdrPullFunc pull, const HdrFrame *shape)
{
  HdrRowStage *stage = memset (hdr_slice_alloc (source->slice, size), 0, size);

  *stage = (HdrRowStage){ pull, source, source->slice, source->kernels, *shape, .luma_lead = 1 };
  memset (stage->frame.data, 0, sizeof stage->frame.data);
  return stage;
}

void
hdr_pull_row (HdrRowStage *stage, HdrRowParts parts, int y, const HdrRow *row)
{
  if (parts & HDR_ROW_ALPHA && !stage->frame.format->has_alpha) {
    memset (row->codes[HDR_ALPHA], UINT8_MAX, stage->frame.width * sizeof (uint16_t));
    parts &= HDR_ROW_COLOR;
  }
  if (parts)
    stage->pull (stage, parts, y, row);
}

HdrRow
hdr_peek_row (HdrRowStage *stage, HdrRowParts parts, int y, const HdrRow *space)
{
  HdrRow row = *space;

  if (hdr_row_point_into (&row, &stage->frame, parts, y))
    parts &= HDR_ROW_ALPHA;
  hdr_pull_row (stage, parts, y, space);
  return row;
}

void
hdr_pull_pixels (HdrRowStage *stage, int y, const HdrRow *row)
{
  const HdrFrame *frame = &stage->frame;

  hdr_pull_row (stage, hdr_parts_with (frame->format, HDR_ROW_LUMA), y, row);
  if (frame->format->y_sub)
    hdr_pull_row (stage, HDR_ROW_CHROMA, MIN (y / 2, hdr_frame_plane_height (frame, 1) - 1), row);
}

static void
unpack_pull (HdrRowStage *stage, HdrRowParts parts, int y, const HdrRow *row)
{
  const int c = parts == HDR_ROW_CHROMA;

  /* hdr_repack_rows () asks for a row in the very place where it lies. */
  if (parts & HDR_ROW_COLOR && row->codes[c] == hdr_row_in_place (&stage->frame, c, y))
    parts &= HDR_ROW_ALPHA;
  hdr_row_unpack (stage->kernels, &stage->frame, y, parts, row);
}

HdrRowStage *
hdr_unpack_stage (HdrSlice *slice, const HdrKernels *kernels, const HdrFrame *picture)
{
  HdrRowStage *stage = hdr_slice_alloc (slice, sizeof *stage);

  *stage = (HdrRowStage){ unpack_pull, NULL, slice, kernels, hdr_slice_view (slice, picture),
    .luma_lead = HDR_PLANE_BY_PLANE };
  return stage;
}
