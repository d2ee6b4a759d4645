/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Fades, batches of properties, presets, and changes that are refused on air. */
#include <gst/controller/controller.h>

#include "common/cases.h"

#define FRAME (GST_SECOND / 25)
#define N_FADE_FRAMES 20
#define MASTERING(peak) "35400:14600:8500:39850:6550:2300:15635:16450:" peak "0000:50"

static TestPicture *
new_colors (void)
{
  const RefSignal signal = ref_signal (TAG_HLG);

  return test_random_colors (&signal, GST_VIDEO_FORMAT_Y444_10LE, 16, 16);
}

/* The run's next frame is what a new element with this description makes. */
static void
assert_converts_as (TestRun *run, const char *description)
{
  g_autoptr (TestPicture) in = new_colors ();
  g_autoptr (TestPicture) out = test_run_convert (run, in, TEST_HLG);
  g_autoptr (TestPicture) expected = test_convert (description, in, TEST_HLG, NULL);

  fail_unless (test_picture_difference (out, expected) == 0, "frame %u is not that of %s",
      run->n_pushed, description);
}

static void
fade (GstElement *element, const char *property, double from, double to)
{
  g_autoptr (GstControlSource) source = gst_interpolation_control_source_new ();
  GstTimedValueControlSource *values = GST_TIMED_VALUE_CONTROL_SOURCE (source);

  g_object_set (source, "mode", GST_INTERPOLATION_MODE_LINEAR, NULL);
  gst_timed_value_control_source_set (values, 0, from);
  gst_timed_value_control_source_set (values, N_FADE_FRAMES * FRAME, to);
  gst_object_add_control_binding (GST_OBJECT (element),
      gst_direct_control_binding_new_absolute (GST_OBJECT (element), property, source));
}

typedef struct {
  guint n_caps, n_allocations;
} Traffic;

static GstPadProbeReturn
count_traffic (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  Traffic *traffic = data;

  if (GST_IS_EVENT (info->data))
    traffic->n_caps += GST_EVENT_TYPE (info->data) == GST_EVENT_CAPS;
  else if (info->type & GST_PAD_PROBE_TYPE_PUSH)
    traffic->n_allocations += GST_QUERY_TYPE (info->data) == GST_QUERY_ALLOCATION;
  return GST_PAD_PROBE_OK;
}

static void
watch_traffic (GstElement *element, Traffic *traffic)
{
  gst_pad_add_probe (element->srcpads->data,
      GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM | GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM, count_traffic,
      traffic, NULL);
}

static const struct {
  const char *property;
  double from, to;
} pq_fades[] = { { "gain", 1, 2 }, { "peak", 1000, 2000 } };

GST_START_TEST (test_fade_changes_metadata_and_keeps_the_pool)
{
  Traffic traffic = { 0 };
  g_autoptr (TestRun) run = test_run_new ("hdrtranscode target=pq", NULL);
  g_autoptr (TestPicture) white =
      test_picture_new_flat (GST_VIDEO_FORMAT_Y444_10LE, 8, 8, TEST_PIXEL (940, 512, 512));
  g_autoptr (GstBufferPool) pool = NULL;
  GstElement *element = test_run_element (run, "hdrtranscode");
  guint n_first_allocations = 0;

  fade (element, pq_fades[__i__].property, pq_fades[__i__].from, pq_fades[__i__].to);
  watch_traffic (element, &traffic);
  for (int i = 0; i <= N_FADE_FRAMES; i++) {
    const double peak = 1000 + 1000.0 * i / N_FADE_FRAMES;
    g_autoptr (TestPicture) out = test_run_convert (run, white, TEST_HLG);
    GstVideoMasteringDisplayInfo mastering;

    assert_near (test_picture_get (out, 0, 0).c[0], 64 + 876 * ref_pq_inverse_eotf (peak), 0.51);
    fail_unless (gst_video_mastering_display_info_from_caps (&mastering, run->caps));
    assert_near (mastering.max_display_mastering_luminance / 10000.0, peak, 1);
    if (i == 0) {
      pool = gst_object_ref (run->buffer->pool);
      n_first_allocations = traffic.n_allocations;
    }
    fail_unless (run->buffer->pool == pool && gst_buffer_pool_is_active (pool));
  }
  fail_unless_equals_int (traffic.n_caps, N_FADE_FRAMES + 1);
  fail_unless_equals_int (traffic.n_allocations, n_first_allocations);
}
GST_END_TEST

/* The second element takes its source-peak from the metadata. */
GST_START_TEST (test_next_converter_follows_a_fade_and_keeps_its_pool)
{
  Traffic traffic = { 0 };
  g_autoptr (TestRun) run = test_run_new ("hdrtranscode target=pq ! hdrmap target=sdr", NULL);

  fade (test_run_element (run, "hdrtranscode"), "peak", 1000, 3000);
  assert_converts_as (run, "hdrtranscode target=pq ! hdrmap target=sdr");
  watch_traffic (test_run_element (run, "hdrmap"), &traffic);
  for (int i = 1; i <= N_FADE_FRAMES; i++) {
    g_autofree char *steady = g_strdup_printf (
        "hdrtranscode target=pq peak=%d ! hdrmap target=sdr", 1000 + 2000 * i / N_FADE_FRAMES);

    assert_converts_as (run, steady);
  }
  fail_unless_equals_int (traffic.n_caps, 0);
  fail_unless_equals_int (traffic.n_allocations, 0);
}
GST_END_TEST

GST_START_TEST (test_fade_under_fixed_metadata_sends_no_caps)
{
  Traffic traffic = { 0 };
  g_autoptr (TestRun) run =
      test_run_new ("hdrtranscode target=pq", "mastering-display-info=(string)" MASTERING ("2000"));
  GstElement *element = test_run_element (run, "hdrtranscode");

  fade (element, "peak", 1000, 2000);
  watch_traffic (element, &traffic);
  for (int i = 0; i <= N_FADE_FRAMES; i++) {
    g_autofree char *steady =
        g_strdup_printf ("hdrtranscode target=pq peak=%d", 1000 + 1000 * i / N_FADE_FRAMES);

    assert_converts_as (run, steady);
  }
  fail_unless_equals_string (
      test_run_caps_field (run, "mastering-display-info"), MASTERING ("2000"));
  fail_unless_equals_int (traffic.n_caps, 1);
}
GST_END_TEST

GST_START_TEST (test_batch_acts_as_a_whole_and_holds_up_no_fade)
{
  g_autoptr (TestRun) run = test_run_new ("hdrmap", NULL);
  GstElement *element = test_run_element (run, "hdrmap");

  fade (element, "reference-white", 200, 220);
  assert_converts_as (run, "hdrmap reference-white=200");
  g_object_freeze_notify (G_OBJECT (element));
  g_object_set (element, "sdr-white", 85.0, NULL);
  assert_converts_as (run, "hdrmap reference-white=201");
  g_object_set (element, "sdr-peak", 100.0, NULL);
  g_object_thaw_notify (G_OBJECT (element));
  assert_converts_as (run, "hdrmap reference-white=202 sdr-white=85 sdr-peak=100");
}
GST_END_TEST

static gint is_moving_limits;

static gpointer
move_limits (gpointer meter)
{
  for (guint i = 0; g_atomic_int_get (&is_moving_limits); i++)
    g_object_set (meter, "low", 10.0 + i % 50, "high", 10.0 + i % 50, NULL);
  return NULL;
}

/* Any batch that is half applied has "low" above "high", and would be refused with a warning. */
GST_START_TEST (test_batches_stay_whole_beside_a_controller)
{
  g_autoptr (TestRun) run = test_run_new ("hdrmeter post-messages=false n-threads=1", NULL);
  g_autoptr (TestPicture) in = new_colors ();
  GstElement *meter = test_run_element (run, "hdrmeter");

  fade (meter, "surround", 5, 10);
  test_picture_free (test_run_convert (run, in, TEST_HLG));
  g_atomic_int_set (&is_moving_limits, TRUE);

  GThread *mover = g_thread_new ("limits", move_limits, meter);

  for (int i = 0; i < 2000; i++)
    test_picture_free (test_run_convert (run, in, TEST_HLG));
  g_atomic_int_set (&is_moving_limits, FALSE);
  g_thread_join (mover);
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_WARNING | GST_MESSAGE_ERROR, NULL), 0);
}
GST_END_TEST

/* The same race, in order: one thread is told of a finished batch while the next is half set. */
GST_START_TEST (test_late_end_of_a_batch_does_not_split_the_next)
{
  g_autoptr (TestRun) run = test_run_new ("hdrmap", NULL);
  GObject *element = G_OBJECT (test_run_element (run, "hdrmap"));
  GObjectClass *klass = G_OBJECT_GET_CLASS (element);
  GParamSpec *earlier[] = { g_object_class_find_property (klass, "sdr-white"),
    g_object_class_find_property (klass, "sdr-peak") };

  assert_converts_as (run, "hdrmap");
  g_object_freeze_notify (element);
  g_object_set (element, "sdr-white", 85.0, NULL);
  klass->dispatch_properties_changed (element, G_N_ELEMENTS (earlier), earlier);
  assert_converts_as (run, "hdrmap");
  g_object_set (element, "sdr-peak", 100.0, NULL);
  g_object_thaw_notify (element);
  assert_converts_as (run, "hdrmap sdr-white=85 sdr-peak=100");
}
GST_END_TEST

#define SDR_WEB "hdrmap target=sdr sdr-white=90 sdr-peak=100 sub-blacks=clip"

static void
on_preset_notify (GObject *object, GParamSpec *pspec, gpointer run)
{
  if (pspec->flags & G_PARAM_WRITABLE)
    assert_converts_as (run, SDR_WEB);
}

/* A frame comes as each property is announced. */
GST_START_TEST (test_preset_acts_as_a_whole)
{
  g_autofree char *folder = test_source_path ("data/presets");
  g_autoptr (TestRun) run = test_run_new ("hdrmap target=pq method=cmg", NULL);
  GstElement *element = test_run_element (run, "hdrmap");

  gst_preset_set_app_dir (folder);
  assert_converts_as (run, "hdrmap target=pq method=cmg");
  g_signal_connect (element, "notify", G_CALLBACK (on_preset_notify), run);
  fail_unless (gst_preset_load_preset (GST_PRESET (element), "sdr-web"));
  fail_unless (run->n_pushed > 5);

  fail_if (gst_preset_load_preset (GST_PRESET (element), "no-such-preset"));
  g_signal_handlers_disconnect_by_data (element, run);
  gst_util_set_object_arg (G_OBJECT (element), "target", "pq");
  assert_converts_as (run, "hdrmap target=pq sub-blacks=clip");
}
GST_END_TEST

static const struct {
  const char *property, *bad, *good;
} slips[] = {
  { "target", "pq", "sdr" },
  { "output-matrix", "ictcp", "auto" },
  { "output-range", "full", "auto" },
  { "input-primaries", "nonsense", "bt2020" },
};

GST_START_TEST (test_refused_change_warns_once_and_blocks_no_other)
{
  g_autoptr (TestRun) run = test_run_new ("hdrmap target=sdr", TEST_SDR);
  GObject *element = G_OBJECT (test_run_element (run, "hdrmap"));

  assert_converts_as (run, "hdrmap target=sdr");
  gst_util_set_object_arg (element, slips[__i__].property, slips[__i__].bad);
  for (int i = 0; i < 3; i++)
    assert_converts_as (run, "hdrmap target=sdr");
  fail_unless_equals_string (test_run_caps_field (run, "colorimetry"), "bt709");
  g_object_set (element, "sdr-white", 85.0, NULL);
  assert_converts_as (run, "hdrmap target=sdr sdr-white=85");
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_WARNING, slips[__i__].property), 1);

  /* Once it is mended, the same slip is news again. */
  gst_util_set_object_arg (element, slips[__i__].property, slips[__i__].good);
  assert_converts_as (run, "hdrmap target=sdr sdr-white=85");
  gst_util_set_object_arg (element, slips[__i__].property, slips[__i__].bad);
  assert_converts_as (run, "hdrmap target=sdr sdr-white=85");
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_WARNING | GST_MESSAGE_ERROR, NULL), 2);
}
GST_END_TEST

GST_START_TEST (test_refused_change_acts_once_downstream_takes_it)
{
  g_autoptr (TestRun) run = test_run_new ("hdrmap target=sdr", TEST_SDR);

  assert_converts_as (run, "hdrmap target=sdr");
  gst_util_set_object_arg (G_OBJECT (test_run_element (run, "hdrmap")), "target", "pq");
  assert_converts_as (run, "hdrmap target=sdr");
  gst_harness_set_sink_caps_str (run->harness, "video/x-raw," TEST_PQ);
  assert_converts_as (run, "hdrmap target=pq");
  fail_unless_equals_string (test_run_caps_field (run, "colorimetry"), "bt2100-pq");
}
GST_END_TEST

GST_START_TEST (test_fade_into_the_impossible_warns_once)
{
  g_autoptr (TestRun) run = test_run_new ("hdrmeter high=80", NULL);
  g_autoptr (TestPicture) in = new_colors ();

  fade (test_run_element (run, "hdrmeter"), "low", 70, 170);
  for (int i = 0; i <= N_FADE_FRAMES; i++)
    test_picture_free (test_run_convert (run, in, TEST_HLG));
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_WARNING | GST_MESSAGE_ERROR, NULL), 1);
}
GST_END_TEST

static Suite *
live_control_suite (void)
{
  Suite *suite = suite_create ("live-control");
  TCase *tests = tcase_create ("general");

  suite_add_tcase (suite, tests);
  tcase_add_loop_test (
      tests, test_fade_changes_metadata_and_keeps_the_pool, 0, G_N_ELEMENTS (pq_fades));
  tcase_add_test (tests, test_next_converter_follows_a_fade_and_keeps_its_pool);
  tcase_add_test (tests, test_fade_under_fixed_metadata_sends_no_caps);
  tcase_add_test (tests, test_batch_acts_as_a_whole_and_holds_up_no_fade);
  tcase_add_test (tests, test_batches_stay_whole_beside_a_controller);
  tcase_add_test (tests, test_late_end_of_a_batch_does_not_split_the_next);
  tcase_add_test (tests, test_preset_acts_as_a_whole);
  tcase_add_loop_test (
      tests, test_refused_change_warns_once_and_blocks_no_other, 0, G_N_ELEMENTS (slips));
  tcase_add_test (tests, test_refused_change_acts_once_downstream_takes_it);
  tcase_add_test (tests, test_fade_into_the_impossible_warns_once);
  return suite;
}

GST_CHECK_MAIN (live_control)
