/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/buffers/gsthdrframe.h"

#include <string.h>

#include "rows/crop.h"
#include "kernels/step.h"

/* Gives the picture memory of its own, and returns that; NULL if there is none to be had. */
static guint8 *
allocate (HdrFrame *picture)
{
  const int n_planes = hdr_format_n_planes (picture->format);
  gsize offsets[5] = { 0 };

  if (picture->format->y_sub && picture->scan == HDR_SCAN_INTERLEAVED)
    picture->chroma_height = GST_ROUND_UP_2 ((picture->height + 1) / 2);
  for (int plane = 0; plane < n_planes; plane++) {
    picture->stride[plane] =
        GST_ROUND_UP_64 (hdr_format_row_bytes (picture->format, plane, picture->width));
    offsets[plane + 1] =
        offsets[plane] + picture->stride[plane] * hdr_frame_plane_height (picture, plane);
  }

  guint8 *memory = g_try_malloc0 (offsets[n_planes] + HDR_ALIGN);
  const gsize skip = -(guintptr) memory % HDR_ALIGN;

  for (int plane = 0; memory && plane < n_planes; plane++)
    picture->data[plane] = memory + skip + offsets[plane];
  return memory;
}

static gboolean
expose_picture (GstHdrFrame *frame, const GstHdrStream *stream)
{
  const gboolean is_read = frame->flags & GST_MAP_READ;

  frame->crop_x = frame->whole.width - stream->info.width;
  frame->crop_y = frame->whole.height - GST_VIDEO_INFO_FIELD_HEIGHT (&stream->info);
  if (stream->format->rank == HDR_FORMAT_REPACKED) {
    if (!(frame->repacked = allocate (&frame->whole)))
      return FALSE;
    if (is_read)
      gst_hdr_format_unpack (&frame->video, &frame->whole);
  }
  if (hdr_frame_crop (&frame->whole, frame->crop_x, frame->crop_y, &frame->picture))
    return TRUE;
  if (!(frame->shifted = allocate (&frame->picture)))
    return FALSE;
  hdr_frame_copy_out (&frame->whole, frame->crop_x, frame->crop_y, &frame->picture);
  return TRUE;
}

gboolean
gst_hdr_frame_try_map (GstHdrFrame *frame, const GstHdrStream *stream, GstBuffer *buffer,
    GstMapFlags flags, GError **error)
{
  *frame = (GstHdrFrame){ .stream = stream, .flags = flags };
  if (!gst_hdr_buffer_map (buffer, stream, flags, &frame->video, &frame->whole, error))
    return FALSE;
  if (expose_picture (frame, stream))
    return TRUE;
  frame->flags = GST_MAP_READ;
  gst_hdr_frame_unmap (frame);
  g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NO_SPACE_LEFT,
      "There is no memory for a copy of a %dx%d picture.", stream->info.width, stream->info.height);
  return FALSE;
}

void
gst_hdr_post_error (gpointer element, const GError *error)
{
  gst_element_message_full (element, GST_MESSAGE_ERROR, error->domain, error->code,
      g_strdup (error->message), NULL, __FILE__, GST_FUNCTION, __LINE__);
}

gboolean
gst_hdr_frame_map (GstHdrFrame *frame, GstElement *element, const GstHdrStream *stream,
    GstBuffer *buffer, GstMapFlags flags)
{
  g_autoptr (GError) error = NULL;

  if (gst_hdr_frame_try_map (frame, stream, buffer, flags, &error))
    return TRUE;
  gst_hdr_post_error (element, error);
  return FALSE;
}

GstBuffer *
gst_hdr_frame_map_new (GstHdrFrame *frame, GstElement *element, const GstHdrStream *stream)
{
  GstAllocationParams params = { .align = HDR_ALIGN - 1 };
  GstBuffer *buffer = gst_buffer_new_allocate (NULL, stream->info.size, &params);

  if (buffer && !gst_hdr_frame_map (frame, element, stream, buffer, GST_MAP_WRITE))
    gst_clear_buffer (&buffer);
  return buffer;
}

/* Zeroes the bytes between the rows and planes of a plain layout, which files and links carry. */
static void
clear_padding (const GstHdrFrame *frame, const GstHdrStream *stream)
{
  const HdrFrame *picture = &frame->picture;
  const int n_planes = hdr_format_n_planes (picture->format);

  if (gst_buffer_n_memory (frame->video.buffer) != 1 ||
      !gst_hdr_buffer_has_plain_layout (frame->video.buffer, stream))
    return;
  if (frame->repacked) {
    memset (frame->video.data[0], 0, stream->info.size);
    return;
  }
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

void
gst_hdr_frame_unmap (GstHdrFrame *frame)
{
  if (frame->flags == GST_MAP_WRITE)
    clear_padding (frame, frame->stream);
  if (frame->shifted && frame->flags & GST_MAP_WRITE)
    hdr_frame_copy_in (&frame->whole, frame->crop_x, frame->crop_y, &frame->picture);
  if (frame->repacked && frame->flags & GST_MAP_WRITE)
    gst_hdr_format_pack (&frame->video, &frame->whole);
  g_free (frame->shifted);
  g_free (frame->repacked);
  gst_video_frame_unmap (&frame->video);
}
