/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Plays out the SDR version of a live HDR feed, reads its brightness, and changes the down-mapping
 * while on air.
 *
 *   cc playout.c -o playout $(pkg-config --cflags --libs gstreamer-1.0)
 *   ./playout ["SOURCE" ["SINK"]]
 */
#include <gst/gst.h>

#define DEFAULT_SOURCE                                                                             \
  "hdrbars is-live=true pattern=flat level=50 ! video/x-raw,width=640,height=360"
#define DEFAULT_SINK "fakesink sync=true"
#define TIME_PER_METHOD GST_SECOND

typedef struct {
  GstElement *pipeline, *map, *meter;
  GstClockTime end; /* none until the method has changed */
} Playout;

/* Any thread may do this. The element takes it up between two frames. */
static void
change_method (Playout *playout, GstClockTime stream_time)
{
  gint64 position = (gint64) stream_time;

  gst_util_set_object_arg (G_OBJECT (playout->map), "method", "gamma-adjusted");
  g_print ("changed to gamma-adjusted\n");
  /* The pictures may be well ahead of the message that brought us here. */
  gst_element_query_position (playout->meter, GST_FORMAT_TIME, &position);
  playout->end = MAX ((GstClockTime) position, stream_time) + TIME_PER_METHOD;
}

/* Returns FALSE when it is time to stop. */
static gboolean
on_reading (Playout *playout, const GstStructure *reading)
{
  guint64 stream_time = 0;
  gdouble mean = 0;

  gst_structure_get_uint64 (reading, "stream-time", &stream_time);
  gst_structure_get_double (reading, "mean", &mean);
  g_print ("%5.2f s  mean %.2f cd/m2\n", (gdouble) stream_time / GST_SECOND, mean);

  if (GST_CLOCK_TIME_IS_VALID (playout->end))
    return stream_time < playout->end;
  if (stream_time >= TIME_PER_METHOD)
    change_method (playout, stream_time);
  return TRUE;
}

static gboolean
run (Playout *playout)
{
  g_autoptr (GstBus) bus = gst_element_get_bus (playout->pipeline);

  for (;;) {
    g_autoptr (GstMessage) message = gst_bus_timed_pop (bus, GST_CLOCK_TIME_NONE);
    g_autoptr (GError) error = NULL;

    switch (GST_MESSAGE_TYPE (message)) {
      case GST_MESSAGE_ELEMENT:
        if (gst_message_has_name (message, "hdrmeter") &&
            !on_reading (playout, gst_message_get_structure (message)))
          return TRUE;
        break;
      case GST_MESSAGE_WARNING: /* a guess about the input, or a change that was refused */
        gst_message_parse_warning (message, &error, NULL);
        g_printerr ("warning: %s\n", error->message);
        break;
      case GST_MESSAGE_ERROR:
        gst_message_parse_error (message, &error, NULL);
        g_printerr ("error: %s\n", error->message);
        return FALSE;
      case GST_MESSAGE_EOS:
        return TRUE;
      default:
        break;
    }
  }
}

int
main (int argc, char **argv)
{
  g_autoptr (GError) error = NULL;
  Playout playout = { .end = GST_CLOCK_TIME_NONE };

  gst_init (&argc, &argv);
  g_autofree gchar *description =
      g_strdup_printf ("%s ! hdrmap name=map target=sdr ! hdrmeter name=meter interval=%d ! %s",
          argc > 1 ? argv[1] : DEFAULT_SOURCE, (int) (200 * GST_MSECOND),
          argc > 2 ? argv[2] : DEFAULT_SINK);
  playout.pipeline = gst_parse_launch_full (description, NULL, GST_PARSE_FLAG_FATAL_ERRORS, &error);
  if (!playout.pipeline) {
    g_printerr ("error: %s\n", error->message);
    return 1;
  }
  playout.map = gst_bin_get_by_name (GST_BIN (playout.pipeline), "map");
  playout.meter = gst_bin_get_by_name (GST_BIN (playout.pipeline), "meter");

  gst_element_set_state (playout.pipeline, GST_STATE_PLAYING);
  const gboolean ok = run (&playout);
  gst_element_set_state (playout.pipeline, GST_STATE_NULL);

  gst_object_unref (playout.map);
  gst_object_unref (playout.meter);
  gst_object_unref (playout.pipeline);
  return ok ? 0 : 1;
}
