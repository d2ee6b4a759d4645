/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "picture.h"

#include <gst/video/video.h>
#include <string.h>

#define ROWS 360
#define MAX_WIDTH 640
#define PERIOD_WATCHED (G_TIME_SPAN_SECOND / 4)
#define PERIOD_UNWATCHED G_TIME_SPAN_SECOND
#define WATCH_TIME (5 * G_TIME_SPAN_SECOND)

/* Some rows of a frame, at its full width and in its own format. The probe has a reference. */
typedef struct {
  GMutex lock;
  GstCaps *source_caps, *caps;
  GstVideoInfo source, info;
  GstBuffer *buffer;
  gint64 taken, watched;
} Rows;

struct Picture {
  GstElement *meter;
  GstPad *meter_pad;
  gulong probe;
  Rows *rows;

  GstElement *encoder; /* a bin that runs in the thread that pushes to it */
  const gchar *type;
  GBytes *file;
  gint64 encoded; /* when the rows in `file` were taken */
};

static void
rows_clear (gpointer data)
{
  Rows *rows = data;

  g_mutex_clear (&rows->lock);
  gst_clear_caps (&rows->source_caps);
  gst_clear_caps (&rows->caps);
  gst_clear_buffer (&rows->buffer);
}

static void
rows_release (gpointer rows)
{
  g_atomic_rc_box_release_full (rows, rows_clear);
}

static void
rows_configure (Rows *rows, GstCaps *caps)
{
  gst_caps_replace (&rows->source_caps, caps);
  gst_clear_caps (&rows->caps);
  gst_clear_buffer (&rows->buffer);
  if (!caps || !gst_video_info_from_caps (&rows->source, caps) ||
      GST_VIDEO_FORMAT_INFO_IS_TILED (rows->source.finfo) ||
      GST_VIDEO_FORMAT_INFO_HAS_PALETTE (rows->source.finfo))
    return;

  GstStructure *fields = gst_structure_copy (gst_caps_get_structure (caps, 0));
  gst_structure_remove_fields (fields, "interlace-mode", "field-order", "pixel-aspect-ratio", NULL);
  gst_structure_set (
      fields, "height", G_TYPE_INT, MIN (ROWS, GST_VIDEO_INFO_FIELD_HEIGHT (&rows->source)), NULL);
  rows->caps = gst_caps_new_full (fields, NULL);
  if (gst_video_info_from_caps (&rows->info, rows->caps))
    rows->buffer = gst_buffer_new_allocate (NULL, rows->info.size, NULL);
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
  /* One field, or motion would comb. */
  const gint mask = GST_VIDEO_FRAME_IS_INTERLACED (from) ? ~1 : ~0;

  for (gint y = 0; size > 0 && y < height; y++) {
    const guint8 *row = (const guint8 *) GST_VIDEO_FRAME_PLANE_DATA (from, plane) + left +
        (gsize) (top + (y * source_height / height & mask)) * stride;

    /* The meter has yet to check this buffer. */
    if (row >= map->data && row + size <= map->data + map->size)
      memcpy ((guint8 *) GST_VIDEO_FRAME_PLANE_DATA (to, plane) +
              (gsize) y * GST_VIDEO_FRAME_PLANE_STRIDE (to, plane),
          row, size);
  }
}

static GstVideoRectangle
area_of (GstBuffer *buffer, const GstVideoInfo *info)
{
  const GstVideoCropMeta *crop = gst_buffer_get_video_crop_meta (buffer);

  return (GstVideoRectangle){ crop ? (gint) MIN (crop->x, G_MAXUINT16) : 0,
    crop ? (gint) MIN (crop->y, G_MAXUINT16) : 0, info->width, GST_VIDEO_INFO_FIELD_HEIGHT (info) };
}

static gboolean
fits (GstBuffer *buffer, const GstVideoInfo *info)
{
  const GstVideoMeta *meta = gst_buffer_get_video_meta (buffer);

  if (!meta)
    return gst_buffer_get_size (buffer) >= info->size;
  return meta->format == GST_VIDEO_INFO_FORMAT (info) && (gint) meta->width >= info->width &&
      (gint) meta->height >= info->height && meta->n_planes == GST_VIDEO_INFO_N_PLANES (info);
}

static gboolean
rows_take (Rows *rows, GstPad *pad, GstBuffer *buffer)
{
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (pad);
  GstVideoFrame from, to;

  if (caps != rows->source_caps)
    rows_configure (rows, caps);
  if (!rows->buffer || !fits (buffer, &rows->source) ||
      !gst_video_frame_map (
          &from, &rows->source, buffer, GST_MAP_READ | GST_VIDEO_FRAME_MAP_FLAG_NO_REF))
    return FALSE;
  rows->buffer = gst_buffer_make_writable (rows->buffer);
  if (gst_video_frame_map (&to, &rows->info, rows->buffer, GST_MAP_WRITE)) {
    const GstVideoRectangle area = area_of (buffer, &rows->source);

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
  Rows *rows = data;
  const gint64 now = g_get_monotonic_time ();

  if (!g_mutex_trylock (&rows->lock))
    return GST_PAD_PROBE_OK;
  if (now - rows->taken >= (now - rows->watched < WATCH_TIME ? PERIOD_WATCHED : PERIOD_UNWATCHED))
    rows->taken = rows_take (rows, pad, GST_PAD_PROBE_INFO_BUFFER (info)) ? now : 0;
  g_mutex_unlock (&rows->lock);
  return GST_PAD_PROBE_OK;
}

Picture *
picture_new (GstElement *meter)
{
  Picture *picture = g_new0 (Picture, 1);

  picture->meter = meter;
  picture->meter_pad = gst_element_get_static_pad (meter, "sink");
  picture->rows = g_atomic_rc_box_new0 (Rows);
  g_mutex_init (&picture->rows->lock);
  picture->probe = gst_pad_add_probe (picture->meter_pad, GST_PAD_PROBE_TYPE_BUFFER, on_buffer,
      g_atomic_rc_box_acquire (picture->rows), rows_release);
  return picture;
}

void
picture_free (Picture *picture)
{
  gst_pad_remove_probe (picture->meter_pad, picture->probe);
  gst_object_unref (picture->meter_pad);
  rows_release (picture->rows);
  if (picture->encoder)
    gst_element_set_state (picture->encoder, GST_STATE_NULL);
  gst_clear_object (&picture->encoder);
  g_clear_pointer (&picture->file, g_bytes_unref);
  g_free (picture);
}

static gboolean
make_encoder (Picture *picture)
{
  static const gchar *const encoders[][2] = {
    { "jpegenc quality=90", "image/jpeg" },
    { "hdrpngenc n-threads=1 compression-level=1", "image/png" },
  };

  for (gsize i = 0; !picture->encoder && i < G_N_ELEMENTS (encoders); i++) {
    g_autofree gchar *description = g_strdup_printf (
        "hdrmap name=map target=sdr n-threads=1 ! capsfilter caps=video/x-raw,format=RGBx ! "
        "videoscale method=bilinear2 add-borders=false ! capsfilter name=size ! %s ! "
        "fakesink name=sink async=false",
        encoders[i][0]);
    g_autoptr (GError) error = NULL;

    picture->encoder = gst_parse_bin_from_description_full (
        description, TRUE, NULL, GST_PARSE_FLAG_FATAL_ERRORS, &error);
    picture->type = encoders[i][1];
    if (picture->encoder)
      gst_object_ref_sink (picture->encoder);
  }
  return picture->encoder != NULL;
}

/* The picture must be read as the meter reads it. */
static void
copy_input_properties (GstElement *to, GstElement *from)
{
  guint n_pspecs;
  g_autofree GParamSpec **pspecs =
      g_object_class_list_properties (G_OBJECT_GET_CLASS (from), &n_pspecs);

  for (guint i = 0; i < n_pspecs; i++) {
    g_auto (GValue) value = G_VALUE_INIT;

    if (g_str_has_prefix (pspecs[i]->name, "input") &&
        g_object_class_find_property (G_OBJECT_GET_CLASS (to), pspecs[i]->name)) {
      g_object_get_property (G_OBJECT (from), pspecs[i]->name, &value);
      g_object_set_property (G_OBJECT (to), pspecs[i]->name, &value);
    }
  }
}

static void
configure_encoder (Picture *picture)
{
  const GstVideoInfo *source = &picture->rows->source;
  const gdouble aspect =
      (gdouble) source->width * source->par_n / ((gdouble) source->height * source->par_d);
  const gint width = (gint) CLAMP (ROWS * aspect + 0.5, 16, MAX_WIDTH);
  const gint height = (gint) CLAMP (width / aspect + 0.5, 16, ROWS);
  g_autoptr (GstElement) map = gst_bin_get_by_name (GST_BIN (picture->encoder), "map");
  g_autoptr (GstElement) size = gst_bin_get_by_name (GST_BIN (picture->encoder), "size");
  g_autoptr (GstCaps) caps = gst_caps_new_simple (
      "video/x-raw", "width", G_TYPE_INT, width, "height", G_TYPE_INT, height, NULL);

  copy_input_properties (map, picture->meter);
  g_object_set (size, "caps", caps, NULL);
}

/* With the rows' lock. The encoder starts afresh each time, so that no fault outlasts its cause. */
static GBytes *
encode (Picture *picture)
{
  g_autoptr (GstPad) pad = gst_element_get_static_pad (picture->encoder, "sink");
  g_autoptr (GstElement) sink = gst_bin_get_by_name (GST_BIN (picture->encoder), "sink");
  g_autoptr (GstSample) sample = NULL;
  GstSegment segment;
  gpointer data;
  gsize size;

  configure_encoder (picture);
  gst_segment_init (&segment, GST_FORMAT_TIME);
  gst_element_set_state (picture->encoder, GST_STATE_PLAYING);
  gst_pad_send_event (pad, gst_event_new_stream_start ("picture"));
  gst_pad_send_event (pad, gst_event_new_caps (picture->rows->caps));
  gst_pad_send_event (pad, gst_event_new_segment (&segment));
  gst_pad_chain (pad, gst_buffer_ref (picture->rows->buffer));
  g_object_get (sink, "last-sample", &sample, NULL);
  gst_element_set_state (picture->encoder, GST_STATE_READY);
  if (!sample)
    return NULL;
  gst_buffer_extract_dup (gst_sample_get_buffer (sample), 0, G_MAXSIZE, &data, &size);
  return g_bytes_new_take (data, size);
}

Refusal *
picture_get (Picture *picture, GBytes **file, const gchar **type)
{
  Rows *rows = picture->rows;

  if (!make_encoder (picture))
    return refusal_new (SOUP_STATUS_NOT_IMPLEMENTED,
        "Pictures need videoscale, and jpegenc or hdrpngenc. Install GStreamer's base and good "
        "plugins.");
  g_mutex_lock (&rows->lock);
  rows->watched = g_get_monotonic_time ();
  if (rows->taken != picture->encoded) {
    g_clear_pointer (&picture->file, g_bytes_unref);
    picture->file = rows->taken ? encode (picture) : NULL;
    picture->encoded = rows->taken;
  }
  g_mutex_unlock (&rows->lock);

  if (!picture->file)
    return refusal_new (SOUP_STATUS_SERVICE_UNAVAILABLE, "The meter has no picture to show.");
  *file = g_bytes_ref (picture->file);
  *type = picture->type;
  return NULL;
}
