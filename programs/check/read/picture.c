/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "picture.h"

#include <libavutil/pixdesc.h>

/* The meter does not read alpha, so a plane of it is left out. */
static const struct {
  enum AVPixelFormat from;
  GstVideoFormat to;
} formats[] = {
#define ROW(from, to)                                                                              \
  {                                                                                                \
    AV_PIX_FMT_##from, GST_VIDEO_FORMAT_##to                                                       \
  }
  /* clang-format off */
  ROW (YUV420P, I420),              ROW (YUVJ420P, I420),          ROW (YUVA420P, I420),
  ROW (YUV422P, Y42B),              ROW (YUVJ422P, Y42B),          ROW (YUVA422P, Y42B),
  ROW (YUV444P, Y444),              ROW (YUVJ444P, Y444),          ROW (YUVA444P, Y444),
  ROW (YUV420P10LE, I420_10LE),     ROW (YUVA420P10LE, I420_10LE), ROW (YUV420P12LE, I420_12LE),
  ROW (YUV422P10LE, I422_10LE),     ROW (YUVA422P10LE, I422_10LE),
  ROW (YUV422P12LE, I422_12LE),     ROW (YUVA422P12LE, I422_12LE),
  ROW (YUV444P10LE, Y444_10LE),     ROW (YUVA444P10LE, Y444_10LE),
  ROW (YUV444P12LE, Y444_12LE),     ROW (YUVA444P12LE, Y444_12LE),
  ROW (YUV444P16LE, Y444_16LE),     ROW (YUVA444P16LE, Y444_16LE),
  ROW (YUV411P, Y41B),              ROW (YUV410P, YUV9),
  ROW (UYVY422, UYVY),              ROW (YUYV422, YUY2),
  ROW (NV12, NV12),                 ROW (P010LE, P010_10LE),
  ROW (GBRP, GBR),                  ROW (GBRAP, GBR),
  ROW (GBRP10LE, GBR_10LE),         ROW (GBRAP10LE, GBR_10LE),
  ROW (GBRP12LE, GBR_12LE),         ROW (GBRAP12LE, GBR_12LE),
  ROW (RGB24, RGB),                 ROW (RGB0, RGBx),              ROW (BGR0, BGRx),
  ROW (RGBA, RGBA),                 ROW (BGRA, BGRA),              ROW (ARGB, ARGB),
  ROW (RGBA64LE, RGBA64_LE),        ROW (GRAY8, GRAY8),            ROW (GRAY16LE, GRAY16_LE),
/* clang-format on */
#undef ROW
};

static GstVideoFormat
format_of (const AVFrame *frame)
{
  /* A picture that is stored from the bottom up is converted, too. */
  for (gsize i = 0; frame->linesize[0] > 0 && i < G_N_ELEMENTS (formats); i++)
    if ((gint) formats[i].from == frame->format)
      return formats[i].to;
  return GST_VIDEO_FORMAT_UNKNOWN;
}

static enum AVPixelFormat
wider_format (const AVPixFmtDescriptor *from)
{
  const gboolean is_deep = from->comp[0].depth > 8;

  if (from->flags & (AV_PIX_FMT_FLAG_RGB | AV_PIX_FMT_FLAG_PAL) ||
      g_str_has_prefix (from->name, "xyz"))
    return is_deep ? AV_PIX_FMT_RGBA64LE : AV_PIX_FMT_RGBA;
  if (from->nb_components < 3)
    return is_deep ? AV_PIX_FMT_GRAY16LE : AV_PIX_FMT_GRAY8;
  return is_deep ? AV_PIX_FMT_YUV444P16LE : AV_PIX_FMT_YUV444P;
}

static AVFrame *
convert (const AVFrame *from, struct SwsContext **scaler)
{
  g_autoptr (AVFrame) to = av_frame_alloc ();
  const gint *matrix = sws_getCoefficients (SWS_CS_DEFAULT);
  const gboolean is_full = from->color_range == AVCOL_RANGE_JPEG;

  if (!to)
    return NULL;
  to->format = wider_format (av_pix_fmt_desc_get (from->format));
  to->width = from->width;
  to->height = from->height;
  *scaler = sws_getCachedContext (*scaler, from->width, from->height, from->format, to->width,
      to->height, to->format, SWS_BILINEAR | SWS_ACCURATE_RND, NULL, NULL, NULL);
  if (!*scaler || av_frame_get_buffer (to, 0) < 0)
    return NULL;
  sws_setColorspaceDetails (*scaler, matrix, is_full, matrix, is_full, 0, 1 << 16, 1 << 16);
  if (sws_scale (*scaler, (const guint8 *const *) from->data, from->linesize, 0, from->height,
          to->data, to->linesize) < 0)
    return NULL;
  return g_steal_pointer (&to);
}

static void
release_plane (gpointer data)
{
  AVBufferRef *plane = data;

  av_buffer_unref (&plane);
}

GstBuffer *
picture_wrap (const AVFrame *decoded, struct SwsContext **scaler)
{
  g_autoptr (AVFrame) frame =
      format_of (decoded) ? av_frame_clone (decoded) : convert (decoded, scaler);
  g_autoptr (GstBuffer) buffer = gst_buffer_new ();
  gsize offsets[GST_VIDEO_MAX_PLANES] = { 0 };

  if (!frame)
    return NULL;

  const GstVideoFormatInfo *info = gst_video_format_get_info (format_of (frame));

  for (gint i = 0; i < (gint) info->n_planes; i++) {
    AVBufferRef *owner = av_frame_get_plane_buffer (frame, i);
    AVBufferRef *plane = owner ? av_buffer_ref (owner) : NULL;

    if (!plane)
      return NULL;

    const gsize skip = (gsize) (frame->data[i] - plane->data);

    offsets[i] = gst_buffer_get_size (buffer);
    gst_buffer_append_memory (buffer,
        gst_memory_new_wrapped (GST_MEMORY_FLAG_READONLY, plane->data, plane->size, skip,
            plane->size - skip, plane, release_plane));
  }
  gst_buffer_add_video_meta_full (buffer, GST_VIDEO_FRAME_FLAG_NONE, info->format,
      (guint) frame->width, (guint) frame->height, info->n_planes, offsets, frame->linesize);
  return g_steal_pointer (&buffer);
}
