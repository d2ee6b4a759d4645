/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What one of an engine's threads works with, and how a picture is cut into slices. */
#pragma once

#include "convert/engine.h"
#include "convert/writer.h"

typedef struct {
  HdrTile tile;
  HdrReader reader;
  HdrWriter writer;
} HdrWorker;

struct HdrEngine {
  int max_width, n_threads;
  HdrWorker *workers;
};

/* Rows of a progressive picture, or of one of a frame's fields. */
typedef struct {
  int field;
  int first_row, end_row;
} HdrSlice;

int hdr_slice_count (const HdrFrame *frame);
HdrSlice hdr_slice_nth (const HdrFrame *frame, int index);
/* The picture whose rows the slice counts. */
HdrFrame hdr_slice_view (const HdrFrame *frame, HdrSlice slice);

/* Runs steps `first` to `end` - 1 of a plan on `n` pixels of the tile. */
static inline void
hdr_worker_run_steps (HdrWorker *worker, const HdrPlan *plan, int first, int end, int n)
{
  HdrTile *tile = &worker->tile;

  hdr_prefetch_next_tile (&tile->prefetch);
  for (int i = first; i < end; i++)
    plan->steps[i].run (&plan->steps[i], tile, n);
  hdr_prefetch_finish_tile (&tile->prefetch);
}
