/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/key/gsthdrpalette.h"

#include <gst/video/video.h>
#include <string.h>

#include "color/encoding.h"

static void
restore_row (const GstVideoFrame *frame, gint row, guint8 *ayuv)
{
  const HdrMatrix matrix = hdr_ycbcr_from_rgb (HDR_ENCODING_BT709);
  const HdrQuantization luma = hdr_quantization (8, HDR_RANGE_NARROW, false);
  const HdrQuantization chroma = hdr_quantization (8, HDR_RANGE_NARROW, true);
  const guint8 *argb = (const guint8 *) frame->data[0] + (gsize) row * frame->info.stride[0];
  const guint *offset = frame->info.finfo->poffset;

  for (gint x = 0; x < frame->info.width; x++, argb += 4, ayuv += 4) {
    double pixel[3];

    /* Subtitles are mostly runs of one colour. */
    if (x > 0 && memcmp (argb, argb - 4, 4) == 0) {
      memcpy (ayuv, ayuv - 4, 4);
      continue;
    }
    for (int c = 0; c < 3; c++)
      pixel[c] = (argb[offset[c]] + 0.5) / 255;
    hdr_matrix_apply (&matrix, pixel);
    ayuv[0] = argb[offset[GST_VIDEO_COMP_A]];
    for (int c = 0; c < 3; c++)
      ayuv[1 + c] = (guint8) hdr_quantize (c ? &chroma : &luma, pixel[c]);
  }
}

GstBuffer *
gst_hdr_palette_restore (GstBuffer *argb)
{
  const GstVideoMeta *meta = gst_buffer_get_video_meta (argb);
  GstVideoInfo info;
  GstVideoFrame frame;

  if (!meta || !gst_video_info_set_format (&info, meta->format, meta->width, meta->height) ||
      !gst_video_frame_map (&frame, &info, argb, GST_MAP_READ))
    return NULL;

  guint8 *ayuv = g_malloc (info.size);

  for (gint row = 0; row < info.height; row++)
    restore_row (&frame, row, ayuv + (gsize) row * info.stride[0]);
  gst_video_frame_unmap (&frame);
  return gst_buffer_new_wrapped (ayuv, info.size);
}
