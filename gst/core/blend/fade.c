/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "blend/fade.h"

#include "blend/loops.h"
#include "rows/stage.h"

typedef struct {
  const HdrKernels *kernels;
  const HdrFrame *picture;
  HdrMix mix;
} Job;

typedef struct {
  HdrRowStage stage;
  const HdrMix *mix;
} Fader;

static void
fader_pull (HdrRowStage *stage, HdrRowParts parts, int y, const HdrRow *row)
{
  hdr_pull_row (stage->source, parts, y, row);
  FOR_EACH_COMPONENT (c, parts)
    hdr_blend_loops_for (stage->kernels)
        ->fade (row->codes[c], c, hdr_component_width (&stage->frame, c), ((Fader *) stage)->mix);
}

static void
fade_slice (HdrSlice *slice, void *user_data)
{
  const Job *job = user_data;
  HdrRowStage *rows = hdr_unpack_stage (slice, job->kernels, job->picture);
  Fader *fader = hdr_row_stage_new (rows, sizeof *fader, fader_pull, &rows->frame);

  fader->mix = &job->mix;
  hdr_repack_rows (&fader->stage, job->picture);
}

void
hdr_fade_picture (HdrEngine *engine, const HdrKernels *kernels, const HdrFrame *picture,
    HdrRange range, double amount)
{
  Job job = { kernels, picture, hdr_mix_for ((HdrCoding){ picture->format, range }, amount) };

  hdr_engine_run (engine, hdr_frame_slicing (picture), fade_slice, &job);
}
