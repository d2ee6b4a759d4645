/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "preview.h"

#include "property.h"

#define MIN_SIDE 16

static gboolean
has_element (const gchar *name)
{
  return gst_registry_check_feature_version (gst_registry_get (), name, 0, 0, 0);
}

static GstElement *
make_bin (const GstVideoInfo *info, gint max_height, GstVideoOrientationMethod turn,
    gboolean is_jpeg, GError **error)
{
  const gdouble aspect = (gdouble) info->width * info->par_n / info->height / info->par_d;
  const gint width = (gint) CLAMP (max_height * aspect + 0.5, MIN_SIDE, HDR_PREVIEW_MAX_WIDTH);
  const gint height = (gint) CLAMP (width / aspect + 0.5, MIN_SIDE, max_height);
  g_autofree gchar *flip = g_strdup_printf ("videoflip video-direction=%d !", turn);
  g_autofree gchar *description = g_strdup_printf (
      "hdrmap name=map target=sdr ! capsfilter caps=video/x-raw,format=RGBx ! "
      "hdrscale method=bilinear add-borders=false n-threads=1 ! "
      "capsfilter caps=video/x-raw,width=%d,height=%d,pixel-aspect-ratio=1/1 ! %s %s ! "
      "fakesink name=sink async=false",
      width, height,
      turn != GST_VIDEO_ORIENTATION_IDENTITY && has_element ("videoflip") ? flip : "",
      is_jpeg ? "jpegenc quality=90" : "hdrpngenc n-threads=1 compression-level=1");
  GstElement *bin = gst_parse_bin_from_description_full (
      description, TRUE, NULL, GST_PARSE_FLAG_FATAL_ERRORS, error);

  return bin ? gst_object_ref_sink (bin) : NULL;
}

/* A source element would push from GStreamer's shared threads. One that was started here would
 * inherit the server's low priority, and might later run the programme. */
static GstSample *
run_bin (GstElement *bin, GstSample *frame, GError **error)
{
  g_autoptr (GstPad) pad = gst_element_get_static_pad (bin, "sink");
  g_autoptr (GstElement) sink = gst_bin_get_by_name (GST_BIN (bin), "sink");
  g_autoptr (GstBus) bus = gst_bus_new ();
  GstSample *file = NULL;
  GstSegment segment;

  gst_segment_init (&segment, GST_FORMAT_TIME);
  gst_element_set_bus (bin, bus);
  gst_element_set_state (bin, GST_STATE_PLAYING);
  gst_pad_send_event (pad, gst_event_new_stream_start ("preview"));
  gst_pad_send_event (pad, gst_event_new_caps (gst_sample_get_caps (frame)));
  gst_pad_send_event (pad, gst_event_new_segment (&segment));
  gst_pad_chain (pad, gst_buffer_ref (gst_sample_get_buffer (frame)));
  g_object_get (sink, "last-sample", &file, NULL);
  gst_element_set_state (bin, GST_STATE_NULL);

  g_autoptr (GstMessage) failure = gst_bus_pop_filtered (bus, GST_MESSAGE_ERROR);

  /* Messages that stay on the bus would keep the bin alive. */
  gst_bus_set_flushing (bus, TRUE);
  if (!file && failure)
    gst_message_parse_error (failure, error, NULL);
  else if (!file)
    g_set_error_literal (error, GST_CORE_ERROR, GST_CORE_ERROR_FAILED, "Nothing was encoded.");
  return file;
}

GBytes *
hdr_preview_encode (GstSample *frame, GstElement *meter, gint max_height,
    GstVideoOrientationMethod turn, const gchar **media_type, GError **error)
{
  const gboolean is_jpeg = has_element ("jpegenc");
  GstVideoInfo info;
  gsize size;
  gpointer data;

  if (!has_element ("hdrscale") || !(is_jpeg || has_element ("hdrpngenc"))) {
    g_set_error_literal (error, GST_CORE_ERROR, GST_CORE_ERROR_MISSING_PLUGIN,
        "Pictures need hdrscale, and jpegenc or hdrpngenc. Build gst-hdr with zimg, and install "
        "GStreamer's good plugins.");
    return NULL;
  }
  gst_video_info_from_caps (&info, gst_sample_get_caps (frame));

  g_autoptr (GstElement) bin = make_bin (&info, max_height, turn, is_jpeg, error);
  g_autoptr (GstElement) map = bin ? gst_bin_get_by_name (GST_BIN (bin), "map") : NULL;

  if (!bin)
    return NULL;
  hdr_property_copy_all (meter, map);
  g_object_set (map, "n-threads", 1, NULL);
  gst_util_set_object_arg (G_OBJECT (map), "on-fault", "error");

  g_autoptr (GstSample) file = run_bin (bin, frame, error);

  if (!file)
    return NULL;
  *media_type = is_jpeg ? "image/jpeg" : "image/png";
  gst_buffer_extract_dup (gst_sample_get_buffer (file), 0, G_MAXSIZE, &data, &size);
  return g_bytes_new_take (data, size);
}
