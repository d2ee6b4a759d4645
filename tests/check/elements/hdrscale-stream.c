/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* hdrscale in a stream: caps, metas and changes on air. */
#include "common/run.h"

#define SQUARE ",pixel-aspect-ratio=1/1"
#define GREY TEST_PIXEL (721, 512, 512)

static TestPicture *
grey (int width, int height)
{
  return test_picture_new_flat (GST_VIDEO_FORMAT_I422_10LE, width, height, GREY);
}

static const struct {
  int width, height;
  const char *fields, *wish, *expected;
} caps_cases[] = {
  /* The label survives. */
  { 64, 36, TEST_PQ ",chroma-site=jpeg", "width=32,height=18",
      "width=32,height=18,chroma-site=jpeg," TEST_PQ },
  { 64, 36, "colorimetry=2:0:15:7", "height=18" SQUARE, "width=32,colorimetry=2:0:15:7" },
  { 45, 36, TEST_SDR ",pixel-aspect-ratio=64/45", "pixel-aspect-ratio=1/1", "width=64,height=36" },
  { 64, 36, TEST_SDR, "pixel-aspect-ratio=2/1", "width=32,height=36" },
  { 64, 36, TEST_SDR, "width=48,height=36", "pixel-aspect-ratio=4/3" },
  /* A width that is not given is even, unless the picture's own fits. */
  { 64, 36, TEST_SDR, "height=48" SQUARE, "width=86" },
  { 18, 64, TEST_SDR, "height=32" SQUARE, "width=10" },
  { 63, 35, TEST_SDR, NULL, "width=63,height=35" },
  /* With no label, the height implies the matrix. */
  { 8, 576, NULL, "width=15,height=1080", "colorimetry=2:4:5:1" },
  { 15, 1080, NULL, "width=8,height=576", "colorimetry=bt709" },
};

GST_START_TEST (test_output_caps)
{
  g_autoptr (TestRun) run = test_run_new ("hdrscale", caps_cases[__i__].wish);
  g_autoptr (TestPicture) in = grey (caps_cases[__i__].width, caps_cases[__i__].height);
  g_autoptr (TestPicture) out = test_run_convert (run, in, caps_cases[__i__].fields);
  g_autofree char *text = g_strconcat ("video/x-raw,", caps_cases[__i__].expected, NULL);
  g_autoptr (GstCaps) expected = gst_caps_from_string (text);

  fail_unless (gst_caps_is_subset (run->caps, expected), "%s", gst_caps_to_string (run->caps));
  /* None of these needs borders. */
  assert_pixel (test_picture_get (out, out->width - 1, out->height - 1), GREY, 0);
}
GST_END_TEST

/* `hdrscale ! hdrmap input=hlg` must stay quiet. */
GST_START_TEST (test_a_guess_is_warned_of_only_if_it_becomes_a_label)
{
  g_autoptr (TestRun) run = test_run_new ("hdrscale", __i__ ? "height=540" : "height=720");
  g_autoptr (TestPicture) in = grey (4, 1080);

  for (int i = 0; i < 2; i++)
    test_picture_free (test_run_convert (run, in, NULL));
  fail_unless_equals_int (test_run_caps_field (run, "colorimetry") != NULL, __i__);
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_WARNING, NULL), __i__);
}
GST_END_TEST

GST_START_TEST (test_the_same_size_passes_through)
{
  g_autoptr (TestRun) run = test_run_new ("hdrscale", "width=32,height=18");

  for (int i = 0; i < 6; i++) {
    const int width = 16 << i % 3;
    g_autoptr (TestPicture) in = grey (width, width / 16 * 9);
    g_autoptr (GstCaps) caps = test_picture_caps (in, TEST_HLG);
    GstBuffer *buffer = test_picture_to_buffer (in);
    g_autoptr (GstMemory) memory = gst_buffer_get_memory (buffer, 0);
    g_autoptr (TestPicture) out = test_run_push_buffer (run, buffer, caps);

    fail_unless (out && out->width == 32);
    assert_pixel (test_picture_get (out, 31, 17), GREY, 0);
    fail_unless_equals_int (gst_buffer_peek_memory (run->buffer, 0) == memory, width == 32);
  }
}
GST_END_TEST

GST_START_TEST (test_changes_on_air)
{
  g_autoptr (TestRun) run = test_run_new ("hdrscale ! capsfilter", NULL);
  g_autoptr (TestPicture) in = grey (32, 24);
  static const struct {
    const char *caps;
    gboolean add_borders;
    int width, corner;
  } steps[] = {
    { "video/x-raw,width=64,height=36" SQUARE, TRUE, 64, 64 },
    { NULL, FALSE, 64, 721 },
    { "video/x-raw", TRUE, 32, 721 },
    /* The same size, in pixels of another shape. */
    { "video/x-raw,width=32,height=24,pixel-aspect-ratio=4/3", TRUE, 32, 64 },
    { NULL, FALSE, 32, 721 },
    { NULL, TRUE, 32, 64 },
  };

  for (guint i = 0; i < G_N_ELEMENTS (steps); i++) {
    if (steps[i].caps)
      gst_util_set_object_arg (
          G_OBJECT (test_run_element (run, "capsfilter")), "caps", steps[i].caps);
    g_object_set (test_run_element (run, "hdrscale"), "add-borders", steps[i].add_borders, NULL);

    g_autoptr (TestPicture) out = test_run_convert (run, in, TEST_HLG SQUARE);

    fail_unless_equals_int (out->width, steps[i].width);
    fail_unless_equals_int (test_picture_get (out, 0, 0).c[0], steps[i].corner);
  }
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_WARNING, NULL), 0);
}
GST_END_TEST

static TestPicture *
push_flagged (TestRun *run, const TestPicture *in, GstCaps *caps, guint flags)
{
  GstBuffer *buffer = test_picture_to_buffer (in);

  GST_BUFFER_FLAG_SET (buffer, flags);
  return test_run_push_buffer (run, buffer, caps);
}

GST_START_TEST (test_mixed_scan_follows_each_buffer)
{
  static const char *const scans[] = { TEST_HLG, TEST_HLG ",interlace-mode=interleaved" };
  g_autoptr (TestRun) run = test_run_new ("hdrscale", "width=8,height=12");
  g_autoptr (TestPicture) in = test_picture_new_random (GST_VIDEO_FORMAT_I420_10LE, 16, 24, 1);
  g_autoptr (GstCaps) caps = test_picture_caps (in, TEST_HLG ",interlace-mode=mixed");

  for (int i = 0; i < 4; i++) {
    g_autoptr (TestPicture) out =
        push_flagged (run, in, caps, i % 2 ? GST_VIDEO_BUFFER_FLAG_INTERLACED : 0);
    g_autoptr (TestPicture) expected =
        test_convert ("hdrscale", in, scans[i % 2], "width=8,height=12");

    fail_unless_equals_int (test_picture_difference (out, expected), 0);
  }
}
GST_END_TEST

/* A ramp of 8 codes a line becomes one of 16, whichever field a line is in. */
GST_START_TEST (test_single_fields_keep_their_place)
{
  GstHarness *harness = gst_harness_new_parse ("hdrscale method=bicubic");
  g_autoptr (TestPicture) in = grey (4, 32);

  gst_harness_set_caps_str (harness,
      "video/x-raw(format:Interlaced),format=I422_10LE,width=4,height=64,framerate=25/1,"
      "interlace-mode=alternate," TEST_HLG,
      "video/x-raw(format:Interlaced),width=2,height=32");
  for (int field = 0; field < 2; field++) {
    g_autoptr (TestPicture) shape = grey (2, 16);
    g_autoptr (GstCaps) caps = test_picture_caps (shape, NULL);

    for (int i = 0; i < 4 * 32; i++)
      in->planes[0][i] = 104 + 8 * (2 * (i / 4) + field);

    GstBuffer *buffer = test_picture_to_buffer (in);

    GST_BUFFER_FLAG_SET (
        buffer, field ? GST_VIDEO_BUFFER_FLAG_BOTTOM_FIELD : GST_VIDEO_BUFFER_FLAG_TOP_FIELD);

    g_autoptr (GstBuffer) result = gst_harness_push_and_pull (harness, buffer);
    g_autoptr (TestPicture) out = test_picture_from_buffer (result, caps);

    for (int y = 2; y < 14; y++)
      fail_unless_equals_int (test_picture_get (out, 0, y).c[0], 108 + 16 * (2 * y + field));
  }
  gst_harness_teardown (harness);
}
GST_END_TEST

static void
add_metas (GstBuffer *buffer)
{
  static const guint8 caption[] = { 0xfc, 0x94, 0x2c };
  g_autoptr (GstBuffer) pixels = gst_buffer_new_allocate (NULL, 16, NULL);

  gst_buffer_add_video_meta (pixels, 0, GST_VIDEO_OVERLAY_COMPOSITION_FORMAT_RGB, 2, 2);

  g_autoptr (GstVideoOverlayRectangle) rectangle =
      gst_video_overlay_rectangle_new_raw (pixels, 4, 20, 10, 2, 0);
  g_autoptr (GstVideoOverlayComposition) overlay = gst_video_overlay_composition_new (rectangle);

  gst_buffer_add_video_overlay_composition_meta (buffer, overlay);
  gst_buffer_add_video_time_code_meta_full (buffer, 25, 1, NULL, 0, 10, 20, 30, 4, 0);
  gst_buffer_add_video_caption_meta (buffer, GST_VIDEO_CAPTION_TYPE_CEA708_RAW, caption, 3);
  gst_buffer_add_video_afd_meta (
      buffer, 0, GST_VIDEO_AFD_SPEC_SMPTE_ST2016_1, GST_VIDEO_AFD_4_3_FULL_16_9_FULL);
  gst_buffer_add_video_bar_meta (buffer, 0, TRUE, 0xc0b3, 0xc3d8);
  gst_buffer_add_video_region_of_interest_meta (buffer, "ball", 1, 2, 3, 4);
  gst_buffer_add_video_crop_meta (buffer)->width = 20;
}

/* Three times the size, with 16 pixels of border on the left. */
GST_START_TEST (test_metas_move_with_the_picture)
{
  g_autoptr (TestRun) run = test_run_new ("hdrscale", "width=128,height=72" SQUARE);
  g_autoptr (TestPicture) in = grey (32, 24);
  g_autoptr (GstCaps) caps = test_picture_caps (in, TEST_HLG);

  for (int i = 0; i < 3; i++) {
    GstBuffer *buffer = test_picture_to_buffer (in);

    add_metas (buffer);
    test_picture_free (test_run_push_buffer (run, buffer, caps));
    buffer = run->buffer;

    const GstVideoRegionOfInterestMeta *ball =
        gst_buffer_get_video_region_of_interest_meta_id (buffer, 0);
    GstVideoOverlayComposition *overlay =
        gst_buffer_get_video_overlay_composition_meta (buffer)->overlay;
    gint x, y;
    guint width, height;

    gst_video_overlay_rectangle_get_render_rectangle (
        gst_video_overlay_composition_get_rectangle (overlay, 0), &x, &y, &width, &height);
    fail_unless (x == 28 && y == 60 && width == 30 && height == 6);
    fail_unless (ball->x == 19 && ball->y == 6 && ball->w == 9 && ball->h == 12);
    fail_unless_equals_int (gst_buffer_get_video_crop_meta (buffer)->width, 60);
    fail_if (gst_buffer_get_video_bar_meta (buffer));
    fail_unless_equals_int (
        gst_buffer_get_video_afd_meta (buffer)->afd, GST_VIDEO_AFD_4_3_FULL_4_3_PILLAR);
    fail_unless_equals_int (gst_buffer_get_video_time_code_meta (buffer)->tc.seconds, 30);
    fail_unless_equals_int (gst_buffer_get_n_meta (buffer, GST_VIDEO_CAPTION_META_API_TYPE), 1);
  }
}
GST_END_TEST

#define DROPPED (-1)

/* Frames 36 lines high, so 48 pixels wide is 4:3 and 64 is 16:9. */
static const struct {
  const char *description;
  int in_width, out_width, afd, expected;
} afd_cases[] = {
  { "hdrscale", 64, 64, 15, 15 },
  { "hdrscale", 48, 48, 2, 2 },
  /* Pillarboxed */
  { "hdrscale", 48, 64, 8, 9 },
  { "hdrscale", 48, 64, 9, 9 },
  { "hdrscale", 48, 64, 13, 13 },
  { "hdrscale", 48, 64, 10, DROPPED },
  { "hdrscale", 48, 64, 11, DROPPED },
  { "hdrscale", 48, 64, 4, DROPPED },
  { "hdrscale", 20, 64, 8, DROPPED },
  /* Letterboxed */
  { "hdrscale", 64, 48, 8, 10 },
  { "hdrscale", 64, 48, 2, 10 },
  { "hdrscale", 64, 48, 15, 15 },
  { "hdrscale", 64, 48, 4, 4 },
  { "hdrscale", 86, 64, 8, 4 },
  { "hdrscale", 64, 48, 9, DROPPED },
  { "hdrscale", 64, 48, 3, DROPPED },
  /* Stretched */
  { "hdrscale add-borders=false", 48, 64, 9, 8 },
  { "hdrscale add-borders=false", 48, 64, 10, DROPPED },
};

GST_START_TEST (test_afd_is_right_or_absent)
{
  g_autofree char *size =
      g_strdup_printf ("width=%d,height=72" SQUARE, 2 * afd_cases[__i__].out_width);
  g_autoptr (TestRun) run = test_run_new (afd_cases[__i__].description, size);
  g_autoptr (TestPicture) in = grey (afd_cases[__i__].in_width, 36);
  g_autoptr (GstCaps) caps = test_picture_caps (in, TEST_HLG);
  GstBuffer *buffer = test_picture_to_buffer (in);

  gst_buffer_add_video_afd_meta (buffer, 0, GST_VIDEO_AFD_SPEC_DVB_ETSI, afd_cases[__i__].afd);
  test_picture_free (test_run_push_buffer (run, buffer, caps));

  const GstVideoAFDMeta *meta = gst_buffer_get_video_afd_meta (run->buffer);

  fail_unless_equals_int (meta ? (int) meta->afd : DROPPED, afd_cases[__i__].expected);
}
GST_END_TEST

GST_START_TEST (test_a_pointer_is_reported_in_the_input)
{
  g_autoptr (TestRun) run = test_run_new ("hdrscale", "width=128,height=72" SQUARE);
  g_autoptr (TestPicture) in = grey (32, 24);
  G_GNUC_UNUSED g_autoptr (TestPicture) out = test_run_convert (run, in, TEST_HLG);
  gdouble x = 0, y = 0;

  gst_harness_push_upstream_event (run->harness, gst_navigation_event_new_mouse_move (46, 15, 0));
  for (GstEvent *event; (event = gst_harness_try_pull_upstream_event (run->harness));
       gst_event_unref (event))
    if (GST_EVENT_TYPE (event) == GST_EVENT_NAVIGATION)
      gst_navigation_event_get_coordinates (event, &x, &y);
  fail_unless (x == 10 && y == 5);
}
GST_END_TEST

/* The picture's middle, in a black frame. Both sizes, since one of them would pass through. */
GST_START_TEST (test_crop_meta_is_honoured)
{
  g_autoptr (TestRun) run = test_run_new ("hdrscale", __i__ ? "width=8,height=6" : NULL);
  g_autoptr (TestPicture) shown = grey (16, 12);
  g_autoptr (TestPicture) whole = test_picture_new (shown->format, 32, 24);
  g_autoptr (GstCaps) caps = test_picture_caps (shown, TEST_HLG);

  for (int i = 0; i < 16 * 12; i++)
    test_picture_set (whole, 6 + i % 16, 5 + i / 16, GREY);

  GstBuffer *buffer = test_picture_to_buffer (whole);
  GstVideoCropMeta *crop = gst_buffer_add_video_crop_meta (buffer);

  gst_buffer_add_video_meta (buffer, 0, whole->format, 32, 24);
  *crop = (GstVideoCropMeta){ crop->meta, 6, 5, 16, 12 };

  g_autoptr (TestPicture) out = test_run_push_buffer (run, buffer, caps);
  g_autoptr (TestPicture) expected = __i__ ? grey (8, 6) : grey (16, 12);

  fail_unless_equals_int (test_picture_difference (out, expected), 0);
  fail_if (gst_buffer_get_video_crop_meta (run->buffer));
}
GST_END_TEST

GST_START_TEST (test_live_stream_outlasts_bad_buffers_and_gaps)
{
  g_autoptr (TestRun) run = test_run_new ("hdrscale", "width=16,height=12");
  g_autoptr (TestPicture) in = grey (32, 24);
  g_autoptr (GstCaps) caps = test_picture_caps (in, TEST_HLG);
  GstBuffer *gap = gst_buffer_new ();

  gst_harness_set_live (run->harness, TRUE);
  test_picture_free (test_run_convert (run, in, TEST_HLG));

  g_autoptr (TestPicture) black =
      test_run_push_buffer (run, gst_buffer_new_allocate (NULL, 100, NULL), caps);

  fail_unless (black && black->width == 16);
  assert_pixel (test_picture_get (black, 15, 11), TEST_PIXEL (64, 512, 512), 0);

  GST_BUFFER_FLAG_SET (gap, GST_BUFFER_FLAG_GAP);
  gap = gst_harness_push_and_pull (run->harness, gap);
  fail_unless (GST_BUFFER_FLAG_IS_SET (gap, GST_BUFFER_FLAG_GAP) && gst_buffer_get_size (gap) == 0);
  gst_buffer_unref (gap);

  g_autoptr (TestPicture) out = test_run_convert (run, in, TEST_HLG);

  assert_pixel (test_picture_get (out, 15, 11), GREY, 0);
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_WARNING, NULL), 1);
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_ERROR, NULL), 0);
}
GST_END_TEST

static Suite *
hdrscale_stream_suite (void)
{
  Suite *suite = suite_create ("hdrscale-stream");
  TCase *tests = tcase_create ("general");

  suite_add_tcase (suite, tests);
  tcase_add_loop_test (tests, test_output_caps, 0, G_N_ELEMENTS (caps_cases));
  tcase_add_loop_test (tests, test_a_guess_is_warned_of_only_if_it_becomes_a_label, 0, 2);
  tcase_add_test (tests, test_the_same_size_passes_through);
  tcase_add_test (tests, test_changes_on_air);
  tcase_add_test (tests, test_mixed_scan_follows_each_buffer);
  tcase_add_test (tests, test_single_fields_keep_their_place);
  tcase_add_test (tests, test_metas_move_with_the_picture);
  tcase_add_loop_test (tests, test_afd_is_right_or_absent, 0, G_N_ELEMENTS (afd_cases));
  tcase_add_test (tests, test_a_pointer_is_reported_in_the_input);
  tcase_add_loop_test (tests, test_crop_meta_is_honoured, 0, 2);
  tcase_add_test (tests, test_live_stream_outlasts_bad_buffers_and_gaps);
  return suite;
}

GST_CHECK_MAIN (hdrscale_stream)
