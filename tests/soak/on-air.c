/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Plays a live 50p feed through a meter and a converter, and reports the time that each frame took
 * and the frames that were lost. Like a capture card, the source does not wait: it keeps three
 * frames, and then drops the oldest. */
#include <gst/video/video.h>
#include <math.h>
#include <stdlib.h>

#define FRAME_RATE 50
#define N_PICTURES 4
#define MAX_LISTED 20
#define DEFAULT_CHAIN "hdrmeter ! hdrmap target=sdr"

typedef struct {
  GstBuffer *pictures[N_PICTURES];
  gint64 entered;
  GArray *milliseconds; /* for each frame that came out */
} Run;

/* Noise over the whole of the nominal range, so that no cache or branch predictor is flattered. */
static GstBuffer *
make_picture (gint width, gint height, GRand *rand)
{
  GstVideoInfo info;

  gst_video_info_set_format (&info, GST_VIDEO_FORMAT_I422_10LE, width, height);

  guint16 *samples = g_malloc (info.size);

  for (gsize i = 0; i < info.size / sizeof *samples; i++)
    samples[i] = GUINT16_TO_LE (g_rand_int_range (rand, 64, 941));
  return gst_buffer_new_wrapped (samples, info.size);
}

static GstPadProbeReturn
on_entry (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  Run *run = data;
  g_autoptr (GstBuffer) timed = info->data;

  info->data = gst_buffer_copy (run->pictures[GST_BUFFER_OFFSET (timed) % N_PICTURES]);
  gst_buffer_copy_into (info->data, timed, GST_BUFFER_COPY_TIMESTAMPS, 0, -1);
  run->entered = g_get_monotonic_time ();
  return GST_PAD_PROBE_OK;
}

static GstPadProbeReturn
on_exit_from_chain (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  Run *run = data;
  const double taken = (double) (g_get_monotonic_time () - run->entered) / 1000;

  g_array_append_val (run->milliseconds, taken);
  return GST_PAD_PROBE_OK;
}

static void
watch (GstElement *pipeline, const char *name, const char *pad_name, GstPadProbeCallback callback,
    Run *run)
{
  g_autoptr (GstElement) element = gst_bin_get_by_name (GST_BIN (pipeline), name);
  g_autoptr (GstPad) pad = gst_element_get_static_pad (element, pad_name);

  gst_pad_add_probe (pad, GST_PAD_PROBE_TYPE_BUFFER, callback, run, NULL);
}

static gboolean
play (const char *description, Run *run, GError **error)
{
  g_autoptr (GstElement) pipeline =
      gst_parse_launch_full (description, NULL, GST_PARSE_FLAG_FATAL_ERRORS, error);

  if (!pipeline)
    return FALSE;
  watch (pipeline, "card", "src", on_entry, run);
  watch (pipeline, "sink", "sink", on_exit_from_chain, run);
  gst_element_set_state (pipeline, GST_STATE_PLAYING);

  g_autoptr (GstMessage) end = gst_bus_timed_pop_filtered (
      GST_ELEMENT_BUS (pipeline), GST_CLOCK_TIME_NONE, GST_MESSAGE_EOS | GST_MESSAGE_ERROR);

  gst_element_set_state (pipeline, GST_STATE_NULL);
  if (GST_MESSAGE_TYPE (end) == GST_MESSAGE_ERROR)
    gst_message_parse_error (end, error, NULL);
  return GST_MESSAGE_TYPE (end) == GST_MESSAGE_EOS;
}

static gint
compare_doubles (gconstpointer a, gconstpointer b)
{
  return (*(const double *) a > *(const double *) b) - (*(const double *) a < *(const double *) b);
}

/* By nearest rank. */
static double
percentile (const GArray *sorted, double percent)
{
  return g_array_index (sorted, double, (guint) ceil (sorted->len * percent / 100) - 1);
}

static void
report (GArray *milliseconds, guint n_sent)
{
  const double first = g_array_index (milliseconds, double, 0);
  guint n_slow = 0;

  for (guint i = 0; i < milliseconds->len; i++) {
    const double taken = g_array_index (milliseconds, double, i);

    if (taken > 1000.0 / FRAME_RATE && n_slow++ < MAX_LISTED)
      g_print ("Frame %u to come out took %.1f ms\n", i + 1, taken);
  }
  g_array_sort (milliseconds, compare_doubles);
  g_print (
      "\n| frames | dropped | over 20 ms | median | 99.9th percentile | worst | first frame |\n"
      "|---|---|---|---|---|---|---|\n"
      "| %u | %u | %u | %.1f ms | %.1f ms | %.1f ms | %.1f ms |\n",
      n_sent, n_sent - milliseconds->len, n_slow, percentile (milliseconds, 50),
      percentile (milliseconds, 99.9), percentile (milliseconds, 100), first);
}

int
main (int argc, char **argv)
{
  gint seconds = 300, width = 3840, height = 2160;
  g_autofree char *chain = NULL;
  const GOptionEntry options[] = {
    { "seconds", 0, 0, G_OPTION_ARG_INT, &seconds, "How long to play (300)", "N" },
    { "width", 0, 0, G_OPTION_ARG_INT, &width, "(3840)", "N" },
    { "height", 0, 0, G_OPTION_ARG_INT, &height, "(2160)", "N" },
    { "chain", 0, 0, G_OPTION_ARG_STRING, &chain, "With no queue (" DEFAULT_CHAIN ")", "ELEMENTS" },
    { NULL },
  };
  g_autoptr (GOptionContext) context = g_option_context_new (NULL);
  g_autoptr (GError) error = NULL;

  g_option_context_add_main_entries (context, options, NULL);
  if (!g_option_context_parse (context, &argc, &argv, &error) || seconds < 1 || seconds > 1000000 ||
      MIN (width, height) < 1 || MAX (width, height) > 16384) {
    g_printerr ("%s\n", error ? error->message : "The time or the size is out of range");
    return 2;
  }
  gst_init (NULL, NULL);

  const guint n_frames = seconds * FRAME_RATE;
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);
  g_autoptr (GArray) milliseconds = g_array_sized_new (FALSE, FALSE, sizeof (double), n_frames);
  g_autofree char *description = g_strdup_printf (
      "hdrbars is-live=true num-buffers=%u ! video/x-raw,format=I422_10LE,width=%d,height=%d,"
      "framerate=%d/1,colorimetry=bt2100-hlg ! queue name=card leaky=downstream max-size-buffers=3 "
      "max-size-bytes=0 max-size-time=0 ! %s ! fakesink name=sink async=false",
      n_frames, width, height, FRAME_RATE, chain ? chain : DEFAULT_CHAIN);
  Run run = { .milliseconds = milliseconds };

  for (guint i = 0; i < N_PICTURES; i++)
    run.pictures[i] = make_picture (width, height, rand);
  g_print ("%s\n\n", description);

  const gboolean has_played = play (description, &run, &error) && milliseconds->len > 0;

  if (has_played)
    report (milliseconds, n_frames);
  else
    g_printerr ("%s\n", error ? error->message : "No frame came out");
  for (guint i = 0; i < N_PICTURES; i++)
    gst_buffer_unref (run.pictures[i]);
  return has_played ? EXIT_SUCCESS : EXIT_FAILURE;
}
