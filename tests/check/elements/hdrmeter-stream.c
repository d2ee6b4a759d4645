/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* hdrmeter in a stream: buffers, messages, events and changes on air. */
#include "common/messages.h"

#define FRAME (GST_SECOND / 25)

/* HLG codes, and their luminances. */
#define BLACK 64
#define DARK 152
#define MID 502
#define WHITE 721
#define PEAK 940
#define DARK_LIGHT 1.077
#define MID_LIGHT 50.697
#define WHITE_LIGHT 203.15

#define assert_light(actual, expected) assert_reading (actual, expected, 0.05)

static TestPicture *
grey (int code)
{
  return test_picture_new_flat (GST_VIDEO_FORMAT_I422_10LE, 8, 4, TEST_PIXEL (code, 512, 512));
}

static void
play (TestRun *run, int n_frames, int code, const char *fields)
{
  g_autoptr (TestPicture) picture = grey (code);

  for (int i = 0; i < n_frames; i++)
    test_picture_free (test_run_convert (run, picture, fields));
}

static double
property (TestRun *run, const char *name)
{
  double value;

  g_object_get (test_run_element (run, "hdrmeter"), name, &value, NULL);
  return value;
}

/* Such as "+range -range". */
static void
assert_alarms (TestRun *run, const char *expected)
{
  g_autoptr (GPtrArray) alarms = test_run_structures (run, "hdrmeter-alarm");
  g_autoptr (GString) text = g_string_new (NULL);

  for (guint i = 0; i < alarms->len; i++)
    g_string_append_printf (text, "%s%c%s", i ? " " : "",
        test_field_boolean (alarms->pdata[i], "active") ? '+' : '-',
        gst_structure_get_string (alarms->pdata[i], "kind"));
  ck_assert_str_eq (text->str, expected);
}

static void
send_segment (TestRun *run, GstClockTime start, GstClockTime time, GstClockTime base)
{
  GstSegment segment;

  gst_segment_init (&segment, GST_FORMAT_TIME);
  segment.start = start;
  segment.time = time;
  segment.base = base;
  ck_assert (gst_harness_push_event (run->harness, gst_event_new_segment (&segment)));
}

GST_START_TEST (test_buffer_and_caps_pass_untouched)
{
  g_autoptr (TestRun) run = test_run_new ("hdrmeter r103=true input=pq", NULL);
  g_autoptr (TestPicture) in = test_picture_new_random (GST_VIDEO_FORMAT_v210, 50, 10, 1);
  g_autoptr (GstCaps) caps = test_picture_caps (in, TEST_HLG);
  g_autoptr (GstBuffer) buffer = test_picture_to_buffer (in);
  g_autoptr (TestPicture) out = NULL;

  GST_BUFFER_PTS (buffer) = 0;
  out = test_run_push_buffer (run, gst_buffer_ref (buffer), caps);
  ck_assert (run->buffer == buffer);
  ck_assert (gst_caps_is_equal (run->caps, caps));
  ck_assert_int_eq (test_picture_difference (in, out), 0);
}
GST_END_TEST

GST_START_TEST (test_late_frames_are_kept)
{
  g_autoptr (TestRun) run = test_run_new ("hdrmeter interval=0", NULL);

  play (run, 1, MID, TEST_HLG);
  gst_harness_push_upstream_event (
      run->harness, gst_event_new_qos (GST_QOS_TYPE_UNDERFLOW, 0.1, 10 * GST_SECOND, FRAME));
  play (run, 4, MID, TEST_HLG);
  ck_assert_uint_eq (test_run_n_structures (run, "hdrmeter"), 5);
}
GST_END_TEST

GST_START_TEST (test_message_times_and_timecode)
{
  g_autoptr (TestRun) run = test_run_new ("hdrmeter interval=0", NULL);
  g_autoptr (TestPicture) picture = grey (MID);
  g_autoptr (GstCaps) caps = test_picture_caps (picture, TEST_HLG);
  GstBuffer *buffer = test_picture_to_buffer (picture);
  const GstStructure *reading;

  play (run, 1, MID, TEST_HLG);
  ck_assert (!gst_structure_has_field (test_run_last_structure (run, "hdrmeter"), "timecode"));
  send_segment (run, 10 * GST_SECOND, 100 * GST_SECOND, GST_SECOND);
  GST_BUFFER_PTS (buffer) = 12 * GST_SECOND;
  gst_buffer_add_video_time_code_meta_full (buffer, 25, 1, NULL, 0, 10, 20, 30, 4, 0);
  test_picture_free (test_run_push_buffer (run, buffer, caps));

  reading = test_run_last_structure (run, "hdrmeter");
  ck_assert_uint_eq (test_field_uint64 (reading, "timestamp"), 12 * GST_SECOND);
  ck_assert_uint_eq (test_field_uint64 (reading, "stream-time"), 102 * GST_SECOND);
  ck_assert_uint_eq (test_field_uint64 (reading, "running-time"), 3 * GST_SECOND);
  ck_assert_uint_eq (test_field_uint64 (reading, "duration"), FRAME);
  ck_assert_str_eq (gst_structure_get_string (reading, "timecode"), "10:20:30:04");
  ck_assert_str_eq (gst_structure_get_string (reading, "zone"), "normal");
  ck_assert (!gst_structure_has_field (reading, "out-of-range"));
}
GST_END_TEST

GST_START_TEST (test_ten_readings_a_second_and_a_summary)
{
  g_autoptr (TestRun) run = test_run_new ("hdrmeter window=0", NULL);
  const GstStructure *summary;

  play (run, 25, MID, TEST_HLG);
  ck_assert_uint_eq (test_run_n_structures (run, "hdrmeter"), 10);
  play (run, 1, PEAK, TEST_HLG);
  gst_harness_push_event (run->harness, gst_event_new_eos ());
  ck_assert_uint_eq (test_run_n_structures (run, "hdrmeter"), 11);

  summary = test_run_last_structure (run, "hdrmeter-summary");
  ck_assert_uint_eq (test_field_uint64 (summary, "frames"), 26);
  ck_assert_uint_eq (test_field_uint64 (summary, "jumps"), 1);
  ck_assert_uint_eq (test_field_uint64 (summary, "time-normal"), GST_SECOND);
  ck_assert_uint_eq (test_field_uint64 (summary, "time-above"), FRAME);
  assert_light (test_field_double (summary, "long-term"), (25 * MID_LIGHT + 1000) / 26);
  assert_reading (test_field_double (summary, "max-cll"), 1000, 0.2);
  assert_reading (test_field_double (summary, "max-fall"), 1000, 0.2);
}
GST_END_TEST

GST_START_TEST (test_properties_without_messages)
{
  g_autoptr (TestRun) run = test_run_new ("hdrmeter post-messages=false window=80000000", NULL);
  g_autoptr (GPtrArray) messages = NULL;

  play (run, 3, BLACK, TEST_HLG);
  play (run, 1, WHITE, TEST_HLG);
  assert_light (property (run, "mean"), WHITE_LIGHT);
  assert_light (property (run, "short-term"), WHITE_LIGHT / 2);
  assert_light (property (run, "long-term"), WHITE_LIGHT / 4);
  messages = test_run_messages (run, GST_MESSAGE_ELEMENT);
  ck_assert_uint_eq (messages->len, 0);
}
GST_END_TEST

GST_START_TEST (test_reset_starts_a_new_programme)
{
  g_autoptr (TestRun) run = test_run_new ("hdrmeter interval=0 window=80000000", NULL);

  play (run, 3, PEAK, TEST_HLG);
  g_signal_emit_by_name (test_run_element (run, "hdrmeter"), "reset");
  ck_assert_uint_eq (
      test_field_uint64 (test_run_last_structure (run, "hdrmeter-summary"), "frames"), 3);
  play (run, 1, MID, TEST_HLG);
  assert_light (property (run, "long-term"), MID_LIGHT);
  assert_light (
      test_field_double (test_run_last_structure (run, "hdrmeter"), "max-cll"), MID_LIGHT);
  assert_alarms (run, "+too-bright +range -range -too-bright +jump");
}
GST_END_TEST

GST_START_TEST (test_seek_restarts_the_window_and_keeps_the_totals)
{
  g_autoptr (TestRun) run = test_run_new ("hdrmeter window=200000000", NULL);

  play (run, 5, BLACK, TEST_HLG);
  gst_harness_push_event (run->harness, gst_event_new_flush_start ());
  gst_harness_push_event (run->harness, gst_event_new_flush_stop (TRUE));
  send_segment (run, 0, 0, 0);
  run->n_pushed = 0;
  play (run, 5, MID, TEST_HLG);
  assert_light (property (run, "short-term"), MID_LIGHT);
  assert_light (property (run, "long-term"), MID_LIGHT / 2);
  assert_alarms (run, "+range -range");
}
GST_END_TEST

GST_START_TEST (test_window_goes_on_through_new_caps_and_segments)
{
  g_autoptr (TestRun) run = test_run_new ("hdrmeter r103=true", NULL);
  g_autoptr (TestPicture) larger =
      test_picture_new_flat (GST_VIDEO_FORMAT_NV12, 2000, 8, TEST_PIXEL (235, 128, 128));

  play (run, 1, WHITE, TEST_HLG);
  send_segment (run, 0, 0, FRAME);
  run->n_pushed = 0;
  test_picture_free (test_run_convert (run, larger, TEST_SDR));
  assert_light (property (run, "mean"), 100);
  assert_light (property (run, "short-term"), (WHITE_LIGHT + 100) / 2);
}
GST_END_TEST

GST_START_TEST (test_alarms)
{
  g_autoptr (TestRun) run = test_run_new ("hdrmeter window=0 r103=true", NULL);
  const GstStructure *jump;

  play (run, 2, MID, TEST_HLG);
  play (run, 2, WHITE, TEST_HLG);
  assert_alarms (run, "+range");
  play (run, 2, 1000, TEST_HLG);
  play (run, 2, WHITE, TEST_HLG);
  play (run, 20, MID, TEST_HLG);
  assert_alarms (run, "+range +too-bright +r103 -too-bright -range -r103");

  play (run, 1, DARK, TEST_HLG);
  jump = test_run_last_structure (run, "hdrmeter-alarm");
  ck_assert_str_eq (gst_structure_get_string (jump, "kind"), "jump");
  assert_light (test_field_double (jump, "from"), MID_LIGHT);
  assert_light (test_field_double (jump, "to"), DARK_LIGHT);
  assert_light (test_field_double (jump, "value"), MID_LIGHT / 2.5);
}
GST_END_TEST

GST_START_TEST (test_too_bright_follows_the_display_but_not_for_pq)
{
  const char *description = "hdrmeter display-peak=400 extended-high=10000";
  g_autoptr (TestRun) hlg = test_run_new (description, NULL);
  g_autoptr (TestRun) pq = test_run_new (description, NULL);

  play (hlg, 1, WHITE, TEST_HLG);
  assert_alarms (hlg, "+too-bright");
  play (pq, 1, 573, TEST_PQ);
  assert_alarms (pq, "");
  play (pq, 1, 640, TEST_PQ);
  assert_alarms (pq, "+too-bright");
}
GST_END_TEST

GST_START_TEST (test_sdr_is_never_too_bright)
{
  g_autoptr (TestRun) run = test_run_new ("hdrmeter window=0", NULL);

  play (run, 2, 590, TEST_SDR);
  assert_light (property (run, "mean"), 29.4);
  play (run, 2, PEAK, TEST_SDR);
  assert_alarms (run, "");
}
GST_END_TEST

GST_START_TEST (test_opening_on_black_and_cutting_through_it_raise_nothing)
{
  g_autoptr (TestRun) run = test_run_new (__i__ ? "hdrmeter display-black=0.5" : "hdrmeter", NULL);

  play (run, 25, BLACK, TEST_HLG);
  play (run, 75, MID, TEST_HLG);
  play (run, 10, BLACK, TEST_HLG);
  play (run, 10, MID, TEST_HLG);
  play (run, 10, BLACK, TEST_HLG);
  assert_alarms (run, "");
  play (run, 1, WHITE, TEST_HLG);
  assert_alarms (run, "+jump");
}
GST_END_TEST

GST_START_TEST (test_bad_settings_are_refused_at_the_start)
{
  static const char *const cases[][2] = { { "hdrmeter low=90", "\"low\"" },
    { "hdrmeter extended-high=1", "\"extended-low\"" },
    { "hdrmeter active-area=letterbox", "\"active-area\"" },
    { "hdrmeter active-area=0,0,8", "\"active-area\"" },
    { "hdrmeter active-area=0,0,0,4", "\"active-area\"" },
    { "hdrmeter active-area=-1,0,4,4", "\"active-area\"" },
    { "hdrmeter active-area=1,0,8,4", "outside the 8x4 picture" },
    { "hdrmeter display-peak=0.5", "\"display-peak\"" },
    { "hdrmeter display-peak=100 display-black=90", "\"display-black\"" } };
  g_autoptr (TestPicture) picture = grey (MID);

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (TestRun) run = test_run_new (cases[i][0], NULL);

    ck_assert (test_run_push (run, picture, TEST_HLG) == NULL);
    ck_assert_uint_eq (test_run_count (run, GST_MESSAGE_ERROR, cases[i][1]), 1);
  }
}
GST_END_TEST

GST_START_TEST (test_settings_change_on_air)
{
  g_autoptr (TestRun) run = test_run_new ("hdrmeter", NULL);

  play (run, 1, PEAK, TEST_HLG);
  g_object_set (test_run_element (run, "hdrmeter"), "display-peak", 100.0, NULL);
  play (run, 1, PEAK, TEST_HLG);
  assert_light (property (run, "mean"), 100);
  g_object_set (test_run_element (run, "hdrmeter"), "display-black", 100.0, NULL);
  play (run, 2, PEAK, TEST_HLG);
  assert_light (property (run, "mean"), 100);
  ck_assert_uint_eq (test_run_count (run, GST_MESSAGE_WARNING, "\"display-black\""), 1);
}
GST_END_TEST

static Suite *
stream_suite (void)
{
  Suite *suite = suite_create ("hdrmeter-stream");
  TCase *tests = tcase_create ("general");

  suite_add_tcase (suite, tests);
  tcase_add_test (tests, test_buffer_and_caps_pass_untouched);
  tcase_add_test (tests, test_late_frames_are_kept);
  tcase_add_test (tests, test_message_times_and_timecode);
  tcase_add_test (tests, test_ten_readings_a_second_and_a_summary);
  tcase_add_test (tests, test_properties_without_messages);
  tcase_add_test (tests, test_reset_starts_a_new_programme);
  tcase_add_test (tests, test_seek_restarts_the_window_and_keeps_the_totals);
  tcase_add_test (tests, test_window_goes_on_through_new_caps_and_segments);
  tcase_add_test (tests, test_alarms);
  tcase_add_test (tests, test_too_bright_follows_the_display_but_not_for_pq);
  tcase_add_test (tests, test_sdr_is_never_too_bright);
  tcase_add_loop_test (tests, test_opening_on_black_and_cutting_through_it_raise_nothing, 0, 2);
  tcase_add_test (tests, test_bad_settings_are_refused_at_the_start);
  tcase_add_test (tests, test_settings_change_on_air);
  return suite;
}

GST_CHECK_MAIN (stream)
