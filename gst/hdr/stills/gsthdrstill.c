/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/stills/gsthdrstill.h"

gboolean
gst_hdr_still_check_size (gint64 width, gint64 height, GError **error)
{
  if (width >= 1 && height >= 1 && width <= HDR_MAX_DIMENSION && height <= HDR_MAX_DIMENSION &&
      width * height <= GST_HDR_STILL_MAX_PIXELS)
    return TRUE;
  return GST_HDR_STILL_FAIL (error, FORMAT,
      "A picture of %" G_GINT64_FORMAT "x%" G_GINT64_FORMAT " is outside the limit for stills: "
      "1 to %d pixels a side, and %d in all. If that size is right, scale the picture first.",
      width, height, HDR_MAX_DIMENSION, GST_HDR_STILL_MAX_PIXELS);
}

GstHdrSampling
gst_hdr_stream_sampling (const GstHdrStream *stream)
{
  if (!stream->format->x_sub || stream->siting.x_centered)
    return GST_HDR_SAMPLING_FULL;
  if (!stream->format->y_sub)
    return GST_HDR_SAMPLING_422;
  if (stream->siting.y_centered || GST_VIDEO_INFO_IS_INTERLACED (&stream->info))
    return GST_HDR_SAMPLING_FULL;
  return GST_HDR_SAMPLING_420;
}

gboolean
gst_hdr_scratch_frame (GstHdrScratch *scratch, const HdrFormat *format, gint width, gint height,
    HdrFrame *frame, GError **error)
{
  const int n_planes = hdr_format_n_planes (format);
  const gsize stride = hdr_format_row_bytes (format, 0, width), size = stride * height * n_planes;

  if (scratch->size != size) {
    gst_hdr_scratch_clear (scratch);
    scratch->data = g_try_malloc (size);
    if (!scratch->data) {
      g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NO_SPACE_LEFT,
          "There is not enough memory for a picture of %dx%d.", width, height);
      return FALSE;
    }
    scratch->size = size;
  }
  *frame = (HdrFrame){ .format = format, .width = width, .height = height };
  for (int plane = 0; plane < n_planes; plane++) {
    frame->data[plane] = scratch->data + plane * stride * height;
    frame->stride[plane] = (ptrdiff_t) stride;
  }
  return TRUE;
}

void
gst_hdr_scratch_clear (GstHdrScratch *scratch)
{
  g_free (scratch->data);
  *scratch = (GstHdrScratch){ 0 };
}
