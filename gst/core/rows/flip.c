/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "rows/flip.h"

#include "rows/loops.h"
#include "rows/parts.h"
#include "rows/window.h"

typedef struct {
  HdrRowStage stage;
  int side;            /* of the source's neighbour that a chroma sample is averaged with, or 0 */
  HdrRow space;        /* for x */
  HdrRowWindow window; /* for y */
} Flipper;

/* Co-sited chroma is symmetric in an odd number of pixels, and centred chroma in an even number. */
static int
find_side (int n_pixels, bool is_subsampled, bool is_centered)
{
  if (!is_subsampled || is_centered == (n_pixels % 2 == 0))
    return 0;
  return is_centered ? -1 : 1;
}

static void
flip_x_pull (HdrRowStage *stage, HdrRowParts parts, int y, const HdrRow *row)
{
  const Flipper *self = (Flipper *) stage;
  const HdrRow in = hdr_peek_row (stage->source, parts, y, &self->space);

  FOR_EACH_PART (c, parts)
    hdr_row_loops_for (stage->kernels)
        ->reverse (row->codes[c], in.codes[c], hdr_part_of (c) == HDR_ROW_CHROMA ? self->side : 0,
            hdr_component_width (&stage->frame, c), hdr_used_bits (stage->frame.format, c));
}

static void
flip_y_pull (HdrRowStage *stage, HdrRowParts parts, int y, const HdrRow *row)
{
  Flipper *self = (Flipper *) stage;
  const int last = hdr_frame_plane_height (&stage->frame, parts == HDR_ROW_CHROMA) - 1;

  if (parts != HDR_ROW_CHROMA || self->side == 0) {
    hdr_pull_row (stage->source, parts, last - y, row);
    return;
  }

  const HdrRow *own = hdr_row_window_get (&self->window, parts, last - y);
  const HdrRow *other =
      hdr_row_window_get (&self->window, parts, CLAMP (last - y + self->side, 0, last));

  FOR_EACH_COMPONENT (c, parts)
    hdr_row_loops_for (stage->kernels)
        ->mix (row->codes[c], own->codes[c], other->codes[c], HDR_EIGHTHS / 2,
            hdr_component_width (&stage->frame, c));
}

HdrRowStage *
hdr_flip_x_stage (HdrRowStage *source)
{
  const HdrFrame *in = &source->frame;
  Flipper *self = hdr_row_stage_new (source, sizeof *self, flip_x_pull, in);

  self->stage.needs_no_margins = true;
  self->stage.luma_lead = source->luma_lead;
  self->side = find_side (in->width, in->format->x_sub, in->siting.x_centered);
  self->space = hdr_slice_alloc_row (source->slice, in);
  return &self->stage;
}

HdrRowStage *
hdr_flip_y_stage (HdrRowStage *source)
{
  const HdrFrame *in = &source->frame;
  Flipper *self = hdr_row_stage_new (source, sizeof *self, flip_y_pull, in);

  self->stage.frame.chroma_height = 0;
  self->stage.needs_no_margins = source->needs_no_margins;
  self->stage.luma_lead = source->luma_lead;
  self->side = find_side (in->height, in->format->y_sub, in->siting.y_centered);
  hdr_row_window_init (&self->window, source, 2);
  return &self->stage;
}
