/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* hdrbars and pluge as sources: caps, memory and time. launch/test_line_up.py checks the codes. */
#include <gst/app/gstappsink.h>
#include <gst/check/gsttestclock.h>
#include <gst/controller/controller.h>

#include "common/run.h"

#define SMALL "video/x-raw,width=192,height=108"
#define PATIENCE (60 * GST_SECOND)

typedef struct {
  GstElement *pipeline, *source, *sink;
  GstCaps *caps; /* of the latest buffer */
} Play;

/* The sink holds one buffer, so the source is never more than two ahead of the test. */
static Play *
play_prepare (const char *description)
{
  g_autofree char *text = g_strdup_printf (
      "%s ! appsink name=sink sync=false max-buffers=1 enable-last-sample=false", description);
  Play *play = g_rc_box_new0 (Play);

  play->pipeline = gst_object_ref_sink (gst_parse_launch (text, NULL));
  play->sink = gst_bin_get_by_name (GST_BIN (play->pipeline), "sink");
  for (GList *child = GST_BIN_CHILDREN (play->pipeline); child; child = child->next)
    if (GST_OBJECT_FLAG_IS_SET (child->data, GST_ELEMENT_FLAG_SOURCE))
      play->source = child->data;
  return play;
}

static Play *
play_new (const char *description)
{
  Play *play = play_prepare (description);

  gst_element_set_state (play->pipeline, GST_STATE_PLAYING);
  return play;
}

static void
play_free (Play *play)
{
  gst_element_set_state (play->pipeline, GST_STATE_NULL);
  gst_clear_caps (&play->caps);
  gst_object_unref (play->sink);
  gst_object_unref (play->pipeline);
  g_rc_box_release (play);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Play, play_free)

/* NULL at the end of the stream. */
static GstBuffer *
pull (Play *play)
{
  g_autoptr (GstSample) sample = gst_app_sink_try_pull_sample (GST_APP_SINK (play->sink), PATIENCE);

  if (!sample)
    return NULL;
  gst_caps_replace (&play->caps, gst_sample_get_caps (sample));
  return gst_buffer_ref (gst_sample_get_buffer (sample));
}

static TestPicture *
pull_picture (Play *play)
{
  g_autoptr (GstBuffer) buffer = pull (play);

  fail_unless (buffer != NULL, "no picture [%s]", test_context ());
  return test_picture_from_buffer (buffer, play->caps);
}

static void
skip_frames_under_way (Play *play)
{
  for (int i = 0; i < 3; i++)
    gst_buffer_unref (pull (play));
}

static void
assert_caps (const Play *play, const char *fields)
{
  g_autofree char *text = g_strconcat ("video/x-raw,", fields, NULL);
  g_autoptr (GstCaps) expected = gst_caps_from_string (text);
  g_autofree char *actual = gst_caps_to_string (play->caps);

  fail_unless (gst_caps_is_subset (play->caps, expected), "%s lacks %s", actual, fields);
}

static void
assert_says (const Play *play, GstMessageType type, const char *words)
{
  g_autoptr (GstMessage) message =
      gst_bus_timed_pop_filtered (GST_ELEMENT_BUS (play->pipeline), PATIENCE, type);
  g_autoptr (GError) error = NULL;

  fail_unless (message != NULL);
  (type == GST_MESSAGE_ERROR ? gst_message_parse_error : gst_message_parse_warning) (
      message, &error, NULL);
  fail_unless (strstr (error->message, words) != NULL, "'%s' lacks '%s'", error->message, words);
}

GST_START_TEST (caps_follow_the_signal_and_downstream)
{
  static const char *const cases[][2] = {
    { "hdrbars", "format=I422_10LE,width=1920,height=1080,framerate=50/1," TEST_HLG },
    { "pluge", "format=I422_10LE,width=1920,height=1080,framerate=50/1," TEST_HLG },
    { "hdrbars signal=pq ! " SMALL, TEST_PQ },
    { "hdrbars signal=sdr ! " SMALL, TEST_SDR },
    { "hdrbars signal=sdr-2020 ! " SMALL, TEST_SDR_2020 },
    { "hdrbars ! " SMALL ",colorimetry={bt709,bt2100-hlg}", TEST_HLG },
    { "hdrbars signal=pq ! " SMALL ",colorimetry={bt709,bt2100-pq}", TEST_PQ },
    { "pluge ! " SMALL ",colorimetry=(string){1:6:15:7,bt2100-pq}", TEST_PQ },
    { "hdrbars ! video/x-raw,width=640", "height=360" },
    { "hdrbars ! video/x-raw,height=720", "width=1280" },
    { "hdrbars ! " SMALL ",format={I420,I420_10LE}", "format=I420_10LE,chroma-site=cosited" },
    { "hdrbars ! " SMALL ",format=r210", "colorimetry=(string)2:1:15:7" },
    { "hdrbars ! " SMALL ",format=BGRx", "colorimetry=(string)1:1:15:7" },
    { "hdrbars ! " SMALL ",interlace-mode=interleaved", "field-order=top-field-first" },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (Play) play = play_new (cases[i][0]);

    gst_buffer_unref (pull (play));
    assert_caps (play, cases[i][1]);
    fail_if (gst_bus_pop_filtered (GST_ELEMENT_BUS (play->pipeline), GST_MESSAGE_WARNING));
  }
}
GST_END_TEST

GST_START_TEST (refusals_say_why)
{
  static const char *const cases[][2] = {
    { "pluge ! video/x-raw,colorimetry=(string)1:6:14:7", "no sub-black" },
    { "pluge ! video/x-raw,format=BGRx", "no sub-black" },
    { "hdrbars signal=pq ! video/x-raw," TEST_HLG, "'signal' is pq" },
    { "hdrbars ! video/x-raw,colorimetry=(string)2:3:15:1", "BT.2020 primaries" },
    { "hdrbars ! video/x-raw,colorimetry=(string)2:0:15:7", "matrix" },
    { "hdrbars ! video/x-raw,format=v210,colorimetry=sRGB", "matrix" },
    { "hdrbars ! video/x-raw,colorimetry=hlg", "bt2100-hlg" },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (Play) play = play_new (cases[i][0]);

    assert_says (play, GST_MESSAGE_ERROR, cases[i][1]);
  }
}
GST_END_TEST

GST_START_TEST (videoconvert_does_not_relabel_in_silence)
{
  g_autoptr (Play) follows = play_new ("hdrbars ! videoconvert ! " SMALL ",format=AYUV," TEST_PQ);
  g_autoptr (Play) warns = play_new ("hdrbars signal=hlg ! videoconvert ! " SMALL "," TEST_SDR);

  gst_buffer_unref (pull (follows));
  gst_caps_take (&follows->caps, gst_pad_get_current_caps (follows->source->srcpads->data));
  assert_caps (follows, TEST_PQ);
  assert_says (warns, GST_MESSAGE_WARNING, "relabel");
}
GST_END_TEST

/* BT.2111's 75% yellow at 10 bits, and its white. */
GST_START_TEST (every_format_has_the_same_bars)
{
  for (int i = 0; i < test_n_formats; i++) {
    const GstVideoFormatInfo *format = gst_video_format_get_info (test_formats[i]);
    const gboolean is_rgb = GST_VIDEO_FORMAT_INFO_IS_RGB (format);
    const TestPixel yellow = is_rgb ? TEST_PIXEL (721, 721, 64) : TEST_PIXEL (682, 176, 539);
    g_autofree char *text =
        g_strdup_printf ("hdrbars ! video/x-raw,width=191,height=107,format=%s,colorimetry=%s",
            format->name, is_rgb ? "(string)2:1:15:7" : "bt2100-hlg");
    g_autoptr (Play) play = play_new (text);

    test_set_context ("%s", format->name);
    g_autoptr (TestPicture) picture = pull_picture (play);
    const TestPixel bar = test_picture_get (picture, 54, 30);
    const double unit = (1 << picture->depth) / 1024.0;

    for (int c = 0; c < 3; c++)
      fail_unless (ABS (bar.c[c] - yellow.c[c] * unit) <= MAX (unit, 1) / 2, "%s", format->name);
    ck_assert_int_eq (test_picture_get (picture, 34, 0).c[0], (int) (940 * unit));
    ck_assert_int_eq (test_picture_get (picture, 120, 106).c[0], (int) (721 * unit));
    if (picture->n_components == 4)
      ck_assert_int_eq (bar.c[3], (1 << picture->depth) - 1);
  }
}
GST_END_TEST

GST_START_TEST (tiny_pictures_are_drawn)
{
  static const char *const sources[] = { "pluge", "hdrbars motion=true", "hdrbars pattern=levels",
    "hdrbars pattern=ramp", "hdrbars pattern=window area=0" };

  for (gsize i = 0; i < G_N_ELEMENTS (sources); i++) {
    for (int size = 1; size <= 7; size++) {
      g_autofree char *text = g_strdup_printf (
          "%s ! video/x-raw,format=I420_10LE,width=%d,height=%d", sources[i], size, 8 - size);
      g_autoptr (Play) play = play_new (text);
      g_autoptr (TestPicture) picture = pull_picture (play);

      for (int c = 0; c < 3; c++)
        for (int n = 0; n < picture->plane_width[c] * picture->plane_height[c]; n++)
          fail_unless (picture->planes[c][n] >= 4 && picture->planes[c][n] <= 1019, "%s", text);
    }
  }
}
GST_END_TEST

GST_START_TEST (a_still_pattern_shares_one_memory_that_no_one_can_spoil)
{
  g_autoptr (Play) play = play_new ("hdrbars ! " SMALL);
  g_autoptr (GstBuffer) first = pull (play);
  g_autoptr (GstBuffer) second = pull (play);
  g_autoptr (TestPicture) before = test_picture_from_buffer (first, play->caps);
  GstMapInfo map;

  fail_unless (gst_buffer_peek_memory (first, 0) == gst_buffer_peek_memory (second, 0));
  second = gst_buffer_make_writable (second);
  fail_unless (gst_buffer_map (second, &map, GST_MAP_WRITE));
  memset (map.data, 0, map.size);
  gst_buffer_unmap (second, &map);

  g_autoptr (TestPicture) after = pull_picture (play);
  ck_assert_int_eq (test_picture_difference (before, after), 0);
}
GST_END_TEST

/* Pictures that are held are painted whole; those let go of are painted again in part. */
GST_START_TEST (the_marker_moves_and_leaves_no_trail)
{
  static const char *const formats[] = { "v210", "I420_10LE", "NV12,interlace-mode=interleaved" };

  for (gsize i = 0; i < G_N_ELEMENTS (formats); i++) {
    g_autofree char *text =
        g_strconcat ("hdrbars motion=true ! " SMALL ",format=", formats[i], NULL);
    g_autoptr (Play) holding = play_new (text);
    g_autoptr (Play) reusing = play_new (text);
    g_autoptr (GPtrArray) held = g_ptr_array_new_with_free_func ((GDestroyNotify) gst_buffer_unref);
    g_autoptr (TestPicture) previous = NULL;

    for (int n = 0; n < 120; n++)
      g_ptr_array_add (held, pull (holding));
    for (guint n = 0; n < held->len; n++) {
      g_autoptr (TestPicture) whole = test_picture_from_buffer (held->pdata[n], holding->caps);
      TestPicture *patched = pull_picture (reusing);

      ck_assert_int_eq (test_picture_difference (whole, patched), 0);
      fail_unless (!previous || test_picture_difference (previous, patched) > 100);
      g_clear_pointer (&previous, test_picture_free);
      previous = patched;
    }
  }
}
GST_END_TEST

GST_START_TEST (properties_change_on_air)
{
  g_autoptr (Play) play = play_new ("hdrbars ! " SMALL);

  gst_buffer_unref (pull (play));
  gst_util_set_object_arg (G_OBJECT (play->source), "signal", "pq");
  skip_frames_under_way (play);
  g_autoptr (TestPicture) bars = pull_picture (play);
  assert_caps (play, TEST_PQ);
  assert_pixel (test_picture_get (bars, 34, 30), TEST_PIXEL (573, 512, 512), 0);

  gst_util_set_object_arg (G_OBJECT (play->source), "pattern", "flat");
  skip_frames_under_way (play);
  g_autoptr (TestPicture) flat = pull_picture (play);
  g_autoptr (TestPicture) expected =
      test_picture_new_flat (flat->format, 192, 108, TEST_PIXEL (721, 512, 512));
  ck_assert_int_eq (test_picture_difference (flat, expected), 0);
}
GST_END_TEST

GST_START_TEST (a_signal_that_downstream_refuses_does_not_stop_the_picture)
{
  g_autoptr (Play) play = play_new ("pluge ! " SMALL "," TEST_HLG);

  gst_buffer_unref (pull (play));
  gst_util_set_object_arg (G_OBJECT (play->source), "signal", "sdr");
  skip_frames_under_way (play);
  assert_says (play, GST_MESSAGE_WARNING, "earlier settings stay in force");
  g_autoptr (TestPicture) picture = pull_picture (play);
  assert_pixel (test_picture_get (picture, 96, 54), TEST_PIXEL (399, 512, 512), 0);
}
GST_END_TEST

GST_START_TEST (the_level_follows_a_controller)
{
  g_autoptr (Play) play = play_prepare ("hdrbars pattern=flat ! " SMALL);
  g_autoptr (GstControlSource) fade = gst_interpolation_control_source_new ();

  g_object_set (fade, "mode", GST_INTERPOLATION_MODE_LINEAR, NULL);
  gst_timed_value_control_source_set (GST_TIMED_VALUE_CONTROL_SOURCE (fade), 0, 0);
  gst_timed_value_control_source_set (GST_TIMED_VALUE_CONTROL_SOURCE (fade), 80 * GST_MSECOND, 100);
  gst_object_add_control_binding (GST_OBJECT (play->source),
      gst_direct_control_binding_new_absolute (GST_OBJECT (play->source), "level", fade));
  gst_element_set_state (play->pipeline, GST_STATE_PLAYING);
  for (int n = 0; n <= 4; n++) {
    g_autoptr (TestPicture) picture = pull_picture (play);

    ck_assert_int_eq (test_picture_get (picture, 0, 0).c[0], 64 + 219 * n);
  }
}
GST_END_TEST

static void
assert_same_times (Play *ours, Play *stock, int n_frames)
{
  for (int n = 0; n < n_frames; n++) {
    g_autoptr (GstBuffer) a = pull (ours);
    g_autoptr (GstBuffer) b = pull (stock);

    ck_assert_uint_eq (GST_BUFFER_PTS (a), GST_BUFFER_PTS (b));
    ck_assert_uint_eq (GST_BUFFER_DURATION (a), GST_BUFFER_DURATION (b));
    ck_assert_uint_eq (GST_BUFFER_OFFSET (a), GST_BUFFER_OFFSET (b));
  }
}

GST_START_TEST (timestamps_and_seeks_are_those_of_videotestsrc)
{
  g_autoptr (Play) ours = play_new ("hdrbars ! " SMALL ",framerate=60000/1001");
  g_autoptr (Play) stock = play_new ("videotestsrc ! " SMALL ",framerate=60000/1001");

  assert_same_times (ours, stock, 10);
  for (int i = 0; i < 2; i++)
    fail_unless (gst_element_seek_simple (
        (i ? ours : stock)->pipeline, GST_FORMAT_TIME, GST_SEEK_FLAG_FLUSH, 86400 * GST_SECOND));
  assert_same_times (ours, stock, 10);
}
GST_END_TEST

GST_START_TEST (reverse_play_ends_at_the_start)
{
  g_autoptr (Play) play = play_new ("pluge ! " SMALL);

  gst_buffer_unref (pull (play));
  fail_unless (gst_element_seek (play->pipeline, -1, GST_FORMAT_TIME, GST_SEEK_FLAG_FLUSH,
      GST_SEEK_TYPE_SET, 0, GST_SEEK_TYPE_SET, 60 * GST_MSECOND));
  for (int n = 2; n >= 0; n--) {
    g_autoptr (GstBuffer) buffer = pull (play);

    ck_assert_uint_eq (GST_BUFFER_PTS (buffer), n * 20 * GST_MSECOND);
  }
  fail_if (pull (play));
}
GST_END_TEST

GST_START_TEST (time_runs_on_through_a_change_of_rate_and_size)
{
  g_autoptr (Play) play = play_new ("hdrbars ! capsfilter name=filter caps=" SMALL);
  g_autoptr (GstElement) filter = gst_bin_get_by_name (GST_BIN (play->pipeline), "filter");
  GstClockTime next = 0;

  g_object_set (filter, "caps-change-mode", 1, NULL);
  for (guint n = 0; n < 10; n++) {
    g_autoptr (GstBuffer) buffer = pull (play);

    ck_assert_uint_eq (GST_BUFFER_PTS (buffer), next);
    ck_assert_uint_eq (GST_BUFFER_OFFSET (buffer), n);
    next += GST_BUFFER_DURATION (buffer);
    if (n == 2)
      gst_util_set_object_arg (G_OBJECT (filter), "caps", "video/x-raw,width=320,framerate=25/1");
  }
  assert_caps (play, "width=320,framerate=25/1");
}
GST_END_TEST

GST_START_TEST (a_stream_has_its_length)
{
  g_autoptr (Play) counted = play_new ("hdrbars num-buffers=100 ! " SMALL);
  g_autoptr (Play) still = play_new ("hdrbars ! " SMALL ",framerate=0/1");
  gint64 duration = 0;

  gst_buffer_unref (pull (counted));
  fail_unless (gst_element_query_duration (counted->pipeline, GST_FORMAT_TIME, &duration));
  ck_assert_int_eq (duration, 2 * GST_SECOND);
  gst_buffer_unref (pull (still));
  fail_if (pull (still));
}
GST_END_TEST

GST_START_TEST (live_sources_wait_and_report_latency_as_videotestsrc_does)
{
  static const char *const names[] = { "videotestsrc", "hdrbars", "pluge" };

  for (gsize i = 0; i < G_N_ELEMENTS (names); i++) {
    GstHarness *harness = gst_harness_new_with_padnames (names[i], NULL, "src");
    g_autoptr (GstTestClock) clock = gst_harness_get_testclock (harness);
    g_autoptr (GstQuery) query = gst_query_new_latency ();
    GstClockTime min, max;
    gboolean is_live;

    g_object_set (harness->element, "is-live", TRUE, NULL);
    gst_harness_set_sink_caps_str (harness, SMALL ",framerate=50/1");
    gst_harness_play (harness);
    for (guint n = 0; n < 4; n++) {
      gst_test_clock_wait_for_next_pending_id (clock, NULL);
      ck_assert_uint_eq (gst_harness_buffers_received (harness), n);
      ck_assert_uint_eq (gst_test_clock_get_next_entry_time (clock), n * 20 * GST_MSECOND);
      fail_unless (gst_test_clock_crank (clock));
      gst_buffer_unref (gst_harness_pull (harness));
    }
    fail_unless (gst_pad_peer_query (harness->sinkpad, query));
    gst_query_parse_latency (query, &is_live, &min, &max);
    fail_unless (is_live && min == 20 * GST_MSECOND && max == GST_CLOCK_TIME_NONE, "%s", names[i]);
    gst_harness_teardown (harness);
  }
}
GST_END_TEST

static Suite *
sources_suite (void)
{
  Suite *suite = suite_create ("sources");
  TCase *tests = tcase_create ("general");

  suite_add_tcase (suite, tests);
  tcase_add_test (tests, caps_follow_the_signal_and_downstream);
  tcase_add_test (tests, refusals_say_why);
  tcase_add_test (tests, videoconvert_does_not_relabel_in_silence);
  tcase_add_test (tests, every_format_has_the_same_bars);
  tcase_add_test (tests, tiny_pictures_are_drawn);
  tcase_add_test (tests, a_still_pattern_shares_one_memory_that_no_one_can_spoil);
  tcase_add_test (tests, the_marker_moves_and_leaves_no_trail);
  tcase_add_test (tests, properties_change_on_air);
  tcase_add_test (tests, a_signal_that_downstream_refuses_does_not_stop_the_picture);
  tcase_add_test (tests, the_level_follows_a_controller);
  tcase_add_test (tests, timestamps_and_seeks_are_those_of_videotestsrc);
  tcase_add_test (tests, reverse_play_ends_at_the_start);
  tcase_add_test (tests, time_runs_on_through_a_change_of_rate_and_size);
  tcase_add_test (tests, a_stream_has_its_length);
  tcase_add_test (tests, live_sources_wait_and_report_latency_as_videotestsrc_does);
  return suite;
}

GST_CHECK_MAIN (sources)
