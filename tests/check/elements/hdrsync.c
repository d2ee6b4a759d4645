/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* hdrsync, tick by tick on a test clock. */
#include <gst/check/gsttestclock.h>

#include "common/messages.h"

#define PERIOD (20 * GST_MSECOND)
/* The default latency and half a frame. */
#define DELAY (50 * GST_MSECOND)
#define BLACK 64
#define SHAPE "video/x-raw,format=I422_10LE,width=16,height=8"
#define CAPS SHAPE ",framerate=50/1,colorimetry=bt2100-hlg"
#define FIELD_CAPS                                                                                 \
  "video/x-raw(format:Interlaced),format=I422_10LE,width=16,height=8,framerate=50/1,"              \
  "colorimetry=bt2100-hlg,interlace-mode=alternate,field-order=top-field-first"

typedef struct {
  GstHarness *harness;
  GstBus *bus;
  GstBuffer *out; /* of the latest tick */
} Rig;

static void
rig_free (Rig *rig)
{
  gst_clear_buffer (&rig->out);
  gst_harness_teardown (rig->harness);
  gst_bus_set_flushing (rig->bus, TRUE);
  gst_object_unref (rig->bus);
  g_free (rig);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Rig, rig_free)

/* The caps may be NULL. */
static Rig *
rig_new (const char *description, const char *input, const char *output)
{
  Rig *rig = g_new0 (Rig, 1);
  g_autoptr (GstElement) element = gst_object_ref_sink (gst_parse_launch (description, NULL));

  rig->bus = gst_bus_new ();
  gst_element_set_bus (element, rig->bus);
  rig->harness = gst_harness_new_with_element (element, "sink", "src");
  if (output)
    gst_harness_set_sink_caps_str (rig->harness, output);
  if (input)
    gst_harness_set_src_caps_str (rig->harness, input);
  return rig;
}

/* A flat picture in the input's caps, with a caption. */
static GstBuffer *
new_frame (Rig *rig, int luma, GstClockTime time)
{
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (rig->harness->srcpad);
  const guint8 caption[] = { 0xfc, 0x80, (guint8) luma };
  GstVideoInfo info;
  GstMapInfo map;

  gst_video_info_from_caps (&info, caps);

  GstBuffer *buffer = gst_buffer_new_allocate (NULL, info.size, NULL);

  gst_buffer_map (buffer, &map, GST_MAP_WRITE);
  for (gsize i = 0; i < map.size / 2; i++)
    ((guint16 *) map.data)[i] = (guint16) (i < info.offset[1] / 2 ? luma : 512);
  gst_buffer_unmap (buffer, &map);
  gst_buffer_add_video_caption_meta (
      buffer, GST_VIDEO_CAPTION_TYPE_CEA708_RAW, caption, sizeof caption);
  GST_BUFFER_PTS (buffer) = time;
  return buffer;
}

/* Frame n has the luma 100 + n. */
static void
push (Rig *rig, int n)
{
  ck_assert_int_eq (
      gst_harness_push (rig->harness, new_frame (rig, 100 + n, n * PERIOD)), GST_FLOW_OK);
}

static int
luma_of (GstBuffer *buffer)
{
  guint16 luma;

  gst_buffer_extract (buffer, 0, &luma, sizeof luma);
  return luma;
}

/* Lets the next tick come, and gives its luma. */
static int
tick (Rig *rig)
{
  g_autoptr (GstTestClock) clock = gst_harness_get_testclock (rig->harness);
  const guint n_before = gst_harness_buffers_received (rig->harness);

  gst_clear_buffer (&rig->out);
  /* The wait may be one that the element is about to give up. */
  while (gst_harness_buffers_received (rig->harness) == n_before) {
    gst_test_clock_crank (clock);
    gst_test_clock_wait_for_next_pending_id (clock, NULL);
  }
  rig->out = gst_harness_pull (rig->harness);
  return luma_of (rig->out);
}

static gboolean
is_stand_in (const Rig *rig)
{
  return gst_buffer_get_custom_meta (rig->out, "GstHdrStandInMeta") != NULL;
}

static guint64
count (const Rig *rig, const char *field)
{
  g_autoptr (GstStructure) stats = NULL;

  g_object_get (rig->harness->element, "stats", &stats, NULL);
  return test_field_uint64 (stats, field);
}

static guint
count_warnings (const Rig *rig, const char *text)
{
  guint n = 0;

  for (GstMessage *message; (message = gst_bus_pop_filtered (rig->bus, GST_MESSAGE_WARNING));
       gst_message_unref (message)) {
    g_autoptr (GError) error = NULL;

    gst_message_parse_warning (message, &error, NULL);
    n += strstr (error->message, text) != NULL;
  }
  return n;
}

GST_START_TEST (frames_go_out_on_their_ticks_and_are_not_copied)
{
  g_autoptr (Rig) rig = rig_new ("hdrsync", CAPS, NULL);
  g_autoptr (GstTestClock) clock = gst_harness_get_testclock (rig->harness);

  for (int n = 0; n < 20; n++) {
    GstBuffer *in = new_frame (rig, 100 + n, n * PERIOD);
    const GstMemory *memory = gst_buffer_peek_memory (in, 0);

    gst_harness_push (rig->harness, in);
    ck_assert_int_eq (tick (rig), 100 + n);
    ck_assert (gst_buffer_peek_memory (rig->out, 0) == memory && !is_stand_in (rig));
    ck_assert_uint_eq (GST_BUFFER_PTS (rig->out), n * PERIOD);
    ck_assert_uint_eq (GST_BUFFER_DURATION (rig->out), PERIOD);
    ck_assert_uint_eq (gst_clock_get_time (GST_CLOCK (clock)), n * PERIOD + DELAY);
    ck_assert_int_eq (GST_BUFFER_IS_DISCONT (rig->out), n == 0);
  }
  ck_assert_uint_eq (gst_harness_query_latency (rig->harness), DELAY);
  ck_assert_uint_eq (count (rig, "frames"), 20);
  ck_assert_uint_eq (count (rig, "repeated") + count (rig, "dropped") + count (rig, "lost"), 0);
}
GST_END_TEST;

GST_START_TEST (a_late_frame_is_covered_by_a_repeat_without_its_captions)
{
  g_autoptr (Rig) rig = rig_new ("hdrsync", CAPS, NULL);

  push (rig, 0);
  ck_assert_int_eq (tick (rig), 100);
  ck_assert (gst_buffer_get_video_caption_meta (rig->out));

  g_autoptr (GstBuffer) first = gst_buffer_ref (rig->out);

  ck_assert_int_eq (tick (rig), 100);
  ck_assert (is_stand_in (rig) && !gst_buffer_get_video_caption_meta (rig->out));
  ck_assert (gst_buffer_peek_memory (rig->out, 0) == gst_buffer_peek_memory (first, 0));
  push (rig, 1);
  push (rig, 2);
  ck_assert_int_eq (tick (rig), 102);
  ck_assert_uint_eq (gst_buffer_get_n_meta (rig->out, GST_VIDEO_CAPTION_META_API_TYPE), 1);
  ck_assert_uint_eq (count (rig, "repeated"), 1);
  ck_assert_uint_eq (count (rig, "dropped"), 1);
}
GST_END_TEST;

GST_START_TEST (a_lost_input_shows_black_or_is_held_until_pictures_return)
{
  const gboolean holds = __i__;
  g_autoptr (Rig) rig = rig_new (holds ? "hdrsync on-loss=hold" : "hdrsync", CAPS, NULL);

  push (rig, 0);
  tick (rig);
  for (int n = 1; n < 100; n++) {
    if (n == 50)
      gst_harness_push_event (rig->harness, gst_event_new_gap (n * PERIOD, PERIOD));
    ck_assert_int_eq (tick (rig), n <= 10 || holds ? 100 : BLACK);
    ck_assert (is_stand_in (rig) && !gst_buffer_get_video_caption_meta (rig->out));
    ck_assert_uint_eq (GST_BUFFER_PTS (rig->out), n * PERIOD);
  }
  push (rig, 100);
  ck_assert_int_eq (tick (rig), 200);
  ck_assert (!is_stand_in (rig));
  ck_assert_uint_eq (count (rig, "repeated"), 10);
  ck_assert_uint_eq (count (rig, "lost"), 89);
}
GST_END_TEST;

GST_START_TEST (black_is_right_in_every_format_before_any_input)
{
  const GstVideoFormat format = test_formats[__i__];
  const GstVideoFormatInfo *info = gst_video_format_get_info (format);
  g_autofree char *text =
      g_strdup_printf ("video/x-raw,format=%s,width=48,height=8,framerate=50/1", info->name);
  g_autoptr (Rig) rig = rig_new ("hdrsync", NULL, text);

  tick (rig);

  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (rig->harness->sinkpad);
  g_autoptr (TestPicture) picture = test_picture_from_buffer (rig->out, caps);
  const int unit = 1 << (picture->depth - 8);
  const TestPixel black = GST_VIDEO_FORMAT_INFO_IS_YUV (info)
      ? TEST_PIXEL (16 * unit, 128 * unit, 128 * unit)
      : TEST_PIXEL (0, 0, 0);

  assert_pixel (test_picture_get (picture, 47, 7), black, 0);
  if (picture->n_components == 4)
    ck_assert_int_eq (test_picture_get (picture, 0, 0).c[3], 0);
  ck_assert (is_stand_in (rig));
}
GST_END_TEST;

GST_START_TEST (it_starts_from_the_caps_upstream)
{
  g_autoptr (Rig) rig = rig_new ("hdrsync", CAPS, NULL);

  ck_assert_int_eq (tick (rig), BLACK);
  ck_assert_int_eq (tick (rig), BLACK);
  push (rig, 2);
  ck_assert_int_eq (tick (rig), 102);
}
GST_END_TEST;

static void
push_with_timecode (Rig *rig, int n, const char *text)
{
  GstBuffer *buffer = new_frame (rig, 100 + n, n * PERIOD);
  GstVideoTimeCode *code = gst_video_time_code_new_from_string (text);

  code->config.fps_n = 50;
  code->config.fps_d = 1;
  gst_buffer_add_video_time_code_meta (buffer, code);
  gst_video_time_code_free (code);
  gst_harness_push (rig->harness, buffer);
}

static void
assert_next_timecode (Rig *rig, const char *expected)
{
  tick (rig);
  ck_assert_uint_eq (gst_buffer_get_n_meta (rig->out, GST_VIDEO_TIME_CODE_META_API_TYPE), 1);

  g_autofree char *text =
      gst_video_time_code_to_string (&gst_buffer_get_video_time_code_meta (rig->out)->tc);

  ck_assert_str_eq (text, expected);
}

GST_START_TEST (timecode_counts_on_and_follows_a_jump)
{
  g_autoptr (Rig) rig = rig_new ("hdrsync", CAPS, NULL);

  push_with_timecode (rig, 0, "09:59:59:48");
  assert_next_timecode (rig, "09:59:59:48");
  assert_next_timecode (rig, "09:59:59:49");
  /* The source has slipped by a frame. */
  push_with_timecode (rig, 2, "09:59:59:49");
  assert_next_timecode (rig, "10:00:00:00");
  for (int n = 3; n < 52; n++)
    tick (rig);
  assert_next_timecode (rig, "10:00:01:00");
  push_with_timecode (rig, 53, "10:00:01:00");
  assert_next_timecode (rig, "10:00:01:01");
  push_with_timecode (rig, 54, "01:00:00:00");
  assert_next_timecode (rig, "01:00:00:00");
}
GST_END_TEST;

GST_START_TEST (a_slower_input_is_repeated_at_the_rate_downstream)
{
  g_autoptr (Rig) rig = rig_new ("hdrsync", NULL, CAPS);

  gst_harness_set_src_caps_str (rig->harness, SHAPE ",framerate=25/1,colorimetry=bt2100-hlg");
  for (int n = 0; n < 20; n++) {
    if (n % 2 == 0)
      push (rig, n);
    ck_assert_int_eq (tick (rig), 100 + n / 2 * 2);
    ck_assert (!is_stand_in (rig));
    ck_assert_int_eq (gst_buffer_get_video_caption_meta (rig->out) != NULL, n % 2 == 0);
  }
}
GST_END_TEST;

GST_START_TEST (a_rate_that_the_caps_lack_is_measured)
{
  g_autoptr (Rig) rig = rig_new ("hdrsync", SHAPE ",framerate=0/1,colorimetry=bt709", NULL);

  for (int n = 0; n < 4; n++)
    push (rig, n);
  for (int n = 0; n < 4; n++) {
    ck_assert_int_eq (tick (rig), 100 + n);
    ck_assert_uint_eq (GST_BUFFER_DURATION (rig->out), PERIOD);
  }
}
GST_END_TEST;

GST_START_TEST (new_caps_go_out_with_their_frame_at_the_old_rate)
{
  g_autoptr (Rig) rig = rig_new ("hdrsync", CAPS, NULL);

  push (rig, 0);
  gst_harness_set_src_caps_str (rig->harness,
      "video/x-raw,format=I420_10LE,width=32,height=8,framerate=25/1,colorimetry=bt709");
  push (rig, 1);
  for (int n = 0; n < 20; n++) {
    tick (rig);

    g_autoptr (GstCaps) caps = gst_pad_get_current_caps (rig->harness->sinkpad);
    GstVideoInfo info;

    gst_video_info_from_caps (&info, caps);
    ck_assert_int_eq (info.width, n == 0 ? 16 : 32);
    ck_assert_int_eq (info.fps_n, 50);
    ck_assert_uint_eq (gst_buffer_get_size (rig->out), info.size);
  }
}
GST_END_TEST;

GST_START_TEST (bad_buffers_and_refused_caps_are_a_loss)
{
  g_autoptr (Rig) rig = rig_new ("hdrsync timeout=0", CAPS, CAPS);

  push (rig, 0);
  tick (rig);
  for (int n = 1; n < 4; n++) {
    GstBuffer *cut = new_frame (rig, 100 + n, n * PERIOD);

    gst_buffer_set_size (cut, 100);
    ck_assert_int_eq (gst_harness_push (rig->harness, cut), GST_FLOW_OK);
    ck_assert_int_eq (tick (rig), BLACK);
  }
  ck_assert_uint_eq (count_warnings (rig, "counts as lost"), 1);
  gst_harness_set_src_caps_str (rig->harness, SHAPE ",framerate=50/1,colorimetry=bt709");
  for (int n = 4; n < 7; n++) {
    push (rig, n);
    ck_assert_int_eq (tick (rig), BLACK);
  }
  ck_assert_uint_eq (count_warnings (rig, "signal. Put hdrmap before"), 1);
  gst_harness_set_src_caps_str (rig->harness, CAPS);
  push (rig, 7);
  ck_assert_int_eq (tick (rig), 107);
  ck_assert_uint_eq (count (rig, "faults"), 6);
}
GST_END_TEST;

GST_START_TEST (fields_stay_in_order)
{
  g_autoptr (Rig) rig = rig_new ("hdrsync timeout=40000000", FIELD_CAPS, NULL);
  static const int fields[] = { 0, 1, 3, 4, 5 }; /* the second frame lacks its top field */
  static const int expected[] = { 100, 101, 100, 101, 104, 105, 104, 105, 104, 105, BLACK, BLACK };

  for (guint i = 0; i < G_N_ELEMENTS (fields); i++) {
    GstBuffer *buffer = new_frame (rig, 100 + fields[i], fields[i] * PERIOD / 2);

    GST_BUFFER_FLAG_SET (buffer,
        fields[i] % 2 ? GST_VIDEO_BUFFER_FLAG_BOTTOM_FIELD : GST_VIDEO_BUFFER_FLAG_TOP_FIELD);
    gst_harness_push (rig->harness, buffer);
  }
  for (guint n = 0; n < G_N_ELEMENTS (expected); n += 2) {
    ck_assert_int_eq (tick (rig), expected[n]);

    g_autoptr (GstBuffer) second = gst_harness_pull (rig->harness);

    ck_assert_int_eq (luma_of (second), expected[n + 1]);
    ck_assert (
        GST_VIDEO_BUFFER_IS_TOP_FIELD (rig->out) && GST_VIDEO_BUFFER_IS_BOTTOM_FIELD (second));
    ck_assert_uint_eq (GST_BUFFER_PTS (second), (n + 1) * PERIOD / 2);
  }
}
GST_END_TEST;

static guint
count_events (Rig *rig, GstEventType type)
{
  guint n = 0;

  for (GstEvent *event; (event = gst_harness_try_pull_event (rig->harness));
       gst_event_unref (event))
    n += GST_EVENT_TYPE (event) == type;
  return n;
}

GST_START_TEST (a_seek_upstream_does_not_disturb_the_output)
{
  g_autoptr (Rig) rig = rig_new ("hdrsync", CAPS, NULL);
  GstSegment segment;

  for (int n = 0; n < 100; n++) {
    push (rig, n);
    tick (rig);
  }
  ck_assert_uint_eq (count_events (rig, GST_EVENT_SEGMENT), 1);
  gst_harness_push_event (rig->harness, gst_event_new_flush_start ());
  ck_assert_int_eq (tick (rig), 199);
  gst_harness_push_event (rig->harness, gst_event_new_flush_stop (TRUE));
  gst_segment_init (&segment, GST_FORMAT_TIME);
  gst_harness_push_event (rig->harness, gst_event_new_segment (&segment));
  push (rig, 0);
  for (int n = 0; n < 3; n++)
    tick (rig);
  ck_assert_int_eq (luma_of (rig->out), 100);
  ck_assert_uint_eq (GST_BUFFER_PTS (rig->out), 103 * PERIOD);
  ck_assert (!gst_harness_try_pull_event (rig->harness));
}
GST_END_TEST;

GST_START_TEST (an_event_stays_between_its_frames)
{
  g_autoptr (Rig) rig = rig_new ("hdrsync", CAPS, NULL);

  push (rig, 0);
  push (rig, 1);
  gst_harness_push_event (rig->harness,
      gst_event_new_custom (GST_EVENT_CUSTOM_DOWNSTREAM, gst_structure_new_empty ("splice")));
  push (rig, 2);
  for (int n = 0; n < 3; n++) {
    tick (rig);
    ck_assert_uint_eq (count_events (rig, GST_EVENT_CUSTOM_DOWNSTREAM), n == 2);
  }
}
GST_END_TEST;

GST_START_TEST (the_end_of_the_input_can_be_ignored_but_not_the_application)
{
  g_autoptr (Rig) rig = rig_new ("hdrsync ignore-eos=true", CAPS, NULL);

  push (rig, 0);
  gst_harness_push_event (rig->harness, gst_event_new_eos ());
  for (int n = 0; n < 20; n++)
    ck_assert_int_eq (tick (rig), n <= 10 ? 100 : BLACK);
  ck_assert_uint_eq (count_events (rig, GST_EVENT_EOS), 0);
  gst_element_send_event (rig->harness->element, gst_event_new_eos ());

  g_autoptr (GstEvent) end = gst_harness_pull_event (rig->harness);

  ck_assert_int_eq (GST_EVENT_TYPE (end), GST_EVENT_EOS);
}
GST_END_TEST;

GST_START_TEST (an_output_that_is_held_up_catches_up_or_leaves_ticks_out)
{
  static const struct {
    int held_up, sink_is_late, next;
  } cases[] = { { 10, FALSE, 2 }, { 10, TRUE, 10 }, { 100, FALSE, 100 } };
  g_autoptr (Rig) rig = rig_new ("hdrsync", CAPS, NULL);
  g_autoptr (GstTestClock) clock = gst_harness_get_testclock (rig->harness);

  tick (rig);
  gst_harness_push_upstream_event (
      rig->harness, gst_event_new_qos (GST_QOS_TYPE_OVERFLOW, 1, cases[__i__].sink_is_late, 0));
  gst_test_clock_set_time (clock, cases[__i__].held_up * PERIOD + DELAY);
  tick (rig);
  tick (rig);
  ck_assert_uint_eq (GST_BUFFER_PTS (rig->out), cases[__i__].next * PERIOD);
  ck_assert_int_eq (GST_BUFFER_IS_DISCONT (rig->out), cases[__i__].next > 2);
}
GST_END_TEST;

/* Memory that is still shared when its buffer returns would be freed, and allocated anew. */
GST_START_TEST (buffers_return_to_their_pool)
{
  g_autoptr (Rig) rig = rig_new ("hdrsync", CAPS, NULL);
  const GQuark seen = g_quark_from_static_string ("seen");
  int n_new = 0;

  for (int n = 0; n < 50; n++) {
    GstBuffer *buffer = gst_harness_create_buffer (rig->harness, 16 * 8 * 4);
    GstMiniObject *memory = GST_MINI_OBJECT (gst_buffer_peek_memory (buffer, 0));

    ck_assert (buffer->pool);
    n_new += !gst_mini_object_get_qdata (memory, seen);
    gst_mini_object_set_qdata (memory, seen, rig, NULL);
    GST_BUFFER_PTS (buffer) = n * PERIOD;
    gst_harness_push (rig->harness, buffer);
    tick (rig);

    g_autoptr (GstBuffer) queued = gst_buffer_ref (rig->out);

    gst_harness_push (rig->harness, new_frame (rig, 100, ++n * PERIOD));
    tick (rig);
  }
  ck_assert_int_le (n_new, 8);
}
GST_END_TEST;

static Suite *
hdrsync_suite (void)
{
  Suite *suite = suite_create ("hdrsync");
  TCase *all = tcase_create ("all");

  suite_add_tcase (suite, all);
  tcase_add_test (all, frames_go_out_on_their_ticks_and_are_not_copied);
  tcase_add_test (all, a_late_frame_is_covered_by_a_repeat_without_its_captions);
  tcase_add_loop_test (all, a_lost_input_shows_black_or_is_held_until_pictures_return, 0, 2);
  tcase_add_loop_test (all, black_is_right_in_every_format_before_any_input, 0, test_n_formats);
  tcase_add_test (all, it_starts_from_the_caps_upstream);
  tcase_add_test (all, timecode_counts_on_and_follows_a_jump);
  tcase_add_test (all, a_slower_input_is_repeated_at_the_rate_downstream);
  tcase_add_test (all, a_rate_that_the_caps_lack_is_measured);
  tcase_add_test (all, new_caps_go_out_with_their_frame_at_the_old_rate);
  tcase_add_test (all, bad_buffers_and_refused_caps_are_a_loss);
  tcase_add_test (all, fields_stay_in_order);
  tcase_add_test (all, a_seek_upstream_does_not_disturb_the_output);
  tcase_add_test (all, an_event_stays_between_its_frames);
  tcase_add_test (all, the_end_of_the_input_can_be_ignored_but_not_the_application);
  tcase_add_loop_test (all, an_output_that_is_held_up_catches_up_or_leaves_ticks_out, 0, 3);
  tcase_add_test (all, buffers_return_to_their_pool);
  return suite;
}

GST_CHECK_MAIN (hdrsync);
