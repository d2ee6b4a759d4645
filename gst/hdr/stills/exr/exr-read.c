/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The library decompresses each chunk, and this file takes the channels out of it. */
#include "hdr/stills/exr/exr-pixels.h"

#include <math.h>
#include <string.h>

#include "picture/bytes.h"
#include "hdr/stills/exr/half.h"

/* Far above any signal, and small enough that no later stage overflows. */
#define MAX_MAGNITUDE 1e9f

typedef struct {
  const HdrExr *exr;
  const HdrExrLayer *layer;
  const HdrFrame *picture;
  gboolean straight_alpha, is_tiled;
  gint64 left, top;  /* of the data window, in the picture */
  int first_line;    /* of the data window, in the file */
  int width, height; /* of the data window */
  int chunk_width, chunk_height, n_columns, n_chunks;
  gsize pixel_bytes;
  gsize offsets[4]; /* a channel's place in a row, as bytes of each pixel that come before */
  exr_pixel_type_t types[4];
  gint result; /* atomic */
} Reader;

static inline float
make_finite (float x)
{
  return isnan (x) ? 0 : CLAMP (x, -MAX_MAGNITUDE, MAX_MAGNITUDE);
}

static gsize
sample_bytes (exr_pixel_type_t type)
{
  return type == EXR_PIXEL_HALF ? 2 : 4;
}

/* Into every fourth float. */
static void
read_samples (float *to, const guint8 *from, exr_pixel_type_t type, int n)
{
  if (type == EXR_PIXEL_HALF)
    for (int i = 0; i < n; i++)
      to[4 * i] = make_finite (hdr_float_from_half (hdr_read_word (from + 2 * i)));
  else if (type == EXR_PIXEL_FLOAT)
    for (int i = 0; i < n; i++)
      to[4 * i] = make_finite (hdr_read_float (from + 4 * i));
  else
    for (int i = 0; i < n; i++)
      to[4 * i] = make_finite ((float) hdr_read_dword (from + 4 * i));
}

static void
finish_alpha (const Reader *reader, float *pixels, int n)
{
  for (float *pixel = pixels; pixel < pixels + 4 * n; pixel += 4) {
    const float alpha = reader->layer->channels[HDR_ALPHA] < 0 ? 1 : CLAMP (pixel[HDR_ALPHA], 0, 1);

    pixel[HDR_ALPHA] = alpha;
    if (reader->straight_alpha && alpha > 0 && alpha < 1)
      for (int c = 0; c < 3; c++)
        pixel[c] = make_finite (pixel[c] / alpha);
  }
}

/* A chunk holds its rows in turn, and a row holds its channels in turn. */
static void
place_chunk (
    const Reader *reader, const guint8 *data, gint64 left, gint64 top, int width, int height)
{
  const HdrFrame *picture = reader->picture;
  const gint64 x = MAX (left, 0), n = MIN (left + width, picture->width) - x;

  for (gint64 y = MAX (top, 0); n > 0 && y < MIN (top + height, picture->height); y++) {
    const guint8 *row = data + (y - top) * width * reader->pixel_bytes;
    float *pixels = (float *) (picture->data[0] + y * picture->stride[0]) + 4 * x;

    for (int c = 0; c < 4; c++)
      if (reader->layer->channels[c] >= 0)
        read_samples (pixels + c,
            row + reader->offsets[c] * width + (x - left) * sample_bytes (reader->types[c]),
            reader->types[c], (int) n);
    finish_alpha (reader, pixels, (int) n);
  }
}

/* Points `rows` at the chunk's plain bytes, which last as long as the pipeline. */
static exr_result_t
unpack_chunk (const Reader *reader, const exr_chunk_info_t *chunk, exr_decode_pipeline_t *pipeline,
    const guint8 **rows)
{
  const HdrExr *exr = reader->exr;
  const int part = reader->layer->part;

  if (chunk->packed_size == 0 || chunk->data_offset > exr->size ||
      chunk->packed_size > exr->size - chunk->data_offset)
    return EXR_ERR_CORRUPT_CHUNK;
  /* A chunk that did not shrink is stored as it is. OpenEXRCore 3.1 forgets that for B44. */
  if (chunk->packed_size == chunk->unpacked_size) {
    *rows = exr->data + chunk->data_offset;
    return EXR_ERR_SUCCESS;
  }
  if (chunk->compression == EXR_COMPRESSION_NONE)
    return EXR_ERR_CORRUPT_CHUNK;

  exr_result_t result = exr_decoding_initialize (exr->context, part, chunk, pipeline);

  if (result == EXR_ERR_SUCCESS)
    result = exr_decoding_choose_default_routines (exr->context, part, pipeline);
  pipeline->unpack_and_convert_fn = NULL;
  if (result == EXR_ERR_SUCCESS)
    result = exr_decoding_run (exr->context, part, pipeline);
  *rows = pipeline->unpacked_buffer;
  return result == EXR_ERR_SUCCESS && !*rows ? EXR_ERR_CORRUPT_CHUNK : result;
}

static exr_result_t
read_chunk (const Reader *reader, int index, exr_decode_pipeline_t *pipeline)
{
  const exr_const_context_t context = reader->exr->context;
  const int part = reader->layer->part;
  const int column = index % reader->n_columns, row = index / reader->n_columns;
  const int x = column * reader->chunk_width, y = row * reader->chunk_height;
  const int width = MIN (reader->chunk_width, reader->width - x);
  const int height = MIN (reader->chunk_height, reader->height - y);
  const guint8 *rows = NULL;
  exr_chunk_info_t chunk;
  exr_result_t result = reader->is_tiled
      ? exr_read_tile_chunk_info (context, part, column, row, 0, 0, &chunk)
      : exr_read_scanline_chunk_info (context, part, reader->first_line + y, &chunk);

  if (result == EXR_ERR_SUCCESS && chunk.unpacked_size != reader->pixel_bytes * width * height)
    result = EXR_ERR_CORRUPT_CHUNK;
  if (result == EXR_ERR_SUCCESS)
    result = unpack_chunk (reader, &chunk, pipeline, &rows);
  if (result == EXR_ERR_SUCCESS)
    place_chunk (reader, rows, reader->left + x, reader->top + y, width, height);
  return result;
}

/* The slices count chunks. */
static void
read_slice (HdrSlice *slice, void *user_data)
{
  Reader *reader = user_data;

  if (g_atomic_int_get (&reader->result) != EXR_ERR_SUCCESS)
    return;

  exr_decode_pipeline_t pipeline = EXR_DECODE_PIPELINE_INITIALIZER;
  const exr_result_t result = read_chunk (reader, slice->first_row, &pipeline);

  g_atomic_int_compare_and_exchange (&reader->result, EXR_ERR_SUCCESS, result);
  if (pipeline.context)
    exr_decoding_destroy (reader->exr->context, &pipeline);
}

static exr_result_t
lay_out_chunks (Reader *reader, const exr_attr_box2i_t *data)
{
  const exr_const_context_t context = reader->exr->context;
  const int part = reader->layer->part;

  reader->first_line = data->min.y;
  reader->chunk_width = reader->width = data->max.x - data->min.x + 1;
  reader->height = data->max.y - data->min.y + 1;

  const exr_result_t result = reader->is_tiled
      ? exr_get_tile_sizes (context, part, 0, 0, &reader->chunk_width, &reader->chunk_height)
      : exr_get_scanlines_per_chunk (context, part, &reader->chunk_height);

  if (result != EXR_ERR_SUCCESS)
    return result;
  if (reader->chunk_width < 1 || reader->chunk_height < 1)
    return EXR_ERR_INVALID_ATTR;
  reader->chunk_width = MIN (reader->chunk_width, reader->width);
  reader->chunk_height = MIN (reader->chunk_height, reader->height);
  reader->n_columns = (reader->width - 1) / reader->chunk_width + 1;
  reader->n_chunks = reader->n_columns * ((reader->height - 1) / reader->chunk_height + 1);
  return EXR_ERR_SUCCESS;
}

static void
lay_out_channels (Reader *reader, const exr_attr_chlist_t *list)
{
  for (int i = 0; i < list->num_channels; i++) {
    for (int c = 0; c < 4; c++) {
      if (reader->layer->channels[c] == i) {
        reader->offsets[c] = reader->pixel_bytes;
        reader->types[c] = list->entries[i].pixel_type;
      }
    }
    reader->pixel_bytes += sample_bytes (list->entries[i].pixel_type);
  }
}

gboolean
hdr_exr_read_pixels (const HdrExr *exr, const HdrExrLayer *layer, gboolean straight_alpha,
    HdrEngine *engine, const HdrFrame *picture, GError **error)
{
  Reader reader = { exr, layer, picture, straight_alpha };
  const exr_attr_chlist_t *channels;
  exr_attr_box2i_t data, display;
  exr_storage_t storage;

  if (!hdr_exr_check (exr, exr_get_storage (exr->context, layer->part, &storage), error) ||
      !hdr_exr_check (exr, exr_get_channels (exr->context, layer->part, &channels), error) ||
      !hdr_exr_check (exr, exr_get_data_window (exr->context, layer->part, &data), error) ||
      !hdr_exr_check (exr, exr_get_display_window (exr->context, layer->part, &display), error))
    return FALSE;
  if (storage != EXR_STORAGE_SCANLINE && storage != EXR_STORAGE_TILED)
    return GST_HDR_STILL_FAIL (
        error, FORMAT, "The OpenEXR file holds a deep image. Flatten it first.");

  reader.is_tiled = storage == EXR_STORAGE_TILED;
  reader.left = (gint64) data.min.x - display.min.x;
  reader.top = (gint64) data.min.y - display.min.y;
  lay_out_channels (&reader, channels);
  if (!hdr_exr_check (exr, lay_out_chunks (&reader, &data), error))
    return FALSE;
  if (reader.pixel_bytes * reader.chunk_width * reader.chunk_height > HDR_EXR_MAX_CHUNK_BYTES)
    return GST_HDR_STILL_FAIL (error, FORMAT,
        "The OpenEXR file's chunks are over the limit of 256 MiB. Export it with fewer channels or "
        "smaller tiles.");

  /* What the data window leaves out is transparent black. */
  if (memcmp (&data, &display, sizeof data) != 0) {
    memset (picture->data[0], 0, picture->stride[0] * picture->height);
    for (int y = 0; y < picture->height; y++)
      finish_alpha (&reader, (float *) (picture->data[0] + y * picture->stride[0]), picture->width);
  }
  hdr_engine_run (engine, (HdrSlicing){ reader.n_chunks, 1 }, read_slice, &reader);
  if (reader.result == EXR_ERR_FEATURE_NOT_IMPLEMENTED)
    return GST_HDR_STILL_FAIL (error, CODEC_NOT_FOUND,
        "This version of OpenEXRCore cannot decode the file's compression (such as DWAA or DWAB). "
        "Export the file with ZIP or PIZ, or build with a later OpenEXR.");
  return hdr_exr_check (exr, reader.result, error);
}
