/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "rows/crop.h"

#include <glib.h>
#include <string.h>

#include "rows/parts.h"

static int
pixels_in_group (const HdrFormat *format)
{
  if (format->packing == HDR_PACKING_V210)
    return 6;
  return hdr_format_n_planes (format) == 1 ? 1 << format->x_sub : 1;
}

bool
hdr_frame_crop (const HdrFrame *whole, int x, int y, HdrFrame *part)
{
  const HdrFormat *format = whole->format;

  *part = *whole;
  part->width -= x;
  part->height -= y;
  if (y > 0)
    part->chroma_height = 0;
  for (int plane = 0; plane < hdr_format_n_planes (format); plane++) {
    const bool is_chroma = hdr_format_plane_is_chroma (format, plane);
    const int before = is_chroma ? x >> format->x_sub << format->x_sub : x;

    part->data[plane] += (is_chroma ? y >> format->y_sub : y) * whole->stride[plane] +
        (ptrdiff_t) hdr_format_row_bytes (format, plane, before);
  }
  return x % pixels_in_group (format) == 0;
}

HdrFrame
hdr_frame_columns (const HdrFrame *frame, int start, int end, int *origin)
{
  const int group = MAX (pixels_in_group (frame->format), 1 << frame->format->x_sub);
  HdrFrame view;

  *origin = start - start % group;
  hdr_frame_crop (frame, *origin, 0, &view);
  view.width = MIN ((end + group - 1) / group * group, frame->width) - *origin;
  return view;
}

/* Only packed 4:2:2 comes here, which has no alpha. */
static void
copy_rows (const HdrFrame *whole, int x, int y, const HdrFrame *part, bool is_inwards)
{
  const HdrKernels *kernels = hdr_kernels_choose (NULL);
  HdrRow row = hdr_row_alloc (whole->width), own = hdr_row_alloc (part->width);

  for (int i = 0; i < part->height; i++) {
    hdr_row_unpack (kernels, whole, y + i, HDR_ROW_COLOR, &row);
    if (is_inwards)
      hdr_row_unpack (kernels, part, i, HDR_ROW_COLOR, &own);
    for (int c = 0; c < 3; c++) {
      uint16_t *within = row.codes[c] + (c == 0 ? x : x / 2);
      const size_t size = (c == 0 ? part->width : (part->width + 1) / 2) * sizeof *within;

      memcpy (is_inwards ? within : own.codes[c], is_inwards ? own.codes[c] : within, size);
    }
    if (is_inwards)
      hdr_row_pack (kernels, whole, y + i, HDR_ROW_COLOR, &row);
    else
      hdr_row_pack (kernels, part, i, HDR_ROW_COLOR, &own);
  }
  hdr_row_free (&row);
  hdr_row_free (&own);
}

void
hdr_frame_copy_out (const HdrFrame *whole, int x, int y, const HdrFrame *part)
{
  copy_rows (whole, x, y, part, false);
}

void
hdr_frame_copy_in (const HdrFrame *whole, int x, int y, const HdrFrame *part)
{
  copy_rows (whole, x, y, part, true);
}

typedef struct {
  HdrRowStage stage;
  int x, y;
  HdrRow whole;
} Cropper;

static void
cropper_pull (HdrRowStage *stage, HdrRowParts parts, int y, const HdrRow *row)
{
  const Cropper *self = (Cropper *) stage;
  const HdrFormat *format = stage->frame.format;
  const int top = parts == HDR_ROW_CHROMA ? self->y >> format->y_sub : self->y;

  hdr_pull_row (stage->source, parts, top + y, &self->whole);
  FOR_EACH_PART (c, parts)
    memcpy (row->codes[c],
        self->whole.codes[c] +
            (hdr_part_of (c) == HDR_ROW_CHROMA ? self->x >> format->x_sub : self->x),
        hdr_component_width (&stage->frame, c) * sizeof (uint16_t));
}

HdrRowStage *
hdr_crop_stage (HdrRowStage *source, HdrRect part)
{
  HdrFrame shape = source->frame;

  if (part.width == shape.width && part.height == shape.height)
    return source;

  const bool is_view = shape.data[0] && hdr_frame_crop (&source->frame, part.x, part.y, &shape);

  shape.width = part.width;
  shape.height = part.height;
  shape.chroma_height = 0;
  if (is_view)
    return hdr_unpack_stage (source->slice, source->kernels, &shape);

  Cropper *self = hdr_row_stage_new (source, sizeof *self, cropper_pull, &shape);

  self->stage.needs_no_margins = true;
  self->stage.luma_lead = source->luma_lead;
  self->x = part.x;
  self->y = part.y;
  self->whole = hdr_slice_alloc_row (source->slice, &source->frame);
  return &self->stage;
}
