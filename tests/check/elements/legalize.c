/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The legaliser's promises, judged by decoding its output in double precision. */
#include "common/cases.h"
#include "common/cube-file.h"

typedef struct {
  const char *name;
  double min, max;
} Range;

static const Range ranges[] = { { "r103", REF_R103_MIN, REF_R103_MAX }, { "nominal", 0, 1 } };

static RefColor
codes_at (const TestPicture *picture, int x, int y)
{
  return REF_EACH (test_picture_get (picture, x, y).c[i]);
}

/* With `none` for a range, what the element does without the legaliser. */
static TestPicture *
run (const char *element, const char *range, const TestPicture *input, const char *in,
    GstVideoFormat format, const char *out)
{
  TestCase conversion = { .in = in, .out = out };

  g_snprintf (
      conversion.description, sizeof conversion.description, "%s legalize=%s", element, range);
  return test_case_convert (&conversion, input, format);
}

/* How far the colour difference has moved sideways, in codes. */
static double
hue_error (const RefSignal *signal, RefColor before, RefColor after, int depth)
{
  const double zero = 1 << (depth - 1);
  const double a[2] = { before.v[1] - (signal->is_rgb ? before.v[0] : zero),
    before.v[2] - (signal->is_rgb ? before.v[0] : zero) };
  const double b[2] = { after.v[1] - (signal->is_rgb ? after.v[0] : zero),
    after.v[2] - (signal->is_rgb ? after.v[0] : zero) };

  fail_if (a[0] * b[0] + a[1] * b[1] < 0, "a hue is reversed [%s]", test_context ());
  return fabs (a[0] * b[1] - a[1] * b[0]) / fmax (hypot (a[0], a[1]), 1);
}

static const struct {
  const char *element, *in, *out;
  GstVideoFormat format;
} full_chroma_cases[] = {
  { "hdrmap target=sdr", TAG_SDR, TAG_SDR, GST_VIDEO_FORMAT_Y444_10LE },
  { "hdrmap target=sdr", TAG_SDR, TAG_SDR, GST_VIDEO_FORMAT_Y444 }, /* dithered */
  { "hdrmap target=sdr", TAG_SDR, "bt601", GST_VIDEO_FORMAT_Y444_12LE },
  { "hdrmap target=sdr", TAG_SDR, TAG_SDR, GST_VIDEO_FORMAT_AYUV64 },
  { "hdrmap target=sdr", TAG_SDR, "2:1:5:1", GST_VIDEO_FORMAT_GBR_10LE },
  { "hdrmap method=bt2446c", TAG_HLG, TAG_SDR, GST_VIDEO_FORMAT_Y444_10LE },
  { "hdrmap method=cmg dither=ordered", TAG_PQ, TAG_SDR, GST_VIDEO_FORMAT_Y444_10LE },
  { "hdrtranscode", TAG_PQ, TAG_HLG, GST_VIDEO_FORMAT_Y444_10LE },
  { "hdrgamma exchange=203-to-100", TAG_SDR, TAG_SDR, GST_VIDEO_FORMAT_Y444_10LE },
  { "hdrpaint exposure=1 black=-8", TAG_HLG, TAG_HLG, GST_VIDEO_FORMAT_Y444_10LE },
  { "hdrlut", TAG_HLG, TAG_HLG, GST_VIDEO_FORMAT_Y444_10LE },
};

static void
check_pixels (
    const RefSignal *signal, const TestPicture *before, const TestPicture *after, Range range)
{
  int n_legal = 0;

  for (int n = 0; n < after->width * after->height; n++) {
    const int x = n % after->width, y = n / after->width;
    const RefColor was = codes_at (before, x, y), is = codes_at (after, x, y);

    assert_near (ref_excess (signal, is, after->depth, range.min, range.max), 0, 0);
    assert_near (hue_error (signal, was, is, after->depth), 0, signal->is_rgb ? 1 : 0.71);
    /* Single precision may take a pixel within a millionth of the limit for illegal. */
    if (ref_excess (signal, was, after->depth, range.min + 2e-6, range.max - 2e-6) == 0) {
      assert_pixel (test_picture_get (after, x, y), test_picture_get (before, x, y), 0);
      n_legal++;
    }
  }
  fail_unless (n_legal > 0 && n_legal < after->width * after->height, "%s", test_context ());
}

GST_START_TEST (test_any_input_is_made_legal_and_legal_pixels_are_kept)
{
  const Range range = ranges[__i__ % 2];
  const char *words = full_chroma_cases[__i__ / 2].element;
  TestCube *cube = test_cube_new ("LUT_1D_SIZE 2\n-0.2 0 0\n1 1 1.2\n");
  g_autofree char *element =
      g_strconcat (words, g_str_equal (words, "hdrlut") ? " location=" : NULL, cube->path, NULL);
  const char *in = full_chroma_cases[__i__ / 2].in, *out = full_chroma_cases[__i__ / 2].out;
  const GstVideoFormat format = full_chroma_cases[__i__ / 2].format;
  const RefSignal signal = ref_signal (out);
  g_autoptr (TestPicture) noise =
      test_picture_new_random (GST_VIDEO_FORMAT_Y444_12LE, 999, 17, 103);

  FOR_EACH_BACKEND (backend)
  {
    g_autoptr (TestPicture) before = run (element, "none", noise, in, format, out);
    g_autoptr (TestPicture) after = run (element, range.name, noise, in, format, out);

    check_pixels (&signal, before, after, range);
  }
  test_cube_free (cube);
}
GST_END_TEST

GST_START_TEST (test_greys_at_the_limits_keep_their_codes)
{
  static const int limits[2][2] = { { 20, 984 }, { 64, 940 } };
  g_autoptr (TestPicture) ramp = test_picture_new (GST_VIDEO_FORMAT_Y444_10LE, 1024, 1);

  for (int code = 0; code < ramp->width; code++)
    test_picture_set (ramp, code, 0, TEST_PIXEL (code, 512, 512));
  FOR_EACH_BACKEND (backend)
  {
    g_autoptr (TestPicture) out =
        run ("hdrmap target=sdr", ranges[__i__].name, ramp, TAG_SDR, ramp->format, TAG_SDR);

    for (int code = 0; code < ramp->width; code++)
      assert_pixel (test_picture_get (out, code, 0),
          TEST_PIXEL (CLAMP (code, limits[__i__][0], limits[__i__][1]), 512, 512), 0);
  }
}
GST_END_TEST

/* Scaling the chroma alone would make it pale. */
GST_START_TEST (test_a_yellow_that_is_too_bright_stays_yellow)
{
  const RefSignal sdr = ref_signal (TAG_SDR);

  assert_pixel (test_convert_pixel ("hdrmap target=sdr legalize=nominal",
                    ref_encode (&sdr, REF_COLOR (1.08, 1.08, 0), 10), TEST_SDR),
      ref_encode (&sdr, REF_COLOR (1, 1, 0), 10), 2);
}
GST_END_TEST

static const struct {
  const char *fields;
  double x_site,
      y_sites[2]; /* of the first chroma sample, in pixels of the picture or each field */
  int n_fields;
} sitings[] = {
  { "chroma-site=cosited", 0, { 0 }, 1 },
  { "chroma-site=mpeg2", 0, { 0.5 }, 1 },
  { "chroma-site=jpeg", 0.5, { 0.5 }, 1 },
  { "chroma-site=mpeg2,interlace-mode=interleaved", 0, { 0.25, 0.75 }, 2 },
};

/* The chroma of a pixel, by linear interpolation within its field. */
static double
chroma_at (const TestPicture *picture, int siting, int c, int x, int y)
{
  const int n_fields = sitings[siting].n_fields, field = y % n_fields, row = y / n_fields;
  const int last_x = picture->plane_width[c] - 1;
  const int last_y = (picture->plane_height[c] - 1 - field) / n_fields;
  const double u = CLAMP ((x - sitings[siting].x_site) / 2, 0, last_x);
  const double v = picture->plane_height[c] == picture->height
      ? row
      : CLAMP ((row - sitings[siting].y_sites[field]) / 2, 0, last_y);
  double sum = 0;

  for (int j = (int) v; j <= MIN ((int) v + 1, last_y); j++)
    for (int i = (int) u; i <= MIN ((int) u + 1, last_x); i++)
      sum += (1 - fabs (u - i)) * (1 - fabs (v - j)) *
          *test_picture_sample (picture, c, i, j * n_fields + field);
  return sum;
}

static void
check_subsampled (GstVideoFormat format, int siting, Range range, int width, int height)
{
  const RefSignal sdr = ref_signal (TAG_SDR);
  g_autoptr (TestPicture) noise = test_picture_new_random (format, width, height, 422);
  g_autofree char *fields = g_strconcat (TEST_SDR ",", sitings[siting].fields, NULL);
  g_autofree char *element =
      g_strconcat ("hdrmap target=sdr n-threads=3 legalize=", range.name, NULL);
  g_autoptr (TestPicture) out = test_convert (element, noise, fields, NULL);

  test_set_context ("%s, %s, %s", element, gst_video_format_to_string (format), fields);
  for (int y = 0; y < height; y++)
    for (int x = 0; x < width; x++) {
      const RefColor codes = REF_EACH (
          i == 0 ? *test_picture_sample (out, 0, x, y) : chroma_at (out, siting, i, x, y));

      assert_near (ref_excess (&sdr, codes, out->depth, range.min, range.max), 0, 0);
      if (out->n_components == 4)
        assert_near (*test_picture_sample (out, 3, x, y), *test_picture_sample (noise, 3, x, y), 0);
    }
}

GST_START_TEST (test_pixels_between_chroma_sites_are_legal_too)
{
  const GstVideoFormatInfo *info = gst_video_format_get_info (test_formats[__i__]);

  if (info->w_sub[1] != 1 || info->h_sub[1] > 1)
    return;
  FOR_EACH_BACKEND (backend)
  {
    for (int siting = 0; siting < (int) G_N_ELEMENTS (sitings); siting++) {
      check_subsampled (info->format, siting, ranges[siting % 2], 38, 72);
      check_subsampled (info->format, siting, ranges[1 - siting % 2], 966, 4);
    }
  }
}
GST_END_TEST

GST_START_TEST (test_a_legal_subsampled_picture_keeps_its_codes)
{
  const GstVideoFormat formats[] = { GST_VIDEO_FORMAT_v210, GST_VIDEO_FORMAT_I420_10LE };
  g_autoptr (TestPicture) picture = test_picture_new_random (formats[__i__], 101, 67, 7);

  /* Luma from 400 to 600, and chroma within 100 of neutral. */
  for (int c = 0; c < 3; c++)
    for (int n = 0; n < picture->plane_width[c] * picture->plane_height[c]; n++)
      picture->planes[c][n] = picture->planes[c][n] % 200 + (c ? 412 : 400);
  FOR_EACH_BACKEND (backend)
  {
    g_autoptr (TestPicture) out =
        run ("hdrmap target=sdr", "nominal", picture, TAG_SDR, picture->format, TAG_SDR);

    fail_unless_equals_int (test_picture_difference (out, picture), 0);
  }
}
GST_END_TEST

GST_START_TEST (test_back_ends_agree_on_subsampled_noise)
{
  const GstVideoFormat formats[] = { GST_VIDEO_FORMAT_v210, GST_VIDEO_FORMAT_I420_12LE };
  g_autoptr (TestPicture) noise = test_picture_new_random (formats[__i__], 977, 67, 9);
  g_autoptr (TestPicture) first = NULL;

  FOR_EACH_BACKEND (backend)
  {
    g_autoptr (TestPicture) out =
        run ("hdrmap target=sdr", "r103", noise, TAG_SDR, noise->format, TAG_SDR);

    /* A chroma sample may round the other way, and a code of it is two of luma. */
    if (first)
      assert_near (test_picture_difference (out, first), 0, 2);
    else
      first = g_steal_pointer (&out);
  }
}
GST_END_TEST

GST_START_TEST (test_ictcp_is_refused)
{
  g_autoptr (TestRun) refused =
      test_run_new ("hdrtranscode output-matrix=ictcp legalize=r103", NULL);
  g_autoptr (TestPicture) picture = test_picture_new (GST_VIDEO_FORMAT_Y444_10LE, 2, 2);

  fail_unless (test_run_push (refused, picture, TEST_HLG) == NULL);
  fail_unless_equals_int (test_run_count (refused, GST_MESSAGE_ERROR, "legalize"), 1);
}
GST_END_TEST

static Suite *
legalize_suite (void)
{
  Suite *suite = suite_create ("legalize");
  TCase *tests = tcase_create ("general");

  suite_add_tcase (suite, tests);
  tcase_add_loop_test (tests, test_any_input_is_made_legal_and_legal_pixels_are_kept, 0,
      2 * G_N_ELEMENTS (full_chroma_cases));
  tcase_add_loop_test (tests, test_greys_at_the_limits_keep_their_codes, 0, 2);
  tcase_add_test (tests, test_a_yellow_that_is_too_bright_stays_yellow);
  tcase_add_loop_test (tests, test_pixels_between_chroma_sites_are_legal_too, 0, test_n_formats);
  tcase_add_loop_test (tests, test_a_legal_subsampled_picture_keeps_its_codes, 0, 2);
  tcase_add_loop_test (tests, test_back_ends_agree_on_subsampled_noise, 0, 2);
  tcase_add_test (tests, test_ictcp_is_refused);
  return suite;
}

GST_CHECK_MAIN (legalize)
