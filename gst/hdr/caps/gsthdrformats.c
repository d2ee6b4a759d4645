/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/caps/gsthdrformats.h"

#include <string.h>

#include "picture/bytes.h"

/* The engine mixes rows of 4:2:0 in 16 bits, with three to spare. Deeper formats become 4:2:2. */
#define MAX_420_DEPTH 13
/* GStreamer's functions work on whole groups of pixels. */
#define LINE_MARGIN 64

typedef struct {
  GPtrArray *list;
  GHashTable *by_name;
} Formats;

static HdrFormat *
planar_stand_in (const GstVideoFormatInfo *info)
{
  const gboolean is_grey = GST_VIDEO_FORMAT_INFO_IS_GRAY (info);
  const guint depth = MAX (info->depth[0], 8);
  HdrFormat *format = g_new (HdrFormat, 1);

  *format = (HdrFormat){
    .name = info->name,
    .packing = depth > 8 ? HDR_PACKING_WORDS : HDR_PACKING_BYTES,
    .depth = depth,
    .is_rgb = GST_VIDEO_FORMAT_INFO_IS_RGB (info),
    .has_alpha = GST_VIDEO_FORMAT_INFO_HAS_ALPHA (info),
    .x_sub = !is_grey && info->w_sub[1] > 0,
    .y_sub = !is_grey && info->h_sub[1] > 0 && depth <= MAX_420_DEPTH,
    .rank = HDR_FORMAT_REPACKED,
  };
  for (int c = 0; c < 3 + format->has_alpha; c++)
    format->components[c] = (HdrComponent){ .plane = c, .step = 1 };
  return format;
}

static void
add_format (Formats *formats, const HdrFormat *format)
{
  g_ptr_array_add (formats->list, (gpointer) format);
  g_hash_table_insert (formats->by_name, (gpointer) format->name, (gpointer) format);
}

static gpointer
list_formats (gpointer data)
{
  Formats *formats = data;
  guint n_raw;
  const GstVideoFormat *raw = gst_video_formats_raw (&n_raw);

  *formats = (Formats){ g_ptr_array_new (), g_hash_table_new (g_str_hash, g_str_equal) };
  /* An older GStreamer does not have all of the engine's. */
  for (int i = 0; hdr_format_nth (i); i++)
    if (gst_video_format_from_string (hdr_format_nth (i)->name) != GST_VIDEO_FORMAT_UNKNOWN)
      add_format (formats, hdr_format_nth (i));
  for (guint i = 0; i < n_raw; i++) {
    const GstVideoFormatInfo *info = gst_video_format_get_info (raw[i]);

    if (info->unpack_func && info->pack_func && info->pack_lines == 1 &&
        !hdr_format_from_name (info->name))
      add_format (formats, planar_stand_in (info));
  }
  return formats;
}

static const Formats *
get_formats (void)
{
  static GOnce once = G_ONCE_INIT;
  static Formats formats;

  return g_once (&once, list_formats, &formats);
}

const HdrFormat *
gst_hdr_format_nth (guint index)
{
  const GPtrArray *list = get_formats ()->list;

  return index < list->len ? list->pdata[index] : NULL;
}

const HdrFormat *
gst_hdr_format_from_name (const gchar *name)
{
  return name ? g_hash_table_lookup (get_formats ()->by_name, name) : NULL;
}

const GstVideoFormatInfo *
gst_hdr_format_info (const HdrFormat *format)
{
  return gst_video_format_get_info (gst_video_format_from_string (format->name));
}

gboolean
gst_hdr_format_is_grey (const HdrFormat *format)
{
  return format->rank == HDR_FORMAT_REPACKED &&
      GST_VIDEO_FORMAT_INFO_IS_GRAY (gst_hdr_format_info (format));
}

const gchar *
gst_hdr_nth_string (const GValue *field, guint n)
{
  if (field && GST_VALUE_HOLDS_LIST (field))
    field = n < gst_value_list_get_size (field) ? gst_value_list_get_value (field, n) : NULL;
  else if (n > 0)
    return NULL;
  return field && G_VALUE_HOLDS_STRING (field) ? g_value_get_string (field) : NULL;
}

/* One row as GStreamer unpacks it: alpha and three components for each pixel. */
typedef struct {
  gpointer samples;
  guint bits, alpha_bits;
  int width;
  gboolean is_by_field; /* 4:2:0 chroma is that of the row's own field */
} Line;

/* GStreamer's functions for MT2110T and MT2110R skip a partial tile and know nothing of fields. So
 * tiles are taken whole, and their chroma rows in the order in which they are stored. */
static Line
new_line (const GstVideoFrame *video, const HdrFrame *planar)
{
  const GstVideoFormatInfo *info = video->info.finfo;
  const gboolean is_tiled = GST_VIDEO_FORMAT_INFO_IS_TILED (info);
  const int group = MAX ((int) GST_VIDEO_FORMAT_INFO_TILE_WIDTH (info, 0), 1);

  return (Line){
    .samples = g_new0 (guint64, planar->width + LINE_MARGIN),
    .width = (planar->width + group - 1) / group * group,
    .is_by_field = planar->scan == HDR_SCAN_INTERLEAVED && !is_tiled,
    .bits = gst_video_format_get_info (info->unpack_format)->bits,
    .alpha_bits = info->n_components > HDR_ALPHA ? info->depth[HDR_ALPHA] : 8,
  };
}

static gboolean
is_chroma (int c)
{
  return c == 1 || c == 2;
}

static gboolean
has_row (const GstVideoFrame *video, guint plane, gint row)
{
  const GstMapInfo *map = &video->map[video->meta ? plane : 0];
  const gint stride = video->info.stride[plane];
  const guintptr start = (guintptr) video->data[plane], end = start + (gsize) (row + 1) * stride;
  const guintptr next =
      plane + 1 < GST_VIDEO_FRAME_N_PLANES (video) ? (guintptr) video->data[plane + 1] : 0;

  return stride > 0 && end <= (guintptr) map->data + map->size && (next <= start || end <= next);
}

/* At some heights the bottom field's last chroma row lies past the plane, and only some layouts
 * have room for it. Without it, the top field's row has to do. */
static GstVideoPackFlags
flags_for (const Line *line, const GstVideoFrame *video, const HdrFrame *planar, int y)
{
  const GstVideoFormatInfo *info = video->info.finfo;
  const gint row = (y >> (info->h_sub[1] + 1)) * 2 + y % 2;

  if (!line->is_by_field)
    return GST_VIDEO_PACK_FLAG_NONE;
  if (info->h_sub[1] > 0 && row >= GST_VIDEO_FORMAT_INFO_SCALE_HEIGHT (info, 1, planar->height) &&
      (!has_row (video, info->plane[1], row) || !has_row (video, info->plane[2], row)))
    return GST_VIDEO_PACK_FLAG_NONE;
  return GST_VIDEO_PACK_FLAG_INTERLACED;
}

static guint8 *
planar_row (const Line *line, const HdrFrame *planar, int c, int y)
{
  if (is_chroma (c) && planar->format->y_sub)
    y = line->is_by_field ? y / 4 * 2 + y % 2 : y / 2;
  return planar->data[c] + y * planar->stride[c];
}

static void
split_component (const Line *line, const HdrFrame *planar, int c, int y)
{
  const HdrFormat *format = planar->format;
  const int sub = is_chroma (c) ? format->x_sub : 0, n = (planar->width + sub) >> sub;
  const int step = 4 << sub, first = (c + 1) % 4;
  /* GStreamer does not fill the low bits of a 2-bit alpha, so opaque would not stay opaque. */
  const guint bits = c == HDR_ALPHA ? line->alpha_bits : format->depth;
  const guint gain = ((1u << format->depth) - 1) / ((1u << bits) - 1);
  guint8 *row = planar_row (line, planar, c, y);

  if (line->bits == 8) {
    for (int x = 0; x < n; x++)
      row[x] = ((const guint8 *) line->samples)[first + x * step];
  } else {
    for (int x = 0; x < n; x++)
      hdr_write_word (
          row + 2 * x, (((const guint16 *) line->samples)[first + x * step] >> (16 - bits)) * gain);
  }
}

static void
merge_component (const Line *line, const HdrFrame *planar, int c, int y)
{
  const int sub = is_chroma (c) ? planar->format->x_sub : 0, first = (c + 1) % 4;
  const guint8 *row = planar_row (line, planar, c, y);

  if (line->bits == 8) {
    for (int x = 0; x < planar->width; x++)
      ((guint8 *) line->samples)[first + 4 * x] = row[x >> sub];
  } else {
    for (int x = 0; x < planar->width; x++)
      ((guint16 *) line->samples)[first + 4 * x] = hdr_read_word (row + 2 * (x >> sub))
          << (16 - planar->format->depth);
  }
}

void
gst_hdr_format_unpack (const GstVideoFrame *video, const HdrFrame *planar)
{
  const GstVideoFormatInfo *info = video->info.finfo;
  const Line line = new_line (video, planar);

  for (int y = 0; y < planar->height; y++) {
    info->unpack_func (info, flags_for (&line, video, planar, y), line.samples, video->data,
        video->info.stride, 0, y, line.width);
    for (int c = 0; c < 3 + planar->format->has_alpha; c++)
      split_component (&line, planar, c, y);
  }
  /* The bottom field's last chroma row, which was not stored, or which no line of it has. */
  if ((!line.is_by_field || planar->height % 4 == 1) && planar->format->y_sub &&
      planar->chroma_height > (planar->height + 1) / 2)
    for (int c = 1; c < 3; c++)
      split_component (&line, planar, c, 2 * planar->chroma_height - 1);
  g_free (line.samples);
}

void
gst_hdr_format_pack (GstVideoFrame *video, const HdrFrame *planar)
{
  const GstVideoFormatInfo *info = video->info.finfo;
  const Line line = new_line (video, planar);
  gsize palette_size;
  gconstpointer palette = gst_video_format_get_palette (info->format, &palette_size);

  if (palette)
    memcpy (video->data[1], palette, palette_size);
  /* Padding is written as opaque alpha. */
  memset (line.samples, 0xff, planar->width * sizeof (guint64));
  for (int y = 0; y < planar->height; y++) {
    for (int c = 0; c < 3 + planar->format->has_alpha; c++)
      merge_component (&line, planar, c, y);
    info->pack_func (info, flags_for (&line, video, planar, y), line.samples, 0, video->data,
        video->info.stride, video->info.chroma_site, y, line.width);
  }
  g_free (line.samples);
}
