/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Chunks are packed and compressed on several threads, then written in order. */
#include "hdr/stills/exr/exr-pixels.h"

#include "hdr/stills/exr/half.h"

typedef struct {
  const HdrExr *exr;
  const HdrFrame *picture;
  gboolean has_alpha;
  int chunk_height;
  GBytes **chunks;
  gint result; /* atomic */
} Writer;

/* OpenEXR's colours are premultiplied. The factor is alpha as it is stored, so that dividing by it
 * gives the colour back. */
static void
pack_row (guint16 *to, const float *pixels, int width, gboolean has_alpha)
{
  guint16 *blue = to + (has_alpha ? width : 0); /* channels go by name: A, B, G, R */

  for (int x = 0; x < width; x++, pixels += 4) {
    float alpha = 1;

    if (has_alpha) {
      to[x] = hdr_half_from_float (pixels[HDR_ALPHA]);
      alpha = hdr_float_from_half (to[x]);
    }
    for (int c = 0; c < 3; c++)
      blue[(2 - c) * width + x] = hdr_half_from_float (pixels[c] * alpha);
  }
}

static exr_result_t
keep_chunk (exr_encode_pipeline_t *pipeline)
{
  GBytes **chunk = pipeline->encoding_user_data;

  /* A chunk that does not shrink is stored as it is. */
  if (pipeline->compressed_buffer && pipeline->compressed_bytes < pipeline->packed_bytes)
    *chunk = g_bytes_new (pipeline->compressed_buffer, pipeline->compressed_bytes);
  else
    *chunk = g_bytes_new (pipeline->packed_buffer, pipeline->packed_bytes);
  return EXR_ERR_SUCCESS;
}

static exr_result_t
compress_chunk (const Writer *writer, int index, exr_encode_pipeline_t *pipeline)
{
  const exr_context_t context = writer->exr->context;
  const HdrFrame *picture = writer->picture;
  const int top = index * writer->chunk_height;
  exr_chunk_info_t chunk;
  exr_result_t result = exr_write_scanline_chunk_info (context, 0, top, &chunk);

  if (result == EXR_ERR_SUCCESS)
    result = exr_encoding_initialize (context, 0, &chunk, pipeline);
  if (result != EXR_ERR_SUCCESS)
    return result;

  const gsize row_size = (gsize) pipeline->channel_count * picture->width;
  guint16 *halves = g_new (guint16, row_size * chunk.height);

  for (int y = 0; y < chunk.height; y++)
    pack_row (halves + y * row_size,
        (const float *) (picture->data[0] + (top + y) * picture->stride[0]), picture->width,
        writer->has_alpha);
  for (int c = 0; c < pipeline->channel_count; c++) {
    pipeline->channels[c].encode_from_ptr = (const uint8_t *) (halves + c * picture->width);
    pipeline->channels[c].user_pixel_stride = sizeof *halves;
    pipeline->channels[c].user_line_stride = (int32_t) (row_size * sizeof *halves);
  }

  result = exr_encoding_choose_default_routines (context, 0, pipeline);
  pipeline->yield_until_ready_fn = NULL;
  pipeline->write_fn = keep_chunk;
  pipeline->encoding_user_data = &writer->chunks[index];
  if (result == EXR_ERR_SUCCESS)
    result = exr_encoding_run (context, 0, pipeline);
  g_free (halves);
  return result;
}

/* The slices count chunks. */
static void
compress_slice (HdrSlice *slice, void *user_data)
{
  Writer *writer = user_data;
  exr_encode_pipeline_t pipeline = EXR_ENCODE_PIPELINE_INITIALIZER;
  const exr_result_t result = compress_chunk (writer, slice->first_row, &pipeline);

  g_atomic_int_compare_and_exchange (&writer->result, EXR_ERR_SUCCESS, result);
  if (pipeline.context)
    exr_encoding_destroy (writer->exr->context, &pipeline);
}

gboolean
hdr_exr_write (const HdrExrHeader *header, exr_compression_t compression, HdrEngine *engine,
    const HdrFrame *picture, GByteArray *file, GError **error)
{
  g_auto (HdrExr) exr = { 0 };
  Writer writer = { &exr, picture, header->still.has_alpha };

  if (!hdr_exr_check (&exr, hdr_exr_create (&exr, file), error) ||
      !hdr_exr_check (&exr, hdr_exr_write_header (&exr, header, compression), error) ||
      !hdr_exr_check (
          &exr, exr_get_scanlines_per_chunk (exr.context, 0, &writer.chunk_height), error))
    return FALSE;

  const int n_chunks = (picture->height - 1) / writer.chunk_height + 1;
  g_autofree GBytes **chunks = g_new0 (GBytes *, n_chunks);

  writer.chunks = chunks;
  hdr_engine_run (engine, (HdrSlicing){ n_chunks, 1 }, compress_slice, &writer);
  for (int i = 0; i < n_chunks; i++) {
    g_autoptr (GBytes) chunk = chunks[i];

    if (writer.result == EXR_ERR_SUCCESS)
      writer.result = exr_write_scanline_chunk (exr.context, 0, i * writer.chunk_height,
          g_bytes_get_data (chunk, NULL), g_bytes_get_size (chunk));
  }
  return hdr_exr_check (&exr, writer.result, error) &&
      hdr_exr_check (&exr, exr_finish (&exr.context), error);
}
