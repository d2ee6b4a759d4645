/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/buffers/gsthdrlayout.h"

#define PALETTE_BYTES (256 * 4)

const GstVideoCropMeta *
gst_hdr_buffer_crop (GstBuffer *buffer, const GstHdrStream *stream)
{
  const GstVideoCropMeta *crop = gst_buffer_get_video_crop_meta (buffer);

  return crop && crop->width == (guint) stream->info.width &&
          crop->height == (guint) stream->info.height
      ? crop
      : NULL;
}

gboolean
gst_hdr_buffer_has_plain_layout (GstBuffer *buffer, const GstHdrStream *stream)
{
  const GstVideoMeta *meta = gst_buffer_get_video_meta (buffer);
  const GstVideoCropMeta *crop = gst_hdr_buffer_crop (buffer, stream);

  for (guint plane = 0; meta && plane < GST_VIDEO_INFO_N_PLANES (&stream->info); plane++)
    if (meta->offset[plane] != stream->info.offset[plane] ||
        meta->stride[plane] != stream->info.stride[plane])
      return FALSE;
  return gst_buffer_get_size (buffer) >= stream->info.size && !(crop && (crop->x || crop->y));
}

static HdrScan
scan_of (const GstVideoFrame *video, GstBuffer *buffer)
{
  if (video->info.interlace_mode == GST_VIDEO_INTERLACE_MODE_ALTERNATE)
    return GST_VIDEO_BUFFER_IS_BOTTOM_FIELD (buffer) ? HDR_SCAN_BOTTOM_FIELD : HDR_SCAN_TOP_FIELD;
  return GST_VIDEO_FRAME_IS_INTERLACED (video) ? HDR_SCAN_INTERLEAVED : HDR_SCAN_PROGRESSIVE;
}

static gboolean
rows_fit (const GstVideoFrame *video, int plane, gint64 stride, gint64 row_bytes, int n_rows)
{
  const GstMapInfo *map = &video->map[video->meta ? plane : 0];
  const gint64 first = (gintptr) video->data[plane] - (gintptr) map->data;
  const gint64 last = first + (n_rows - 1) * stride;

  return ABS (stride) >= row_bytes && MIN (first, last) >= 0 &&
      MAX (first, last) + row_bytes <= (gint64) map->size;
}

static gboolean
native_planes_fit (const GstVideoFrame *video, const HdrFrame *picture)
{
  for (int plane = 0; plane < hdr_format_n_planes (picture->format); plane++)
    if (!rows_fit (video, plane, picture->stride[plane],
            (gint64) hdr_format_row_bytes (picture->format, plane, picture->width),
            hdr_frame_plane_height (picture, plane)))
      return FALSE;
  return TRUE;
}

/* `least` is GStreamer's own layout for the picture. */
static gboolean
repacked_plane_fits (const GstVideoFrame *video, const GstVideoInfo *least, int plane)
{
  const GstVideoFormatInfo *info = least->finfo;
  const gint stride = video->info.stride[plane], least_stride = least->stride[plane];
  gint components[GST_VIDEO_MAX_COMPONENTS];

  if (GST_VIDEO_FORMAT_INFO_HAS_PALETTE (info) && plane == 1)
    return rows_fit (video, plane, PALETTE_BYTES, PALETTE_BYTES, 1);
  if (GST_VIDEO_FORMAT_INFO_IS_TILED (info)) {
    const gint across = GST_VIDEO_TILE_X_TILES (stride), down = GST_VIDEO_TILE_Y_TILES (stride);
    const gint64 row = (gint64) across * GST_VIDEO_FORMAT_INFO_TILE_SIZE (info, plane);

    return across >= GST_VIDEO_TILE_X_TILES (least_stride) &&
        down >= GST_VIDEO_TILE_Y_TILES (least_stride) && rows_fit (video, plane, row, row, down);
  }
  gst_video_format_info_component (info, plane, components);

  const gint c = components[0], step = GST_VIDEO_INFO_COMP_PSTRIDE (least, c);
  const gint width = GST_VIDEO_INFO_COMP_WIDTH (least, c);
  const gint rows = GST_VIDEO_INFO_COMP_HEIGHT (least, c);
  const gboolean has_pairs = info->n_planes == 1 && info->w_sub[1] > 0;

  return rows_fit (video, plane, stride,
      step > 0 && !has_pairs ? MIN (width * step, least_stride) : least_stride, rows);
}

static gboolean
repacked_planes_fit (const GstVideoFrame *video, const HdrFrame *picture)
{
  GstVideoInfo least;

  if (!gst_video_info_set_format (
          &least, GST_VIDEO_FRAME_FORMAT (video), picture->width, picture->height))
    return FALSE;
  for (guint plane = 0; plane < GST_VIDEO_FRAME_N_PLANES (video); plane++)
    if (!repacked_plane_fits (video, &least, (int) plane))
      return FALSE;
  return TRUE;
}

/* GStreamer gives each field of interlaced 4:2:0 the same number of chroma rows. */
static void
add_last_chroma_row (const GstVideoFrame *video, HdrFrame *picture)
{
  const int rows = GST_ROUND_UP_2 ((picture->height + 1) / 2);
  const gintptr gap = (gintptr) picture->data[2] - (gintptr) picture->data[1];

  picture->chroma_height = rows;
  if (!native_planes_fit (video, picture) ||
      (picture->data[2] && ABS (gap) < rows * ABS (picture->stride[1])))
    picture->chroma_height = 0;
}

static gboolean
find_planes (const GstVideoFrame *video, HdrFrame *picture)
{
  if (picture->format->rank == HDR_FORMAT_REPACKED)
    return repacked_planes_fit (video, picture);
  for (int plane = 0; plane < hdr_format_n_planes (picture->format); plane++) {
    picture->data[plane] = GST_VIDEO_FRAME_PLANE_DATA (video, plane);
    picture->stride[plane] = GST_VIDEO_FRAME_PLANE_STRIDE (video, plane);
  }
  if (!native_planes_fit (video, picture))
    return FALSE;
  if (picture->format->y_sub && picture->scan == HDR_SCAN_INTERLEAVED)
    add_last_chroma_row (video, picture);
  return TRUE;
}

static gboolean
map_whole (GstBuffer *buffer, const GstHdrStream *stream, GstMapFlags flags, GstVideoFrame *video,
    HdrFrame *picture)
{
  const GstVideoInfo *info = &stream->info;
  const GstVideoMeta *meta = gst_buffer_get_video_meta (buffer);
  const GstVideoCropMeta *crop = gst_hdr_buffer_crop (buffer, stream);
  const guint64 width = (guint64) info->width + (crop ? crop->x : 0);
  const guint64 height = (guint64) info->height + (crop ? crop->y : 0);
  const gboolean is_there = meta
      ? meta->format == GST_VIDEO_INFO_FORMAT (info) && meta->width >= width &&
          meta->height >= height && meta->n_planes == GST_VIDEO_INFO_N_PLANES (info) &&
          MAX (width, height) <= 2 * HDR_MAX_DIMENSION
      : gst_hdr_buffer_has_plain_layout (buffer, stream);

  if (!is_there ||
      !gst_video_frame_map (video, info, buffer, flags | GST_VIDEO_FRAME_MAP_FLAG_NO_REF))
    return FALSE;

  const gboolean is_field = info->interlace_mode == GST_VIDEO_INTERLACE_MODE_ALTERNATE;

  *picture = (HdrFrame){ stream->format, (int) width,
    GST_VIDEO_INFO_FIELD_HEIGHT (info) + (int) ((height - info->height) >> is_field),
    .scan = scan_of (video, buffer), .siting = stream->siting,
    .is_premultiplied = stream->is_premultiplied };
  if (find_planes (video, picture))
    return TRUE;
  gst_video_frame_unmap (video);
  return FALSE;
}

gboolean
gst_hdr_buffer_map (GstBuffer *buffer, const GstHdrStream *stream, GstMapFlags flags,
    GstVideoFrame *video, HdrFrame *picture, GError **error)
{
  if (map_whole (buffer, stream, flags, video, picture))
    return TRUE;
  if (!gst_hdr_format_supports_width (stream->format, stream->info.width))
    g_set_error (error, GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT,
        "GStreamer's rows of %s have no room for the last pixel of a picture %d wide. Use an even "
        "width, or another format.",
        stream->format->name, stream->info.width);
  else
    g_set_error (error, GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT,
        "A buffer of %" G_GSIZE_FORMAT
        " bytes is too short for a %dx%d %s picture (%" G_GSIZE_FORMAT
        " bytes), or cannot be mapped. Check that the caps fit what the %s; raw files need "
        "rawvideoparse.",
        gst_buffer_get_size (buffer), stream->info.width, stream->info.height, stream->format->name,
        stream->info.size, flags & GST_MAP_READ ? "source sends" : "next element provides");
  return FALSE;
}

gboolean
gst_hdr_buffer_check (GstBuffer *buffer, const GstHdrStream *stream, GError **error)
{
  GstVideoFrame video;
  HdrFrame picture;

  if (!gst_hdr_buffer_map (buffer, stream, GST_MAP_READ, &video, &picture, error))
    return FALSE;
  gst_video_frame_unmap (&video);
  return TRUE;
}
