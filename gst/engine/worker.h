/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What one of an engine's threads works with, and how a picture is cut into slices. */
#pragma once

#include "engine/engine.h"
#include "engine/prefetch.h"
#include "engine/writer.h"

typedef struct {
  HdrTile tile;
  HdrReader reader;
  HdrWriter writer;
  HdrPrefetch prefetch;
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

/* Spreads the prefetching of what has been added over the kernels of one row. */
static inline void
hdr_worker_pace (HdrWorker *worker, const HdrPlan *plan, int width)
{
  const int n_tiles = (width + HDR_TILE_PIXELS - 1) / HDR_TILE_PIXELS;

  hdr_prefetch_spread (&worker->prefetch, n_tiles * (plan->n_steps + 1));
}

static inline void
hdr_worker_run_steps (HdrWorker *worker, const HdrPlan *plan, int n)
{
  for (int i = 0; i < plan->n_steps; i++) {
    hdr_prefetch_step (&worker->prefetch);
    plan->kernels->steps[plan->steps[i].op](&plan->steps[i], &worker->tile, n);
  }
  hdr_prefetch_step (&worker->prefetch);
}
