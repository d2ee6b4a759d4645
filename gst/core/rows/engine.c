/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "rows/engine.h"

typedef struct {
  void *memory;
  size_t size;
} Block;

typedef struct {
  HdrTile tile;
  GArray *blocks; /* in the order in which a slice asks for them */
} Thread;

struct HdrEngine {
  int n_threads;
  Thread *threads;
};

typedef struct {
  HdrEngine *engine;
  HdrSlicing slicing;
  HdrSliceFunc func;
  void *user_data;
} Run;

static void
clear_block (void *block)
{
  g_aligned_free (((Block *) block)->memory);
}

HdrEngine *
hdr_engine_new (int n_threads)
{
  HdrEngine *engine = g_new0 (HdrEngine, 1);

  engine->n_threads =
      MIN (n_threads > 0 ? n_threads : (int) g_get_num_processors (), HDR_MAX_THREADS);
  engine->threads = g_aligned_alloc0 (engine->n_threads, sizeof (Thread), HDR_ALIGN);
  for (int i = 0; i < engine->n_threads; i++) {
    engine->threads[i].blocks = g_array_new (FALSE, TRUE, sizeof (Block));
    g_array_set_clear_func (engine->threads[i].blocks, clear_block);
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
  for (int i = 0; i < engine->n_threads; i++)
    g_array_unref (engine->threads[i].blocks);
  g_aligned_free (engine->threads);
  g_free (engine);
}

int
hdr_engine_n_threads (const HdrEngine *engine)
{
  return engine->n_threads;
}

HdrSlicing
hdr_frame_slicing (const HdrFrame *frame)
{
  return (HdrSlicing){ frame->height, HDR_SLICE_ROWS, 0, frame->scan == HDR_SCAN_INTERLEAVED };
}

/* A picture that is not cut by field counts as field 0. */
static int
count_rows (const HdrSlicing *slicing, int field)
{
  if (slicing->by_field)
    return (slicing->height + 1 - field) / 2;
  return field == 0 ? slicing->height : 0;
}

static int
count_steps (const HdrSlicing *slicing, int field)
{
  return (count_rows (slicing, field) + slicing->step - 1) / slicing->step;
}

static int
count_slices (const Run *run, int field)
{
  const int n_steps = count_steps (&run->slicing, field), n_threads = run->engine->n_threads;

  if (run->slicing.per_thread == 0)
    return n_steps;
  return MIN (n_steps, n_threads > 1 ? n_threads * run->slicing.per_thread : 1);
}

static void
run_slice (int index, int thread, void *user_data)
{
  const Run *run = user_data;
  const HdrSlicing *slicing = &run->slicing;
  const int field = index >= count_slices (run, 0), i = index - field * count_slices (run, 0);
  const int64_t n_steps = count_steps (slicing, field), n_slices = count_slices (run, field);
  HdrSlice slice = {
    .first_row = (int) (n_steps * i / n_slices * slicing->step),
    .end_row =
        (int) MIN (n_steps * (i + 1) / n_slices * slicing->step, count_rows (slicing, field)),
    .field = slicing->by_field ? field : HDR_NO_FIELD,
    .index = index,
    .thread = thread,
    .tile = &run->engine->threads[thread].tile,
    .blocks = run->engine->threads[thread].blocks,
  };

  run->func (&slice, run->user_data);
}

void
hdr_engine_run (HdrEngine *engine, HdrSlicing slicing, HdrSliceFunc func, void *user_data)
{
  Run run = { engine, slicing, func, user_data };

  hdr_pool_run (
      engine->n_threads - 1, count_slices (&run, 0) + count_slices (&run, 1), run_slice, &run);
}

void *
hdr_slice_alloc (HdrSlice *slice, size_t size)
{
  if (slice->n_blocks_used == slice->blocks->len)
    g_array_set_size (slice->blocks, slice->blocks->len + 1);

  Block *block = &g_array_index (slice->blocks, Block, slice->n_blocks_used++);

  if (block->size < size) {
    g_aligned_free (block->memory);
    *block = (Block){ g_aligned_alloc0 (1, size, HDR_ALIGN), size };
  }
  return block->memory;
}

uint16_t *
hdr_slice_alloc_codes (HdrSlice *slice, int n)
{
  uint16_t *memory = hdr_slice_alloc (slice, hdr_row_length (n) * sizeof *memory);

  return memory + HDR_ROW_MARGIN;
}

HdrRow
hdr_slice_alloc_row (HdrSlice *slice, const HdrFrame *frame)
{
  HdrRow row = { 0 };

  for (int c = 0; c < (frame->format->has_alpha ? 4 : 3); c++)
    row.codes[c] = hdr_slice_alloc_codes (slice, hdr_component_width (frame, c));
  return row;
}

float *
hdr_slice_alloc_floats (HdrSlice *slice, int n)
{
  return (float *) hdr_slice_alloc (slice, (n + 3 * HDR_LANES) * sizeof (float)) + HDR_LANES;
}

HdrFrame
hdr_slice_view (const HdrSlice *slice, const HdrFrame *frame)
{
  if (slice->field == HDR_NO_FIELD || frame->scan != HDR_SCAN_INTERLEAVED)
    return *frame;
  return hdr_frame_field (frame, slice->field);
}
