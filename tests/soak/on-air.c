/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Plays a live 50p feed through a job, and reports the time that each frame took
 * and the frames that were lost. Like a capture card, the source does not wait: it keeps three
 * frames, and then drops the oldest. */
#include <gst/video/video.h>
#include <math.h>
#include <stdlib.h>

#define FRAME_RATE 50
#define N_PICTURES 4
#define MAX_LISTED 20
#define N_IN_FLIGHT 64

typedef struct {
  const char *name, *chain;
  const char *format, *colorimetry;
  int width, height;
  gboolean has_graphic;
} Job;

/* A tee serves its branches in turn, so the master's time includes its copy's. */
static const Job jobs[] = {
  { "meter-map", "hdrmeter ! hdrmap target=sdr", "I422_10LE", "bt2100-hlg", 3840, 2160 },
  { "down", "hdrconvert mode=1080p50 target=sdr", "I422_10LE", "bt2100-hlg", 3840, 2160 },
  { "up", "hdrconvert mode=2160p50 target=hlg", "I422_10LE", "bt709", 1920, 1080 },
  { "master",
      "hdrmeter ! tee name=master ! hdrconvert mode=1080i25 target=sdr ! "
      "fakesink async=false master.",
      "v210", "bt2100-hlg", 3840, 2160 },
  { "key", "key.sink_0 graphic. ! key.sink_1 hdrkeyer name=key", "v210", "bt2100-hlg", 3840, 2160,
      TRUE },
};

typedef struct {
  GstBuffer *pictures[N_PICTURES], *graphics[N_PICTURES];
  GMutex lock;
  gint64 entered[N_IN_FLIGHT]; /* by frame number */
  GArray *milliseconds;        /* for each frame that came out */
} Run;

/* Noise over the whole of the nominal range, so that no cache or branch predictor is flattered. */
static GstBuffer *
make_picture (const Job *job, GRand *rand)
{
  GstVideoInfo info;

  gst_video_info_set_format (
      &info, gst_video_format_from_string (job->format), job->width, job->height);

  const int spacing = GST_VIDEO_INFO_FORMAT (&info) == GST_VIDEO_FORMAT_v210 ? 10 : 16;
  guint32 *words = g_malloc0 (info.size);

  for (gsize i = 0; i < info.size / sizeof *words; i++)
    for (int shift = 0; shift + 10 <= 32; shift += spacing)
      words[i] |= GUINT32_TO_LE ((guint32) g_rand_int_range (rand, 64, 941) << shift);
  return gst_buffer_new_wrapped (words, info.size);
}

/* Noise in colour and key over the lowest quarter, and nothing above. */
static GstBuffer *
make_graphic (const Job *job, GRand *rand)
{
  const gsize n_pixels = (gsize) job->width * job->height;
  guint32 *pixels = g_new (guint32, n_pixels);

  for (gsize i = 0; i < n_pixels; i++)
    pixels[i] = i < n_pixels / 4 * 3 ? 0 : g_rand_int (rand);
  return gst_buffer_new_wrapped (pixels, n_pixels * sizeof *pixels);
}

static guint64
frame_number (const GstPadProbeInfo *info)
{
  return gst_util_uint64_scale_round (GST_BUFFER_PTS (info->data), FRAME_RATE, GST_SECOND);
}

static void
replace_picture (GstPadProbeInfo *info, GstBuffer *const pictures[N_PICTURES])
{
  g_autoptr (GstBuffer) timed = info->data;

  info->data = gst_buffer_copy (pictures[frame_number (info) % N_PICTURES]);
  gst_buffer_copy_into (info->data, timed, GST_BUFFER_COPY_TIMESTAMPS, 0, -1);
}

static GstPadProbeReturn
on_graphic (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  replace_picture (info, ((Run *) data)->graphics);
  return GST_PAD_PROBE_OK;
}

static GstPadProbeReturn
on_entry (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  Run *run = data;

  replace_picture (info, run->pictures);
  g_mutex_lock (&run->lock);
  run->entered[frame_number (info) % N_IN_FLIGHT] = g_get_monotonic_time ();
  g_mutex_unlock (&run->lock);
  return GST_PAD_PROBE_OK;
}

static GstPadProbeReturn
on_exit_from_chain (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  Run *run = data;

  g_mutex_lock (&run->lock);

  const gint64 entered = run->entered[frame_number (info) % N_IN_FLIGHT];
  const double taken = (double) (g_get_monotonic_time () - entered) / 1000;

  g_mutex_unlock (&run->lock);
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
  if (run->graphics[0])
    watch (pipeline, "graphic", "src", on_graphic, run);
  watch (pipeline, "sink", "sink", on_exit_from_chain, run);
  /* As a channel is made ready before it is taken to air. */
  gst_element_set_state (pipeline, GST_STATE_PAUSED);
  g_usleep (G_USEC_PER_SEC / 2);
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

static char *
describe (const Job *job, guint n_frames)
{
  g_autofree char *size =
      g_strdup_printf ("width=%d,height=%d,framerate=%d/1", job->width, job->height, FRAME_RATE);
  GString *text = g_string_new (NULL);

  if (job->has_graphic)
    g_string_append_printf (text,
        "videotestsrc pattern=black num-buffers=1 ! video/x-raw,format=RGBA,colorimetry=sRGB,%s ! "
        "imagefreeze name=graphic is-live=true num-buffers=%u ",
        size, n_frames);
  g_string_append_printf (text,
      "hdrbars is-live=true num-buffers=%u ! video/x-raw,format=%s,%s,colorimetry=%s ! "
      "queue name=card leaky=downstream max-size-buffers=3 max-size-bytes=0 max-size-time=0 ! "
      "%s ! fakesink name=sink async=false",
      n_frames, job->format, size, job->colorimetry, job->chain);
  return g_string_free (text, FALSE);
}

static gboolean
run_job (const Job *job, guint n_frames)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);
  g_autoptr (GArray) milliseconds = g_array_sized_new (FALSE, FALSE, sizeof (double), n_frames);
  g_autofree char *description = describe (job, n_frames);
  Run run = { .milliseconds = milliseconds };

  for (guint i = 0; i < N_PICTURES; i++) {
    run.pictures[i] = make_picture (job, rand);
    run.graphics[i] = job->has_graphic ? make_graphic (job, rand) : NULL;
  }
  g_print ("%s\n\n", description);

  const gboolean has_played = play (description, &run, &error) && milliseconds->len > 0;

  if (has_played)
    report (milliseconds, n_frames);
  else
    g_printerr ("%s\n", error ? error->message : "No frame came out");
  for (guint i = 0; i < N_PICTURES; i++) {
    gst_buffer_unref (run.pictures[i]);
    gst_clear_buffer (&run.graphics[i]);
  }
  return has_played;
}

int
main (int argc, char **argv)
{
  gint seconds = 300, width = 0, height = 0;
  g_autofree char *name = NULL, *chain = NULL;
  const GOptionEntry options[] = {
    { "job", 0, 0, G_OPTION_ARG_STRING, &name, "meter-map (the default), down, up, master or key",
        "NAME" },
    { "seconds", 0, 0, G_OPTION_ARG_INT, &seconds, "How long to play (300)", "N" },
    { "width", 0, 0, G_OPTION_ARG_INT, &width, "Of the feed, in place of the job's", "N" },
    { "height", 0, 0, G_OPTION_ARG_INT, &height, "Likewise", "N" },
    { "chain", 0, 0, G_OPTION_ARG_STRING, &chain, "In place of the job's elements", "ELEMENTS" },
    { NULL },
  };
  g_autoptr (GOptionContext) context = g_option_context_new (NULL);
  g_autoptr (GError) error = NULL;
  Job job = { NULL };

  g_option_context_add_main_entries (context, options, NULL);
  if (!g_option_context_parse (context, &argc, &argv, &error) || seconds < 1 || seconds > 1000000 ||
      MIN (width, height) < 0 || MAX (width, height) > 16384) {
    g_printerr ("%s\n", error ? error->message : "The time or the size is out of range");
    return 2;
  }
  for (gsize i = 0; i < G_N_ELEMENTS (jobs); i++)
    if (name ? g_str_equal (name, jobs[i].name) : i == 0)
      job = jobs[i];
  if (!job.name) {
    g_printerr ("There is no job \"%s\"; --help names them\n", name);
    return 2;
  }
  job.width = width > 0 ? width : job.width;
  job.height = height > 0 ? height : job.height;
  job.chain = chain ? chain : job.chain;
  gst_init (NULL, NULL);
  return run_job (&job, seconds * FRAME_RATE) ? EXIT_SUCCESS : EXIT_FAILURE;
}
