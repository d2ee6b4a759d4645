/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Keys: carried through every format that has one, shaped fill, and the warning when one is lost.
 */
#include <math.h>

#include "common/cases.h"

#define SRGB "colorimetry=sRGB"

static const GstVideoFormat keyed[] = { GST_VIDEO_FORMAT_A444_10LE, GST_VIDEO_FORMAT_A422_10LE,
  GST_VIDEO_FORMAT_A420_10LE, GST_VIDEO_FORMAT_A420, GST_VIDEO_FORMAT_AV12, GST_VIDEO_FORMAT_AYUV,
  GST_VIDEO_FORMAT_AYUV64, GST_VIDEO_FORMAT_GBRA_12LE };
#define N_KEYED ((int) G_N_ELEMENTS (keyed))

static char *
format_field (GstVideoFormat format)
{
  return g_strconcat ("format=", gst_video_format_to_string (format), NULL);
}

/* Wide enough for the engine to work in the picture's own rows, and more than one slice high. */
GST_START_TEST (test_key_survives)
{
  g_autoptr (TestPicture) in = test_picture_new_random (keyed[__i__], 160, 38, 1);

  for (int i = 0; i < 2 * N_KEYED; i++) {
    g_autofree char *fields = format_field (keyed[i / 2]);
    g_autoptr (TestPicture) out = test_convert ("hdrmap target=hlg n-threads=2", in,
        i % 2 ? TEST_SDR ",interlace-mode=interleaved" : TEST_SDR, fields);
    const double gain = ((1 << out->depth) - 1.0) / ((1 << in->depth) - 1);

    test_set_context ("%s to %s", gst_video_format_to_string (in->format), fields);
    for (int n = 0; n < in->width * in->height; n++)
      if (fabs (out->planes[3][n] - gain * in->planes[3][n]) > (out->depth == 16 ? 1 : 0.53))
        ck_abort_msg ("%d became %d [%s]", in->planes[3][n], out->planes[3][n], test_context ());
  }
}
GST_END_TEST

static const struct {
  const char *description, *output;
  TestPixel in;
  int luma;
} greys[] = {
  /* White at half key is half way from black to 721. */
  { "hdrmap input-alpha=premultiplied", "format=A444_10LE", { { 32768, 32768, 32768, 32768 } },
      392 },
  { "hdrmap input-alpha=premultiplied", "format=A420_10LE", { { 32768, 32768, 32768, 32768 } },
      392 },
  { "hdrmap input-alpha=premultiplied", "format=v210", { { 32768, 32768, 32768, 32768 } }, 392 },
  { "hdrmap input-alpha=premultiplied", "format=A444_10LE", { { 0, 0, 0, 0 } }, 64 },
  /* A glow has light and no key. */
  { "hdrmap input-alpha=premultiplied", "format=A444_10LE", { { 32768, 32768, 32768, 0 } }, 392 },
  { "hdrmap input-alpha=straight", "format=A444_10LE", { { 65535, 65535, 65535, 32768 } }, 721 },
  { "hdrmap", "format=A444_10LE", { { 32768, 32768, 32768, 32768 } }, 454 },
};

GST_START_TEST (test_shaped_greys)
{
  g_autoptr (TestPicture) in =
      test_picture_new_flat (GST_VIDEO_FORMAT_RGBA64_LE, 6, 4, greys[__i__].in);
  g_autoptr (TestPicture) out =
      test_convert (greys[__i__].description, in, SRGB, greys[__i__].output);

  assert_pixel (test_picture_get (out, 3, 1), TEST_PIXEL (greys[__i__].luma, 512, 512), 0);
}
GST_END_TEST

static const char *const sitings[] = { TEST_SDR ",chroma-site=mpeg2",
  TEST_SDR ",chroma-site=jpeg" };

/* A colour under a soft key stays that colour: the model's, shaped by the same key. */
GST_START_TEST (test_shaped_colour_under_a_soft_key)
{
  const RefConversion model = ref_conversion ("hdrmap", TAG_SDR, TAG_HLG);
  const TestPixel color = ref_encode (&model.in, REF_COLOR (0.8, 0.5, 0.3), 10);
  const TestPixel mapped = ref_convert (&model, color, 10, 10);
  const int zero[] = { 64, 512, 512 };
  g_autoptr (TestPicture) in = test_picture_new (keyed[__i__ / 2], 32, 16);
  g_autoptr (TestPicture) expected = test_picture_new (in->format, 32, 16);

  for (int c = 0; c < 4; c++) {
    const int across = in->width / in->plane_width[c], down = in->height / in->plane_height[c];

    for (int y = 0; y < in->plane_height[c]; y++)
      for (int x = 0; x < in->plane_width[c]; x++) {
        const double left = across * x + (__i__ % 2) * (across - 1) / 2.0;
        const double key = (400 + 12 * left + 16 * (down * y + (down - 1) / 2.0)) / 1023;

        *test_picture_sample (in, c, x, y) =
            lround (c == 3 ? key * 1023 : zero[c] + key * (color.c[c] - zero[c]));
        *test_picture_sample (expected, c, x, y) =
            lround (c == 3 ? key * 1023 : zero[c] + key * (mapped.c[c] - zero[c]));
      }
  }

  g_autoptr (TestPicture) out =
      test_convert ("hdrmap input-alpha=premultiplied", in, sitings[__i__ % 2], NULL);

  fail_unless (test_picture_difference (out, expected) <= 1, "%d codes",
      test_picture_difference (out, expected));
}
GST_END_TEST

static const struct {
  const char *description, *output;
  int alpha;
  const char *warning;
} losses[] = {
  { "hdrmap", "format=I422_10LE", 254, "allow-loss=alpha" },
  { "hdrmap input-alpha=straight allow-loss=depth", "format=I422_10LE", 0, "allow-loss=alpha" },
  { "hdrmap allow-loss=alpha", "format=I422_10LE", 0 },
  { "hdrmap", "format=I422_10LE", 255 },
  { "hdrmap", "format=A422_10LE", 0 },
  { "hdrmap", "format=A420", 0, "allow-loss=depth" },
  { "hdrmap allow-loss=alpha", "format=I420", 0, "allow-loss=depth" },
  { "hdrmap allow-loss=alpha+depth", "format=I420", 0 },
  { "hdrmap target=sdr", "format=A420", 0 },
};

GST_START_TEST (test_losses_are_told_once)
{
  g_autoptr (TestRun) run = test_run_new (losses[__i__].description, losses[__i__].output);
  g_autoptr (TestPicture) in =
      test_picture_new_flat (GST_VIDEO_FORMAT_RGBA, 8, 20, TEST_PIXEL (9, 9, 9, 255));
  const char *warning = losses[__i__].warning;

  *test_picture_sample (in, 3, 7, 19) = losses[__i__].alpha;
  for (int i = 0; i < 20; i++) {
    test_picture_free (test_run_convert (run, in, SRGB));
    fail_unless_equals_int (test_run_count (run, GST_MESSAGE_WARNING, NULL), warning != NULL);
  }
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_WARNING, warning), warning != NULL);
}
GST_END_TEST

GST_START_TEST (test_a_key_that_comes_later_is_noticed)
{
  g_autoptr (TestRun) run = test_run_new ("hdrmap", "format=v210");
  g_autoptr (TestPicture) in =
      test_picture_new_flat (GST_VIDEO_FORMAT_RGBA, 8, 20, TEST_PIXEL (9, 9, 9, 255));

  test_picture_free (test_run_convert (run, in, SRGB));
  *test_picture_sample (in, 3, 0, 5) = 0;
  for (int i = 0; i < 16; i++)
    test_picture_free (test_run_convert (run, in, SRGB));
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_WARNING, "alpha"), 1);
}
GST_END_TEST

static Suite *
convert_alpha_suite (void)
{
  Suite *suite = suite_create ("convert-alpha");
  TCase *tests = tcase_create ("general");

  suite_add_tcase (suite, tests);
  tcase_add_loop_test (tests, test_key_survives, 0, N_KEYED);
  tcase_add_loop_test (tests, test_shaped_greys, 0, G_N_ELEMENTS (greys));
  tcase_add_loop_test (tests, test_shaped_colour_under_a_soft_key, 0, 6);
  tcase_add_loop_test (tests, test_losses_are_told_once, 0, G_N_ELEMENTS (losses));
  tcase_add_test (tests, test_a_key_that_comes_later_is_noticed);
  return suite;
}

GST_CHECK_MAIN (convert_alpha)
