/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A bad source on air: what goes out in place of its buffers, and what the application is told. */
#include "common/run.h"

#define FRAME (GST_SECOND / 25)
#define PROBLEMS (GST_MESSAGE_WARNING | GST_MESSAGE_ERROR)
#define BLACK TEST_PIXEL (64, 512, 512)
#define HLG_WHITE 721

static TestRun *
live_run (const char *description, const char *output_fields)
{
  TestRun *run = test_run_new (description, output_fields);

  gst_harness_set_live (run->harness, TRUE);
  return run;
}

static TestPicture *
grey (int luma, int width)
{
  return test_picture_new_flat (GST_VIDEO_FORMAT_I422_10LE, width, 8, TEST_PIXEL (luma, 512, 512));
}

static TestPixel
push_grey (TestRun *run, int luma, const char *fields)
{
  g_autoptr (TestPicture) in = grey (luma, 16);
  g_autoptr (TestPicture) out = test_run_convert (run, in, fields);

  return test_picture_get (out, out->width - 1, out->height - 1);
}

/* Pushes a buffer of ten bytes as the next frame. */
static GstFlowReturn
push_short (TestRun *run)
{
  GstBuffer *buffer = gst_buffer_new_and_alloc (10);

  GST_BUFFER_PTS (buffer) = run->n_pushed++ * FRAME;
  GST_BUFFER_DURATION (buffer) = FRAME;
  gst_buffer_add_video_time_code_meta_full (buffer, 25, 1, NULL, 0, 10, 0, 0, 7, 0);
  return gst_harness_push (run->harness, buffer);
}

static void
assert_stand_in (TestRun *run, TestPixel expected)
{
  g_autoptr (GstBuffer) buffer = gst_harness_try_pull (run->harness);

  fail_unless (buffer != NULL);
  fail_unless_equals_uint64 (GST_BUFFER_PTS (buffer), (run->n_pushed - 1) * FRAME);
  fail_unless_equals_uint64 (GST_BUFFER_DURATION (buffer), FRAME);
  fail_unless_equals_int (gst_buffer_get_video_time_code_meta (buffer)->tc.frames, 7);

  g_autoptr (TestPicture) out = test_picture_from_buffer (buffer, run->caps);
  g_autoptr (TestPicture) flat =
      test_picture_new_flat (out->format, out->width, out->height, expected);

  fail_unless_equals_int (test_picture_difference (out, flat), 0);
}

/* The frames of the one fault that has ended. */
static guint64
frames_lost (TestRun *run)
{
  g_autoptr (GPtrArray) messages = test_run_messages (run, GST_MESSAGE_ELEMENT);
  guint64 n_frames = 0;

  for (guint i = 0; i < messages->len; i++) {
    if (!gst_message_has_name (messages->pdata[i], "hdr-fault-ended"))
      continue;
    fail_unless (n_frames == 0);
    gst_structure_get_uint64 (gst_message_get_structure (messages->pdata[i]), "frames", &n_frames);
  }
  return n_frames;
}

static guint64
stat_of (TestRun *run, const char *field)
{
  g_autoptr (GstStructure) stats = NULL;
  guint64 value;

  g_object_get (GST_BIN_CHILDREN (run->harness->element)->data, "stats", &stats, NULL);
  fail_unless (gst_structure_get_uint64 (stats, field, &value));
  return value;
}

static const struct {
  const char *description, *output_fields;
  TestPixel stand_in;
} policies[] = {
  { "hdrmap target=sdr", NULL, { { 64, 512, 512 } } },
  { "hdrmap target=sdr", "format=v210", { { 64, 512, 512 } } },
  { "hdrmap target=sdr", "format=I420", { { 16, 128, 128 } } },
  { "hdrmap target=sdr", "format=NV21", { { 16, 128, 128 } } },
  { "hdrmap target=sdr", "format=RGBA", { { 0, 0, 0, 255 } } },
  { "hdrmap target=sdr output-range=full", NULL, { { 0, 512, 512 } } },
  { "hdrmap target=hlg", NULL, { { 64, 512, 512 } } },
  { "hdrtranscode", NULL, { { 64, 512, 512 } } },
  { "interlacefilter", NULL, { { 64, 512, 512 } } },
  { "interlacefilter input-range=full", NULL, { { 0, 512, 512 } } },
  { "hdrmap target=sdr on-fault=hold", NULL, { { 896, 512, 512 } } },
  { "hdrmap target=hlg on-fault=hold", NULL, { { HLG_WHITE, 512, 512 } } },
  { "interlacefilter on-fault=hold", NULL, { { HLG_WHITE, 512, 512 } } },
};

GST_START_TEST (test_short_buffers_are_replaced)
{
  g_autoptr (TestRun) run = live_run (policies[__i__].description, policies[__i__].output_fields);
  const TestPixel good = push_grey (run, HLG_WHITE, TEST_HLG);

  for (int i = 0; i < 3; i++) {
    fail_unless_equals_int (push_short (run), GST_FLOW_OK);
    assert_stand_in (run, policies[__i__].stand_in);
  }
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_WARNING, "on-fault"), 1);
  fail_unless_equals_uint64 (frames_lost (run), 0);
  assert_pixel (push_grey (run, HLG_WHITE, TEST_HLG), good, 0);
  fail_unless_equals_int (test_run_count (run, PROBLEMS, NULL), 1);
  fail_unless_equals_uint64 (frames_lost (run), 3);
  fail_unless_equals_uint64 (stat_of (run, "frames"), 5);
  fail_unless_equals_uint64 (stat_of (run, "faults"), 3);
  fail_unless (stat_of (run, "mean-time") > 0);
  fail_unless (stat_of (run, "worst-time") >= stat_of (run, "mean-time"));
}
GST_END_TEST

static const struct {
  const char *description;
  gboolean is_live, is_running;
  GstFlowReturn flow;
} situations[] = {
  { "hdrmap", FALSE, TRUE, GST_FLOW_ERROR },
  { "hdrmap", TRUE, FALSE, GST_FLOW_ERROR },
  { "hdrmap on-fault=error", TRUE, TRUE, GST_FLOW_ERROR },
  { "hdrmap on-fault=black", FALSE, FALSE, GST_FLOW_OK },
  { "hdrmap on-fault=hold", FALSE, FALSE, GST_FLOW_OK },
};

GST_START_TEST (test_auto_goes_on_only_on_air)
{
  g_autoptr (TestRun) run = test_run_new (situations[__i__].description, NULL);
  g_autoptr (TestPicture) in = grey (HLG_WHITE, 16);

  gst_harness_set_live (run->harness, situations[__i__].is_live);
  gst_harness_set_src_caps (run->harness, test_picture_caps (in, TEST_HLG));
  run->caps = gst_pad_get_current_caps (run->harness->sinkpad);
  if (situations[__i__].is_running)
    push_grey (run, HLG_WHITE, TEST_HLG);
  fail_unless_equals_int (push_short (run), situations[__i__].flow);
  if (situations[__i__].flow == GST_FLOW_OK)
    assert_stand_in (run, BLACK);
  else
    fail_unless_equals_int (test_run_count (run, GST_MESSAGE_ERROR, "too short"), 1);
}
GST_END_TEST

static const struct {
  const char *description, *output_fields, *good, *bad;
  int bad_width, stand_in;
} bad_caps[] = {
  { "hdrmap target=sdr", NULL, TEST_HLG, "colorimetry=nonsense", 16, 64 },
  { "hdrmap target=sdr on-fault=hold", NULL, TEST_HLG, "colorimetry=nonsense", 16, 896 },
  { "hdrgamma", NULL, TEST_SDR, TEST_HLG, 16, 64 },
  { "hdrmap target=sdr", "width=16", TEST_HLG, TEST_HLG, 32, 64 },
  { "interlacefilter", "width=16", TEST_HLG, TEST_HLG, 32, 64 },
};

GST_START_TEST (test_bad_caps_leave_the_output_as_it_was)
{
  g_autoptr (TestRun) run = live_run (bad_caps[__i__].description, bad_caps[__i__].output_fields);
  g_autoptr (TestPicture) bad = grey (500, bad_caps[__i__].bad_width);
  const TestPixel good = push_grey (run, HLG_WHITE, bad_caps[__i__].good);
  g_autoptr (GstCaps) caps = gst_caps_ref (run->caps);

  for (int i = 0; i < 3; i++) {
    g_autoptr (TestPicture) out = test_run_convert (run, bad, bad_caps[__i__].bad);

    assert_pixel (
        test_picture_get (out, 15, 7), TEST_PIXEL (bad_caps[__i__].stand_in, 512, 512), 0);
    fail_unless (gst_caps_is_equal (run->caps, caps));
  }
  assert_pixel (push_grey (run, HLG_WHITE, bad_caps[__i__].good), good, 0);
  fail_unless_equals_int (test_run_count (run, PROBLEMS, NULL), 1);
  fail_unless_equals_uint64 (frames_lost (run), 3);
}
GST_END_TEST

GST_START_TEST (test_the_named_property_ends_the_fault)
{
  g_autoptr (TestRun) run = live_run ("hdrmap target=sdr", NULL);

  push_grey (run, HLG_WHITE, TEST_HLG);
  assert_pixel (push_grey (run, HLG_WHITE, "colorimetry=hlg"), BLACK, 0);
  gst_util_set_object_arg (G_OBJECT (test_run_element (run, "hdrmap")), "input", "hlg");
  assert_pixel (push_grey (run, HLG_WHITE, "colorimetry=hlg"), TEST_PIXEL (896, 512, 512), 0);
  fail_unless_equals_uint64 (frames_lost (run), 1);
}
GST_END_TEST

GST_START_TEST (test_a_failed_graphic_is_clear)
{
  g_autoptr (TestRun) run = live_run ("hdrmap target=hlg", "format=A444_10LE");
  g_autoptr (TestPicture) logo =
      test_picture_new_flat (GST_VIDEO_FORMAT_RGBA, 16, 8, TEST_PIXEL (255, 255, 255, 255));

  test_picture_free (test_run_convert (run, logo, "colorimetry=sRGB"));
  fail_unless_equals_int (push_short (run), GST_FLOW_OK);
  assert_stand_in (run, TEST_PIXEL (64, 512, 512, 0));
}
GST_END_TEST

GST_START_TEST (test_a_delayed_frame_goes_before_the_stand_in)
{
  g_autoptr (TestRun) run = live_run ("interlacefilter mode=vertical-temporal", NULL);
  g_autoptr (TestPicture) in = grey (500, 16);

  fail_if (test_run_push (run, in, TEST_HLG));
  fail_unless_equals_int (push_short (run), GST_FLOW_OK);

  g_autoptr (GstBuffer) earlier = gst_harness_try_pull (run->harness);

  fail_unless_equals_uint64 (GST_BUFFER_PTS (earlier), 0);
  assert_stand_in (run, BLACK);
}
GST_END_TEST

static const char *const transcoders[] = { "hdrtranscode", "hdrtranscode target=pq" };

GST_START_TEST (test_hdrtranscode_maps_an_sdr_item)
{
  g_autoptr (TestRun) run = live_run (transcoders[__i__], NULL);
  const TestPixel pq_white = TEST_PIXEL (573, 512, 512);

  assert_pixel (push_grey (run, HLG_WHITE, TEST_HLG), pq_white, 0);
  for (int i = 0; i < 2; i++) {
    assert_pixel (push_grey (run, 940, TEST_SDR), pq_white, 0);
    fail_unless_equals_string (test_run_caps_field (run, "colorimetry"), "bt2100-pq");
  }
  assert_pixel (push_grey (run, HLG_WHITE, TEST_HLG), pq_white, 0);
  fail_unless_equals_int (test_run_count (run, PROBLEMS, NULL), 1);
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_WARNING, "hdrmap"), 1);
  fail_unless_equals_uint64 (frames_lost (run), 2);
}
GST_END_TEST

GST_START_TEST (test_hdrmeter_passes_on_what_it_cannot_measure)
{
  g_autoptr (TestRun) run = live_run ("hdrmeter", NULL);

  push_grey (run, HLG_WHITE, TEST_HLG);
  fail_unless_equals_int (push_short (run), GST_FLOW_OK);

  g_autoptr (GstBuffer) passed = gst_harness_try_pull (run->harness);

  fail_unless_equals_int (gst_buffer_get_size (passed), 10);
  assert_pixel (push_grey (run, 500, "colorimetry=nonsense"), TEST_PIXEL (500, 512, 512), 0);
  fail_unless_equals_string (test_run_caps_field (run, "colorimetry"), "nonsense");
  push_grey (run, HLG_WHITE, TEST_HLG);
  fail_unless_equals_string (test_run_caps_field (run, "colorimetry"), "bt2100-hlg");
  fail_unless_equals_int (test_run_count (run, PROBLEMS, NULL), 1);
  fail_unless_equals_uint64 (frames_lost (run), 2);
}
GST_END_TEST

static const char *const gap_passers[] = { "hdrmap", "hdrmap target=hlg", "hdrtranscode",
  "interlacefilter", "interlacefilter mode=vertical-temporal", "hdrmeter", "hdrpngenc" };

GST_START_TEST (test_gap_buffers_pass)
{
  g_autoptr (GstElementFactory) png = gst_element_factory_find ("hdrpngenc");

  if (!png && g_str_equal (gap_passers[__i__], "hdrpngenc"))
    return;

  g_autoptr (TestRun) run = test_run_new (gap_passers[__i__], NULL);
  g_autoptr (TestPicture) in = grey (500, 16);
  GstBuffer *gap = gst_buffer_new ();

  GST_BUFFER_FLAG_SET (gap, GST_BUFFER_FLAG_GAP);
  GST_BUFFER_PTS (gap) = FRAME;
  gst_harness_set_src_caps (run->harness, test_picture_caps (in, TEST_HLG));
  fail_unless_equals_int (
      gst_harness_push (run->harness, test_picture_to_buffer (in)), GST_FLOW_OK);
  fail_unless_equals_int (gst_harness_push (run->harness, gap), GST_FLOW_OK);

  g_autoptr (GstBuffer) picture = gst_harness_try_pull (run->harness);
  g_autoptr (GstBuffer) passed = gst_harness_try_pull (run->harness);

  fail_unless (gst_buffer_get_size (picture) > 0 && gst_buffer_get_size (passed) == 0);
  fail_unless (GST_BUFFER_FLAG_IS_SET (passed, GST_BUFFER_FLAG_GAP));
  fail_unless_equals_uint64 (GST_BUFFER_PTS (passed), FRAME);
  fail_unless_equals_int (test_run_count (run, PROBLEMS, NULL), 0);
}
GST_END_TEST

static const struct {
  const char *description;
  guint n_held;
} holders[] = {
  { "hdrmap target=sdr ! interlacefilter", 0 },
  { "hdrmap target=hlg ! interlacefilter mode=vertical-temporal", 2 },
  { "hdrmeter ! hdrtranscode target=hlg ! hdrmap target=hlg ! interlacefilter", 2 },
  { "hdrmap target=hlg on-fault=hold ! interlacefilter", 3 },
  { "hdrmap target=sdr on-fault=hold", 0 },
};

/* The source's pool has exactly the buffers that were asked for, and one to fill. */
GST_START_TEST (test_a_fixed_pool_does_not_run_dry)
{
  g_autoptr (TestRun) run = test_run_new (holders[__i__].description, NULL);
  g_autoptr (TestPicture) in = grey (500, 16);
  g_autoptr (GstCaps) caps = test_picture_caps (in, TEST_HLG);
  g_autoptr (GstQuery) query = gst_query_new_allocation (caps, TRUE);
  g_autoptr (GstBufferPool) pool = gst_buffer_pool_new ();
  GstBufferPoolAcquireParams no_wait = { .flags = GST_BUFFER_POOL_ACQUIRE_FLAG_DONTWAIT };
  GstStructure *config = gst_buffer_pool_get_config (pool);
  guint size, min;

  gst_harness_set_src_caps (run->harness, gst_caps_ref (caps));
  gst_harness_set_drop_buffers (run->harness, TRUE);
  fail_unless (gst_pad_peer_query (run->harness->srcpad, query));
  gst_query_parse_nth_allocation_pool (query, 0, NULL, &size, &min, NULL);
  fail_unless_equals_int (min, holders[__i__].n_held);
  gst_buffer_pool_config_set_params (config, caps, size, min + 1, min + 1);
  fail_unless (
      gst_buffer_pool_set_config (pool, config) && gst_buffer_pool_set_active (pool, TRUE));
  for (int i = 0; i < 8; i++) {
    GstBuffer *buffer;

    fail_unless_equals_int (gst_buffer_pool_acquire_buffer (pool, &buffer, &no_wait), GST_FLOW_OK);
    gst_buffer_memset (buffer, 0, 1, size);
    GST_BUFFER_PTS (buffer) = i * FRAME;
    fail_unless_equals_int (gst_harness_push (run->harness, buffer), GST_FLOW_OK);
  }
  gst_buffer_pool_set_active (pool, FALSE);
}
GST_END_TEST

static Suite *
on_fault_suite (void)
{
  Suite *suite = suite_create ("on-fault");
  TCase *tests = tcase_create ("general");

  suite_add_tcase (suite, tests);
  tcase_add_loop_test (tests, test_short_buffers_are_replaced, 0, G_N_ELEMENTS (policies));
  tcase_add_loop_test (tests, test_auto_goes_on_only_on_air, 0, G_N_ELEMENTS (situations));
  tcase_add_loop_test (tests, test_bad_caps_leave_the_output_as_it_was, 0, G_N_ELEMENTS (bad_caps));
  tcase_add_test (tests, test_the_named_property_ends_the_fault);
  tcase_add_test (tests, test_a_failed_graphic_is_clear);
  tcase_add_test (tests, test_a_delayed_frame_goes_before_the_stand_in);
  tcase_add_loop_test (tests, test_hdrtranscode_maps_an_sdr_item, 0, G_N_ELEMENTS (transcoders));
  tcase_add_test (tests, test_hdrmeter_passes_on_what_it_cannot_measure);
  tcase_add_loop_test (tests, test_gap_buffers_pass, 0, G_N_ELEMENTS (gap_passers));
  tcase_add_loop_test (tests, test_a_fixed_pool_does_not_run_dry, 0, G_N_ELEMENTS (holders));
  return suite;
}

GST_CHECK_MAIN (on_fault)
