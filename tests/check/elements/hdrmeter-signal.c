/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The no-signal alarm of hdrmeter and hdrscope, by a test clock. */
#include "common/messages.h"

#define MS GST_MSECOND
#define FRAME (40 * MS)
#define MID 502
#define MID_LIGHT 50.697
#define BLACK 64
#define SMALL_SCOPE "width=320,height=180"

typedef enum {
  PICTURE,
  STAND_IN,
  TOO_SHORT,
  GAP_BUFFER,
  GAP_EVENT,
} Kind;

static TestRun *run;
static GstClockTime now;
static const char *rate;

static void
start (const char *description, const char *output_fields)
{
  run = test_run_new (description, output_fields);
  gst_harness_set_live (run->harness, TRUE);
  gst_harness_set_upstream_latency (run->harness, 0);
  now = 0;
  rate = "25/1";
}

static void
finish (void)
{
  g_clear_pointer (&run, test_run_free);
}

static GstTestClock *
test_clock (void)
{
  return GST_TEST_CLOCK (GST_ELEMENT_CLOCK (run->harness->element));
}

/* Moves the clock on, and lets the watchdog do all that is due on the way. It must be watching. */
static void
wait_for (GstClockTime time)
{
  now += time;
  for (GstClockTime due = 0; due <= now;) {
    GstClockID id;

    gst_test_clock_wait_for_next_pending_id (test_clock (), &id);
    due = gst_clock_id_get_time (id);
    gst_clock_id_unref (id);
    if (MIN (due, now) > gst_clock_get_time (GST_CLOCK (test_clock ())))
      gst_test_clock_set_time (test_clock (), MIN (due, now));
    if ((id = gst_test_clock_process_next_clock_id (test_clock ())))
      gst_clock_id_unref (id);
  }
}

/* Moves the clock on where the watchdog must not be watching. */
static void
wait_unwatched (GstClockTime time)
{
  gst_test_clock_set_time (test_clock (), now += time);
  while (gst_test_clock_peek_id_count (test_clock ()) > 0) {
    GstClockID id = gst_test_clock_process_next_clock_id (test_clock ());

    if (id)
      gst_clock_id_unref (id);
  }
}

static void
push (Kind kind, int code, GstClockTime timestamp, GstClockTime duration)
{
  g_autoptr (TestPicture) picture =
      test_picture_new_flat (GST_VIDEO_FORMAT_I422_10LE, 8, 4, TEST_PIXEL (code, 512, 512));
  g_autofree char *fields = g_strconcat (TEST_HLG ",framerate=", rate, NULL);
  g_autoptr (GstCaps) caps = test_picture_caps (picture, fields);

  if (!gst_pad_has_current_caps (run->harness->srcpad))
    gst_harness_set_src_caps (run->harness, gst_caps_ref (caps));
  if (kind == GAP_EVENT) {
    gst_harness_push_event (run->harness, gst_event_new_gap (timestamp, duration));
    return;
  }

  GstBuffer *buffer = kind == GAP_BUFFER ? gst_buffer_new ()
      : kind == TOO_SHORT                ? gst_buffer_new_allocate (NULL, 1, NULL)
                                         : test_picture_to_buffer (picture);

  GST_BUFFER_PTS (buffer) = timestamp;
  GST_BUFFER_DURATION (buffer) = duration;
  if (kind == GAP_BUFFER)
    GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_GAP);
  if (kind == STAND_IN)
    gst_buffer_add_custom_meta (buffer, "GstHdrStandInMeta");
  ck_assert_int_eq (gst_harness_push (run->harness, buffer), GST_FLOW_OK);
}

static void
play (int n_frames, Kind kind, int code)
{
  for (int i = 0; i < n_frames; i++) {
    push (kind, code, now, FRAME);
    wait_for (FRAME);
  }
}

/* Such as "+black -black". */
static void
assert_alarms (const char *expected)
{
  g_autoptr (GPtrArray) alarms = test_run_structures (run, "hdrmeter-alarm");
  g_autoptr (GString) text = g_string_new (NULL);

  for (guint i = 0; i < alarms->len; i++)
    g_string_append_printf (text, "%s%c%s", i ? " " : "",
        test_field_boolean (alarms->pdata[i], "active") ? '+' : '-',
        gst_structure_get_string (alarms->pdata[i], "kind"));
  ck_assert_str_eq (text->str, expected);
}

static GstElement *
meter (void)
{
  return test_run_element (run, "hdrmeter");
}

static double
property (const char *name)
{
  double value;

  g_object_get (meter (), name, &value, NULL);
  return value;
}

static guint64
summarized (const char *name)
{
  return test_field_uint64 (test_run_last_structure (run, "hdrmeter-summary"), name);
}

static void
end_stream (void)
{
  gst_harness_push_event (run->harness, gst_event_new_eos ());
}

GST_START_TEST (test_buffers_stop_and_return)
{
  start ("hdrmeter", NULL);
  play (25, PICTURE, MID);
  wait_for (GST_SECOND - FRAME - MS);
  assert_alarms ("");
  wait_for (MS);
  assert_alarms ("+no-signal");

  const GstStructure *alarm = test_run_last_structure (run, "hdrmeter-alarm");

  assert_reading (test_field_double (alarm, "value"), 1.0, 1e-9);
  ck_assert_uint_eq (test_field_uint64 (alarm, "running-time"), now);
  assert_reading (property ("mean"), 0, 0);
  assert_reading (property ("short-term"), 0, 0);
  assert_reading (property ("long-term"), MID_LIGHT, 0.05);
  wait_for (4 * GST_SECOND - now);
  ck_assert_uint_eq (test_run_n_structures (run, "hdrmeter"), 10);

  play (25, PICTURE, MID);
  assert_alarms ("+no-signal -no-signal");
  assert_reading (
      test_field_double (test_run_last_structure (run, "hdrmeter-alarm"), "value"), 3.04, 1e-9);
  assert_reading (property ("mean"), MID_LIGHT, 0.05);
  end_stream ();
  ck_assert_uint_eq (summarized ("time-normal"), 2 * GST_SECOND);
  ck_assert_uint_eq (summarized ("time-no-signal"), 3 * GST_SECOND);
}
GST_END_TEST

GST_START_TEST (test_nothing_ever_comes)
{
  start ("hdrmeter signal-timeout=3000000000", NULL);
  wait_for (3 * GST_SECOND - MS);
  assert_alarms ("");
  wait_for (GST_SECOND + MS);
  assert_alarms ("+no-signal");
  g_signal_emit_by_name (meter (), "reset");
  ck_assert_uint_eq (summarized ("time-no-signal"), 4 * GST_SECOND);
  wait_for (GST_SECOND);
  play (1, PICTURE, MID);
  assert_alarms ("+no-signal -no-signal");
  end_stream ();
  ck_assert_uint_eq (summarized ("time-no-signal"), GST_SECOND);
}
GST_END_TEST

GST_START_TEST (test_buffers_without_a_true_picture)
{
  const Kind kind = __i__;

  start ("hdrmeter", NULL);
  play (25, PICTURE, MID);
  play (23, kind, MID);
  assert_alarms ("");
  play (27, kind, MID);
  assert_alarms ("+no-signal");
  assert_reading (property ("mean"), 0, 0);
  ck_assert_uint_eq (gst_harness_buffers_received (run->harness), kind == GAP_EVENT ? 25 : 75);
  play (1, PICTURE, MID);
  assert_alarms ("+no-signal -no-signal");
  end_stream ();
  ck_assert_uint_eq (summarized ("frames"), kind == STAND_IN ? 50 : 26);
  ck_assert_uint_eq (summarized ("time-normal") + summarized ("time-no-signal"), 76 * FRAME);
}
GST_END_TEST

GST_START_TEST (test_a_fault_upstream_is_no_signal_and_ends_other_alarms)
{
  start ("hdrmap target=pq ! hdrpaint exposure=0.1 ! hdrmeter black-duration=400000000", NULL);
  play (25, PICTURE, MID);
  play (200, TOO_SHORT, MID);
  assert_alarms ("+black -black +no-signal");
  play (5, PICTURE, BLACK);
  assert_alarms ("+black -black +no-signal -no-signal");
}
GST_END_TEST

GST_START_TEST (test_long_claims_and_wild_timestamps_do_not_put_it_off)
{
  start ("hdrmeter", NULL);
  rate = __i__ ? "25/1" : "0/1";
  for (int i = 0; i < 5; i++) {
    push (PICTURE, MID, i < 4 ? now : 3600 * GST_SECOND, 10 * GST_SECOND);
    wait_for (FRAME);
  }
  wait_for (GST_SECOND - FRAME);
  assert_alarms ("+no-signal");
  end_stream ();
  ck_assert_uint_eq (summarized ("time-normal"), 5 * FRAME);
}
GST_END_TEST

GST_START_TEST (test_slow_feeds_are_not_lost)
{
  static const struct {
    const char *rate;
    GstClockTime period;
  } feeds[] = { { "1/1", GST_SECOND }, { "1/4", 4 * GST_SECOND }, { "0/1", 2 * GST_SECOND } };
  const GstClockTime period = feeds[__i__].period;

  start ("hdrmeter", NULL);
  rate = feeds[__i__].rate;
  for (int i = 0; i < 5; i++) {
    push (PICTURE, MID, i * period, period);
    wait_for (i % 2 ? period - 100 * MS : period + 100 * MS);
  }
  assert_alarms ("");
  wait_for (GST_SECOND);
  assert_alarms ("+no-signal");
}
GST_END_TEST

/* Two seconds come at once: ahead of their time, or behind it by the latency. */
GST_START_TEST (test_bursts_are_not_lost)
{
  const GstClockTime latency = __i__ ? 2100 * MS : 0;

  start ("hdrmeter", NULL);
  gst_harness_set_upstream_latency (run->harness, latency);
  wait_for (__i__ ? 2 * GST_SECOND : 0);
  for (int i = 0; i < 150; i++) {
    push (PICTURE, MID, i * FRAME, FRAME);
    if (i % 50 == 49)
      wait_for (2 * GST_SECOND);
  }
  assert_alarms ("");
  wait_for (GST_SECOND);
  assert_alarms ("+no-signal");
}
GST_END_TEST

static GstPadProbeReturn
block_for_five_seconds (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  wait_unwatched (5 * GST_SECOND);
  return GST_PAD_PROBE_REMOVE;
}

GST_START_TEST (test_a_blocked_sink_is_no_loss)
{
  start ("hdrmeter", NULL);
  play (5, PICTURE, MID);
  gst_pad_add_probe (
      run->harness->sinkpad, GST_PAD_PROBE_TYPE_BUFFER, block_for_five_seconds, NULL, NULL);
  push (PICTURE, MID, now, FRAME);
  wait_for (500 * MS);
  push (PICTURE, MID, 6 * FRAME, FRAME);
  assert_alarms ("");
}
GST_END_TEST

GST_START_TEST (test_a_file_has_no_alarm)
{
  start ("hdrmeter", NULL);
  gst_harness_set_live (run->harness, FALSE);
  wait_for (5 * GST_SECOND);
  push (PICTURE, MID, 0, FRAME);
  wait_unwatched (5 * GST_SECOND);
  push (STAND_IN, MID, FRAME, FRAME);
  end_stream ();
  assert_alarms ("");
  ck_assert_uint_eq (summarized ("frames"), 2);
  ck_assert_uint_eq (summarized ("time-no-signal"), 0);
}
GST_END_TEST

GST_START_TEST (test_none_while_paused_or_after_the_end)
{
  start ("hdrmeter", NULL);
  play (5, PICTURE, MID);
  gst_element_set_state (run->harness->element, GST_STATE_PAUSED);
  wait_unwatched (5 * GST_SECOND);
  gst_element_set_state (run->harness->element, GST_STATE_PLAYING);
  wait_for (900 * MS);
  play (5, PICTURE, MID);
  end_stream ();
  wait_unwatched (5 * GST_SECOND);
  gst_element_set_state (run->harness->element, GST_STATE_READY);
  assert_alarms ("");
}
GST_END_TEST

GST_START_TEST (test_timeout_changes_on_air)
{
  start ("hdrmeter signal-timeout=0", NULL);
  push (PICTURE, MID, 0, FRAME);
  wait_unwatched (5 * GST_SECOND);
  assert_alarms ("");
  g_object_set (meter (), "signal-timeout", 6 * GST_SECOND, NULL);
  wait_for (GST_SECOND);
  assert_alarms ("+no-signal");
  g_object_set (meter (), "signal-timeout", (guint64) 0, NULL);
  push (STAND_IN, MID, now, FRAME);
  assert_alarms ("+no-signal -no-signal");
}
GST_END_TEST

/* Takes the scope's output, and returns how many of the frames say that there is no signal. */
static guint
pull_in_order (GstClockTime *last, GstClockTime longest_step)
{
  guint n_slates = 0;

  for (GstBuffer *buffer; (buffer = gst_harness_try_pull (run->harness));) {
    g_autoptr (GstCaps) caps = gst_pad_get_current_caps (run->harness->sinkpad);
    g_autoptr (TestPicture) picture = test_picture_from_buffer (buffer, caps);
    const TestPixel corner = test_picture_get (picture, 317, 3);

    if (GST_CLOCK_TIME_IS_VALID (*last)) {
      ck_assert_uint_gt (GST_BUFFER_PTS (buffer), *last);
      ck_assert_uint_le (GST_BUFFER_PTS (buffer) - *last, longest_step);
    }
    *last = GST_BUFFER_PTS (buffer);
    /* The red badge in the top strip. */
    n_slates += corner.c[0] > 150 && corner.c[1] < 80;
    gst_buffer_unref (buffer);
  }
  return n_slates;
}

GST_START_TEST (test_scope_goes_on_without_input)
{
  static const GstClockTime lags[] = { 0, 200 * MS, 3 * GST_SECOND };
  GstClockTime last = GST_CLOCK_TIME_NONE;

  start ("hdrscope", SMALL_SCOPE);
  play (25, PICTURE, MID);
  wait_for (900 * MS);
  ck_assert_uint_eq (pull_in_order (&last, FRAME), 0);
  wait_for (60 * MS);
  ck_assert_uint_eq (pull_in_order (&last, GST_SECOND), 1);
  wait_for (2 * GST_SECOND);
  ck_assert_uint_eq (pull_in_order (&last, FRAME), 50);
  ck_assert_uint_eq (last, now);

  for (int i = 0; i < 25; i++) {
    push (PICTURE, MID, now - lags[__i__], FRAME);
    wait_for (FRAME);
  }
  ck_assert_uint_eq (gst_harness_buffers_in_queue (run->harness), 25);
  ck_assert_uint_eq (pull_in_order (&last, FRAME), 0);
  ck_assert_uint_eq (last, now - FRAME - (lags[__i__] < GST_SECOND ? lags[__i__] : 0));
}
GST_END_TEST

GST_START_TEST (test_scope_starts_before_any_input)
{
  GstClockTime last = GST_CLOCK_TIME_NONE;

  start ("hdrscope", SMALL_SCOPE);
  wait_for (2 * GST_SECOND);
  ck_assert_uint_eq (pull_in_order (&last, FRAME), 26);
  rate = "50/1";
  wait_for (MS);
  play (5, PICTURE, MID);
  ck_assert_uint_eq (gst_harness_buffers_in_queue (run->harness), 5);
  ck_assert_uint_eq (pull_in_order (&last, FRAME), 0);
}
GST_END_TEST

GST_START_TEST (test_scope_has_one_frame_for_each_period_without_a_picture)
{
  GstClockTime last = GST_CLOCK_TIME_NONE;

  start ("hdrscope", SMALL_SCOPE);
  play (25, PICTURE, MID);
  play (50, __i__, MID);
  pull_in_order (&last, GST_SECOND);
  play (25, __i__, MID);
  ck_assert_uint_eq (pull_in_order (&last, FRAME), 25);
  wait_for (2 * GST_SECOND);
  ck_assert_uint_ge (pull_in_order (&last, 300 * MS), 45);
}
GST_END_TEST

GST_START_TEST (test_scope_measures_the_frames_that_it_skips)
{
  g_autoptr (GstStructure) stats = NULL;
  GstClockTime last = GST_CLOCK_TIME_NONE;

  start ("hdrscope black-duration=1000000000", SMALL_SCOPE);
  play (1, PICTURE, BLACK);
  gst_harness_push_upstream_event (
      run->harness, gst_event_new_qos (GST_QOS_TYPE_UNDERFLOW, 2.0, 1500 * MS, 0));
  play (38, PICTURE, BLACK);
  g_object_get (test_run_element (run, "hdrscope"), "stats", &stats, NULL);
  ck_assert_uint_eq (test_field_uint64 (stats, "dropped"), 37);
  ck_assert_uint_eq (gst_harness_buffers_in_queue (run->harness), 2);
  /* The second has the badge of the black alarm. */
  ck_assert_uint_eq (pull_in_order (&last, 2 * GST_SECOND), 1);
}
GST_END_TEST

static void
count_frame (GstElement *sink, GstBuffer *buffer, GstPad *pad, gint *n_frames)
{
  g_atomic_int_inc (n_frames);
}

static void
flush (GstPad *pad)
{
  GstSegment segment;

  gst_segment_init (&segment, GST_FORMAT_TIME);
  gst_pad_send_event (pad, gst_event_new_flush_start ());
  GST_PAD_STREAM_LOCK (pad);
  gst_pad_send_event (pad, gst_event_new_flush_stop (FALSE));
  if (gst_pad_has_current_caps (pad))
    gst_pad_send_event (pad, gst_event_new_segment (&segment));
  GST_PAD_STREAM_UNLOCK (pad);
}

/* By the system's clock. Whatever happens, the scope's frames must go on reaching the sink. */
GST_START_TEST (test_scope_goes_on_through_flushes_and_state_changes)
{
  static const GstState states[] = { GST_STATE_PAUSED, GST_STATE_READY, GST_STATE_NULL };
  g_autoptr (GRand) random = g_rand_new_with_seed (2408);
  g_autoptr (GstElement) pipeline = gst_parse_launch (
      "videotestsrc is-live=true ! video/x-raw,width=16,height=16,framerate=100/1," TEST_HLG
      " ! valve name=valve drop=true ! hdrmeter name=meter signal-timeout=20000000"
      " ! hdrscope name=scope signal-timeout=20000000 ! video/x-raw,width=64,height=36"
      " ! fakesink name=sink sync=true signal-handoffs=true",
      NULL);
  g_autoptr (GstElement) valve = gst_bin_get_by_name (GST_BIN (pipeline), "valve");
  g_autoptr (GstElement) first = gst_bin_get_by_name (GST_BIN (pipeline), "meter");
  g_autoptr (GstElement) scope = gst_bin_get_by_name (GST_BIN (pipeline), "scope");
  g_autoptr (GstElement) sink = gst_bin_get_by_name (GST_BIN (pipeline), "sink");
  gint n_frames = 0;

  g_signal_connect (sink, "handoff", G_CALLBACK (count_frame), &n_frames);
  for (int i = 0; i < 100; i++) {
    const int choice = g_rand_int_range (random, 0, 8);

    g_object_set (valve, "drop", i == 0 || g_rand_boolean (random), NULL);
    if (choice < 3) {
      gst_element_set_state (pipeline, states[choice]);
    } else if (choice == 3) {
      flush (first->sinkpads->data);
      /* The source has stopped if it met the flush. */
      gst_element_set_state (pipeline, GST_STATE_READY);
    } else if (choice == 4) {
      g_signal_emit_by_name (first, "reset");
      g_object_set (scope, "label", i % 2 ? "A" : "B", NULL);
    }
    ck_assert (gst_element_set_state (pipeline, GST_STATE_PLAYING) != GST_STATE_CHANGE_FAILURE);
    for (g_atomic_int_set (&n_frames, 0); g_atomic_int_get (&n_frames) < 3;)
      g_usleep (1000);
  }
  gst_element_set_state (pipeline, GST_STATE_NULL);
}
GST_END_TEST

static Suite *
signal_suite (void)
{
  Suite *suite = suite_create ("hdrmeter-signal");
  TCase *tests = tcase_create ("general");

  suite_add_tcase (suite, tests);
  tcase_add_checked_fixture (tests, NULL, finish);
  tcase_add_test (tests, test_buffers_stop_and_return);
  tcase_add_test (tests, test_nothing_ever_comes);
  tcase_add_loop_test (tests, test_buffers_without_a_true_picture, STAND_IN, GAP_EVENT + 1);
  tcase_add_test (tests, test_a_fault_upstream_is_no_signal_and_ends_other_alarms);
  tcase_add_loop_test (tests, test_long_claims_and_wild_timestamps_do_not_put_it_off, 0, 2);
  tcase_add_loop_test (tests, test_slow_feeds_are_not_lost, 0, 3);
  tcase_add_loop_test (tests, test_bursts_are_not_lost, 0, 2);
  tcase_add_test (tests, test_a_blocked_sink_is_no_loss);
  tcase_add_test (tests, test_a_file_has_no_alarm);
  tcase_add_test (tests, test_none_while_paused_or_after_the_end);
  tcase_add_test (tests, test_timeout_changes_on_air);
  tcase_add_loop_test (tests, test_scope_goes_on_without_input, 0, 3);
  tcase_add_test (tests, test_scope_starts_before_any_input);
  tcase_add_loop_test (
      tests, test_scope_has_one_frame_for_each_period_without_a_picture, STAND_IN, GAP_EVENT + 1);
  tcase_add_test (tests, test_scope_measures_the_frames_that_it_skips);
  tcase_add_test (tests, test_scope_goes_on_through_flushes_and_state_changes);
  return suite;
}

GST_CHECK_MAIN (signal)
