/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "interlace/prefilter.h"

#include "rows/window.h"

/* Each slice unpacks the rows around it as well, so slices are few. */
#define SLICES_PER_THREAD 4

typedef struct {
  HdrRowStage stage;
  HdrInterlaceMode mode;
  HdrQuantization codes;
  HdrRowWindow windows[HDR_TAPS_FRAMES];
} Prefilter;

static int
frames_read (HdrInterlaceMode mode)
{
  return mode == HDR_INTERLACE_VERTICAL ? 1 : HDR_TAPS_FRAMES;
}

/* Interlacing deals the rows of 4:2:0 chroma to the fields in turn, so they get the same filter. */
static void
prefilter_pull (HdrRowStage *stage, HdrRowParts parts, int y, const HdrRow *row)
{
  Prefilter *self = (Prefilter *) stage;
  const int height = hdr_frame_plane_height (&stage->frame, parts == HDR_ROW_CHROMA);
  const int n_frames = frames_read (self->mode);
  HdrTapsInput in = { .min = (uint16_t) self->codes.min, .max = (uint16_t) self->codes.max };
  const HdrRowParts color = hdr_parts_with (stage->frame.format, parts & HDR_ROW_COLOR);
  const HdrRow *rows[HDR_TAPS_FRAMES][HDR_TAPS_ROWS];

  hdr_pull_row (stage->source, parts & HDR_ROW_ALPHA, y, row);
  if (!(parts & HDR_ROW_COLOR))
    return;
  for (int i = 0; i < HDR_TAPS_ROWS; i++)
    for (int frame = 0, from = hdr_taps_reflect (y + i - HDR_TAPS_REACH, height); frame < n_frames;
         frame++)
      rows[frame][i] = hdr_row_window_get (&self->windows[frame], color, from);
  FOR_EACH_COMPONENT (c, color) {
    for (int frame = 0; frame < n_frames; frame++)
      for (int i = 0; i < HDR_TAPS_ROWS; i++)
        in.rows[frame][i] = rows[frame][i]->codes[c];
    hdr_taps_for (stage->kernels)
        ->filter_row (row->codes[c], &in, self->mode, hdr_component_width (&stage->frame, c));
  }
}

HdrRowStage *
hdr_prefilter_stage (
    HdrRowStage *const sources[HDR_TAPS_FRAMES], HdrInterlaceMode mode, HdrRange range)
{
  HdrRowStage *now = sources[HDR_TAPS_NOW];
  Prefilter *self = hdr_row_stage_new (now, sizeof *self, prefilter_pull, &now->frame);

  self->stage.needs_no_margins = true;
  self->stage.luma_lead = now->luma_lead;
  self->mode = mode;
  self->codes = hdr_quantization (now->frame.format->depth, range, false);
  for (int frame = 0; frame < frames_read (mode); frame++)
    hdr_row_window_init (&self->windows[frame], sources[frame], HDR_WINDOW_MAX_ROWS);
  return &self->stage;
}

/* Every column gets the same filter, so the likes of Y210 and UYVY need no sorting into components,
 * which would cost more than the filter. Each of their rows is read as if it were three planar
 * ones, in the format that this puts in `planar`. */
static HdrFrame
fastest_view (const HdrFrame *frame, HdrFormat *planar)
{
  const ptrdiff_t quarter = (ptrdiff_t) hdr_format_row_bytes (frame->format, 0, frame->width) / 4;
  uint8_t *const row = frame->data[0];

  if (frame->format->components[0].step != 2)
    return *frame;
  *planar = *frame->format;
  for (int c = 0; c < 3; c++)
    planar->components[c] = (HdrComponent){ .plane = c, .step = 1 };
  return (HdrFrame){ planar, 2 * hdr_format_chroma_width (planar, frame->width), frame->height,
    { row, row + 2 * quarter, row + 3 * quarter },
    { frame->stride[0], frame->stride[0], frame->stride[0] } };
}

typedef struct {
  const HdrKernels *kernels;
  const HdrPrefilterJob *job;
} Work;

static void
filter_slice (HdrSlice *slice, void *user_data)
{
  const Work *work = user_data;
  const HdrPrefilterJob *job = work->job;
  HdrRowStage *sources[HDR_TAPS_FRAMES] = { NULL };
  HdrFormat planar;
  const HdrFrame out = fastest_view (job->out, &planar);

  for (int frame = 0; frame < frames_read (job->mode); frame++) {
    const HdrFrame in = fastest_view (job->in[frame], &planar);

    sources[frame] = hdr_unpack_stage (slice, work->kernels, &in);
  }
  hdr_pack_rows (hdr_prefilter_stage (sources, job->mode, job->range), &out);
}

void
hdr_prefilter_picture (HdrEngine *engine, const HdrKernels *kernels, const HdrPrefilterJob *job)
{
  hdr_engine_run (engine, (HdrSlicing){ job->out->height, HDR_SLICE_ROWS / 2, SLICES_PER_THREAD },
      filter_slice, &(Work){ kernels, job });
}
