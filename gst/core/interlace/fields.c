/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "interlace/fields.h"

#include "interlace/prefilter.h"

/* Row y is the source's row y step + first, or the nearest that there is. */
typedef struct {
  HdrRowStage stage;
  int step, first;
} Picker;

static void
picker_pull (HdrRowStage *stage, HdrRowParts parts, int y, const HdrRow *row)
{
  const Picker *self = (Picker *) stage;
  const int last = hdr_frame_plane_height (&stage->source->frame, parts == HDR_ROW_CHROMA) - 1;

  hdr_pull_row (stage->source, parts, CLAMP (y * self->step + self->first, 0, last), row);
}

static HdrRowStage *
pick_rows (HdrRowStage *source, const HdrFrame *shape, int step, int first)
{
  Picker *self = hdr_row_stage_new (source, sizeof *self, picker_pull, shape);

  self->stage.needs_no_margins = source->needs_no_margins;
  self->stage.luma_lead = source->luma_lead;
  self->step = step;
  self->first = first;
  return &self->stage;
}

HdrFrame
hdr_field_shape (const HdrFrame *frame, int field)
{
  return (HdrFrame){ frame->format, frame->width, MAX ((frame->height + 1 - field) / 2, 1),
    .scan = field == 0 ? HDR_SCAN_TOP_FIELD : HDR_SCAN_BOTTOM_FIELD, .siting = frame->siting,
    .chroma_height = MAX ((hdr_frame_plane_height (frame, 1) + 1 - field) / 2, 1),
    .is_premultiplied = frame->is_premultiplied };
}

HdrRowStage *
hdr_interlace_stage (HdrRowStage *source, int field, HdrRange range)
{
  HdrRowStage *const sources[HDR_TAPS_FRAMES] = { source };
  const HdrFrame shape = hdr_field_shape (&source->frame, field);

  return pick_rows (hdr_prefilter_stage (sources, HDR_INTERLACE_VERTICAL, range), &shape, 2, field);
}

HdrRowStage *
hdr_swap_field_stage (HdrRowStage *source, const HdrFrame *shape, int direction)
{
  const int field = shape->scan == HDR_SCAN_BOTTOM_FIELD;

  /* Line 2y + field comes from line 2y + field - direction, which is in the other field. */
  return pick_rows (source, shape, 1, field - (direction > 0));
}
