/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "stills.h"

#include <gst/video/video.h>

#define LONG_SIDE 640

static gboolean
has_element (const gchar *name)
{
  g_autoptr (GstElementFactory) factory = gst_element_factory_find (name);

  return factory != NULL;
}

static gchar *
describe_pipeline (const GstVideoInfo *info, gboolean is_turned, gboolean is_jpeg)
{
  const gdouble shape = (gdouble) info->width * info->par_n / info->height / info->par_d;

  return g_strdup_printf (
      "appsrc name=in format=time ! hdrmap name=map target=sdr ! "
      "video/x-raw,format=RGB ! videoscale method=bilinear2 add-borders=false ! "
      "video/x-raw,width=%d,height=%d,pixel-aspect-ratio=1/1 ! %s %s ! "
      "fakesink name=out",
      (gint) CLAMP (LONG_SIDE * shape, 16, LONG_SIDE),
      (gint) CLAMP (LONG_SIDE / shape, 16, LONG_SIDE), is_turned ? "videoflip name=turn !" : "",
      is_jpeg ? "jpegenc quality=90" : "hdrpngenc");
}

static GstSample *
run (GstElement *pipeline, GstSample *frame, GError **error)
{
  g_autoptr (GstElement) in = gst_bin_get_by_name (GST_BIN (pipeline), "in");
  g_autoptr (GstElement) out = gst_bin_get_by_name (GST_BIN (pipeline), "out");
  GstSample *result = NULL;
  GstFlowReturn flow;

  gst_element_set_state (pipeline, GST_STATE_PLAYING);
  g_object_set (in, "caps", gst_sample_get_caps (frame), NULL);
  g_signal_emit_by_name (in, "push-buffer", gst_sample_get_buffer (frame), &flow);
  g_signal_emit_by_name (in, "end-of-stream", &flow);

  g_autoptr (GstMessage) end = gst_bus_timed_pop_filtered (
      GST_ELEMENT_BUS (pipeline), GST_CLOCK_TIME_NONE, GST_MESSAGE_EOS | GST_MESSAGE_ERROR);

  g_object_get (out, "last-sample", &result, NULL);
  if (!result && GST_MESSAGE_TYPE (end) == GST_MESSAGE_ERROR)
    gst_message_parse_error (end, error, NULL);
  else if (!result)
    g_set_error_literal (error, GST_CORE_ERROR, GST_CORE_ERROR_FAILED, "nothing was encoded");
  gst_element_set_state (pipeline, GST_STATE_NULL);
  return result;
}

static GstVideoOrientationMethod
find_turn (const gchar *orientation)
{
  GstVideoOrientationMethod turn = GST_VIDEO_ORIENTATION_IDENTITY;

  if (orientation && has_element ("videoflip")) {
    g_autoptr (GstTagList) tags = gst_tag_list_new (GST_TAG_IMAGE_ORIENTATION, orientation, NULL);

    gst_video_orientation_from_tag (tags, &turn);
  }
  return turn;
}

gchar *
still_as_uri (GstSample *frame, const gchar *orientation, const Options *options, GError **error)
{
  const GstVideoOrientationMethod turn = find_turn (orientation);
  const gboolean is_jpeg = has_element ("jpegenc");
  GstVideoInfo info;
  GstMapInfo map;

  gst_video_info_from_caps (&info, gst_sample_get_caps (frame));

  g_autofree gchar *description =
      describe_pipeline (&info, turn != GST_VIDEO_ORIENTATION_IDENTITY, is_jpeg);
  g_autoptr (GstElement) pipeline =
      gst_parse_launch_full (description, NULL, GST_PARSE_FLAG_FATAL_ERRORS, error);

  if (!pipeline)
    return NULL;

  g_autoptr (GstElement) mapper = gst_bin_get_by_name (GST_BIN (pipeline), "map");
  g_autoptr (GstElement) turner = gst_bin_get_by_name (GST_BIN (pipeline), "turn");

  options_apply (options, "input", mapper);
  if (turner)
    g_object_set (turner, "video-direction", turn, NULL);

  g_autoptr (GstSample) file = run (pipeline, frame, error);

  if (!file)
    return NULL;
  gst_buffer_map (gst_sample_get_buffer (file), &map, GST_MAP_READ);

  g_autofree gchar *text = g_base64_encode (map.data, map.size);

  gst_buffer_unmap (gst_sample_get_buffer (file), &map);
  return g_strdup_printf ("data:image/%s;base64,%s", is_jpeg ? "jpeg" : "png", text);
}
