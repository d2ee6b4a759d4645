/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Runs a plan over a picture for someone who only looks. */
#include <glib.h>

#include "convert/worker.h"

typedef struct {
  HdrEngine *engine;
  const HdrPlan *plan;
  const HdrFrame *frame;
  int row_step;
  HdrSpanFunc visit;
  void *user_data;
} Scan;

static void
scan_row (const Scan *scan, HdrWorker *worker, HdrSpan *seen)
{
  const int width = scan->frame->width;

  for (int x = 0; x < width; x += HDR_TILE_PIXELS) {
    const HdrTileSpan span = hdr_tile_span (x, width);
    const int n_done = hdr_reader_load (&worker->reader, &worker->tile, span);

    hdr_worker_run_steps (worker, scan->plan, n_done, scan->plan->n_steps, 2 * span.half);
    for (int c = 0; c < 3; c++) {
      seen->even[c] = worker->tile.plane[c];
      seen->odd[c] = worker->tile.plane[c] + span.half;
    }
    seen->x = x;
    seen->n_even = (span.width + 1) / 2;
    seen->n_odd = span.width / 2;
    scan->visit (seen, scan->user_data);
  }
}

static void
scan_slice (int index, int thread, void *user_data)
{
  const Scan *scan = user_data;
  const HdrSlice slice = hdr_slice_nth (scan->frame, index);
  const HdrFrame view = hdr_slice_view (scan->frame, slice);
  const int step = scan->row_step;
  HdrWorker *worker = &scan->engine->workers[thread];
  HdrSpan seen = { .slice = index, .thread = thread };

  hdr_reader_start (&worker->reader, scan->plan, &view, false);
  for (int y = (slice.first_row + step - 1) / step * step; y < slice.end_row; y += step) {
    worker->tile.prefetch.n_rows = 0;
    if (y + step < slice.end_row)
      hdr_prefetch_add_row (&worker->tile.prefetch, &view, y + step, step == 1);
    hdr_reader_seek (&worker->reader, y * HDR_QUARTERS);
    seen.y = scan->frame->scan == HDR_SCAN_INTERLEAVED ? 2 * y + slice.field : y;
    scan_row (scan, worker, &seen);
  }
}

void
hdr_engine_scan (HdrEngine *engine, const HdrPlan *plan, const HdrFrame *frame, int row_step,
    HdrSpanFunc visit, void *user_data)
{
  Scan scan = { engine, plan, frame, MAX (row_step, 1), visit, user_data };

  g_assert (frame->width <= engine->max_width);
  hdr_engine_run (engine, hdr_slice_count (frame), scan_slice, &scan);
}
