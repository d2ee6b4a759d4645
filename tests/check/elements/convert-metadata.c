/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Buffer metas survive a conversion, and static HDR metadata is used and never left stale. */
#include "common/cases.h"

#define MASTERING(peak)                                                                            \
  ",mastering-display-info=(string)35400:14600:8500:39850:6550:2300:15635:16450:" peak ":50"
#define LIGHT_LEVEL(levels) ",content-light-level=(string)" levels
#define PQ_4000 TEST_PQ MASTERING ("40000000") LIGHT_LEVEL ("3000:700")

static const guint8 caption[] = { 0xfc, 0x94, 0x2c };

static void
add_metas (GstBuffer *buffer, GstCaps *clock)
{
  gst_buffer_add_video_time_code_meta_full (buffer, 25, 1, NULL, 0, 10, 20, 30, 4, 0);
  gst_buffer_add_video_caption_meta (
      buffer, GST_VIDEO_CAPTION_TYPE_CEA708_RAW, caption, sizeof caption);
  gst_buffer_add_video_afd_meta (
      buffer, 0, GST_VIDEO_AFD_SPEC_SMPTE_ST2016_1, GST_VIDEO_AFD_14_9_LETTER_14_9_PILLAR);
  gst_buffer_add_video_bar_meta (buffer, 0, TRUE, 2, 13);
  gst_buffer_add_video_region_of_interest_meta (buffer, "ball", 1, 2, 3, 4);
  gst_buffer_add_reference_timestamp_meta (buffer, clock, 1234, GST_CLOCK_TIME_NONE);
  gst_buffer_add_video_crop_meta (buffer)->width = 40;
}

static void
assert_metas (GstBuffer *buffer, GstCaps *clock)
{
  const GstVideoTimeCodeMeta *timecode = gst_buffer_get_video_time_code_meta (buffer);
  const GstVideoCaptionMeta *captions = gst_buffer_get_video_caption_meta (buffer);
  const GstVideoAFDMeta *afd = gst_buffer_get_video_afd_meta (buffer);
  const GstVideoBarMeta *bars = gst_buffer_get_video_bar_meta (buffer);
  const GstVideoRegionOfInterestMeta *region =
      gst_buffer_get_video_region_of_interest_meta_id (buffer, 0);
  const GstReferenceTimestampMeta *stamp = gst_buffer_get_reference_timestamp_meta (buffer, clock);
  const GstVideoCropMeta *crop = gst_buffer_get_video_crop_meta (buffer);

  fail_unless (timecode && timecode->tc.minutes == 20 && timecode->tc.frames == 4);
  fail_unless (captions && captions->size == sizeof caption &&
      memcmp (captions->data, caption, sizeof caption) == 0);
  fail_unless (afd && afd->afd == GST_VIDEO_AFD_14_9_LETTER_14_9_PILLAR);
  fail_unless (bars && bars->bar_data2 == 13);
  fail_unless (region && region->h == 4);
  fail_unless (stamp && stamp->timestamp == 1234);
  fail_unless (crop && crop->width == 40);
  fail_unless_equals_int (gst_buffer_get_n_meta (buffer, GST_VIDEO_CAPTION_META_API_TYPE), 1);
}

static const char *const conversions[][2] = {
  { "hdrtranscode", NULL },
  { "hdrmap", "format=v210" },
  { "hdrmap target=hlg", NULL },
  { "hdrtranscode ! hdrmap", "format=NV12" },
};

/* Over several frames, because pooled buffers come round again. */
GST_START_TEST (test_metas_survive)
{
  g_autoptr (GstCaps) clock = gst_caps_new_empty_simple ("timestamp/x-ptp");
  g_autoptr (TestPicture) input =
      test_picture_new_flat (GST_VIDEO_FORMAT_I422_10LE, 48, 16, TEST_PIXEL (721, 512, 512));
  g_autoptr (GstCaps) caps = test_picture_caps (input, TEST_HLG);
  g_autoptr (TestRun) run = test_run_new (conversions[__i__][0], conversions[__i__][1]);

  for (int frame = 0; frame < 4; frame++) {
    GstBuffer *buffer = test_picture_to_buffer (input);

    add_metas (buffer, clock);
    gst_buffer_add_video_meta (buffer, GST_VIDEO_FRAME_FLAG_NONE, input->format, 48, 16);
    g_autoptr (TestPicture) G_GNUC_UNUSED output = test_run_push_buffer (run, buffer, caps);
    fail_unless (output != NULL);
    assert_metas (run->buffer, clock);
    fail_unless_equals_uint64 (GST_BUFFER_PTS (run->buffer), frame * GST_SECOND / 25);
    fail_unless_equals_uint64 (GST_BUFFER_DURATION (run->buffer), GST_SECOND / 25);

    const GstVideoMeta *layout = gst_buffer_get_video_meta (run->buffer);
    fail_unless (!layout || layout->format == output->format);
    fail_unless (gst_buffer_get_n_meta (run->buffer, GST_VIDEO_META_API_TYPE) <= 1);
  }
  g_autoptr (TestPicture) G_GNUC_UNUSED bare = test_run_convert (run, input, TEST_HLG);
  fail_if (gst_buffer_get_video_time_code_meta (run->buffer));
}
GST_END_TEST

GST_START_TEST (test_metas_about_color_are_dropped)
{
  static const char *tags[] = { GST_META_TAG_VIDEO_STR, GST_META_TAG_VIDEO_COLORSPACE_STR, NULL };
  static const char *no_tags[] = { NULL };
  g_autoptr (TestPicture) input = test_picture_new (GST_VIDEO_FORMAT_I422_10LE, 4, 4);
  g_autoptr (GstCaps) caps = test_picture_caps (input, TEST_HLG);
  g_autoptr (TestRun) run = test_run_new ("hdrmap", NULL);
  GstBuffer *buffer = test_picture_to_buffer (input);

  gst_meta_register_custom ("TestColorMeta", tags, NULL, NULL, NULL);
  gst_meta_register_custom ("TestPlainMeta", no_tags, NULL, NULL, NULL);
  gst_buffer_add_custom_meta (buffer, "TestColorMeta");
  gst_buffer_add_custom_meta (buffer, "TestPlainMeta");
  g_autoptr (TestPicture) G_GNUC_UNUSED output = test_run_push_buffer (run, buffer, caps);
  fail_if (gst_buffer_get_custom_meta (run->buffer, "TestColorMeta"));
  fail_unless (gst_buffer_get_custom_meta (run->buffer, "TestPlainMeta"));
}
GST_END_TEST

/* In cd/m2; 0 for a field that must be absent. */
static const struct {
  const char *description, *fields;
  int mastering_peak, max_cll, max_fall;
} outputs[] = {
  { "hdrmap target=sdr", PQ_4000 },
  { "hdrmap target=hlg", PQ_4000 },
  { "hdrtranscode", PQ_4000 },
  { "hdrmap target=hlg", TEST_HLG MASTERING ("10000000") LIGHT_LEVEL ("1000:400") },
  { "hdrmap target=pq", PQ_4000, 4000, 3000, 700 },
  { "hdrtranscode target=pq", PQ_4000, 4000, 3000, 700 },
  { "hdrtranscode target=pq", TEST_PQ },
  { "hdrtranscode target=pq limit=max-rgb", PQ_4000, 1000, 1000, 700 },
  { "hdrtranscode target=pq limit=clip peak=600", PQ_4000, 600, 600, 600 },
  { "hdrtranscode target=pq limit=clip peak=5000", PQ_4000, 4000, 3000, 700 },
  { "hdrtranscode target=pq gain=0.5", PQ_4000, 2000, 1500, 350 },
  { "hdrtranscode target=pq gain=4", PQ_4000, 10000, 10000, 2800 },
  { "hdrtranscode", TEST_HLG, 1000 },
  { "hdrtranscode", TEST_HLG MASTERING ("40000000") LIGHT_LEVEL ("3000:700"), 1000 },
  { "hdrtranscode peak=2000", TEST_HLG, 2000 },
  { "hdrtranscode gain=2", TEST_HLG, 2000 },
  { "hdrmap target=pq", TEST_HLG, 1000 },
  { "hdrmap target=pq", TEST_SDR, 1000 },
  { "hdrmap target=pq input=sdr", PQ_4000, 1000 },
};

GST_START_TEST (test_static_metadata_fits_the_output)
{
  g_autoptr (TestPicture) input = test_picture_new (GST_VIDEO_FORMAT_I422_10LE, 4, 4);
  g_autoptr (TestRun) run = test_run_new (outputs[__i__].description, NULL);
  g_autoptr (TestPicture) G_GNUC_UNUSED output =
      test_run_convert (run, input, outputs[__i__].fields);
  GstVideoMasteringDisplayInfo mastering = { 0 };
  GstVideoContentLightLevel level = { 0 };

  test_set_context ("%s, %s", outputs[__i__].description, outputs[__i__].fields);
  assert_near (gst_video_mastering_display_info_from_caps (&mastering, run->caps),
      outputs[__i__].mastering_peak > 0, 0);
  assert_near (
      gst_video_content_light_level_from_caps (&level, run->caps), outputs[__i__].max_cll > 0, 0);
  assert_near (
      mastering.max_display_mastering_luminance / 10000.0, outputs[__i__].mastering_peak, 0);
  assert_near (level.max_content_light_level, outputs[__i__].max_cll, 0);
  assert_near (level.max_frame_average_light_level, outputs[__i__].max_fall, 0);
}
GST_END_TEST

static const struct {
  const char *options, *metadata;
  int source_peak; /* 0 for unknown */
} peaks[] = {
  { "", "", 0 },
  { "", MASTERING ("40000000"), 4000 },
  { "", MASTERING ("40000000") LIGHT_LEVEL ("2500:400"), 2500 },
  { "", MASTERING ("40000000") LIGHT_LEVEL ("0:0"), 4000 },
  { "", MASTERING ("40000000") LIGHT_LEVEL ("65535:400"), 4000 },
  { "", MASTERING ("40000000") LIGHT_LEVEL ("800:400"), 800 },
  { "", MASTERING ("1000"), 0 }, /* 0.1 cd/m2: a writer's wrong unit */
  { "", MASTERING ("4000000000"), 0 },
  { "", LIGHT_LEVEL ("bright") ",mastering-display-info=(string)1:2:3", 0 },
  { "source-peak=2000", MASTERING ("40000000") LIGHT_LEVEL ("2500:400"), 2000 },
};

GST_START_TEST (test_source_peak_is_read_from_the_caps)
{
  static const char *const elements[][2] = { { "hdrtranscode", TAG_HLG },
    { "hdrmap target=hlg", TAG_HLG }, { "hdrmap", TAG_SDR } };
  const TestPixel highlight = TEST_PIXEL (700, 500, 530);
  g_autofree char *fields = g_strconcat (TEST_PQ, peaks[__i__].metadata, NULL);

  for (gsize i = 0; i < G_N_ELEMENTS (elements); i++) {
    g_autofree char *description = g_strjoin (" ", elements[i][0], peaks[__i__].options, NULL);
    RefConversion model = ref_conversion (description, TAG_PQ, elements[i][1]);

    model.source_peak = peaks[__i__].source_peak;
    test_set_context ("%s, %s", description, fields);

    g_autofree char *told =
        g_strdup_printf ("%s source-peak=%d", elements[i][0], peaks[__i__].source_peak);
    const TestPixel got = test_convert_pixel (description, highlight, fields);

    assert_pixel (got, test_convert_pixel (told, highlight, TEST_PQ), 0);
    assert_pixel (got, ref_convert (&model, highlight, 10, 10), 1);
  }
}
GST_END_TEST

static Suite *
metadata_suite (void)
{
  Suite *suite = suite_create ("convert-metadata");
  TCase *tests = tcase_create ("general");

  suite_add_tcase (suite, tests);
  tcase_add_loop_test (tests, test_metas_survive, 0, G_N_ELEMENTS (conversions));
  tcase_add_test (tests, test_metas_about_color_are_dropped);
  tcase_add_loop_test (tests, test_static_metadata_fits_the_output, 0, G_N_ELEMENTS (outputs));
  tcase_add_loop_test (tests, test_source_peak_is_read_from_the_caps, 0, G_N_ELEMENTS (peaks));
  return suite;
}

GST_CHECK_MAIN (metadata)
