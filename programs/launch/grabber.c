/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "grabber.h"

#include <string.h>

#include "common/preview.h"

#define ROWS 360
#define PERIOD_WATCHED (G_TIME_SPAN_SECOND / 4)
#define PERIOD_UNWATCHED G_TIME_SPAN_SECOND
#define WATCH_TIME (5 * G_TIME_SPAN_SECOND)

/* The probe owns it. */
struct FrameGrabber {
  GstElement *meter;
  gulong probe;

  GMutex lock; /* for the rest */
  GstCaps *source_caps, *caps;
  GstVideoInfo source, info;
  GstBuffer *rows;  /* at the frame's full width, and in its own format */
  gint64 copy_time; /* monotonic, and 0 if `rows` holds no picture */
  gint64 request_time;
  GBytes *file; /* the preview of the rows that were copied at `file_time` */
  gint64 file_time;
  const gchar *media_type;
};

static void
destroy (gpointer data)
{
  FrameGrabber *grabber = data;

  g_mutex_clear (&grabber->lock);
  gst_clear_caps (&grabber->source_caps);
  gst_clear_caps (&grabber->caps);
  gst_clear_buffer (&grabber->rows);
  g_clear_pointer (&grabber->file, g_bytes_unref);
  g_free (grabber);
}

/* The copy has fewer rows, and taller pixels that keep the picture's shape. */
static void
set_caps (FrameGrabber *grabber, GstCaps *caps)
{
  GstVideoInfo *source = &grabber->source;
  gint par_n = 1, par_d = 1;

  gst_caps_replace (&grabber->source_caps, caps);
  gst_clear_caps (&grabber->caps);
  gst_clear_buffer (&grabber->rows);
  if (!caps || !gst_video_info_from_caps (source, caps) ||
      GST_VIDEO_FORMAT_INFO_IS_TILED (source->finfo) ||
      GST_VIDEO_FORMAT_INFO_HAS_PALETTE (source->finfo))
    return;

  const gint height = MIN (ROWS, GST_VIDEO_INFO_FIELD_HEIGHT (source));
  GstStructure *fields = gst_structure_copy (gst_caps_get_structure (caps, 0));

  gst_util_fraction_multiply (source->par_n, source->par_d, height, source->height, &par_n, &par_d);
  gst_structure_remove_fields (fields, "interlace-mode", "field-order", NULL);
  gst_structure_set (fields, "height", G_TYPE_INT, height, "pixel-aspect-ratio", GST_TYPE_FRACTION,
      par_n, par_d, NULL);
  grabber->caps = gst_caps_new_full (fields, NULL);
  if (gst_video_info_from_caps (&grabber->info, grabber->caps))
    grabber->rows = gst_buffer_new_allocate (NULL, grabber->info.size, NULL);
}

/* `area` is the part of `from` that is the picture. */
static void
copy_plane (GstVideoFrame *to, const GstVideoFrame *from, const GstVideoRectangle *area, gint plane)
{
  const GstVideoFormatInfo *format = from->info.finfo;
  const GstMapInfo *map = &from->map[from->meta ? plane : 0];
  const gint stride = GST_VIDEO_FRAME_PLANE_STRIDE (from, plane);
  gint components[GST_VIDEO_MAX_COMPONENTS];

  gst_video_format_info_component (format, plane, components);

  const gint c = components[0], height = GST_VIDEO_FRAME_COMP_HEIGHT (to, c);
  const gint left =
      GST_VIDEO_FORMAT_INFO_SCALE_WIDTH (format, c, area->x & ~3) * format->pixel_stride[c];
  const gint top = GST_VIDEO_FORMAT_INFO_SCALE_HEIGHT (format, c, area->y);
  const gint source_height = GST_VIDEO_FORMAT_INFO_SCALE_HEIGHT (format, c, area->h);
  const gint size = MIN (stride - left, GST_VIDEO_FRAME_PLANE_STRIDE (to, plane));
  /* Only one field is taken, or motion would show combing. */
  const gint mask = GST_VIDEO_FRAME_IS_INTERLACED (from) ? ~1 : ~0;

  for (gint y = 0; size > 0 && y < height; y++) {
    const guint8 *row = (const guint8 *) GST_VIDEO_FRAME_PLANE_DATA (from, plane) + left +
        (gsize) (top + (y * source_height / height & mask)) * stride;

    /* The meter has not checked this buffer's layout yet. */
    if (row >= map->data && row + size <= map->data + map->size)
      memcpy ((guint8 *) GST_VIDEO_FRAME_PLANE_DATA (to, plane) +
              (gsize) y * GST_VIDEO_FRAME_PLANE_STRIDE (to, plane),
          row, size);
  }
}

static GstVideoRectangle
get_crop (GstBuffer *buffer, const GstVideoInfo *info)
{
  const GstVideoCropMeta *crop = gst_buffer_get_video_crop_meta (buffer);

  return (GstVideoRectangle){ crop ? (gint) MIN (crop->x, G_MAXUINT16) : 0,
    crop ? (gint) MIN (crop->y, G_MAXUINT16) : 0, info->width, GST_VIDEO_INFO_FIELD_HEIGHT (info) };
}

static gboolean
matches_caps (GstBuffer *buffer, const GstVideoInfo *info)
{
  const GstVideoMeta *meta = gst_buffer_get_video_meta (buffer);

  if (!meta)
    return gst_buffer_get_size (buffer) >= info->size;
  return meta->format == GST_VIDEO_INFO_FORMAT (info) && (gint) meta->width >= info->width &&
      (gint) meta->height >= info->height && meta->n_planes == GST_VIDEO_INFO_N_PLANES (info);
}

static gboolean
copy_rows (FrameGrabber *grabber, GstPad *pad, GstBuffer *buffer)
{
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (pad);
  GstVideoFrame from, to;

  if (caps != grabber->source_caps)
    set_caps (grabber, caps);
  if (!grabber->rows || !matches_caps (buffer, &grabber->source) ||
      !gst_video_frame_map (
          &from, &grabber->source, buffer, GST_MAP_READ | GST_VIDEO_FRAME_MAP_FLAG_NO_REF))
    return FALSE;
  grabber->rows = gst_buffer_make_writable (grabber->rows);
  if (gst_video_frame_map (&to, &grabber->info, grabber->rows, GST_MAP_WRITE)) {
    const GstVideoRectangle area = get_crop (buffer, &grabber->source);

    for (guint plane = 0; plane < GST_VIDEO_FRAME_N_PLANES (&to); plane++)
      copy_plane (&to, &from, &area, (gint) plane);
    gst_video_frame_unmap (&to);
  }
  gst_video_frame_unmap (&from);
  return TRUE;
}

static GstPadProbeReturn
on_buffer (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  FrameGrabber *grabber = data;
  const gint64 now = g_get_monotonic_time ();

  if (!g_mutex_trylock (&grabber->lock))
    return GST_PAD_PROBE_OK;
  if (now - grabber->copy_time >=
      (now - grabber->request_time < WATCH_TIME ? PERIOD_WATCHED : PERIOD_UNWATCHED))
    grabber->copy_time = copy_rows (grabber, pad, GST_PAD_PROBE_INFO_BUFFER (info)) ? now : 0;
  g_mutex_unlock (&grabber->lock);
  return GST_PAD_PROBE_OK;
}

FrameGrabber *
grabber_new (GstElement *meter)
{
  FrameGrabber *grabber = g_new0 (FrameGrabber, 1);

  g_mutex_init (&grabber->lock);
  grabber->meter = meter;
  grabber->probe = gst_pad_add_probe (
      meter->sinkpads->data, GST_PAD_PROBE_TYPE_BUFFER, on_buffer, grabber, destroy);
  return grabber;
}

void
grabber_free (FrameGrabber *grabber)
{
  gst_pad_remove_probe (grabber->meter->sinkpads->data, grabber->probe);
}

GBytes *
grabber_get_preview (FrameGrabber *grabber, const gchar **media_type, GError **error)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&grabber->lock);

  grabber->request_time = g_get_monotonic_time ();
  if (grabber->copy_time == 0)
    return NULL;
  if (!grabber->file || grabber->file_time != grabber->copy_time) {
    g_autoptr (GstSample) frame = gst_sample_new (grabber->rows, grabber->caps, NULL, NULL);

    g_clear_pointer (&grabber->file, g_bytes_unref);
    grabber->file = hdr_preview_encode (
        frame, grabber->meter, ROWS, GST_VIDEO_ORIENTATION_IDENTITY, &grabber->media_type, error);
    grabber->file_time = grabber->copy_time;
  }
  *media_type = grabber->media_type;
  return grabber->file ? g_bytes_ref (grabber->file) : NULL;
}
