/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/base/gsthdrframe.h"

#include <string.h>

static HdrScan
scan_of (const GstVideoFrame *video, GstBuffer *buffer)
{
  if (video->info.interlace_mode == GST_VIDEO_INTERLACE_MODE_ALTERNATE)
    return GST_VIDEO_BUFFER_IS_BOTTOM_FIELD (buffer) ? HDR_SCAN_BOTTOM_FIELD : HDR_SCAN_TOP_FIELD;
  return GST_VIDEO_FRAME_IS_INTERLACED (video) ? HDR_SCAN_INTERLEAVED : HDR_SCAN_PROGRESSIVE;
}

static gboolean
plane_fits (const GstHdrFrame *frame, int plane)
{
  const HdrFrame *picture = &frame->picture;
  const GstMapInfo *map = &frame->video.map[frame->video.meta ? plane : 0];
  const gint64 row = (gint64) hdr_format_row_bytes (picture->format, plane, picture->width);
  const gint64 first = (gintptr) picture->data[plane] - (gintptr) map->data;
  const gint64 last =
      first + (hdr_frame_plane_height (picture, plane) - 1) * picture->stride[plane];

  return ABS (picture->stride[plane]) >= row && MIN (first, last) >= 0 &&
      MAX (first, last) + row <= (gint64) map->size;
}

static gboolean
planes_fit (const GstHdrFrame *frame)
{
  for (int plane = 0; plane < hdr_format_n_planes (frame->picture.format); plane++)
    if (!plane_fits (frame, plane))
      return FALSE;
  return TRUE;
}

/* GStreamer gives each field of interlaced 4:2:0 the same number of chroma rows. */
static void
add_last_chroma_row (GstHdrFrame *frame)
{
  HdrFrame *picture = &frame->picture;
  const int rows = GST_ROUND_UP_2 ((picture->height + 1) / 2);
  const gintptr gap = (gintptr) picture->data[2] - (gintptr) picture->data[1];

  picture->chroma_height = rows;
  if (!planes_fit (frame) || (picture->data[2] && ABS (gap) < rows * ABS (picture->stride[1])))
    picture->chroma_height = 0;
}

static gboolean
meta_agrees (const GstVideoMeta *meta, const GstVideoInfo *info)
{
  return meta->format == GST_VIDEO_INFO_FORMAT (info) && meta->width >= (guint) info->width &&
      meta->height >= (guint) info->height && meta->n_planes == GST_VIDEO_INFO_N_PLANES (info);
}

static gboolean
map_picture (GstHdrFrame *frame, const GstHdrStream *stream, GstBuffer *buffer, GstMapFlags flags)
{
  const GstVideoMeta *meta = gst_buffer_get_video_meta (buffer);

  if (meta ? !meta_agrees (meta, &stream->info) : gst_buffer_get_size (buffer) < stream->info.size)
    return FALSE;
  if (!gst_video_frame_map (
          &frame->video, &stream->info, buffer, flags | GST_VIDEO_FRAME_MAP_FLAG_NO_REF))
    return FALSE;

  frame->picture =
      (HdrFrame){ stream->format, stream->info.width, GST_VIDEO_INFO_FIELD_HEIGHT (&stream->info),
        .scan = scan_of (&frame->video, buffer), .siting = stream->siting };
  for (int plane = 0; plane < hdr_format_n_planes (stream->format); plane++) {
    frame->picture.data[plane] = GST_VIDEO_FRAME_PLANE_DATA (&frame->video, plane);
    frame->picture.stride[plane] = GST_VIDEO_FRAME_PLANE_STRIDE (&frame->video, plane);
  }
  if (!planes_fit (frame)) {
    gst_hdr_frame_unmap (frame);
    return FALSE;
  }
  if (stream->format->y_sub && frame->picture.scan == HDR_SCAN_INTERLEAVED)
    add_last_chroma_row (frame);
  return TRUE;
}

gboolean
gst_hdr_frame_map (GstHdrFrame *frame, GstElement *element, const GstHdrStream *stream,
    GstBuffer *buffer, GstMapFlags flags)
{
  if (map_picture (frame, stream, buffer, flags))
    return TRUE;

  if (!gst_hdr_format_holds_width (stream->format, stream->info.width)) {
    GST_ELEMENT_ERROR (element, STREAM, FORMAT,
        ("GStreamer's rows of %s have no room for the last pixel of a picture %d wide. Use an even "
         "width, or another format.",
            stream->format->name, stream->info.width),
        (NULL));
    return FALSE;
  }
  GST_ELEMENT_ERROR (element, STREAM, FORMAT,
      ("A buffer of %" G_GSIZE_FORMAT " bytes is too short for a %dx%d %s picture (%" G_GSIZE_FORMAT
       " bytes), or cannot be mapped. Check that the caps fit what the %s; raw files need "
       "rawvideoparse.",
          gst_buffer_get_size (buffer), stream->info.width, stream->info.height,
          stream->format->name, stream->info.size,
          flags & GST_MAP_WRITE ? "next element provides" : "source sends"),
      (NULL));
  return FALSE;
}

void
gst_hdr_frame_unmap (GstHdrFrame *frame)
{
  gst_video_frame_unmap (&frame->video);
}

gboolean
gst_hdr_buffer_has_plain_layout (GstBuffer *buffer, const GstHdrStream *stream)
{
  const GstVideoMeta *meta = gst_buffer_get_video_meta (buffer);

  for (guint plane = 0; meta && plane < GST_VIDEO_INFO_N_PLANES (&stream->info); plane++)
    if (meta->offset[plane] != stream->info.offset[plane] ||
        meta->stride[plane] != stream->info.stride[plane])
      return FALSE;
  return gst_buffer_get_size (buffer) >= stream->info.size;
}

void
gst_hdr_frame_clear_padding (const GstHdrFrame *frame, const GstHdrStream *stream)
{
  const HdrFrame *picture = &frame->picture;
  const int n_planes = hdr_format_n_planes (picture->format);

  if (gst_buffer_n_memory (frame->video.buffer) != 1 ||
      !gst_hdr_buffer_has_plain_layout (frame->video.buffer, stream))
    return;
  for (int plane = 0; plane < n_planes; plane++) {
    const gsize used = hdr_format_row_bytes (picture->format, plane, picture->width);
    const gsize stride = picture->stride[plane], rows = hdr_frame_plane_height (picture, plane);
    const gsize end = plane + 1 < n_planes ? stream->info.offset[plane + 1] : stream->info.size;
    const gsize size = end - stream->info.offset[plane];

    for (gsize y = 0; used < stride && y < rows; y++)
      memset (picture->data[plane] + y * stride + used, 0, stride - used);
    if (size > rows * stride)
      memset (picture->data[plane] + rows * stride, 0, size - rows * stride);
  }
}
