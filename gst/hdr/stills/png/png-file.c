/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/stills/png/png-file.h"

#include <string.h>

#include "picture/bytes.h"

#define MAX_PIXEL_ASPECT 16
#define CHUNK_OVERHEAD 12 /* length, type and CRC */

/* libpng reports an error by longjmp, so the functions that it can leave own nothing. */
typedef struct {
  png_structp png;
  png_infop info;
  const guint8 *next, *end;
  gchar message[128];
} Codec;

static void
on_error (png_structp png, png_const_charp message)
{
  Codec *codec = png_get_error_ptr (png);

  g_strlcpy (codec->message, message, sizeof codec->message);
  png_longjmp (png, 1);
}

/* They are about chunks that do not change the picture. */
static void
on_warning (png_structp png, png_const_charp message)
{
}

/* In a picture that is not indexed, PLTE is only a suggestion, and libpng would forget a tRNS that
 * came before it. The file has been measured, so its chunks are whole. */
static void
skip_suggested_palette (Codec *codec)
{
  while (codec->end - codec->next >= CHUNK_OVERHEAD && memcmp (codec->next + 4, "PLTE", 4) == 0 &&
      png_get_color_type (codec->png, codec->info) != PNG_COLOR_TYPE_PALETTE)
    codec->next += CHUNK_OVERHEAD + hdr_read_dword_be (codec->next);
}

static void
read_bytes (png_structp png, png_bytep to, size_t size)
{
  Codec *codec = png_get_io_ptr (png);

  if (png_get_io_state (png) & PNG_IO_CHUNK_HDR)
    skip_suggested_palette (codec);
  if (size > (size_t) (codec->end - codec->next))
    png_error (png, "the data ends too soon");
  memcpy (to, codec->next, size);
  codec->next += size;
}

static void
read_pixel_aspect (const Codec *codec, GstHdrStill *still)
{
  png_uint_32 x_density = 0, y_density = 0;
  int unit;

  png_get_pHYs (codec->png, codec->info, &x_density, &y_density, &unit);

  const double aspect = (double) y_density / MAX (x_density, 1);

  /* Densities that were rounded from dots an inch may differ a little. */
  if (x_density <= G_MAXINT && y_density <= G_MAXINT && aspect > 1.0 / MAX_PIXEL_ASPECT &&
      aspect < MAX_PIXEL_ASPECT && !G_APPROX_VALUE (aspect, 1, 0.002)) {
    still->par_n = (gint) y_density;
    still->par_d = (gint) x_density;
  }
}

static gboolean
read_picture (
    Codec *codec, HdrPngHeader *header, GstHdrScratch *scratch, HdrFrame *picture, GError **error)
{
  static const png_byte skipped[] = "tEXt\0zTXt\0iTXt\0sPLT";
  png_structp png = codec->png;
  GstHdrStill *still = &header->still;

  png_set_read_fn (png, codec, read_bytes);
  png_set_crc_action (png, PNG_CRC_ERROR_QUIT, PNG_CRC_ERROR_QUIT);
  png_set_keep_unknown_chunks (png, PNG_HANDLE_CHUNK_NEVER, skipped, sizeof skipped / 5);
  png_read_info (png, codec->info);

  *header = (HdrPngHeader){ .depth = MAX (png_get_bit_depth (png, codec->info), 8) };
  still->width = (gint) png_get_image_width (png, codec->info);
  still->height = (gint) png_get_image_height (png, codec->info);
  still->has_alpha = png_get_color_type (png, codec->info) & PNG_COLOR_MASK_ALPHA ||
      png_get_valid (png, codec->info, PNG_INFO_tRNS);
  still->is_grey = !(png_get_color_type (png, codec->info) & PNG_COLOR_MASK_COLOR);
  read_pixel_aspect (codec, still);

  png_set_expand (png);
  png_set_gray_to_rgb (png);
  if (header->depth == 16) {
    png_set_swap (png);
    png_set_add_alpha (png, 0xffff, PNG_FILLER_AFTER);
  }

  const int n_passes = png_set_interlace_handling (png);
  const gchar *format = header->depth == 16 ? "RGBA64_LE" : still->has_alpha ? "RGBA" : "RGB";

  png_read_update_info (png, codec->info);
  if (!gst_hdr_scratch_frame (
          scratch, hdr_format_from_name (format), still->width, still->height, picture, error))
    return FALSE;
  if (png_get_rowbytes (png, codec->info) != (size_t) picture->stride[0])
    png_error (png, "its rows have an unexpected size");
  /* By default, a wrong checksum or too much image data is only a warning. */
  png_set_benign_errors (png, FALSE);
  for (int pass = 0; pass < n_passes; pass++)
    for (int y = 0; y < still->height; y++)
      png_read_row (png, picture->data[0] + y * picture->stride[0], NULL);
  png_set_benign_errors (png, TRUE);
  png_read_end (png, codec->info);
  return TRUE;
}

static gboolean
try_reading (
    Codec *codec, HdrPngHeader *header, GstHdrScratch *scratch, HdrFrame *picture, GError **error)
{
  if (!codec->info)
    return GST_HDR_STILL_FAIL (error, FAILED, "libpng cannot start.");
  if (setjmp (png_jmpbuf (codec->png)))
    return GST_HDR_STILL_FAIL (
        error, DECODE, "The PNG file is corrupt (%s). Copy or export it again.", codec->message);
  return read_picture (codec, header, scratch, picture, error);
}

gboolean
hdr_png_read (const guint8 *data, gsize size, HdrPngHeader *header, GstHdrScratch *scratch,
    HdrFrame *picture, HdrPngWarnFunc warn, gpointer user_data, GError **error)
{
  Codec codec = { .next = data, .end = data + size };

  codec.png = png_create_read_struct (PNG_LIBPNG_VER_STRING, &codec, on_error, on_warning);
  codec.info = png_create_info_struct (codec.png);

  const gboolean ok = try_reading (&codec, header, scratch, picture, error) &&
      hdr_png_read_chunks (data, size, codec.png, codec.info, header, warn, user_data, error);

  png_destroy_read_struct (&codec.png, &codec.info, NULL);
  return ok;
}

static void
write_bytes (png_structp png, png_bytep data, size_t size)
{
  g_byte_array_append (png_get_io_ptr (png), data, size);
}

static void
flush_nothing (png_structp png)
{
}

static void
write_picture (
    Codec *codec, const HdrPngHeader *header, const HdrFrame *picture, gint level, GByteArray *file)
{
  png_structp png = codec->png;
  const GstHdrStill *still = &header->still;

  png_set_write_fn (png, file, write_bytes, flush_nothing);
  png_set_compression_level (png, level);
  if (level == 0)
    png_set_filter (png, PNG_FILTER_TYPE_BASE, PNG_FILTER_NONE);
  png_set_IHDR (png, codec->info, still->width, still->height, header->depth,
      still->has_alpha ? PNG_COLOR_TYPE_RGB_ALPHA : PNG_COLOR_TYPE_RGB, PNG_INTERLACE_NONE,
      PNG_COMPRESSION_TYPE_BASE, PNG_FILTER_TYPE_BASE);
  if (still->par_n != still->par_d)
    png_set_pHYs (png, codec->info, still->par_d, still->par_n, PNG_RESOLUTION_UNKNOWN);
  png_write_info (png, codec->info);
  hdr_png_write_chunks (png, header);

  png_set_swap (png);
  if (!still->has_alpha)
    png_set_filler (png, 0, PNG_FILLER_AFTER);
  for (int y = 0; y < still->height; y++)
    png_write_row (png, picture->data[0] + y * picture->stride[0]);
  png_write_end (png, NULL);
}

static gboolean
try_writing (Codec *codec, const HdrPngHeader *header, const HdrFrame *picture, gint level,
    GByteArray *file, GError **error)
{
  if (!codec->info)
    return GST_HDR_STILL_FAIL (error, FAILED, "libpng cannot start.");
  if (setjmp (png_jmpbuf (codec->png)))
    return GST_HDR_STILL_FAIL (error, ENCODE, "The PNG cannot be written (%s).", codec->message);
  write_picture (codec, header, picture, level, file);
  return TRUE;
}

gboolean
hdr_png_write (const HdrPngHeader *header, const HdrFrame *picture, gint level, GByteArray *file,
    GError **error)
{
  Codec codec = { 0 };

  codec.png = png_create_write_struct (PNG_LIBPNG_VER_STRING, &codec, on_error, on_warning);
  codec.info = png_create_info_struct (codec.png);

  const gboolean ok = try_writing (&codec, header, picture, level, file, error);

  png_destroy_write_struct (&codec.png, &codec.info);
  return ok;
}
