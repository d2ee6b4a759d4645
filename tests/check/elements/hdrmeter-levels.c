/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What hdrmeter reads from one picture, against the standards' figures. */
#include <math.h>

#include "common/messages.h"

#define Y444 GST_VIDEO_FORMAT_Y444_10LE
#define GREY(code) TEST_PIXEL (code, 512, 512)

static double
read_field (const char *options, const TestPicture *picture, const char *caps, const char *field)
{
  g_autofree char *description = g_strconcat ("hdrmeter interval=0 ", options, NULL);
  g_autoptr (TestRun) run = test_run_new (description, NULL);

  test_picture_free (test_run_convert (run, picture, caps));
  return test_field_double (test_run_last_structure (run, "hdrmeter"), field);
}

static double
read_flat (const char *options, TestPixel pixel, const char *caps, const char *field)
{
  g_autoptr (TestPicture) picture = test_picture_new_flat (Y444, 8, 4, pixel);

  return read_field (options, picture, caps, field);
}

GST_START_TEST (test_greys)
{
  static const struct {
    const char *options, *caps;
    int code;
    double mean;
  } cases[] = {
    { "", TEST_HLG, 940, 1000 },
    { "", TEST_HLG, 721, 203.15 },
    { "", TEST_HLG, 1019, 1811 },
    { "", TEST_HLG, 64, 0 },
    { "", TEST_HLG, 4, 0 },
    { "", TEST_PQ, 940, 10000 },
    { "display-peak=400 display-black=1 surround=50", TEST_PQ, 502, 92.246 },
    { "", "colorimetry=1:6:14:7", 1023, 10000 },
    { "", TEST_SDR, 940, 100 },
    { "", TEST_SDR, 502, 18.946 },
    { "display-peak=203", TEST_SDR, 940, 203 },
    { "input=hlg", TEST_SDR, 721, 203.15 },
    { "input-matrix=ictcp", TEST_HLG, 721, 203.15 },
    { "input-matrix=ictcp", TEST_PQ, 502, 92.246 },
    { "display-black=0.1", TEST_HLG, 64, 0.1 },
    { "display-black=0.1", TEST_HLG, 940, 1000 },
    { "display-black=0.1", TEST_SDR, 64, 0.1 },
  };

  FOR_EACH_BACKEND (backend)
  {
    for (gsize i = 0; i < G_N_ELEMENTS (cases); i++) {
      test_set_context ("%s %s %d", cases[i].options, cases[i].caps, cases[i].code);
      assert_reading (read_flat (cases[i].options, GREY (cases[i].code), cases[i].caps, "mean"),
          cases[i].mean, 2e-4 * cases[i].mean + 1e-6);
    }
  }
}
GST_END_TEST

/* 50% HLG is a twelfth of the scene's peak. */
static double
gamma_with (const char *options)
{
  return log (read_flat (options, GREY (940), TEST_HLG, "mean") /
             read_flat (options, GREY (502), TEST_HLG, "mean")) /
      log (12.0);
}

GST_START_TEST (test_bt2408_tables_3_and_4)
{
  static const struct {
    int peak;
    double gamma, white;
  } rows[] = { { 400, 1.03, 101 }, { 600, 1.11, 138 }, { 800, 1.16, 172 }, { 1000, 1.20, 203 },
    { 1500, 1.27, 276 }, { 2000, 1.33, 343 } };

  for (gsize i = 0; i < G_N_ELEMENTS (rows); i++) {
    g_autofree char *options = g_strdup_printf ("display-peak=%d", rows[i].peak);

    assert_reading (gamma_with (options), rows[i].gamma, 0.005);
    assert_reading (read_flat (options, GREY (721), TEST_HLG, "mean"), rows[i].white, 0.5);
  }
}
GST_END_TEST

GST_START_TEST (test_bt2408_table_5)
{
  static const struct {
    const char *options;
    double adjustment;
  } rows[] = { { "surround=25", -0.05 }, { "surround=15", -0.04 }, { "surround=10", -0.02 },
    { "surround=5", 0 }, { "surround=0.5", 0.08 } };

  for (gsize i = 0; i < G_N_ELEMENTS (rows); i++)
    assert_reading (gamma_with (rows[i].options) - 1.2, rows[i].adjustment, 0.005);
}
GST_END_TEST

GST_START_TEST (test_max_cll_is_the_largest_component)
{
  g_autoptr (TestPicture) blue =
      test_picture_new_flat (GST_VIDEO_FORMAT_GBR_10LE, 4, 2, TEST_PIXEL (0, 0, 0));

  test_picture_set (blue, 3, 1, TEST_PIXEL (0, 0, 1023));
  assert_reading (read_field ("", blue, "colorimetry=1:1:14:7", "max-cll"), 10000, 2);
  assert_reading (read_field ("", blue, "colorimetry=1:1:14:7", "max-fall"), 1250, 0.3);
  assert_reading (read_field ("", blue, "colorimetry=1:1:14:7", "peak"), 593, 0.2);
  assert_reading (read_field ("", blue, "colorimetry=sRGB", "max-cll"), 100, 0.02);
  assert_reading (read_field ("", blue, "colorimetry=sRGB", "peak"), 7.22, 0.005);
}
GST_END_TEST

GST_START_TEST (test_reference_white_is_not_above_itself)
{
  FOR_EACH_BACKEND (backend)
  {
    assert_reading (read_flat ("", GREY (721), TEST_HLG, "above-white"), 0, 0);
    assert_reading (read_flat ("", GREY (722), TEST_HLG, "above-white"), 100, 0);
    assert_reading (read_flat ("display-peak=2000", GREY (721), TEST_HLG, "above-white"), 0, 0);
    assert_reading (read_flat ("", GREY (573), TEST_PQ, "above-white"), 0, 0);
    assert_reading (read_flat ("", GREY (574), TEST_PQ, "above-white"), 100, 0);
  }
}
GST_END_TEST

/* White in the last pixel alone, at a size that fills no vector, tile or slice. */
GST_START_TEST (test_every_pixel_of_every_format)
{
  const GstVideoFormatInfo *info = gst_video_format_get_info (test_formats[__i__]);
  const gboolean is_rgb = GST_VIDEO_FORMAT_INFO_IS_RGB (info);
  const int width = 975, height = 35, shift = (int) info->depth[0] - 8;
  const int black = 16 << shift, white = 235 << shift, none = 128 << shift;
  g_autoptr (TestPicture) picture = test_picture_new_flat (info->format, width, height,
      is_rgb ? TEST_PIXEL (black, black, black) : TEST_PIXEL (black, none, none));

  test_picture_set (picture, width - 1, height - 1,
      is_rgb ? TEST_PIXEL (white, white, white) : TEST_PIXEL (white, none, none));
  test_set_context ("%s", info->name);
  FOR_EACH_BACKEND (backend)
  {
    assert_reading (read_field ("", picture, TEST_HLG, "mean") * width * height, 1000, 0.2);
    assert_reading (read_field ("r103=true", picture, TEST_HLG, "out-of-range"), 0, 0);
  }
}
GST_END_TEST

GST_START_TEST (test_mean_at_8k)
{
  g_autoptr (TestPicture) picture =
      test_picture_new_flat (GST_VIDEO_FORMAT_I420_10LE, 7680, 4320, GREY (721));
  g_autoptr (GstBuffer) buffer = test_picture_to_buffer (picture);
  g_autoptr (GstCaps) caps = test_picture_caps (picture, TEST_HLG);

  FOR_EACH_BACKEND (backend)
  {
    g_autoptr (TestRun) run = test_run_new ("hdrmeter interval=0", NULL);

    gst_harness_set_src_caps (run->harness, gst_caps_ref (caps));
    gst_harness_push (run->harness, gst_buffer_ref (buffer));
    assert_reading (
        test_field_double (test_run_last_structure (run, "hdrmeter"), "mean"), 203.15, 0.04);
  }
}
GST_END_TEST

GST_START_TEST (test_threads_do_not_change_the_readings)
{
  g_autoptr (TestPicture) noise = test_picture_new_random (GST_VIDEO_FORMAT_v210, 300, 200, 1);

  assert_reading (read_field ("n-threads=5", noise, TEST_HLG, "mean"),
      read_field ("n-threads=1", noise, TEST_HLG, "mean"), 0);
  assert_reading (read_field ("n-threads=5 r103=true", noise, TEST_HLG, "out-of-range"),
      read_field ("n-threads=1 r103=true", noise, TEST_HLG, "out-of-range"), 0);
}
GST_END_TEST

GST_START_TEST (test_r103_limits)
{
  static const struct {
    GstVideoFormat format;
    int min, max, none;
  } depths[] = { { GST_VIDEO_FORMAT_I420, 5, 246, 128 }, { GST_VIDEO_FORMAT_v210, 20, 984, 512 },
    { GST_VIDEO_FORMAT_I422_12LE, 80, 3936, 2048 },
    { GST_VIDEO_FORMAT_Y444_16LE, 1280, 62976, 32768 } };

  FOR_EACH_BACKEND (backend)
  {
    for (gsize i = 0; i < G_N_ELEMENTS (depths); i++) {
      const int codes[] = { depths[i].min, depths[i].max, depths[i].min - 1, depths[i].max + 1 };

      for (int k = 0; k < 4; k++) {
        g_autoptr (TestPicture) picture = test_picture_new_flat (
            depths[i].format, 12, 4, TEST_PIXEL (codes[k], depths[i].none, depths[i].none));

        test_set_context ("code %d", codes[k]);
        assert_reading (
            read_field ("r103=true", picture, TEST_HLG, "out-of-range"), k / 2 ? 100 : 0, 0);
      }
    }
  }
}
GST_END_TEST

GST_START_TEST (test_r103_sees_colours_and_filters_specks)
{
  g_autoptr (TestPicture) speck = test_picture_new_flat (Y444, 16, 8, GREY (940));
  const char *ictcp = "r103=true input-matrix=ictcp";

  test_picture_set (speck, 8, 4, GREY (1019));
  assert_reading (read_field ("r103=true", speck, TEST_HLG, "out-of-range"), 0, 0);
  assert_reading (
      read_flat ("r103=true", TEST_PIXEL (800, 512, 700), TEST_HLG, "out-of-range"), 100, 0);
  assert_reading (read_flat (ictcp, GREY (983), TEST_HLG, "out-of-range"), 0, 0);
  assert_reading (read_flat (ictcp, GREY (985), TEST_HLG, "out-of-range"), 100, 0);
  assert_reading (read_flat (ictcp, TEST_PIXEL (500, 512, 1000), TEST_PQ, "out-of-range"), 100, 0);
}
GST_END_TEST

static Suite *
levels_suite (void)
{
  Suite *suite = suite_create ("hdrmeter-levels");
  TCase *tests = tcase_create ("general");

  suite_add_tcase (suite, tests);
  tcase_add_test (tests, test_greys);
  tcase_add_test (tests, test_bt2408_tables_3_and_4);
  tcase_add_test (tests, test_bt2408_table_5);
  tcase_add_test (tests, test_max_cll_is_the_largest_component);
  tcase_add_test (tests, test_reference_white_is_not_above_itself);
  tcase_add_loop_test (tests, test_every_pixel_of_every_format, 0, test_n_formats);
  tcase_add_test (tests, test_mean_at_8k);
  tcase_add_test (tests, test_threads_do_not_change_the_readings);
  tcase_add_test (tests, test_r103_limits);
  tcase_add_test (tests, test_r103_sees_colours_and_filters_specks);
  return suite;
}

GST_CHECK_MAIN (levels)
