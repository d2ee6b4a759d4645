/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Finds the cells of a layer that are not clear. */
#include <string.h>

#include "blend/layer-private.h"
#include "blend/loops.h"
#include "picture/region.h"

void
hdr_layer_reset_cells (HdrLayer *layer, int width, int height, bool is_set)
{
  layer->width = width;
  layer->height = height;
  layer->n_columns = (width + HDR_CELL_WIDTH - 1) / HDR_CELL_WIDTH;

  const size_t size =
      (size_t) layer->n_columns * ((height + HDR_CELL_HEIGHT - 1) / HDR_CELL_HEIGHT);

  if (size != layer->cells_size)
    layer->cells = g_realloc (layer->cells, size);
  layer->cells_size = size;
  memset (layer->cells, is_set, size);
}

void
hdr_layer_mark_cells (
    const HdrLayer *layer, int y, uint16_t *codes, int n, int per_cell, uint16_t clear)
{
  for (int x = 0; clear && x < n; x++)
    codes[x] ^= clear;
  hdr_blend_loops_for (layer->plan->kernels)
      ->find_keys (hdr_layer_cells_at (layer, y), (uint8_t *) codes, n * sizeof *codes,
          per_cell * sizeof *codes, UINT64_MAX);
}

/* Whether the bytes of the alpha's plane alone tell which pixels are clear. */
static bool
can_survey_in_place (const HdrLayer *layer, size_t step)
{
  const HdrFormat *format = layer->picture.format;
  const bool black_is_zero = format->is_rgb && layer->range == HDR_RANGE_FULL;

  return !layer->has_own_key &&
      (format->packing == HDR_PACKING_BYTES || format->packing == HDR_PACKING_WORDS) && step > 0 &&
      sizeof (uint64_t) % step == 0 &&
      (!layer->picture.is_premultiplied || (black_is_zero && hdr_format_n_planes (format) == 1));
}

static void
survey_row (const HdrLayer *layer, int y, const HdrRow *row)
{
  const HdrFrame *frame = &layer->picture;
  const HdrFormat *format = frame->format;
  const int own_y = y >> hdr_frame_is_field (frame);
  /* No real colour has black's luma, so 4:2:0 chroma can go unread. */
  const HdrRowParts fill = frame->is_premultiplied ? hdr_parts_with (format, HDR_ROW_LUMA) : 0;

  hdr_row_unpack (
      layer->plan->kernels, frame, own_y, layer->has_own_key ? fill : fill | HDR_ROW_ALPHA, row);
  hdr_layer_mark_cells (layer, y,
      layer->has_own_key ? layer->key + (size_t) own_y * frame->width : row->codes[HDR_ALPHA],
      frame->width, HDR_CELL_WIDTH, 0);
  FOR_EACH_COMPONENT (c, fill)
    hdr_layer_mark_cells (layer, y, row->codes[c], hdr_component_width (frame, c),
        HDR_CELL_WIDTH >> (c > 0 && format->x_sub),
        (uint16_t) hdr_coding_quantization ((HdrCoding){ format, layer->range }, c).zero);
}

static void
survey_slice (HdrSlice *slice, void *user_data)
{
  const HdrLayer *layer = user_data;
  const HdrFrame *frame = &layer->picture;
  const HdrComponent alpha = frame->format->components[HDR_ALPHA];
  const size_t unit = frame->format->packing == HDR_PACKING_BYTES ? 1 : 2, step = unit * alpha.step;
  uint8_t bytes[sizeof (uint64_t)];
  uint64_t mask;

  if (!can_survey_in_place (layer, step)) {
    const HdrRow row = hdr_slice_alloc_row (slice, frame);

    for (int y = slice->first_row; y < slice->end_row; y++)
      survey_row (layer, y, &row);
    return;
  }
  for (size_t i = 0; i < sizeof bytes; i++)
    bytes[i] = frame->is_premultiplied || i % step / unit == alpha.offset ? UINT8_MAX : 0;
  memcpy (&mask, bytes, sizeof mask);
  for (int y = slice->first_row; y < slice->end_row; y++)
    hdr_blend_loops_for (layer->plan->kernels)
        ->find_keys (hdr_layer_cells_at (layer, y),
            frame->data[alpha.plane] +
                (y >> hdr_frame_is_field (frame)) * frame->stride[alpha.plane],
            step * frame->width, step * HDR_CELL_WIDTH, mask);
}

void
hdr_layer_find_bounds (HdrLayer *layer)
{
  uint8_t columns[HDR_MAX_CELL_COLUMNS];
  int start, end = 0;

  layer->top = layer->bottom = layer->left = layer->right = 0;
  for (int y = 0; y < layer->height; y += HDR_CELL_HEIGHT) {
    if (!memchr (hdr_layer_cells_at (layer, y), 1, layer->n_columns))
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
hdr_layer_survey (HdrLayer *layer, HdrEngine *engine)
{
  const bool has_key = layer->keyed_format.has_alpha;

  g_clear_pointer (&layer->cache, g_free);
  hdr_layer_reset_cells (
      layer, layer->picture.width, hdr_frame_full_height (&layer->picture), !has_key);
  if (has_key)
    hdr_engine_run (engine, (HdrSlicing){ layer->height, HDR_SLICE_ROWS }, survey_slice, layer);
  hdr_layer_find_bounds (layer);
}

void
hdr_layer_find_columns (const HdrLayer *layer, int top, int bottom, uint8_t *columns)
{
  const int n = layer->n_columns, end = MIN (bottom, layer->bottom);

  memset (columns, 0, n);
  for (int y = MAX (top, layer->top); y < end; y += HDR_CELL_HEIGHT - y % HDR_CELL_HEIGHT) {
    const uint8_t *cells = hdr_layer_cells_at (layer, y);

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
  *end = MIN (i * HDR_CELL_WIDTH, layer->width);
  return true;
}
