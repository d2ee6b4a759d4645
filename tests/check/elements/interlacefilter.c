/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* interlacefilter in a stream: formats, delay and events. peers/test_interlace.py measures its
 * response. */
#include <math.h>

#include "common/run.h"

#define FRAME (GST_SECOND / 25)
#define N_MODES 3

static const char *const modes[N_MODES] = { "vertical", "vertical-temporal", "motion-adaptive" };

static TestRun *
run_new (int mode)
{
  g_autofree char *text = g_strconcat ("interlacefilter n-threads=3 mode=", modes[mode], NULL);

  return test_run_new (text, NULL);
}

static TestPicture *
pull (TestRun *run)
{
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (run->harness->sinkpad);

  gst_clear_buffer (&run->buffer);
  run->buffer = gst_harness_try_pull (run->harness);
  return run->buffer ? test_picture_from_buffer (run->buffer, caps) : NULL;
}

static TestPicture *
grey (int width, int code)
{
  return test_picture_new_flat (GST_VIDEO_FORMAT_I422_10LE, width, 8, TEST_PIXEL (code, 512, 512));
}

/* Gives the grey that came out, or 0. */
static int
push_grey (TestRun *run, int code)
{
  g_autoptr (TestPicture) in = grey (16, code);
  g_autoptr (TestPicture) out = test_run_push (run, in, TEST_HLG);

  return out ? test_picture_get (out, 0, 0).c[0] : 0;
}

static int
pull_grey (TestRun *run)
{
  g_autoptr (TestPicture) out = pull (run);

  return out ? test_picture_get (out, 0, 0).c[0] : 0;
}

static int
sample (const TestPicture *picture, int c, int x, int y)
{
  const int last = picture->plane_height[c] - 1;

  while (last > 0 && (y < 0 || y > last))
    y = y < 0 ? -y : 2 * last - y;
  return *test_picture_sample (picture, c, x, last > 0 ? y : 0);
}

/* The filters as docs/interlace.md gives them, on the middle one of three pictures. */
static int
expected_sample (TestPicture *const in[3], int mode, int c, int x, int y)
{
  static const double vertical[] = { -1, 0, 9, 16, 9, 0, -1 }, fine[] = { 0, -1, 0, 2, 0, -1, 0 };
  const int centre = sample (in[1], c, x, y), reserved = 1 << (in[1]->depth - 8);
  double value = 0, detail[3] = { 0 }, motion = 0;

  for (int tap = 0; tap < 7; tap++) {
    int low = G_MAXINT, high = 0;

    value += vertical[tap] / 32 * sample (in[1], c, x, y + tap - 3);
    for (int frame = 0; frame < 3; frame++) {
      const int code = sample (in[frame], c, x, y + tap - 3);

      detail[frame] += fine[tap] / 16 * code;
      low = MIN (low, code);
      high = MAX (high, code);
    }
    if (fine[tap] != 0)
      motion = MAX (motion, high - low);
  }
  if (mode == 1)
    value += (detail[0] + detail[2]) / 2;
  if (mode == 2)
    value += copysign (fmax (fabs (detail[1]) - motion / 2, 0), detail[1]);
  return (int) fmin (fmax (floor (value + 0.5), MIN (centre, reserved)),
      MAX (centre, (1 << in[1]->depth) - 1 - reserved));
}

/* Random, with a left half that moves little, so that the adaptive mode takes every path. */
static void
make_sequence (TestPicture *in[3], GstVideoFormat format, int width, int height)
{
  for (int frame = 0; frame < 3; frame++) {
    in[frame] = test_picture_new_random (format, width, height, frame + 1);
    for (int c = 0; frame > 0 && c < 3; c++)
      for (int y = 0; y < in[0]->plane_height[c]; y++)
        for (int x = 0; x < in[0]->plane_width[c] / 2; x++) {
          guint16 *code = test_picture_sample (in[frame], c, x, y);

          *code = *test_picture_sample (in[0], c, x, y) ^ (*code >> 4);
        }
  }
}

/* Frees the pictures. */
static void
check_sequence (TestPicture *in[3], int mode)
{
  const GstVideoFormat format = in[0]->format;
  const int width = in[0]->width, height = in[0]->height;
  g_autoptr (TestRun) run = run_new (mode);
  g_autoptr (TestPicture) expected = test_picture_new (format, width, height);
  const gboolean is_rgb = GST_VIDEO_FORMAT_INFO_IS_RGB (gst_video_format_get_info (format));
  TestPicture *out = NULL;

  test_set_context ("%s %dx%d %s", gst_video_format_to_string (format), width, height, modes[mode]);
  for (int frame = 0; frame < (mode == 0 ? 2 : 3); frame++) {
    g_clear_pointer (&out, test_picture_free);
    out = test_run_push (run, in[frame], is_rgb ? "colorimetry=(string)2:1:15:7" : TEST_HLG);
  }
  for (int c = 0; c < expected->n_components; c++)
    for (int y = 0; y < expected->plane_height[c]; y++)
      for (int x = 0; x < expected->plane_width[c]; x++)
        *test_picture_sample (expected, c, x, y) =
            c == 3 ? sample (in[1], c, x, y) : expected_sample (in, mode, c, x, y);
  fail_unless (out && test_picture_difference (out, expected) == 0, "%s", test_context ());
  test_picture_free (out);
  for (int frame = 0; frame < 3; frame++)
    test_picture_free (in[frame]);
}

static void
check_against_the_formula (GstVideoFormat format, int width, int height, int mode)
{
  TestPicture *in[3];

  make_sequence (in, format, width, height);
  check_sequence (in, mode);
}

GST_START_TEST (every_format_and_back_end_gives_the_formula)
{
  FOR_EACH_BACKEND (backend)
  for (int i = 0; i < test_n_formats; i++)
    check_against_the_formula (test_formats[i], 70, 67, __i__);
}
GST_END_TEST

GST_START_TEST (tiny_pictures_give_the_formula)
{
  for (int height = 1; height <= 9; height++) {
    check_against_the_formula (GST_VIDEO_FORMAT_I420_10LE, 10 - height, height, __i__);
    check_against_the_formula (GST_VIDEO_FORMAT_Y210, 10 - height, height, __i__);
  }
}
GST_END_TEST

/* Black and the top code in every arrangement over the taps, which would show a sum that wraps. */
GST_START_TEST (full_swing_gives_the_formula)
{
  static const GstVideoFormat formats[] = { GST_VIDEO_FORMAT_Y444_10LE,
    GST_VIDEO_FORMAT_Y444_16LE };

  for (gsize i = 0; i < G_N_ELEMENTS (formats); i++) {
    TestPicture *in[3];

    for (int frame = 0; frame < 3; frame++) {
      in[frame] = test_picture_new (formats[i], 1 << 10, 7);
      for (int y = 0; y < 7; y++)
        for (int x = 0; x < 1 << 10; x++) {
          const int bit = frame != 1 && y % 2 == 1 ? 7 + y / 2 : y;

          *test_picture_sample (in[frame], 0, x, y) = (x >> bit & 1) * ((1 << in[0]->depth) - 1);
        }
    }
    check_sequence (in, __i__);
  }
}
GST_END_TEST

/* Reserved codes too, and with a cut at every frame. */
GST_START_TEST (flat_pictures_are_unchanged_and_none_is_lost)
{
  static const int codes[] = { 64, 940, 1, 1023, 721 };
  g_autoptr (TestRun) run = run_new (__i__);
  const guint delay = __i__ > 0;

  for (guint n = 0; n < G_N_ELEMENTS (codes) + delay; n++) {
    g_autoptr (TestPicture) out = NULL;

    if (n < G_N_ELEMENTS (codes)) {
      g_autoptr (TestPicture) in = grey (16, codes[n]);

      out = test_run_push (run, in, TEST_HLG);
    } else {
      gst_harness_push_event (run->harness, gst_event_new_eos ());
      out = pull (run);
    }
    fail_unless ((out != NULL) == (n >= delay));
    if (out) {
      g_autoptr (TestPicture) expected = grey (16, codes[n - delay]);

      ck_assert_int_eq (test_picture_difference (out, expected), 0);
      ck_assert_uint_eq (GST_BUFFER_PTS (run->buffer), (n - delay) * FRAME);
      ck_assert_uint_eq (GST_BUFFER_DURATION (run->buffer), FRAME);
    }
  }
  ck_assert_int_eq (pull_grey (run), 0);
}
GST_END_TEST

GST_START_TEST (latency_is_reported_before_the_first_frame)
{
  g_autoptr (TestRun) run = run_new (__i__);

  gst_harness_set_live (run->harness, TRUE);
  gst_harness_set_upstream_latency (run->harness, GST_MSECOND);
  gst_harness_set_src_caps_str (
      run->harness, "video/x-raw,format=v210,width=48,height=8,framerate=50/1," TEST_HLG);
  ck_assert_uint_eq (gst_harness_query_latency (run->harness), (__i__ ? 21 : 1) * GST_MSECOND);
}
GST_END_TEST

GST_START_TEST (the_mode_changes_on_air)
{
  g_autoptr (TestRun) run = run_new (0);
  GObject *filter = G_OBJECT (test_run_element (run, "interlacefilter"));

  gst_harness_set_live (run->harness, TRUE);
  ck_assert_int_eq (push_grey (run, 100), 100);
  gst_util_set_object_arg (filter, "mode", "motion-adaptive");
  ck_assert_int_eq (push_grey (run, 200), 0);
  ck_assert_int_eq (push_grey (run, 300), 200);
  ck_assert_uint_eq (gst_harness_query_latency (run->harness), FRAME);
  gst_util_set_object_arg (filter, "mode", "vertical");
  ck_assert_int_eq (push_grey (run, 400), 300);
  ck_assert_int_eq (pull_grey (run), 400);
  ck_assert_uint_eq (gst_harness_query_latency (run->harness), 0);

  g_autoptr (GPtrArray) notices = test_run_messages (run, GST_MESSAGE_LATENCY);
  ck_assert_uint_eq (notices->len, 2);
}
GST_END_TEST

static GstEvent *
new_segment (void)
{
  GstSegment segment;

  gst_segment_init (&segment, GST_FORMAT_TIME);
  return gst_event_new_segment (&segment);
}

GST_START_TEST (a_flush_forgets_the_frames_before)
{
  g_autoptr (TestRun) run = run_new (1);
  g_autoptr (TestPicture) noise = test_picture_new_random (GST_VIDEO_FORMAT_I422_10LE, 16, 8, 1);
  g_autoptr (TestPicture) flat = grey (16, 500);

  fail_if (test_run_push (run, noise, TEST_HLG));
  test_picture_free (test_run_convert (run, noise, TEST_HLG));
  gst_harness_push_event (run->harness, gst_event_new_flush_start ());
  gst_harness_push_event (run->harness, gst_event_new_flush_stop (TRUE));
  gst_harness_push_event (run->harness, new_segment ());
  fail_if (test_run_push (run, flat, TEST_HLG));

  g_autoptr (TestPicture) out = test_run_convert (run, flat, TEST_HLG);
  ck_assert_int_eq (test_picture_difference (out, flat), 0);
}
GST_END_TEST

GST_START_TEST (a_break_in_the_stream_sends_the_held_frame_on)
{
  g_autoptr (TestRun) run = run_new (1);
  g_autoptr (GstQuery) drain = gst_query_new_drain ();
  GstEvent *const breaks[] = { new_segment (), gst_event_new_gap (FRAME, FRAME),
    gst_event_new_segment_done (GST_FORMAT_TIME, FRAME), gst_video_event_new_still_frame (TRUE) };

  for (gsize i = 0; i < G_N_ELEMENTS (breaks); i++) {
    ck_assert_int_eq (push_grey (run, 100), 0);
    gst_harness_push_event (run->harness, breaks[i]);
    ck_assert_int_eq (pull_grey (run), 100);
  }
  ck_assert_int_eq (push_grey (run, 200), 0);
  gst_pad_peer_query (run->harness->srcpad, drain);
  ck_assert_int_eq (pull_grey (run), 200);
}
GST_END_TEST

GST_START_TEST (a_discontinuity_stays_on_its_frame_and_parts_the_neighbours)
{
  g_autoptr (TestRun) run = run_new (1);
  g_autoptr (TestPicture) noise = test_picture_new_random (GST_VIDEO_FORMAT_I422_10LE, 16, 8, 1);
  g_autoptr (TestPicture) flat = grey (16, 500);
  g_autoptr (GstCaps) caps = test_picture_caps (noise, TEST_HLG);
  GstBuffer *jump = test_picture_to_buffer (noise);

  push_grey (run, 500);
  push_grey (run, 500);
  GST_BUFFER_FLAG_SET (jump, GST_BUFFER_FLAG_DISCONT);
  g_autoptr (TestPicture) last = test_run_push_buffer (run, jump, caps);
  ck_assert_int_eq (test_picture_difference (last, flat), 0);
  fail_if (GST_BUFFER_IS_DISCONT (run->buffer));
  push_grey (run, 500);
  fail_unless (GST_BUFFER_IS_DISCONT (run->buffer));
}
GST_END_TEST

/* Notes each buffer as 'b', each caps event as 'c' and each custom event as 'e'. */
static GstPadProbeReturn
note_order (GstPad *pad, GstPadProbeInfo *info, gpointer order)
{
  if (GST_IS_BUFFER (info->data))
    g_string_append_c (order, 'b');
  else if (GST_EVENT_TYPE (info->data) == GST_EVENT_CAPS)
    g_string_append_c (order, 'c');
  else if (GST_EVENT_TYPE (info->data) == GST_EVENT_CUSTOM_DOWNSTREAM)
    g_string_append_c (order, 'e');
  return GST_PAD_PROBE_OK;
}

GST_START_TEST (events_and_new_caps_keep_their_place)
{
  g_autoptr (GString) order = g_string_new (NULL);
  g_autoptr (TestRun) run = run_new (__i__);
  g_autoptr (TestPicture) wider = grey (640, 300);
  g_autoptr (GstCaps) caps = test_picture_caps (wider, TEST_PQ);

  gst_pad_add_probe (
      run->harness->sinkpad, GST_PAD_PROBE_TYPE_DATA_DOWNSTREAM, note_order, order, NULL);
  push_grey (run, 100);
  gst_harness_push_event (run->harness,
      gst_event_new_custom (GST_EVENT_CUSTOM_DOWNSTREAM, gst_structure_new_empty ("splice")));
  push_grey (run, 200);
  gst_harness_push_event (run->harness, gst_event_new_caps (caps));
  if (__i__ > 0) {
    g_autoptr (GstBuffer) held = gst_harness_try_pull (run->harness);

    ck_assert_uint_eq (GST_BUFFER_PTS (held), FRAME);
  }
  gst_harness_push (run->harness, test_picture_to_buffer (wider));
  gst_harness_push_event (run->harness, gst_event_new_eos ());

  g_autoptr (TestPicture) out = pull (run);
  ck_assert_int_eq (test_picture_difference (out, wider), 0);
  ck_assert_str_eq (order->str, "cbebcb");
}
GST_END_TEST

GST_START_TEST (metas_stay_with_their_frame)
{
  g_autoptr (TestRun) run = run_new (2);
  g_autoptr (TestPicture) flat = grey (16, 500);
  g_autoptr (GstCaps) caps = test_picture_caps (flat, TEST_HLG);
  GstBuffer *marked = test_picture_to_buffer (flat);

  gst_buffer_add_video_afd_meta (
      marked, 0, GST_VIDEO_AFD_SPEC_DVB_ETSI, GST_VIDEO_AFD_16_9_LETTER_16_9_FULL);
  fail_if (test_run_push_buffer (run, marked, caps));
  push_grey (run, 100);
  fail_unless (gst_buffer_get_video_afd_meta (run->buffer) != NULL);
  push_grey (run, 100);
  fail_if (gst_buffer_get_video_afd_meta (run->buffer));
}
GST_END_TEST

GST_START_TEST (interlaced_frames_pass_untouched)
{
  static const char *const scans[] = { TEST_HLG ",interlace-mode=interleaved",
    TEST_HLG ",interlace-mode=mixed" };
  g_autoptr (TestPicture) noise = test_picture_new_random (GST_VIDEO_FORMAT_v210, 48, 8, 1);

  for (gsize i = 0; i < G_N_ELEMENTS (scans); i++) {
    g_autoptr (TestRun) run = run_new (__i__);
    g_autoptr (GstCaps) caps = test_picture_caps (noise, scans[i]);
    GstBuffer *buffer = test_picture_to_buffer (noise);

    GST_BUFFER_FLAG_SET (buffer, GST_VIDEO_BUFFER_FLAG_INTERLACED);
    g_autoptr (TestPicture) out = test_run_push_buffer (run, buffer, caps);
    ck_assert_int_eq (test_picture_difference (out, noise), 0);
  }
}
GST_END_TEST

GST_START_TEST (without_a_frame_rate_it_warns_and_does_not_delay)
{
  g_autoptr (TestRun) run = run_new (1);
  g_autoptr (TestPicture) flat = grey (16, 500);

  for (int n = 0; n < 2; n++)
    test_picture_free (test_run_convert (run, flat, TEST_HLG ",framerate=0/1"));
  ck_assert_uint_eq (test_run_count (run, GST_MESSAGE_WARNING, "videorate"), 1);
}
GST_END_TEST

GST_START_TEST (a_short_buffer_is_an_error)
{
  g_autoptr (TestRun) run = run_new (__i__);

  push_grey (run, 100);
  ck_assert_int_eq (gst_harness_push (run->harness, gst_buffer_new_and_alloc (10)), GST_FLOW_ERROR);
  fail_unless (test_run_count (run, GST_MESSAGE_ERROR, NULL) > 0);
}
GST_END_TEST

GST_START_TEST (upstream_is_asked_for_the_buffers_that_are_kept)
{
  g_autoptr (TestRun) run = run_new (1);
  guint min = 0;

  push_grey (run, 100);
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (run->harness->srcpad);
  g_autoptr (GstQuery) query = gst_query_new_allocation (caps, TRUE);
  fail_unless (gst_pad_peer_query (run->harness->srcpad, query));
  gst_query_parse_nth_allocation_pool (query, 0, NULL, NULL, &min, NULL);
  ck_assert_uint_ge (min, 2);
}
GST_END_TEST

static Suite *
interlacefilter_suite (void)
{
  Suite *suite = suite_create ("interlacefilter");
  TCase *tests = tcase_create ("general");

  suite_add_tcase (suite, tests);
  tcase_add_loop_test (tests, every_format_and_back_end_gives_the_formula, 0, N_MODES);
  tcase_add_loop_test (tests, tiny_pictures_give_the_formula, 0, N_MODES);
  tcase_add_loop_test (tests, full_swing_gives_the_formula, 0, N_MODES);
  tcase_add_loop_test (tests, flat_pictures_are_unchanged_and_none_is_lost, 0, N_MODES);
  tcase_add_loop_test (tests, latency_is_reported_before_the_first_frame, 0, N_MODES);
  tcase_add_test (tests, the_mode_changes_on_air);
  tcase_add_test (tests, a_flush_forgets_the_frames_before);
  tcase_add_test (tests, a_break_in_the_stream_sends_the_held_frame_on);
  tcase_add_test (tests, a_discontinuity_stays_on_its_frame_and_parts_the_neighbours);
  tcase_add_loop_test (tests, events_and_new_caps_keep_their_place, 0, N_MODES);
  tcase_add_test (tests, metas_stay_with_their_frame);
  tcase_add_loop_test (tests, interlaced_frames_pass_untouched, 0, N_MODES);
  tcase_add_test (tests, without_a_frame_rate_it_warns_and_does_not_delay);
  tcase_add_loop_test (tests, a_short_buffer_is_an_error, 0, N_MODES);
  tcase_add_test (tests, upstream_is_asked_for_the_buffers_that_are_kept);
  return suite;
}

GST_CHECK_MAIN (interlacefilter)
