/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "rows/upsample.h"

#include "picture/siting.h"
#include "rows/loops.h"
#include "rows/window.h"

typedef struct {
  HdrRowStage stage;
  HdrFormat format;
  HdrRowWindow window;
} Upsampler;

static void
upsampler_pull (HdrRowStage *stage, HdrRowParts parts, int y, const HdrRow *row)
{
  Upsampler *self = (Upsampler *) stage;
  const HdrFrame *in = &stage->source->frame;

  hdr_pull_row (stage->source, parts & ~HDR_ROW_CHROMA, y, row);
  if (!(parts & HDR_ROW_CHROMA))
    return;

  /* A quarter of a row of luma is an eighth of a row of chroma. */
  const int last = hdr_frame_plane_height (in, 1) - 1;
  const int position = CLAMP (y * HDR_QUARTERS - hdr_chroma_offset (in), 0, last * HDR_EIGHTHS);
  const int j = position / HDR_EIGHTHS, eighths = position % HDR_EIGHTHS;
  const HdrRow *above = hdr_row_window_get (&self->window, HDR_ROW_CHROMA, j);
  const HdrRow *below = hdr_row_window_get (&self->window, HDR_ROW_CHROMA, j + (eighths > 0));

  FOR_EACH_COMPONENT (c, HDR_ROW_CHROMA)
    hdr_row_loops_for (stage->kernels)
        ->mix (
            row->codes[c], above->codes[c], below->codes[c], eighths, hdr_component_width (in, c));
}

HdrRowStage *
hdr_upsample_stage (HdrRowStage *source)
{
  const HdrFormat *format = source->frame.format;

  if (!format->y_sub)
    return source;

  Upsampler *self = hdr_row_stage_new (source, sizeof *self, upsampler_pull, &source->frame);

  self->format = hdr_format_planar (format, format->x_sub, 0);
  self->stage.frame.format = &self->format;
  self->stage.frame.chroma_height = 0;
  self->stage.needs_no_margins = source->needs_no_margins;
  hdr_row_window_init (&self->window, source, 2);
  return &self->stage;
}
