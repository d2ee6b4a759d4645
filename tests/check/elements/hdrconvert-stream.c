/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* hdrconvert in a stream: metas, latency, faults, overload and buffers. */
#include <math.h>

#include "common/run.h"

#define WHITE 940
#define BLACK 64
#define TOP_FIRST ",interlace-mode=interleaved,field-order=top-field-first"
#define PROGRESSIVE ",interlace-mode=progressive"
#define P24 "framerate=24/1" PROGRESSIVE
#define P25 "framerate=25/1" PROGRESSIVE
#define P50 "framerate=50/1" PROGRESSIVE
#define P60 "framerate=60/1" PROGRESSIVE
#define I25 "framerate=25/1" TOP_FIRST
#define I30 "framerate=30/1" TOP_FIRST

typedef struct {
  TestRun *run;
  GstVideoInfo in;
  guint n_pushed;
  GPtrArray *frames;
  GstClockTimeDiff worst_delay; /* of a frame's timestamp behind that of the input that sent it */
} Feed;

static void
feed_free (Feed *feed)
{
  g_ptr_array_unref (feed->frames);
  test_run_free (feed->run);
  g_free (feed);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC (Feed, feed_free)

static void
set_caps (Feed *feed, const char *fields)
{
  g_autofree char *text =
      g_strconcat ("video/x-raw,format=I422_10LE,width=32,height=24," TEST_SDR ",", fields, NULL);
  GstCaps *caps = gst_caps_from_string (text);

  gst_video_info_from_caps (&feed->in, caps);
  if (gst_pad_has_current_caps (feed->run->harness->srcpad))
    gst_harness_push_event (feed->run->harness, gst_event_new_caps (caps));
  else
    gst_harness_set_src_caps (feed->run->harness, gst_caps_ref (caps));
  gst_caps_unref (caps);
}

static Feed *
feed_new (const char *properties, const char *in, const char *out)
{
  g_autofree char *description = g_strconcat ("hdrconvert target=sdr ", properties, NULL);
  Feed *feed = g_new0 (Feed, 1);

  feed->run = test_run_new (description, out);
  feed->frames = g_ptr_array_new_with_free_func ((GDestroyNotify) gst_buffer_unref);
  set_caps (feed, in);
  return feed;
}

static GstClockTime
time_of (const Feed *feed, guint n)
{
  return gst_util_uint64_scale (n, GST_SECOND * feed->in.fps_d, feed->in.fps_n);
}

static GstBuffer *
stamp (Feed *feed, GstBuffer *buffer)
{
  GST_BUFFER_PTS (buffer) = time_of (feed, feed->n_pushed);
  GST_BUFFER_DURATION (buffer) = time_of (feed, ++feed->n_pushed) - GST_BUFFER_PTS (buffer);
  return buffer;
}

static GstBuffer *
next_buffer (Feed *feed)
{
  g_autoptr (TestPicture) picture = test_picture_new_flat (
      GST_VIDEO_FORMAT_I422_10LE, feed->in.width, feed->in.height, TEST_PIXEL (WHITE, 512, 512));

  return stamp (feed, test_picture_to_buffer (picture));
}

static void
push (Feed *feed, GstBuffer *buffer)
{
  const GstClockTime time = GST_BUFFER_PTS (buffer);

  fail_unless_equals_int (gst_harness_push (feed->run->harness, buffer), GST_FLOW_OK);
  for (GstBuffer *frame; (frame = gst_harness_try_pull (feed->run->harness));) {
    feed->worst_delay = MAX (feed->worst_delay, GST_CLOCK_DIFF (GST_BUFFER_PTS (frame), time));
    g_ptr_array_add (feed->frames, frame);
  }
}

static void
push_frames (Feed *feed, guint n)
{
  for (guint i = 0; i < n; i++)
    push (feed, next_buffer (feed));
}

static void
end (Feed *feed)
{
  gst_harness_push_event (feed->run->harness, gst_event_new_eos ());
  for (GstBuffer *frame; (frame = gst_harness_try_pull (feed->run->harness));)
    g_ptr_array_add (feed->frames, frame);
}

static int
luma_of (const Feed *feed, guint n, int row)
{
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (feed->run->harness->sinkpad);
  g_autoptr (TestPicture) picture = test_picture_from_buffer (feed->frames->pdata[n], caps);

  return test_picture_get (picture, picture->width / 2, row).c[0];
}

static guint64
stat_of (const Feed *feed, const char *name)
{
  g_autoptr (GstStructure) stats = NULL;
  guint64 value = G_MAXUINT64;

  g_object_get (test_run_element (feed->run, "hdrconvert"), "stats", &stats, NULL);
  gst_structure_get_uint64 (stats, name, &value);
  return value;
}

static const struct {
  const char *in, *out;
} rate_cases[] = { { P50, I25 }, { I25, P50 }, { I25, I25 }, { P50, P25 }, { P25, P50 },
  { P60, P50 }, { P24, P60 }, { P24, I30 }, { I30, I25 }, { P60, P24 }, { P25, I25 } };

GST_START_TEST (test_timecode_is_recounted)
{
  g_autoptr (Feed) feed = feed_new ("", rate_cases[__i__].in, rate_cases[__i__].out);
  g_autoptr (GstCaps) out = NULL;
  GstVideoInfo info;

  for (int i = 0; i < 2 * feed->in.fps_n; i++) {
    GstBuffer *buffer = next_buffer (feed);

    gst_buffer_add_video_time_code_meta_full (
        buffer, feed->in.fps_n, 1, NULL, 0, 10, 0, i / feed->in.fps_n, i % feed->in.fps_n, 0);
    push (feed, buffer);
  }
  end (feed);
  out = gst_pad_get_current_caps (feed->run->harness->sinkpad);
  gst_video_info_from_caps (&info, out);
  fail_unless_equals_int (feed->frames->len, 2 * info.fps_n);
  for (guint i = 0; i < feed->frames->len; i++) {
    const GstVideoTimeCode *code =
        &gst_buffer_get_video_time_code_meta (feed->frames->pdata[i])->tc;

    fail_unless_equals_int (
        gst_buffer_get_n_meta (feed->frames->pdata[i], GST_VIDEO_TIME_CODE_META_API_TYPE), 1);
    fail_unless_equals_int (code->config.fps_n, info.fps_n);
    fail_unless_equals_uint64 (
        gst_video_time_code_frames_since_daily_jam (code), 36000 * info.fps_n + i);
  }
}
GST_END_TEST

static GstClockTime
latency_of (const Feed *feed)
{
  gst_harness_set_live (feed->run->harness, TRUE);
  return gst_harness_query_latency (feed->run->harness);
}

/* Each input has one packet of CTA-708, with its number. */
GST_START_TEST (test_captions_are_neither_lost_nor_doubled)
{
  g_autoptr (Feed) feed = feed_new ("", rate_cases[__i__].in, rate_cases[__i__].out);
  int n_found = 0;

  for (int i = 0; i < feed->in.fps_n; i++) {
    GstBuffer *buffer = next_buffer (feed);

    gst_buffer_add_video_caption_meta (
        buffer, GST_VIDEO_CAPTION_TYPE_CEA708_RAW, (const guint8[]){ 0xff, 1, i + 1 }, 3);
    push (feed, buffer);
  }
  fail_unless (feed->worst_delay <= (GstClockTimeDiff) latency_of (feed));
  end (feed);
  for (guint i = 0; i < feed->frames->len; i++) {
    const GstVideoCaptionMeta *meta = gst_buffer_get_video_caption_meta (feed->frames->pdata[i]);

    fail_unless (
        gst_buffer_get_n_meta (feed->frames->pdata[i], GST_VIDEO_CAPTION_META_API_TYPE) < 2);
    for (gsize at = 0; meta && at < meta->size; at += 3)
      if (meta->data[at] == 0xff)
        fail_unless_equals_int (meta->data[at + 2], ++n_found);
  }
  fail_unless_equals_int (n_found, feed->in.fps_n);
  fail_unless_equals_int (test_run_count (feed->run, GST_MESSAGE_WARNING, NULL), 0);
}
GST_END_TEST

static const struct {
  const char *properties, *in, *out;
  int milliseconds;
} latency_cases[] = {
  { "", P50, P50, 0 },
  { "", P25, P60, 0 },
  { "", P60, P25, 0 },
  { "", "framerate=299/10" PROGRESSIVE, P50, 2 },
  { "", P25, I25, 0 },
  { "", I25, I25, 0 },
  { "", P50, I25, 20 },
  { "", P24, I25, 20 },
  { "", I25, P50, 40 },
  { "", I25, P25, 40 },
  { "", I25, I25 ",width=64", 40 },
  { "deinterlace=spatial", I25, P50, 0 },
  { "deinterlace=spatial", I30, I25, 20 },
};

GST_START_TEST (test_latency_is_the_longest_delay)
{
  g_autoptr (Feed) feed =
      feed_new (latency_cases[__i__].properties, latency_cases[__i__].in, latency_cases[__i__].out);
  const GstClockTimeDiff latency = latency_cases[__i__].milliseconds * GST_MSECOND;

  push_frames (feed, 60);
  fail_unless_equals_uint64 (latency_of (feed), latency);
  fail_unless (feed->worst_delay <= latency);
  fail_unless (feed->worst_delay >= latency / 2, "%" G_GINT64_FORMAT, feed->worst_delay);
}
GST_END_TEST

GST_START_TEST (test_a_change_of_latency_is_announced)
{
  g_autoptr (Feed) feed = feed_new ("mode=720p50", I25, NULL);

  fail_unless_equals_uint64 (latency_of (feed), 40 * GST_MSECOND);
  push_frames (feed, 2);
  set_caps (feed, P25);
  push_frames (feed, 2);
  fail_unless_equals_uint64 (latency_of (feed), 0);

  g_autoptr (GPtrArray) messages = test_run_messages (feed->run, GST_MESSAGE_LATENCY);

  fail_unless_equals_int (messages->len, 2);
  fail_unless_equals_int (feed->frames->len, 8);
}
GST_END_TEST

/* The input is 4:3, or 16:9 with wider pixels. The output has the other shape. */
static const struct {
  const char *fit;
  gboolean is_wide;
  GstVideoAFDValue afd, expected;
} afd_cases[] = {
  { "borders", FALSE, GST_VIDEO_AFD_4_3_FULL_16_9_FULL, GST_VIDEO_AFD_4_3_FULL_4_3_PILLAR },
  { "borders", TRUE, GST_VIDEO_AFD_4_3_FULL_16_9_FULL, GST_VIDEO_AFD_16_9_LETTER_16_9_FULL },
  { "stretch", FALSE, GST_VIDEO_AFD_4_3_FULL_4_3_PILLAR, GST_VIDEO_AFD_4_3_FULL_16_9_FULL },
  { "crop", FALSE, GST_VIDEO_AFD_16_9_LETTER_16_9_FULL, GST_VIDEO_AFD_4_3_FULL_16_9_FULL },
  { "crop", FALSE, GST_VIDEO_AFD_GREATER_THAN_16_9, GST_VIDEO_AFD_GREATER_THAN_16_9 },
  { "crop", TRUE, GST_VIDEO_AFD_4_3_FULL_4_3_PILLAR, GST_VIDEO_AFD_4_3_FULL_16_9_FULL },
  { "crop", TRUE, GST_VIDEO_AFD_14_9_LETTER_14_9_PILLAR, GST_VIDEO_AFD_4_3_FULL_16_9_FULL },
};

GST_START_TEST (test_afd_follows_the_fit_on_every_repeat)
{
  const gboolean is_wide = afd_cases[__i__].is_wide;
  g_autofree char *fit = g_strconcat ("fit=", afd_cases[__i__].fit, NULL);
  g_autoptr (Feed) feed = feed_new (fit, is_wide ? P25 ",pixel-aspect-ratio=4/3" : P25,
      is_wide ? P50 ",width=48,height=36" : P50 ",width=64,height=36");
  GstBuffer *buffer = next_buffer (feed);

  gst_buffer_add_video_afd_meta (
      buffer, 0, GST_VIDEO_AFD_SPEC_SMPTE_ST2016_1, afd_cases[__i__].afd);
  push (feed, buffer);
  fail_unless_equals_int (feed->frames->len, 2);
  for (guint i = 0; i < 2; i++)
    fail_unless_equals_int (
        gst_buffer_get_video_afd_meta (feed->frames->pdata[i])->afd, afd_cases[__i__].expected);
}
GST_END_TEST

GST_START_TEST (test_a_region_is_cropped_with_the_picture)
{
  g_autoptr (Feed) feed = feed_new ("fit=crop", P25, "width=64,height=32");
  GstBuffer *buffer = next_buffer (feed);

  gst_buffer_add_video_region_of_interest_meta (buffer, "gone", 0, 0, 8, 3);
  gst_buffer_add_video_region_of_interest_meta (buffer, "cut", 4, 2, 8, 6);
  push (feed, buffer);

  const GstVideoRegionOfInterestMeta *region =
      gst_buffer_get_video_region_of_interest_meta (feed->frames->pdata[0]);

  fail_unless_equals_int (
      gst_buffer_get_n_meta (feed->frames->pdata[0], GST_VIDEO_REGION_OF_INTEREST_META_API_TYPE),
      1);
  fail_unless (region->x == 8 && region->y == 0 && region->w == 16 && region->h == 8);
}
GST_END_TEST

GST_START_TEST (test_the_house_format_passes_untouched)
{
  const char *const format = __i__ ? I25 : P25;
  g_autoptr (Feed) feed = feed_new ("", format, format);

  for (int i = 0; i < 6; i++) {
    g_autofree char *fields = g_strconcat (format, i % 2 ? ",width=16,height=12" : "", NULL);

    set_caps (feed, fields);

    GstBuffer *buffer = next_buffer (feed);
    const gconstpointer address = gst_buffer_peek_memory (buffer, 0);

    push (feed, buffer);
    if (i % 2)
      continue;

    GstBuffer *frame = feed->frames->pdata[i];

    fail_unless (frame == buffer && gst_buffer_peek_memory (frame, 0) == address);
    fail_unless (gst_buffer_is_writable (frame));
    fail_unless_equals_uint64 (GST_BUFFER_PTS (frame), time_of (feed, i));
  }
}
GST_END_TEST

GST_START_TEST (test_a_repeat_is_not_made_again)
{
  g_autoptr (Feed) feed = feed_new ("", P25, P50 ",width=64");

  push_frames (feed, 1);
  fail_unless (gst_buffer_peek_memory (feed->frames->pdata[0], 0) ==
      gst_buffer_peek_memory (feed->frames->pdata[1], 0));
}
GST_END_TEST

/* A fifth of a second of bad buffers, in a second. */
GST_START_TEST (test_a_fault_keeps_the_cadence)
{
  const gboolean holds = __i__ % 2;
  g_autoptr (Feed) feed =
      feed_new (holds ? "on-fault=hold" : "", rate_cases[__i__ / 2].in, rate_cases[__i__ / 2].out);
  const guint rate = feed->in.fps_n, n_bad = rate / 5;
  guint n_stand_ins = 0;

  gst_harness_set_live (feed->run->harness, TRUE);
  push_frames (feed, rate / 2);
  for (guint i = 0; i < n_bad; i++)
    push (feed, stamp (feed, gst_buffer_new_and_alloc (10)));
  push_frames (feed, rate - feed->n_pushed);
  end (feed);
  for (guint i = 0; i < feed->frames->len; i++) {
    GstBuffer *frame = feed->frames->pdata[i];
    const gboolean is_stand_in = gst_buffer_get_custom_meta (frame, "GstHdrStandInMeta") != NULL;

    fail_unless_equals_uint64 (GST_BUFFER_PTS (frame), i * GST_SECOND / feed->frames->len);
    for (int row = 10; row < 12; row++)
      fail_unless_equals_int (luma_of (feed, i, row), is_stand_in && !holds ? BLACK : WHITE);
    n_stand_ins += is_stand_in;
  }
  fail_unless (fabs (n_stand_ins - (double) n_bad * feed->frames->len / rate) <= 1);
  fail_unless_equals_uint64 (stat_of (feed, "faults"), n_bad);
  fail_unless_equals_uint64 (stat_of (feed, "frames"), rate);
  fail_unless_equals_int (test_run_count (feed->run, GST_MESSAGE_WARNING, "too short"), 1);
}
GST_END_TEST

GST_START_TEST (test_bad_caps_on_air_are_a_fault)
{
  g_autoptr (Feed) feed = feed_new ("on-fault=black", P25, P50);

  push_frames (feed, 2);
  set_caps (feed, P25 ",colorimetry=nonsense");
  push_frames (feed, 2);
  set_caps (feed, P25 ",width=64,height=48");
  push_frames (feed, 2);
  fail_unless_equals_int (feed->frames->len, 12);
  for (guint i = 0; i < 12; i++)
    fail_unless_equals_int (luma_of (feed, i, 10), i / 4 == 1 ? BLACK : WHITE);
  fail_unless_equals_int (test_run_count (feed->run, GST_MESSAGE_WARNING, "nonsense"), 1);
}
GST_END_TEST

GST_START_TEST (test_a_fault_before_the_first_picture)
{
  g_autoptr (Feed) feed = feed_new ("on-fault=black", P25, P50 ",width=64,height=24");

  if (__i__) {
    gst_harness_push_event (feed->run->harness, gst_event_new_gap (0, 0));
    set_caps (feed, P25 ",colorimetry=nonsense");
  }
  push (feed, stamp (feed, gst_buffer_new_and_alloc (10)));
  set_caps (feed, P25);
  push_frames (feed, 1);
  fail_unless_equals_int (feed->frames->len, 4);
  for (guint i = 0; i < 4; i++)
    fail_unless_equals_int (
        gst_buffer_get_custom_meta (feed->frames->pdata[i], "GstHdrStandInMeta") != NULL, i < 2);
}
GST_END_TEST

GST_START_TEST (test_a_bad_buffer_in_a_file_is_an_error)
{
  g_autoptr (Feed) feed = feed_new ("", I25, P50);

  push_frames (feed, 2);
  fail_unless_equals_int (
      gst_harness_push (feed->run->harness, stamp (feed, gst_buffer_new_and_alloc (10))),
      GST_FLOW_ERROR);
  fail_unless_equals_int (test_run_count (feed->run, GST_MESSAGE_ERROR, "too short"), 1);
}
GST_END_TEST

/* What comes before 0.2 s is late. Whole frames are left out, and the rest keep their times. */
GST_START_TEST (test_late_frames_are_skipped)
{
  g_autoptr (Feed) feed = feed_new ("", __i__ ? I25 : P50, __i__ ? P50 : I25);
  const guint rate = feed->in.fps_n, out_rate = __i__ ? 50 : 25, n_early = rate / 25;

  push_frames (feed, n_early);
  gst_harness_push_upstream_event (
      feed->run->harness, gst_event_new_qos (GST_QOS_TYPE_UNDERFLOW, 2, 190 * GST_MSECOND, 0));
  push_frames (feed, rate - n_early);
  end (feed);

  GstBuffer *resumed = feed->frames->pdata[out_rate / 25];

  fail_unless_equals_uint64 (stat_of (feed, "dropped"), rate / 5 - n_early);
  fail_unless_equals_int (feed->frames->len, out_rate - 4 * out_rate / 25);
  fail_unless_equals_uint64 (GST_BUFFER_PTS (resumed), 200 * GST_MSECOND);
  fail_unless (GST_BUFFER_IS_DISCONT (resumed));
}
GST_END_TEST

/* A source with a fixed pool must be told, or it stalls. */
GST_START_TEST (test_it_holds_no_more_buffers_than_it_says)
{
  g_autoptr (Feed) feed = feed_new ("", rate_cases[__i__].in, rate_cases[__i__].out);
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (feed->run->harness->srcpad);
  g_autoptr (GstQuery) query = gst_query_new_allocation (caps, TRUE);
  g_autoptr (GPtrArray) inputs = g_ptr_array_new_with_free_func ((GDestroyNotify) gst_buffer_unref);
  guint n_told = 0;

  fail_unless (gst_pad_peer_query (feed->run->harness->srcpad, query));
  gst_query_parse_nth_allocation_pool (query, 0, NULL, NULL, &n_told, NULL);
  for (int i = 0; i < 20; i++) {
    guint n_held = 0;

    g_ptr_array_add (inputs, next_buffer (feed));
    push (feed, gst_buffer_ref (inputs->pdata[i]));
    g_ptr_array_set_size (feed->frames, 0);
    for (int k = 0; k <= i; k++)
      n_held += !gst_buffer_is_writable (inputs->pdata[k]);
    fail_unless (n_held <= n_told, "%u are held, and it said %u", n_held, n_told);
  }
}
GST_END_TEST

static Suite *
hdrconvert_stream_suite (void)
{
  Suite *suite = suite_create ("hdrconvert-stream");
  TCase *tests = tcase_create ("general");
  const int n_rates = G_N_ELEMENTS (rate_cases);

  suite_add_tcase (suite, tests);
  tcase_add_loop_test (tests, test_timecode_is_recounted, 0, n_rates);
  tcase_add_loop_test (tests, test_captions_are_neither_lost_nor_doubled, 0, n_rates);
  tcase_add_loop_test (tests, test_latency_is_the_longest_delay, 0, G_N_ELEMENTS (latency_cases));
  tcase_add_test (tests, test_a_change_of_latency_is_announced);
  tcase_add_loop_test (
      tests, test_afd_follows_the_fit_on_every_repeat, 0, G_N_ELEMENTS (afd_cases));
  tcase_add_test (tests, test_a_region_is_cropped_with_the_picture);
  tcase_add_loop_test (tests, test_the_house_format_passes_untouched, 0, 2);
  tcase_add_test (tests, test_a_repeat_is_not_made_again);
  tcase_add_loop_test (tests, test_a_fault_keeps_the_cadence, 0, 2 * n_rates);
  tcase_add_test (tests, test_bad_caps_on_air_are_a_fault);
  tcase_add_loop_test (tests, test_a_fault_before_the_first_picture, 0, 2);
  tcase_add_test (tests, test_a_bad_buffer_in_a_file_is_an_error);
  tcase_add_loop_test (tests, test_late_frames_are_skipped, 0, 2);
  tcase_add_loop_test (tests, test_it_holds_no_more_buffers_than_it_says, 0, n_rates);
  return suite;
}

GST_CHECK_MAIN (hdrconvert_stream)
