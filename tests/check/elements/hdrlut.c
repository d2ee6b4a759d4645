/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* hdrlut's controls (BT.2408 Table 12), its caps, and published LUTs. */
#include <math.h>

#include "common/cube-file.h"

#define GREY TEST_CUBE_GREY
#define EXTENDED "input-scale=extended output-scale=extended"
#define FLAGS "LUT_IN_VIDEO_RANGE\nLUT_OUT_VIDEO_RANGE\n"
/* Black, but for a white corner. */
#define CORNER "LUT_3D_SIZE 2\n0 0 0\n0 0 0\n0 0 0\n0 0 0\n0 0 0\n0 0 0\n0 0 0\n1 1 1\n"
#define PQ_WITH_METADATA                                                                           \
  TEST_PQ ",content-light-level=(string)4000:400,mastering-display-info=(string)"                  \
          "35400:14600:8500:39850:6550:2300:15635:16450:40000000:50"

static const struct {
  const char *text, *properties;
  int in, out;
} grey_cases[] = {
  { TEST_CUBE_HALF, "", 940, 502 },
  { TEST_CUBE_HALF, EXTENDED, 940, 470 },
  { FLAGS TEST_CUBE_HALF, "", 940, 470 },
  { FLAGS TEST_CUBE_HALF, "input-scale=nominal output-scale=nominal", 940, 502 },
  { "LUT_IN_VIDEO_RANGE\n" TEST_CUBE_IDENTITY, "", 64, 119 },   /* 64 + 876 (64 / 1023) */
  { "LUT_OUT_VIDEO_RANGE\n" TEST_CUBE_IDENTITY, "", 356, 341 }, /* 1023 / 3 */
  { CORNER, "", 356, 356 },
  { CORNER, "interpolation=trilinear", 356, 96 }, /* a third, cubed */
  { TEST_CUBE_IDENTITY, "", 1000, 940 },
  { TEST_CUBE_IDENTITY, "", 20, 64 },
  { TEST_CUBE_HALF, "beyond-domain=extrapolate", 1000, 532 },
  { CORNER, "beyond-domain=extrapolate", 20, 20 },
  { "LUT_1D_SIZE 2\n-0.05 -0.05 -0.05\n1.05 1.05 1.05\n", "", 940, 984 },
  { TEST_CUBE_IDENTITY, "input-range=full output-range=narrow", 1023, 940 },
  { TEST_CUBE_IDENTITY, "output-range=full", 940, 1023 },
};

GST_START_TEST (test_grey)
{
  g_autoptr (TestCube) cube = test_cube_new (grey_cases[__i__].text);

  FOR_EACH_BACKEND (backend)
  {
    g_autoptr (TestRun) run = test_cube_run (cube->path, grey_cases[__i__].properties, NULL);
    TestPixel out = test_cube_push (run, GREY (grey_cases[__i__].in), TEST_HLG);

    assert_pixel (out, GREY (grey_cases[__i__].out), 0);
    fail_unless_equals_int (test_run_count (run, GST_MESSAGE_WARNING, NULL), 0);
  }
}
GST_END_TEST

GST_START_TEST (test_matrices)
{
  /* 75% red. The input's rounding may cost a code. */
  const TestPixel bt2020 = TEST_PIXEL (237, 418, 848), bt709 = TEST_PIXEL (204, 435, 848);
  const struct {
    const char *properties;
    TestPixel in, out;
  } cases[] = {
    { "", bt2020, bt2020 },
    { "target=sdr", bt2020, bt709 },
    { "output-matrix=bt709", bt2020, bt709 },
    { "input-matrix=bt709 output-matrix=bt2020", bt709, bt2020 },
  };
  g_autoptr (TestCube) cube = test_cube_new (TEST_CUBE_IDENTITY);

  for (size_t i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (TestRun) run = test_cube_run (cube->path, cases[i].properties, NULL);

    test_set_context ("%s", cases[i].properties);
    assert_pixel (test_cube_push (run, cases[i].in, TEST_HLG), cases[i].out, 1);
  }
}
GST_END_TEST

static const char *const transparent_cubes[][2] = {
  { TEST_CUBE_IDENTITY, EXTENDED },
  { TEST_CUBE_IDENTITY, "beyond-domain=extrapolate" },
  { "DOMAIN_MIN -1 -1 -1\nDOMAIN_MAX 2 2 2\nLUT_1D_SIZE 2\n-1 -1 -1\n2 2 2\n", "" },
};

GST_START_TEST (test_sub_blacks_and_super_whites_survive)
{
  static const GstVideoFormat formats[] = { GST_VIDEO_FORMAT_v210, GST_VIDEO_FORMAT_UYVP,
    GST_VIDEO_FORMAT_I422_10LE, GST_VIDEO_FORMAT_P010_10LE, GST_VIDEO_FORMAT_I422_12LE };
  g_autoptr (TestCube) cube = test_cube_new (transparent_cubes[__i__][0]);

  for (size_t i = 0; i < G_N_ELEMENTS (formats); i++) {
    g_autoptr (TestPicture) ramp = test_picture_new (formats[i], 1020, 2);
    const int unit = 1 << (ramp->depth - 10), neutral = 512 * unit;

    for (int n = 0; n < 2 * ramp->width; n++)
      test_picture_set (ramp, n / 2, n % 2, TEST_PIXEL (MAX (n / 2, 4) * unit, neutral, neutral));
    test_set_context ("%s", gst_video_format_to_string (formats[i]));
    FOR_EACH_BACKEND (backend)
    {
      g_autoptr (TestRun) run = test_cube_run (cube->path, transparent_cubes[__i__][1], NULL);
      g_autoptr (TestPicture) out = test_run_convert (run, ramp, TEST_HLG);

      fail_unless_equals_int (out->format, formats[i]);
      fail_unless (test_picture_difference (ramp, out) == 0, "%s", test_context ());
    }
  }
}
GST_END_TEST

GST_START_TEST (test_caps_say_what_target_says)
{
  static const char *const targets[][2] = { { "", "bt2100-pq" }, { "target=sdr", "bt709" },
    { "target=sdr-2020", "bt2020-10" }, { "target=hlg", "bt2100-hlg" } };
  g_autoptr (TestCube) cube = test_cube_new (TEST_CUBE_IDENTITY);

  for (size_t i = 0; i < G_N_ELEMENTS (targets); i++) {
    g_autoptr (TestRun) run = test_cube_run (cube->path, targets[i][0], NULL);

    assert_pixel (test_cube_push (run, GREY (600), PQ_WITH_METADATA), GREY (600), 0);
    fail_unless_equals_string (test_run_caps_field (run, "colorimetry"), targets[i][1]);
    fail_if (test_run_caps_field (run, "content-light-level"));
    fail_unless ((test_run_caps_field (run, "mastering-display-info") != NULL) == (i == 0));
  }
}
GST_END_TEST

GST_START_TEST (test_mastering_peak_follows_the_table)
{
  static const char *const inputs[] = { TEST_HLG, PQ_WITH_METADATA };
  /* PQ 0.8274 is 2000 cd/m2. */
  g_autoptr (TestCube) cube = test_cube_new ("LUT_1D_SIZE 2\n0 0 0\n0.8274 0.8274 0.8274\n");

  for (size_t i = 0; i < G_N_ELEMENTS (inputs); i++) {
    g_autoptr (TestRun) run = test_cube_run (cube->path, "target=pq", NULL);

    test_cube_push (run, GREY (600), inputs[i]);
    fail_unless (strstr (test_run_caps_field (run, "mastering-display-info"), ":20000000:"));
  }
}
GST_END_TEST

GST_START_TEST (test_downstream_cannot_relabel)
{
  g_autoptr (TestCube) cube = test_cube_new (TEST_CUBE_IDENTITY);
  g_autoptr (TestRun) run = test_cube_run (cube->path, "", TEST_SDR);
  g_autoptr (TestPicture) in = test_picture_new (GST_VIDEO_FORMAT_Y444_10LE, 2, 2);

  fail_if (test_run_push (run, in, TEST_HLG));
  fail_unless (test_run_count (run, GST_MESSAGE_ERROR, "target") > 0);
}
GST_END_TEST

GST_START_TEST (test_misuse_warns_once)
{
  static const struct {
    const char *heading, *properties, *warning;
  } misuses[] = {
    { "# Type III", "", "input-scale=extended and output-scale=extended" },
    { "# Type III", EXTENDED, NULL },
    { "# gst-hdr input: pq nominal", "", "made for pq input, but the stream is hlg" },
    { "# gst-hdr output: sdr nominal", "", "Set target=sdr" },
    { "# gst-hdr output: sdr nominal", "target=sdr", NULL },
  };

  for (size_t i = 0; i < G_N_ELEMENTS (misuses); i++) {
    g_autofree char *text = g_strconcat (misuses[i].heading, "\n" TEST_CUBE_IDENTITY, NULL);
    g_autoptr (TestCube) cube = test_cube_new (text);
    g_autoptr (TestRun) run = test_cube_run (cube->path, misuses[i].properties, NULL);
    GObject *lut = G_OBJECT (test_run_element (run, "hdrlut"));
    const char *warning = misuses[i].warning;

    test_cube_push (run, GREY (600), TEST_HLG);
    gst_util_set_object_arg (lut, "interpolation", "trilinear");
    test_cube_push (run, GREY (600), TEST_HLG);
    fail_unless_equals_int (test_run_count (run, GST_MESSAGE_WARNING, warning), warning != NULL);
  }
}
GST_END_TEST

/* The LUTs were developed by NBCUniversal Media, LLC. Levels are in percent. */
static const struct {
  const char *name, *properties, *input;
  double in[3], out[3], tolerance;
} published[] = {
  { "3-NBCU_HLG2SDR_DL_v1.2", "target=sdr " EXTENDED, TEST_HLG, { 50, 75, 100 },
      { 56.10, 94.21, 106.71 }, 0.01 },
  { "3-NBCU_HLG2SDR_DL_Adobe_v1.2", "target=sdr", TEST_HLG, { 50, 75, 100 },
      { 56.10, 94.21, 106.71 }, 0.01 },
  { "1b-NBCU_SDR2HLG_DL_Type_I", "target=hlg", TEST_SDR, { 0, 100, 105 }, { 0, 75, 75 }, 0.05 },
};

GST_START_TEST (test_published_levels)
{
  const double black = 64 * 64, percent = 8.76 * 64; /* in 16-bit codes */
  g_autofree char *name = g_strdup_printf ("luts/%s.cube", published[__i__].name);
  g_autofree char *path = test_media_path (name);
  g_autoptr (TestPicture) in = test_picture_new (GST_VIDEO_FORMAT_Y444_16LE, 3, 1);

  if (!path)
    return;
  for (int x = 0; x < 3; x++) {
    int code = (int) round (black + percent * published[__i__].in[x]);

    test_picture_set (in, x, 0, TEST_PIXEL (code, 32768, 32768));
  }
  FOR_EACH_BACKEND (backend)
  {
    g_autoptr (TestRun) run = test_cube_run (path, published[__i__].properties, NULL);
    g_autoptr (TestPicture) out = test_run_convert (run, in, published[__i__].input);

    for (int x = 0; x < 3; x++) {
      double level = (test_picture_get (out, x, 0).c[0] - black) / percent;

      fail_unless (fabs (level - published[__i__].out[x]) <= published[__i__].tolerance,
          "%s, %s: %.3f%%", name, backend, level);
    }
    fail_unless_equals_int (test_run_count (run, GST_MESSAGE_WARNING, NULL), 0);
  }
}
GST_END_TEST

GST_START_TEST (test_published_flags)
{
  g_autofree char *path = test_media_path ("luts/7-NBCU-HLG2PQ-1000nit-VRT_v1_v1.2.cube");

  if (!path)
    return;
  g_autoptr (TestRun) right = test_cube_run (path, "target=pq", NULL);
  g_autoptr (TestRun) wrong =
      test_cube_run (path, "target=pq input-scale=nominal output-scale=nominal", NULL);

  assert_pixel (test_cube_push (right, GREY (721), TEST_HLG), GREY (573), 0);
  fail_unless_equals_int (test_run_count (right, GST_MESSAGE_WARNING, NULL), 0);
  assert_pixel (test_cube_push (wrong, GREY (721), TEST_HLG), GREY (580), 0);
}
GST_END_TEST

GST_START_TEST (test_published_type_iii_without_flags)
{
  g_autofree char *path = test_media_path ("luts/3-NBCU_HLG2SDR_DL_v1.2.cube");

  if (!path)
    return;
  g_autoptr (TestRun) run = test_cube_run (path, "target=sdr", NULL);

  test_cube_push (run, GREY (721), TEST_HLG);
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_WARNING, "Type III"), 1);
}
GST_END_TEST

static Suite *
hdrlut_suite (void)
{
  Suite *suite = suite_create ("hdrlut");
  TCase *tests = tcase_create ("general");

  suite_add_tcase (suite, tests);
  tcase_add_loop_test (tests, test_grey, 0, G_N_ELEMENTS (grey_cases));
  tcase_add_test (tests, test_matrices);
  tcase_add_loop_test (
      tests, test_sub_blacks_and_super_whites_survive, 0, G_N_ELEMENTS (transparent_cubes));
  tcase_add_test (tests, test_caps_say_what_target_says);
  tcase_add_test (tests, test_mastering_peak_follows_the_table);
  tcase_add_test (tests, test_downstream_cannot_relabel);
  tcase_add_test (tests, test_misuse_warns_once);
  tcase_add_loop_test (tests, test_published_levels, 0, G_N_ELEMENTS (published));
  tcase_add_test (tests, test_published_flags);
  tcase_add_test (tests, test_published_type_iii_without_flags);
  return suite;
}

GST_CHECK_MAIN (hdrlut)
