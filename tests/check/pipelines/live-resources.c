/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Threads, objects and files, over many pipelines and many starts and stops. */
#include <gst/app/gstappsink.h>
#include <gst/base/gstbasetransform.h>

#ifdef __linux__
#include <sys/mman.h>
#include <unistd.h>
#endif

#include "common/cube-file.h"

#define N_PIPELINES 8
#define N_CYCLES 1000
#define CYCLES_PER_PIPELINE 10
#define SOURCE                                                                                     \
  "hdrbars pattern=flat level=75 ! "                                                               \
  "video/x-raw,format=I422_10LE,width=16,height=130,colorimetry=bt2100-hlg ! "
#define SINK "appsink name=sink sync=false max-buffers=1"

static guint
count_entries (const char *path)
{
  g_autoptr (GDir) folder = g_dir_open (path, 0, NULL);
  guint n = 0;

  while (folder && g_dir_read_name (folder))
    n++;
  return n;
}

static guint
count_threads (void)
{
  return count_entries ("/proc/self/task");
}

static gboolean
can_count_threads (void)
{
  if (count_threads () == 0)
    g_printerr ("SKIPPED: there is no /proc to count threads in\n");
  return count_threads () > 0;
}

/* A thread is still listed for a moment after its work is done. */
static void
assert_threads_settle_at (guint expected)
{
  for (int i = 0; i < 6000 && count_threads () != expected; i++)
    g_usleep (10000);
  fail_unless_equals_int (count_threads (), expected);
}

static gpointer
do_nothing (gpointer data)
{
  return NULL;
}

static void
run_nothing (gpointer data, gpointer user_data)
{
}

/* GLib and the sanitizers each start one lasting thread when they first need it. */
static guint
count_lasting_threads (void)
{
  guint n = G_MAXUINT;

  g_thread_pool_set_max_unused_threads (0);
  g_thread_pool_free (g_thread_pool_new (run_nothing, NULL, 1, FALSE, NULL), FALSE, TRUE);
  g_thread_join (g_thread_new ("first", do_nothing, NULL));
  for (int i = 0; i < 20; i++, g_usleep (10000))
    n = MIN (n, count_threads ());
  return n;
}

static GstElement *
new_pipeline (const char *description)
{
  GstElement *pipeline =
      gst_parse_launch_full (description, NULL, GST_PARSE_FLAG_FATAL_ERRORS, NULL);

  fail_unless (pipeline != NULL, "%s", description);
  return gst_object_ref_sink (pipeline);
}

static void
assert_next_frame_is (GstElement *pipeline, int code)
{
  g_autoptr (GstElement) sink = gst_bin_get_by_name (GST_BIN (pipeline), "sink");
  g_autoptr (GstSample) sample = gst_app_sink_pull_sample (GST_APP_SINK (sink));

  fail_unless (sample != NULL);

  g_autoptr (TestPicture) picture =
      test_picture_from_buffer (gst_sample_get_buffer (sample), gst_sample_get_caps (sample));
  g_autoptr (TestPicture) expected = test_picture_new_flat (
      picture->format, picture->width, picture->height, TEST_PIXEL (code, 512, 512));

  fail_unless (test_picture_difference (picture, expected) <= 1, "%d is not %d",
      test_picture_get (picture, 0, 0).c[0], code);
}

GST_START_TEST (test_pipelines_share_threads)
{
  const guint n_helpers = 3;
  GstElement *pipelines[N_PIPELINES];

  if (!can_count_threads ())
    return;

  const guint n_before = count_lasting_threads ();

  for (guint i = 0; i < N_PIPELINES; i++) {
    g_autofree char *description = g_strdup_printf (
        SOURCE "hdrmeter n-threads=4 ! hdrmap n-threads=4 target=%s ! " SINK, i % 2 ? "pq" : "sdr");

    pipelines[i] = new_pipeline (description);
    gst_element_set_state (pipelines[i], GST_STATE_PLAYING);
    assert_next_frame_is (pipelines[i], i % 2 ? 573 : 896);
    /* One streaming thread for each, and the helpers once. */
    assert_threads_settle_at (n_before + i + 1 + n_helpers);
  }

  /* The rest play on as each one stops. */
  for (guint first = 0; first < N_PIPELINES; first++) {
    for (guint n = 0; n < 10; n++)
      for (guint i = first; i < N_PIPELINES; i++)
        assert_next_frame_is (pipelines[i], i % 2 ? 573 : 896);
    gst_element_set_state (pipelines[first], GST_STATE_NULL);
    gst_object_unref (pipelines[first]);
  }
  assert_threads_settle_at (n_before);
}
GST_END_TEST

static guint
count_live_objects (void)
{
  GList *tracers = gst_tracing_get_active_tracers ();
  g_autoptr (GstStructure) report = NULL;

  fail_unless (tracers != NULL, "GStreamer's leaks tracer is missing");
  g_signal_emit_by_name (tracers->data, "get-live-objects", &report);
  g_list_free_full (tracers, gst_object_unref);

  const GValue *list = gst_structure_get_value (report, "live-objects-list");

  /* The report takes each object for lost, and would drop its owner's reference. */
  for (guint i = 0; i < gst_value_list_get_size (list); i++) {
    const GValue *object = gst_structure_get_value (
        gst_value_get_structure (gst_value_list_get_value (list, i)), "object");

    if (G_VALUE_HOLDS_OBJECT (object))
      g_object_ref (g_value_get_object (object));
    else
      gst_mini_object_ref (g_value_get_boxed (object));
  }
  return gst_value_list_get_size (list);
}

/* Half of the stops come with frames in flight, and the others as the pipeline is starting. */
static void
start_and_stop (const char *description)
{
  g_autoptr (GstElement) pipeline = new_pipeline (description);

  for (guint i = 0; i < CYCLES_PER_PIPELINE; i++) {
    fail_if (gst_element_set_state (pipeline, GST_STATE_PLAYING) == GST_STATE_CHANGE_FAILURE);
    if (i % 2)
      assert_next_frame_is (pipeline, 896);
    else
      g_usleep (i * 200);
    gst_element_set_state (pipeline, i % 4 == 1 ? GST_STATE_READY : GST_STATE_NULL);
  }
  gst_element_set_state (pipeline, GST_STATE_NULL);
}

GST_START_TEST (test_starts_and_stops_leak_nothing)
{
  if (!can_count_threads ())
    return;

  const guint n_threads = count_lasting_threads ();
  g_autoptr (TestCube) cube = test_cube_new (TEST_CUBE_IDENTITY);
  g_autoptr (GstElementFactory) scope = gst_element_factory_find ("hdrscope");
  g_autofree char *description = g_strdup_printf (SOURCE
      "hdrmeter log-location=/dev/null n-threads=3 ! interlacefilter mode=vertical-temporal ! "
      "hdrtranscode ! hdrlut location=%s ! hdrmap target=sdr ! hdrgamma ! " SINK
      " pluge ! video/x-raw,width=64,height=36 ! hdrmap highlights=dynamic ! %s appsink "
      "max-buffers=1",
      cube->path, scope ? "hdrscope mode=zebra ! video/x-raw,width=64,height=36 !" : "");

  /* The first makes what lasts as long as the process, such as the clock. */
  start_and_stop (description);
  assert_threads_settle_at (n_threads);

  const guint n_objects = count_live_objects (), n_files = count_entries ("/proc/self/fd");

  for (guint i = 0; i < N_CYCLES / CYCLES_PER_PIPELINE; i++)
    start_and_stop (description);
  assert_threads_settle_at (n_threads);
  fail_unless_equals_int (count_live_objects (), n_objects);
  fail_unless_equals_int (count_entries ("/proc/self/fd"), n_files);

  /* The count does see a leak. */
  g_autoptr (GstBuffer) G_GNUC_UNUSED canary = gst_buffer_new ();

  fail_unless_equals_int (count_live_objects (), n_objects + 1);
}
GST_END_TEST

#ifdef __linux__
/* Whether the mapping that holds `address` asks for huge pages. */
static gboolean
wants_huge_pages (gconstpointer address)
{
  g_autofree char *text = NULL;
  gboolean is_inside = FALSE;

  fail_unless (g_file_get_contents ("/proc/self/smaps", &text, NULL, NULL));

  g_auto (GStrv) lines = g_strsplit (text, "\n", -1);

  for (char **line = lines; *line; line++) {
    char *rest;
    const guint64 start = g_ascii_strtoull (*line, &rest, 16);

    if (*rest == '-')
      is_inside =
          start <= (guintptr) address && (guintptr) address < g_ascii_strtoull (rest + 1, NULL, 16);
    else if (is_inside && g_str_has_prefix (*line, "VmFlags:"))
      return strstr (*line, " hg") != NULL;
  }
  return FALSE;
}

GST_START_TEST (test_caps_alone_make_a_converter_ready)
{
  count_lasting_threads ();

  GstHarness *harness = gst_harness_new_parse ("hdrmap target=sdr n-threads=3");
  g_autoptr (GstElement) map = gst_harness_find_element (harness, "hdrmap");
  const guint n_threads = count_threads ();
  g_autofree char *conversion = NULL;
  GstBuffer *buffer;
  GstMapInfo memory;
  guchar is_mapped = 0;

  gst_harness_set_src_caps_str (
      harness, "video/x-raw,format=I422_10LE,width=1920,height=1080,framerate=50/1," TEST_HLG);
  g_object_get (map, "conversion", &conversion, NULL);
  fail_unless (conversion && strstr (conversion, "to SDR"));
  fail_unless_equals_int (count_threads (), n_threads + 2);

  g_autoptr (GstBufferPool) pool = gst_base_transform_get_buffer_pool (GST_BASE_TRANSFORM (map));

  fail_unless (gst_buffer_pool_acquire_buffer (pool, &buffer, NULL) == GST_FLOW_OK);
  fail_unless (gst_buffer_map (buffer, &memory, GST_MAP_READ));

  guint8 *middle = memory.data + memory.size / 2;

  fail_unless (mincore (middle - (guintptr) middle % getpagesize (), 1, &is_mapped) == 0);
  fail_unless (is_mapped & 1);
  if (g_file_test ("/sys/kernel/mm/transparent_hugepage", G_FILE_TEST_EXISTS))
    fail_unless (wants_huge_pages (middle));
  gst_buffer_unmap (buffer, &memory);
  gst_buffer_unref (buffer);
  gst_harness_teardown (harness);
}
GST_END_TEST
#endif

/* GStreamer keeps a reference to the factory of a tracer in use, which would count as lost. */
static GstPluginFeature *volatile tracer_factory;

int
main (int argc, char **argv)
{
  Suite *suite = suite_create ("live-resources");
  TCase *tests = tcase_create ("general");

  g_setenv ("GST_TRACERS", "leaks", TRUE);
  gst_check_init (&argc, &argv);
  tracer_factory = gst_registry_lookup_feature (gst_registry_get (), "leaks");
  suite_add_tcase (suite, tests);
  tcase_add_test (tests, test_pipelines_share_threads);
  tcase_add_test (tests, test_starts_and_stops_leak_nothing);
#ifdef __linux__
  tcase_add_test (tests, test_caps_alone_make_a_converter_ready);
#endif
  return gst_check_run_suite (suite, "live-resources", __FILE__);
}
