/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What hdrmap's dynamic highlights remember, and for how long. */
#include <stdlib.h>

#include "common/run.h"

#define DYNAMIC "hdrmap target=sdr highlights=dynamic"
#define WIDTH 32
#define HEIGHT 18

/* Mid grey, with 40% of it in the sun if asked. Going from one to the other is no cut. */
static TestPicture *
new_shot (gboolean is_sunlit)
{
  TestPicture *picture =
      test_picture_new_flat (GST_VIDEO_FORMAT_Y444_10LE, WIDTH, HEIGHT, TEST_PIXEL (640, 512, 512));

  for (int y = 0; is_sunlit && y < HEIGHT; y++)
    for (int x = WIDTH * 6 / 10; x < WIDTH; x++)
      test_picture_set (picture, x, y, TEST_PIXEL (900, 512, 512));
  return picture;
}

/* The grey's output code. */
static int
push_at (TestRun *run, gboolean is_sunlit, GstClockTime time)
{
  g_autoptr (TestPicture) in = new_shot (is_sunlit);
  g_autoptr (GstCaps) caps = test_picture_caps (in, TEST_HLG);
  GstBuffer *buffer = test_picture_to_buffer (in);

  GST_BUFFER_PTS (buffer) = time;

  g_autoptr (TestPicture) out = test_run_push_buffer (run, buffer, caps);

  fail_unless (out != NULL);
  return test_picture_get (out, 0, 0).c[0];
}

static int
settled (gboolean is_sunlit)
{
  g_autoptr (TestRun) run = test_run_new (DYNAMIC, NULL);

  return push_at (run, is_sunlit, 0);
}

static void
push_segment (TestRun *run, GstClockTime start, GstClockTime base)
{
  GstSegment segment;

  gst_segment_init (&segment, GST_FORMAT_TIME);
  segment.start = start;
  segment.base = base;
  fail_unless (gst_harness_push_event (run->harness, gst_event_new_segment (&segment)));
}

/* One second after the sun came out, at so many pictures a second. The caps always say 25. */
static int
after_a_second (int rate)
{
  g_autoptr (TestRun) run = test_run_new (DYNAMIC, NULL);
  int code = push_at (run, FALSE, 0);

  for (int i = 1; i <= rate; i++)
    code = push_at (run, TRUE, i * GST_SECOND / rate);
  return code;
}

GST_START_TEST (test_follows_buffer_time)
{
  const int reference = after_a_second (50);

  fail_unless (reference < settled (FALSE) - 30 && reference > settled (TRUE) + 30);
  fail_unless (abs (after_a_second (25) - reference) <= 2);
  fail_unless (abs (after_a_second (120) - reference) <= 2);
}
GST_END_TEST

GST_START_TEST (test_stuck_timestamps_follow_the_frame_rate)
{
  g_autoptr (TestRun) run = test_run_new (DYNAMIC, NULL);
  int code = push_at (run, FALSE, 0);

  for (int i = 0; i < 25; i++)
    code = push_at (run, TRUE, 0);
  fail_unless_equals_int (code, after_a_second (25));
}
GST_END_TEST

GST_START_TEST (test_a_seamless_segment_is_no_gap)
{
  g_autoptr (TestRun) run = test_run_new (DYNAMIC, NULL);
  const int before = push_at (run, FALSE, 0);

  push_segment (run, 60 * GST_SECOND, GST_SECOND / 25);
  fail_unless (abs (push_at (run, TRUE, 60 * GST_SECOND) - before) <= 1);
}
GST_END_TEST

static void
flush (TestRun *run)
{
  fail_unless (gst_harness_push_event (run->harness, gst_event_new_flush_start ()));
  fail_unless (gst_harness_push_event (run->harness, gst_event_new_flush_stop (TRUE)));
  push_segment (run, 0, 0);
}

static void
start_stream (TestRun *run)
{
  fail_unless (gst_harness_push_event (run->harness, gst_event_new_stream_start ("next")));
}

static void
visit_the_static_knee (TestRun *run)
{
  g_object_set (test_run_element (run, "hdrmap"), "highlights", 0, NULL);
  fail_unless_equals_int (push_at (run, TRUE, GST_SECOND / 50), settled (FALSE));
  gst_util_set_object_arg (G_OBJECT (test_run_element (run, "hdrmap")), "highlights", "dynamic");
}

static void (*const resets[]) (TestRun *run) = { flush, start_stream, visit_the_static_knee };

GST_START_TEST (test_starts_afresh)
{
  for (gboolean is_sunlit = FALSE; is_sunlit <= TRUE; is_sunlit++) {
    g_autoptr (TestRun) run = test_run_new (DYNAMIC, NULL);

    push_at (run, !is_sunlit, 0);
    resets[__i__](run);
    fail_unless_equals_int (push_at (run, is_sunlit, GST_SECOND / 25), settled (is_sunlit));
  }
}
GST_END_TEST

GST_START_TEST (test_another_setting_keeps_the_curve)
{
  g_autoptr (TestRun) run = test_run_new (DYNAMIC, NULL);
  const int before = push_at (run, TRUE, 0);

  g_object_set (test_run_element (run, "hdrmap"), "n-threads", 3, "sdr-peak", 105.01, NULL);
  fail_unless_equals_int (push_at (run, FALSE, GST_SECOND / 25), before);
}
GST_END_TEST

GST_START_TEST (test_adds_no_delay)
{
  g_autoptr (TestRun) run = test_run_new (DYNAMIC, NULL);

  for (int i = 0; i < 4; i++) {
    push_at (run, i % 2, i * GST_SECOND / 25);
    fail_unless_equals_uint64 (GST_BUFFER_PTS (run->buffer), i * GST_SECOND / 25);
  }
  fail_unless_equals_uint64 (gst_harness_query_latency (run->harness), 0);
}
GST_END_TEST

GST_START_TEST (test_threads_do_not_matter)
{
  static const char *const scans[] = { TEST_HLG, TEST_HLG ",interlace-mode=interleaved" };
  g_autoptr (TestRun) one = test_run_new (DYNAMIC " n-threads=1", NULL);
  g_autoptr (TestRun) many = test_run_new (DYNAMIC " n-threads=5", NULL);

  for (guint32 i = 0; i < 6; i++) {
    g_autoptr (TestPicture) in = test_picture_new_random (GST_VIDEO_FORMAT_I420_10LE, 1000, 524, i);
    g_autoptr (TestPicture) a = test_run_convert (one, in, scans[i / 3]);
    g_autoptr (TestPicture) b = test_run_convert (many, in, scans[i / 3]);

    fail_unless_equals_int (test_picture_difference (a, b), 0);
  }
}
GST_END_TEST

/* An over-exposed flat field gets one curve, whatever its format and however small it is. */
GST_START_TEST (test_any_format_and_size)
{
  static const GstVideoFormat formats[] = { GST_VIDEO_FORMAT_v210, GST_VIDEO_FORMAT_P010_10LE,
    GST_VIDEO_FORMAT_Y444_10LE };
  static const int sizes[][2] = { { 1, 1 }, { 2, 3 }, { 17, 5 }, { 1923, 2 }, { 3, 1081 } };
  const TestPixel bright = TEST_PIXEL (880, 512, 512);
  const TestPixel expected = test_convert_pixel (DYNAMIC, bright, TEST_HLG);

  fail_unless (expected.c[0] < test_convert_pixel ("hdrmap", bright, TEST_HLG).c[0] - 30);
  for (guint f = 0; f < G_N_ELEMENTS (formats); f++) {
    for (guint s = 0; s < G_N_ELEMENTS (sizes); s++) {
      g_autoptr (TestPicture) in =
          test_picture_new_flat (formats[f], sizes[s][0], sizes[s][1], bright);
      g_autoptr (TestPicture) out = test_convert (DYNAMIC, in, TEST_HLG, NULL);

      assert_pixel (test_picture_get (out, 0, 0), expected, 0);
    }
  }
}
GST_END_TEST

static Suite *
dynamic_state_suite (void)
{
  Suite *suite = suite_create ("dynamic-state");
  TCase *tests = tcase_create ("general");

  suite_add_tcase (suite, tests);
  tcase_add_test (tests, test_follows_buffer_time);
  tcase_add_test (tests, test_stuck_timestamps_follow_the_frame_rate);
  tcase_add_test (tests, test_a_seamless_segment_is_no_gap);
  tcase_add_loop_test (tests, test_starts_afresh, 0, G_N_ELEMENTS (resets));
  tcase_add_test (tests, test_another_setting_keeps_the_curve);
  tcase_add_test (tests, test_adds_no_delay);
  tcase_add_test (tests, test_threads_do_not_matter);
  tcase_add_test (tests, test_any_format_and_size);
  return suite;
}

GST_CHECK_MAIN (dynamic_state)
