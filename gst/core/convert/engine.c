/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "convert/engine.h"

#include <glib.h>

#include "rows/pool.h"
#include "convert/worker.h"

HdrEngine *
hdr_engine_new (int max_width, int n_threads)
{
  HdrEngine *engine = g_new0 (HdrEngine, 1);

  engine->max_width = max_width;
  engine->n_threads =
      MIN (n_threads > 0 ? n_threads : (int) g_get_num_processors (), HDR_MAX_THREADS);
  engine->workers = g_aligned_alloc0 (engine->n_threads, sizeof (HdrWorker), HDR_ALIGN);
  for (int i = 0; i < engine->n_threads; i++) {
    hdr_reader_init (&engine->workers[i].reader, max_width);
    hdr_writer_init (&engine->workers[i].writer, max_width);
  }
  hdr_pool_hold (engine->n_threads - 1);
  return engine;
}

void
hdr_engine_free (HdrEngine *engine)
{
  if (!engine)
    return;
  hdr_pool_release ();
  for (int i = 0; i < engine->n_threads; i++) {
    hdr_reader_clear (&engine->workers[i].reader);
    hdr_writer_clear (&engine->workers[i].writer);
  }
  g_aligned_free (engine->workers);
  g_free (engine);
}

int
hdr_engine_n_threads (const HdrEngine *engine)
{
  return engine->n_threads;
}

size_t
hdr_engine_memory (const HdrEngine *engine)
{
  const size_t each = sizeof (HdrWorker) + hdr_reader_memory (engine->max_width) +
      hdr_writer_memory (engine->max_width);

  return sizeof *engine + engine->n_threads * each;
}

void
hdr_engine_run (HdrEngine *engine, int n_tasks, HdrTaskFunc run, void *user_data)
{
  hdr_pool_run (engine->n_threads - 1, n_tasks, run, user_data);
}

static int
field_height (const HdrFrame *frame, int field)
{
  if (frame->scan == HDR_SCAN_INTERLEAVED)
    return (frame->height + 1 - field) / 2;
  return field == 0 ? frame->height : 0;
}

static int
slices_in_field (const HdrFrame *frame, int field)
{
  return (field_height (frame, field) + HDR_SLICE_ROWS - 1) / HDR_SLICE_ROWS;
}

int
hdr_slice_count (const HdrFrame *frame)
{
  return slices_in_field (frame, 0) + slices_in_field (frame, 1);
}

HdrSlice
hdr_slice_nth (const HdrFrame *frame, int index)
{
  const int field = index >= slices_in_field (frame, 0);
  const int first = (index - field * slices_in_field (frame, 0)) * HDR_SLICE_ROWS;

  return (HdrSlice){ field, first, MIN (first + HDR_SLICE_ROWS, field_height (frame, field)) };
}

HdrFrame
hdr_slice_view (const HdrFrame *frame, HdrSlice slice)
{
  return frame->scan == HDR_SCAN_INTERLEAVED ? hdr_frame_field (frame, slice.field) : *frame;
}
