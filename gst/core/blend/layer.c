/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "blend/layer.h"

#include <string.h>

#include "blend/layer-private.h"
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
  g_free (layer->key);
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
  layer->range = graphic.range;
  layer->programme = programme;
}

typedef struct {
  const HdrLayer *layer;
  const HdrKeySignal *key;
} KeyJob;

static void
read_key (HdrSlice *slice, void *user_data)
{
  const KeyJob *job = user_data;
  const HdrKernels *kernels = job->layer->plan->kernels;
  const HdrFrame *frame = &job->key->picture;
  const bool is_rgb = frame->format->is_rgb;
  const HdrQuantization codes = hdr_quantization (frame->format->depth, job->key->range, false);
  const HdrMatrix to_luma = hdr_ycbcr_from_rgb (is_rgb ? HDR_ENCODING_BT709 : HDR_ENCODING_RGB);
  const HdrRow row = hdr_slice_alloc_row (slice, frame);
  float gains[3];

  for (int c = 0; c < 3; c++)
    gains[c] = (float) (to_luma.m[0][c] * HDR_KEY_OPAQUE / codes.scale);
  for (int y = slice->first_row; y < slice->end_row; y++) {
    hdr_row_unpack (kernels, frame, y, is_rgb ? HDR_ROW_COLOR : HDR_ROW_LUMA, &row);
    hdr_blend_loops_for (kernels)->read_key (job->layer->key + (size_t) y * frame->width,
        is_rgb ? &row : &(HdrRow){ { row.codes[0], row.codes[0], row.codes[0] } }, frame->width,
        (int) codes.zero, gains);
  }
}

void
hdr_layer_set_picture (
    HdrLayer *layer, HdrEngine *engine, const HdrFrame *picture, const HdrKeySignal *key)
{
  const size_t key_size = key ? sizeof *layer->key * picture->width * picture->height : 0;

  layer->picture = *picture;
  layer->has_own_key = key != NULL;
  layer->keyed_format = *picture->format;
  layer->keyed_format.has_alpha |= layer->has_own_key;
  if (key_size != layer->key_size)
    layer->key = g_realloc (layer->key, key_size);
  layer->key_size = key_size;
  if (key)
    hdr_engine_run (
        engine, (HdrSlicing){ picture->height, HDR_SLICE_ROWS }, read_key, &(KeyJob){ layer, key });
}

/* Rows whose alpha is the layer's own key. */
typedef struct {
  HdrRowStage stage;
  const uint16_t *key;
  size_t stride; /* in samples */
} KeyedRows;

static void
keyed_rows_pull (HdrRowStage *stage, HdrRowParts parts, int y, const HdrRow *row)
{
  const KeyedRows *self = (KeyedRows *) stage;

  hdr_pull_row (stage->source, parts & HDR_ROW_COLOR, y, row);
  if (parts & HDR_ROW_ALPHA)
    memcpy (row->codes[HDR_ALPHA], self->key + y * self->stride,
        stage->frame.width * sizeof *self->key);
}

HdrRowStage *
hdr_layer_source_stage (const HdrLayer *layer, HdrSlice *slice, const HdrFrame *view, int origin)
{
  HdrRowStage *fill = hdr_unpack_stage (slice, layer->plan->kernels, view);

  if (!layer->has_own_key)
    return fill;

  const size_t width = layer->picture.width;
  const bool is_woven = layer->picture.scan == HDR_SCAN_INTERLEAVED && hdr_frame_is_field (view);
  KeyedRows *self = hdr_row_stage_new (fill, sizeof *self, keyed_rows_pull, view);

  self->stage.frame.format = &layer->keyed_format;
  self->key = layer->key + origin + (is_woven && view->scan == HDR_SCAN_BOTTOM_FIELD ? width : 0);
  self->stride = width << is_woven;
  return &self->stage;
}

HdrRowStage *
hdr_layer_convert_stage (const HdrLayer *layer, HdrRowStage *source)
{
  const HdrFrame *in = &source->frame;
  const HdrFrame out = { layer->format, in->width, in->height, .scan = in->scan,
    .is_premultiplied = in->is_premultiplied };

  return hdr_convert_stage (source, layer->plan, &out);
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

    reader->fields[field] = reader->fields[1] =
        hdr_layer_convert_stage (layer, hdr_layer_source_stage (layer, slice, &in, reader->origin));
  }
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
      !memchr (hdr_layer_cells_at (layer, y) + column, 1, (end - 1) / HDR_CELL_WIDTH + 1 - column))
    return false;
  if (!reader->fields[0]) {
    for (int c = 0; c < 4; c++)
      memcpy (row->codes[c], hdr_layer_cache_at (layer, c, y, start),
          (end - start) * sizeof (uint16_t));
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
      memcpy (
          hdr_layer_cache_at (layer, c, y, start), row.codes[c], (end - start) * sizeof (uint16_t));
}

/* The slice is one row of cells. */
static void
cache_slice (HdrSlice *slice, void *user_data)
{
  const HdrLayer *layer = user_data;
  const uint8_t *cells = hdr_layer_cells_at (layer, slice->first_row);

  /* Premultiplied fill is added whatever its key, so its clear cells must hold black. */
  if (layer->picture.is_premultiplied)
    cache_columns (*slice, layer, layer->left, layer->right);
  else
    for (int start, end = 0; hdr_layer_next_run (layer, cells, &start, &end);)
      cache_columns (*slice, layer, start, end);
}

void
hdr_layer_cache (HdrLayer *layer, HdrEngine *engine)
{
  if (layer->cache)
    return;
  /* The pages of the clear cells are never written, so they take no memory. */
  layer->cached =
      (HdrRect){ layer->left, layer->top, layer->right - layer->left, layer->bottom - layer->top };
  layer->cache_size = 4 * sizeof *layer->cache * layer->cached.width * layer->cached.height;
  layer->cache = g_try_malloc0 (layer->cache_size);
  if (layer->cache)
    hdr_engine_run (engine, (HdrSlicing){ layer->height, HDR_CELL_HEIGHT }, cache_slice, layer);
}
