/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Pictures through a PNG or an OpenEXR file and back. The files themselves are held to other
 * programs in tests/peers. */
#include "common/cases.h"

#define PNG_AND_BACK "hdrpngenc ! hdrpngdec"

static const char *const normalizations[] = { "reference-white", "nits", "scene" };
static const struct {
  const char *name, *tag;
} signals[] = { { "hlg", TAG_HLG }, { "pq", TAG_PQ }, { "sdr", TAG_SDR },
  { "sdr-2020", TAG_SDR_2020 } };

static gboolean
is_built (const char *element)
{
  g_autoptr (GstElementFactory) factory = gst_element_factory_find (element);

  if (!factory)
    g_print ("SKIPPED: built without %s\n", element);
  return factory != NULL;
}

/* The largest difference after a trip that ends in the picture's own format. */
static int
round_trip_error (const char *description, const TestPicture *picture, const char *fields)
{
  g_autofree char *format =
      g_strdup_printf ("format=%s,%s", gst_video_format_to_string (picture->format), fields);
  g_autoptr (TestPicture) back = test_convert (description, picture, fields, format);

  return test_picture_difference (picture, back);
}

static TestPicture *
make_bars (const char *signal, const char *format, int height)
{
  g_autofree char *description = g_strdup_printf (
      "hdrbars signal=%s num-buffers=1 ! capsfilter caps=video/x-raw,format=%s,width=%d,height=%d",
      signal, format, height * 16 / 9, height);
  GstHarness *harness = gst_harness_new_parse (description);

  gst_harness_play (harness);

  g_autoptr (GstBuffer) buffer = gst_harness_pull (harness);
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (harness->sinkpad);

  gst_harness_teardown (harness);
  return test_picture_from_buffer (buffer, caps);
}

static const struct {
  const char *signal, *format, *fields;
  int height;
} bars[] = {
  { "hlg", "I422_10LE", TEST_HLG, 1080 },
  { "pq", "v210", TEST_PQ, 270 },
  { "hlg", "I420_10LE", TEST_HLG, 270 },
  { "pq", "Y444_12LE", TEST_PQ, 270 },
  { "hlg", "GBR_10LE", "colorimetry=1:1:15:7", 270 },
};

GST_START_TEST (test_png_keeps_every_code_of_bars)
{
  if (!is_built ("hdrpngenc"))
    return;

  g_autoptr (TestPicture) picture =
      make_bars (bars[__i__].signal, bars[__i__].format, bars[__i__].height);

  fail_unless_equals_int (
      round_trip_error ("hdrpngenc compression-level=0 ! hdrpngdec", picture, bars[__i__].fields),
      0);
}
GST_END_TEST

/* Colours whose R', G' and B' are all within low..high, with sharp changes of chroma. */
static TestPicture *
make_colors (const char *tag, GstVideoFormat format, int width, int height, double low, double high)
{
  const RefSignal signal = ref_signal (tag);
  TestPicture *picture = test_picture_new_random (format, width, height, 1);
  g_autoptr (GRand) random = g_rand_new_with_seed (1);
  const int x_step = picture->plane_width[1] < width ? 2 : 1;
  const int y_step = picture->plane_height[1] < height ? 2 : 1;

  for (int y = 0; y < height; y += y_step) {
    for (int x = 0; x < width; x += x_step) {
      const double top =
          y % 4 == 0 ? MIN (low + 0.15, high) : high; /* halves are coarsest in the dark */
      TestPixel pixel =
          ref_encode (&signal, REF_EACH (g_rand_double_range (random, low, top)), picture->depth);

      pixel.c[3] = test_picture_get (picture, x, y).c[3];
      for (int i = 0; i < x_step * y_step; i++)
        test_picture_set (
            picture, MIN (x + i % x_step, width - 1), MIN (y + i / x_step, height - 1), pixel);
    }
  }
  return picture;
}

GST_START_TEST (test_png_keeps_every_format)
{
  if (!is_built ("hdrpngenc"))
    return;

  const GstVideoFormatInfo *info = gst_video_format_get_info (test_formats[__i__]);
  const gboolean is_rgb = GST_VIDEO_FORMAT_INFO_IS_RGB (info);
  const char *tag = is_rgb ? "2:1:5:1" : TAG_SDR;
  g_autofree char *fields =
      g_strconcat ("colorimetry=", tag, info->w_sub[1] ? ",chroma-site=cosited" : "", NULL);
  g_autoptr (TestPicture) picture = make_colors (tag, info->format, 48, 37, -0.05, 1.07);

  test_set_context ("%s", info->name);
  FOR_EACH_BACKEND (backend)
  {
    /* 16-bit Y'CbCr has colours between those of 16-bit R'G'B'. */
    assert_near (round_trip_error (PNG_AND_BACK, picture, fields), 0, !is_rgb && info->bits == 16);
  }
}
GST_END_TEST

GST_START_TEST (test_exr_comes_back_within_a_code)
{
  if (!is_built ("hdrexrenc"))
    return;

  const char *signal = signals[__i__ / 3].name, *tag = signals[__i__ / 3].tag;
  g_autofree char *fields = g_strconcat ("colorimetry=", tag, NULL);
  g_autofree char *description = g_strdup_printf (
      "hdrexrenc normalization=%s ! hdrexrdec target=%s", normalizations[__i__ % 3], signal);

  g_autoptr (TestPicture) colors =
      make_colors (tag, GST_VIDEO_FORMAT_Y444_10LE, 256, 128, -0.06, 1.08);
  g_autoptr (TestPicture) ramp = test_picture_new (GST_VIDEO_FORMAT_Y444_10LE, 1016, 1);

  for (int x = 0; x < ramp->width; x++)
    test_picture_set (ramp, x, 0, TEST_PIXEL (4 + x, 512, 512));
  test_set_context ("%s", description);
  FOR_EACH_BACKEND (backend)
  {
    assert_near (round_trip_error (description, colors, fields), 0, 1);
    assert_near (round_trip_error (description, ramp, fields), 0, 0);
  }
}
GST_END_TEST

GST_START_TEST (test_exr_keeps_bars_within_a_code)
{
  if (!is_built ("hdrexrenc"))
    return;

  g_autoptr (TestPicture) picture =
      make_bars (bars[__i__].signal, bars[__i__].format, bars[__i__].height);
  g_autofree char *description =
      g_strconcat ("hdrexrenc compression=none ! hdrexrdec target=", bars[__i__].signal, NULL);

  assert_near (round_trip_error (description, picture, bars[__i__].fields), 0, 1);
}
GST_END_TEST

GST_START_TEST (test_exr_changes_signal_as_hdrmap_does)
{
  if (!is_built ("hdrexrenc"))
    return;

  const char *tag = signals[__i__ / 3].tag, *target = signals[__i__ % 3].name;
  g_autofree char *fields = g_strconcat ("colorimetry=", tag, NULL);
  g_autofree char *direct = g_strconcat ("hdrmap target=", target, NULL);
  g_autofree char *by_file = g_strconcat ("hdrexrenc ! hdrexrdec target=", target, NULL);
  /* Pale enough that no component of SDR is near zero light, where its curve is steepest. */
  g_autoptr (TestPicture) colors =
      make_colors (tag, GST_VIDEO_FORMAT_Y444_10LE, 64, 64, 0.55, 0.62);
  g_autoptr (TestPicture) expected = test_convert (direct, colors, fields, "format=Y444_10LE");
  g_autoptr (TestPicture) actual = test_convert (by_file, colors, fields, "format=Y444_10LE");

  test_set_context ("%s to %s", tag, target);
  assert_near (test_picture_difference (actual, expected), 0, 1);
}
GST_END_TEST

GST_START_TEST (test_exr_keeps_8_bit_alpha)
{
  if (!is_built ("hdrexrenc"))
    return;

  g_autoptr (TestPicture) picture = test_picture_new (GST_VIDEO_FORMAT_RGBA, 255, 1);

  for (int x = 0; x < picture->width; x++)
    test_picture_set (picture, x, 0, TEST_PIXEL (255, 128, 40, x + 1));

  g_autoptr (TestPicture) back =
      test_convert ("hdrexrenc ! hdrexrdec target=sdr", picture, "colorimetry=sRGB", "format=RGBA");

  for (int x = 0; x < picture->width; x++) {
    assert_pixel (test_picture_get (back, x, 0), test_picture_get (picture, x, 0), 1); /* dither */
    fail_unless_equals_int (test_picture_get (back, x, 0).c[3], x + 1);
  }
}
GST_END_TEST

static const struct {
  const char *encoder, *decoder;
} codecs[] = { { "hdrpngenc", "hdrpngdec" }, { "hdrexrenc", "hdrexrdec" } };

GST_START_TEST (test_follows_the_stream)
{
  if (!is_built (codecs[__i__].encoder))
    return;

  g_autofree char *description =
      g_strdup_printf ("%s ! %s", codecs[__i__].encoder, codecs[__i__].decoder);
  g_autoptr (TestRun) run = test_run_new (description, "format=Y444_10LE");

  for (int i = 0; i < 4; i++) {
    const TestPixel pixel = TEST_PIXEL (300 + 100 * i, 500, 520);
    g_autoptr (TestPicture) in = test_picture_new_flat (
        i % 2 ? GST_VIDEO_FORMAT_v210 : GST_VIDEO_FORMAT_I420_10LE, 6 + 90 * (i % 3), 8, pixel);
    g_autoptr (TestPicture) out =
        test_run_convert (run, in, i == 2 ? TEST_HLG ",interlace-mode=interleaved" : TEST_HLG);

    fail_unless_equals_int (out->width, in->width);
    assert_pixel (test_picture_get (out, 5, 7), pixel, 0);
    fail_unless_equals_uint64 (GST_BUFFER_PTS (run->buffer), i * GST_SECOND / 25);
  }
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_WARNING | GST_MESSAGE_ERROR, NULL), 0);
}
GST_END_TEST

GST_START_TEST (test_snapshot_ends_the_stream)
{
  if (!is_built (codecs[__i__].encoder))
    return;

  g_autofree char *description =
      g_strdup_printf ("%s snapshot=true ! %s", codecs[__i__].encoder, codecs[__i__].decoder);
  g_autoptr (TestRun) run = test_run_new (description, "format=Y444_10LE");
  g_autoptr (TestPicture) in =
      test_picture_new_flat (GST_VIDEO_FORMAT_Y444_10LE, 2, 2, TEST_PIXEL (721, 512, 512));
  g_autoptr (TestPicture) out = test_run_convert (run, in, TEST_HLG);

  fail_unless_equals_int (test_picture_difference (in, out), 0);
  fail_unless_equals_int (run->flow, GST_FLOW_EOS);
}
GST_END_TEST

static Suite *
stills_suite (void)
{
  Suite *suite = suite_create ("stills");
  TCase *tests = tcase_create ("general");

  suite_add_tcase (suite, tests);
  tcase_add_loop_test (tests, test_png_keeps_every_code_of_bars, 0, G_N_ELEMENTS (bars));
  tcase_add_loop_test (tests, test_png_keeps_every_format, 0, test_n_formats);
  tcase_add_loop_test (tests, test_exr_comes_back_within_a_code, 0, 3 * G_N_ELEMENTS (signals));
  tcase_add_loop_test (tests, test_exr_keeps_bars_within_a_code, 0, G_N_ELEMENTS (bars));
  tcase_add_loop_test (tests, test_exr_changes_signal_as_hdrmap_does, 0, 9);
  tcase_add_test (tests, test_exr_keeps_8_bit_alpha);
  tcase_add_loop_test (tests, test_follows_the_stream, 0, G_N_ELEMENTS (codecs));
  tcase_add_loop_test (tests, test_snapshot_ends_the_stream, 0, G_N_ELEMENTS (codecs));
  return suite;
}

GST_CHECK_MAIN (stills)
