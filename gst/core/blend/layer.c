/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "blend/layer.h"

#include <string.h>

#include "blend/loops.h"
#include "rows/crop.h"
#include "convert/premultiply.h"
#include "convert/worker.h"

/* Pixels on either side that the interpolation of chroma reads. */
#define CHROMA_REACH 2

HdrFrame
hdr_frame_columns (const HdrFrame *frame, int start, int end, int *origin)
{
  const int group = frame->format->packing == HDR_PACKING_V210 ? 6 : 1 << frame->format->x_sub;
  HdrFrame view;

  *origin = start - start % group;
  hdr_frame_crop (frame, *origin, 0, &view);
  view.width = MIN ((end + group - 1) / group * group, frame->width) - *origin;
  return view;
}

HdrLayer *
hdr_layer_new (void)
{
  HdrLayer *layer = g_new0 (HdrLayer, 1);

  layer->plan = hdr_plan_new ();
  return layer;
}

void
hdr_layer_free (HdrLayer *layer)
{
  if (!layer)
    return;
  hdr_plan_free (layer->plan);
  g_free (layer->cells);
  g_free (layer->still);
  g_free (layer);
}

void
hdr_layer_configure (HdrLayer *layer, const HdrKernels *kernels, const HdrRecipe *recipe,
    HdrCoding graphic, HdrCoding programme)
{
  const double unit = 1 << (16 - programme.format->depth);
  HdrRecipe whole = *recipe;
  HdrMatrix to_codes = { 0 };

  for (int c = 0; c < 3; c++) {
    const HdrQuantization codes = hdr_quantization (
        programme.format->depth, programme.range, c > 0 && !programme.format->is_rgb);

    to_codes.m[c][c] = codes.scale * unit;
    layer->quantizers[c] = (HdrQuantizer){ (float) (codes.zero * unit + 0.5),
      (float) (codes.min * unit), (float) (codes.max * unit) };
  }
  hdr_recipe_add_matrix (&whole, to_codes);
  hdr_plan_init (layer->plan, kernels, &whole, graphic, (HdrCoding){ 0 });
  g_clear_pointer (&layer->still, g_free);
}

/* The progressive picture or the field that holds row `*y`, which becomes its row there. */
static HdrFrame
locate_row (const HdrFrame *picture, int *y)
{
  const int field = *y % 2;

  if (picture->scan == HDR_SCAN_PROGRESSIVE)
    return *picture;
  *y /= 2;
  return picture->scan == HDR_SCAN_INTERLEAVED ? hdr_frame_field (picture, field) : *picture;
}

static uint8_t *
cells_at (const HdrLayer *layer, int y)
{
  return layer->cells + (size_t) (y / HDR_CELL_HEIGHT) * layer->n_columns;
}

typedef struct {
  HdrLayer *layer;
  HdrEngine *engine;
} Job;

/* Looks at the key in the picture's own memory, if its samples are whole bytes or words. */
static void
survey_row (const Job *job, int thread, int y, uint8_t *cells)
{
  const HdrKernels *kernels = job->layer->plan->kernels;
  const HdrFrame frame = locate_row (&job->layer->picture, &y);
  const HdrPacking packing = frame.format->packing;
  const HdrComponent alpha = frame.format->components[HDR_ALPHA];
  const size_t unit = packing == HDR_PACKING_BYTES ? 1 : 2;
  size_t step = unit * alpha.step;
  const uint8_t *row;
  uint64_t mask = UINT64_MAX;

  if ((packing == HDR_PACKING_BYTES || packing == HDR_PACKING_WORDS) && step > 0 &&
      sizeof mask % step == 0) {
    uint8_t bytes[sizeof mask];

    for (size_t i = 0; i < sizeof bytes; i++)
      bytes[i] = i % step / unit == alpha.offset ? UINT8_MAX : 0;
    memcpy (&mask, bytes, sizeof mask);
    row = frame.data[alpha.plane] + y * frame.stride[alpha.plane];
  } else {
    uint16_t *key = job->engine->workers[thread].reader.row.codes[HDR_ALPHA];

    hdr_row_unpack_alpha (kernels, &frame, y, key);
    row = (const uint8_t *) key;
    step = sizeof *key;
  }
  hdr_blend_loops_for (kernels)->find_keys (
      cells, row, step * frame.width, step * HDR_CELL_WIDTH, mask);
}

static int
count_slices (const HdrLayer *layer)
{
  return (layer->height + HDR_SLICE_ROWS - 1) / HDR_SLICE_ROWS;
}

static void
survey_slice (int slice, int thread, void *user_data)
{
  const Job *job = user_data;
  const int first = slice * HDR_SLICE_ROWS;

  for (int y = first; y < MIN (first + HDR_SLICE_ROWS, job->layer->height); y++)
    survey_row (job, thread, y, cells_at (job->layer, y));
}

static void
find_bounds (HdrLayer *layer)
{
  uint8_t columns[HDR_MAX_CELL_COLUMNS];
  int start, end = 0;

  layer->top = layer->bottom = layer->left = layer->right = 0;
  for (int y = 0; y < layer->height; y += HDR_CELL_HEIGHT) {
    if (!memchr (cells_at (layer, y), 1, layer->n_columns))
      continue;
    layer->top = layer->bottom ? layer->top : y;
    layer->bottom = MIN (y + HDR_CELL_HEIGHT, layer->height);
  }
  hdr_layer_find_columns (layer, layer->top, layer->bottom, columns);
  while (hdr_layer_next_run (layer, columns, &start, &end)) {
    layer->left = layer->right ? layer->left : start;
    layer->right = end;
  }
}

void
hdr_layer_set_picture (HdrLayer *layer, HdrEngine *engine, const HdrFrame *picture)
{
  const bool is_field =
      picture->scan == HDR_SCAN_TOP_FIELD || picture->scan == HDR_SCAN_BOTTOM_FIELD;

  g_assert (picture->width <= engine->max_width);
  g_clear_pointer (&layer->still, g_free);
  layer->picture = *picture;
  layer->height = picture->height << is_field;
  layer->n_columns = (picture->width + HDR_CELL_WIDTH - 1) / HDR_CELL_WIDTH;

  const size_t size =
      (size_t) layer->n_columns * ((layer->height + HDR_CELL_HEIGHT - 1) / HDR_CELL_HEIGHT);

  if (size != layer->cells_size)
    layer->cells = g_realloc (layer->cells, size);
  layer->cells_size = size;
  memset (layer->cells, !picture->format->has_alpha, size);
  if (picture->format->has_alpha)
    hdr_engine_run (engine, count_slices (layer), survey_slice, &(Job){ layer, engine });
  find_bounds (layer);
}

void
hdr_layer_find_columns (const HdrLayer *layer, int top, int bottom, uint8_t *columns)
{
  const int n = layer->n_columns, end = MIN (bottom, layer->bottom);

  memset (columns, 0, n);
  for (int y = MAX (top, layer->top); y < end; y += HDR_CELL_HEIGHT - y % HDR_CELL_HEIGHT) {
    const uint8_t *cells = cells_at (layer, y);

    for (int i = 0; i < n; i++)
      columns[i] |= cells[i];
  }
}

bool
hdr_layer_next_run (const HdrLayer *layer, const uint8_t *columns, int *start, int *end)
{
  int i = (*end + HDR_CELL_WIDTH - 1) / HDR_CELL_WIDTH;

  while (i < layer->n_columns && !columns[i])
    i++;
  if (i == layer->n_columns)
    return false;
  *start = i * HDR_CELL_WIDTH;
  while (i < layer->n_columns && columns[i])
    i++;
  *end = MIN (i * HDR_CELL_WIDTH, layer->picture.width);
  return true;
}

static void
map_tile (const HdrLayer *layer, HdrWorker *worker, HdrTileSpan span, const HdrRow *space)
{
  const HdrPlan *plan = layer->plan;
  HdrTile *tile = &worker->tile;
  const int n_done = hdr_reader_load (&worker->reader, tile, span);
  HdrShape shape;

  if (worker->reader.is_shaped)
    hdr_unpremultiply (&worker->reader, tile, span, HDR_SAMPLES_PIXELS, &shape);
  hdr_worker_run_steps (worker, plan, n_done, plan->n_steps, 2 * span.half);
  for (int c = 0; c < 3; c++)
    plan->kernels->tile.store_full (space->codes[c] + span.x, tile->plane[c],
        tile->plane[c] + span.half, span.half, &layer->quantizers[c]);
}

/* Returns the index in `space` of pixel `start`. */
static int
map_row (const HdrLayer *layer, HdrWorker *worker, int y, int start, int end, const HdrRow *space)
{
  const HdrFrame frame = locate_row (&layer->picture, &y);
  const int reach = frame.format->x_sub ? CHROMA_REACH : 0;
  int origin;
  const HdrFrame view =
      hdr_frame_columns (&frame, MAX (start - reach, 0), MIN (end + reach, frame.width), &origin);
  const int first = start - origin;

  hdr_reader_start (&worker->reader, layer->plan, &view, true);
  worker->tile.prefetch.n_rows = 0;
  if (y + 1 < view.height)
    hdr_prefetch_add_row (&worker->tile.prefetch, &view, y + 1, 1);
  hdr_reader_seek (&worker->reader, y * HDR_QUARTERS);
  for (int x = first - first % (2 * HDR_LANES); x < end - origin; x += HDR_TILE_PIXELS)
    map_tile (layer, worker, hdr_tile_span (x, MIN (end + reach - origin, view.width)), space);

  uint16_t *key = space->codes[HDR_ALPHA] + first;

  if (worker->reader.alpha)
    memmove (key, worker->reader.alpha + first, (end - start) * sizeof *key);
  else
    memset (key, UINT8_MAX, (end - start) * sizeof *key);
  return first;
}

static uint16_t *
still_at (const HdrLayer *layer, int c, int y, int x)
{
  const size_t width = layer->right - layer->left;

  return layer->still + (4 * (size_t) (y - layer->top) + c) * width + (x - layer->left);
}

static void
keep_slice (int slice, int thread, void *user_data)
{
  const Job *job = user_data;
  const HdrLayer *layer = job->layer;
  HdrWorker *worker = &job->engine->workers[thread];
  const HdrRow *space = &worker->writer.row;

  for (int y = slice * HDR_SLICE_ROWS; y < MIN ((slice + 1) * HDR_SLICE_ROWS, layer->height); y++) {
    for (int start, end = 0; hdr_layer_next_run (layer, cells_at (layer, y), &start, &end);) {
      const int first = map_row (layer, worker, y, start, end, space);

      for (int c = 0; c < 4; c++)
        memcpy (still_at (layer, c, y, start), space->codes[c] + first,
            (end - start) * sizeof (uint16_t));
    }
  }
}

void
hdr_layer_keep (HdrLayer *layer, HdrEngine *engine)
{
  if (layer->still)
    return;
  /* The pages of the clear cells are never written, so they take no memory. */
  layer->still = g_try_new0 (
      uint16_t, 4 * (size_t) (layer->bottom - layer->top) * (layer->right - layer->left));
  if (layer->still)
    hdr_engine_run (engine, count_slices (layer), keep_slice, &(Job){ layer, engine });
}

bool
hdr_layer_read (const HdrLayer *layer, HdrEngine *engine, int thread, int y, int start, int end,
    const HdrRow *space, HdrRow *row)
{
  const int column = start / HDR_CELL_WIDTH;
  int first = 0;

  if (y < layer->top || y >= layer->bottom ||
      !memchr (cells_at (layer, y) + column, 1, (end - 1) / HDR_CELL_WIDTH + 1 - column))
    return false;
  if (!layer->still)
    first = map_row (layer, &engine->workers[thread], y, start, end, space);
  for (int c = 0; c < 4; c++) {
    row->codes[c] = space->codes[c] + first;
    if (layer->still)
      memcpy (row->codes[c], still_at (layer, c, y, start), (end - start) * sizeof (uint16_t));
  }
  return true;
}
