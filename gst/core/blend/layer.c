/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "blend/layer.h"

#include <string.h>

#include "blend/loops.h"
#include "convert/convert.h"
#include "picture/region.h"

/* Pixels on either side that the interpolation of chroma reads. */
#define CHROMA_REACH 2

HdrLayer *
hdr_layer_new (void)
{
  HdrLayer *layer = g_new0 (HdrLayer, 1);

  layer->plan = hdr_plan_new ();
  layer->format = hdr_format_from_name ("A444_16LE");
  return layer;
}

void
hdr_layer_free (HdrLayer *layer)
{
  if (!layer)
    return;
  hdr_plan_free (layer->plan);
  g_free (layer->cells);
  g_free (layer->cache);
  g_free (layer);
}

void
hdr_layer_configure (HdrLayer *layer, const HdrKernels *kernels, const HdrRecipe *recipe,
    HdrCoding graphic, HdrCoding programme)
{
  const double unit = 1 << (16 - programme.format->depth);
  HdrRecipe whole = *recipe;
  HdrMatrix to_codes = { 0 };

  for (int c = 0; c < 3; c++)
    to_codes.m[c][c] = hdr_coding_quantization (programme, c).scale * unit;
  hdr_recipe_add_matrix (&whole, to_codes);
  hdr_plan_init (layer->plan, kernels, &whole, graphic, (HdrCoding){ 0 });
  for (int c = 0; c < 3; c++) {
    const HdrQuantization codes = hdr_coding_quantization (programme, c);

    layer->plan->out[c] = (HdrQuantizer){ (float) (codes.zero * unit + 0.5),
      (float) (codes.min * unit), (float) (codes.max * unit) };
  }
  g_clear_pointer (&layer->cache, g_free);
}

static uint8_t *
cells_at (const HdrLayer *layer, int y)
{
  return layer->cells + (size_t) (y / HDR_CELL_HEIGHT) * layer->n_columns;
}

/* Looks at the key in the picture's own memory, if its samples are whole bytes or words. */
static void
find_keys (HdrSlice *slice, void *user_data)
{
  const HdrLayer *layer = user_data;
  const HdrKernels *kernels = layer->plan->kernels;
  const HdrFrame *frame = &layer->picture;
  const HdrPacking packing = frame->format->packing;
  const HdrComponent alpha = frame->format->components[HDR_ALPHA];
  const size_t unit = packing == HDR_PACKING_BYTES ? 1 : 2;
  const bool is_in_place = (packing == HDR_PACKING_BYTES || packing == HDR_PACKING_WORDS) &&
      alpha.step > 0 && sizeof (uint64_t) % (unit * alpha.step) == 0;
  const size_t step = is_in_place ? unit * alpha.step : sizeof (uint16_t);
  uint16_t *key = hdr_slice_alloc_codes (slice, frame->width);
  uint8_t bytes[sizeof (uint64_t)];
  uint64_t mask;

  for (size_t i = 0; i < sizeof bytes; i++)
    bytes[i] = !is_in_place || i % step / unit == alpha.offset ? UINT8_MAX : 0;
  memcpy (&mask, bytes, sizeof mask);
  for (int y = slice->first_row; y < slice->end_row; y++) {
    const int row = y >> hdr_frame_is_field (frame);

    if (!is_in_place)
      hdr_row_unpack_alpha (kernels, frame, row, key);
    hdr_blend_loops_for (kernels)->find_keys (cells_at (layer, y),
        is_in_place ? frame->data[alpha.plane] + row * frame->stride[alpha.plane] : (uint8_t *) key,
        step * frame->width, step * HDR_CELL_WIDTH, mask);
  }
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
  g_clear_pointer (&layer->cache, g_free);
  layer->picture = *picture;
  layer->height = hdr_frame_full_height (picture);
  layer->n_columns = (picture->width + HDR_CELL_WIDTH - 1) / HDR_CELL_WIDTH;

  const size_t size =
      (size_t) layer->n_columns * ((layer->height + HDR_CELL_HEIGHT - 1) / HDR_CELL_HEIGHT);

  if (size != layer->cells_size)
    layer->cells = g_realloc (layer->cells, size);
  layer->cells_size = size;
  memset (layer->cells, !picture->format->has_alpha, size);
  if (picture->format->has_alpha)
    hdr_engine_run (engine, (HdrSlicing){ layer->height, HDR_SLICE_ROWS }, find_keys, layer);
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
start_converting (HdrLayerReader *reader, HdrSlice *slice)
{
  const HdrLayer *layer = reader->layer;
  const HdrFrame *picture = &layer->picture;
  const int reach = picture->format->x_sub ? CHROMA_REACH : 0;
  const HdrFrame view = hdr_frame_columns (picture, MAX (reader->start - reach, 0),
      MIN (reader->end + reach, picture->width), &reader->origin);
  const bool is_interleaved = view.scan == HDR_SCAN_INTERLEAVED;

  for (int field = 0; field <= is_interleaved; field++) {
    const HdrFrame in = is_interleaved ? hdr_frame_field (&view, field) : view;
    const HdrFrame out = { layer->format, in.width, in.height, .scan = in.scan };

    reader->fields[field] = reader->fields[1] =
        hdr_convert_stage (hdr_unpack_stage (slice, layer->plan->kernels, &in), layer->plan, &out);
  }
}

static uint16_t *
cache_at (const HdrLayer *layer, int c, int y, int x)
{
  const size_t width = layer->right - layer->left;

  return layer->cache + (4 * (size_t) (y - layer->top) + c) * width + (x - layer->left);
}

void
hdr_layer_reader_init (
    HdrLayerReader *reader, const HdrLayer *layer, HdrSlice *slice, int start, int end)
{
  *reader = (HdrLayerReader){ layer, start, end };
  if (!layer->cache)
    start_converting (reader, slice);
}

/* The conversion also makes a few columns on either side. */
HdrRow
hdr_layer_alloc_row (const HdrLayerReader *reader, HdrSlice *slice)
{
  return hdr_slice_alloc_row (
      slice, &(HdrFrame){ reader->layer->format, reader->end - reader->start + HDR_ROW_MARGIN });
}

bool
hdr_layer_read (const HdrLayerReader *reader, int y, const HdrRow *row)
{
  const HdrLayer *layer = reader->layer;
  const int start = reader->start, end = reader->end, column = start / HDR_CELL_WIDTH;
  HdrRow shifted;

  if (y < layer->top || y >= layer->bottom ||
      !memchr (cells_at (layer, y) + column, 1, (end - 1) / HDR_CELL_WIDTH + 1 - column))
    return false;
  if (!reader->fields[0]) {
    for (int c = 0; c < 4; c++)
      memcpy (row->codes[c], cache_at (layer, c, y, start), (end - start) * sizeof (uint16_t));
    return true;
  }
  /* The few columns before `start` go into the margin. */
  for (int c = 0; c < 4; c++)
    shifted.codes[c] = row->codes[c] - (start - reader->origin);
  hdr_pull_row (reader->fields[y % 2], HDR_ROW_COLOR | HDR_ROW_ALPHA,
      layer->picture.scan == HDR_SCAN_PROGRESSIVE ? y : y / 2, &shifted);
  return true;
}

static void
cache_columns (HdrSlice slice, const HdrLayer *layer, int start, int end)
{
  HdrLayerReader reader = { layer, start, end };
  const HdrRow row = hdr_layer_alloc_row (&reader, &slice);

  start_converting (&reader, &slice);
  for (int y = slice.first_row; y < slice.end_row && hdr_layer_read (&reader, y, &row); y++)
    for (int c = 0; c < 4; c++)
      memcpy (cache_at (layer, c, y, start), row.codes[c], (end - start) * sizeof (uint16_t));
}

/* The slice is one row of cells. */
static void
cache_slice (HdrSlice *slice, void *user_data)
{
  const HdrLayer *layer = user_data;
  const uint8_t *cells = cells_at (layer, slice->first_row);

  for (int start, end = 0; hdr_layer_next_run (layer, cells, &start, &end);)
    cache_columns (*slice, layer, start, end);
}

void
hdr_layer_cache (HdrLayer *layer, HdrEngine *engine)
{
  if (layer->cache)
    return;
  /* The pages of the clear cells are never written, so they take no memory. */
  layer->cache = g_try_new0 (
      uint16_t, 4 * (size_t) (layer->bottom - layer->top) * (layer->right - layer->left));
  if (layer->cache)
    hdr_engine_run (engine, (HdrSlicing){ layer->height, HDR_CELL_HEIGHT }, cache_slice, layer);
}
