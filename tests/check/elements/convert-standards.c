/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The elements against published figures and worked values, on every back end. */
#include "common/cases.h"

/* A grey through an element at 16 bits, so that rounding does not matter. Levels are 0..1. */
static double
convert_level (const char *description, const char *fields, double level)
{
  const TestPixel grey = TEST_PIXEL ((int) lround (56064 * level + 4096), 32768, 32768);
  g_autoptr (TestPicture) input = test_picture_new_flat (GST_VIDEO_FORMAT_Y444_16LE, 1, 1, grey);

  test_set_context ("%s, %s at %g", description, fields, level);
  g_autoptr (TestPicture) output = test_convert (description, input, fields, "format=Y444_16LE");
  return (output->planes[0][0] - 4096) / 56064.0;
}

GST_START_TEST (test_vectors)
{
  g_autoptr (GArray) vectors = ref_read_vectors ();

  FOR_EACH_BACKEND (backend)
  {
    guint n_equal = 0;

    for (guint i = 0; i < vectors->len; i++) {
      const RefVector *vector = &g_array_index (vectors, RefVector, i);
      g_autofree char *fields = g_strconcat ("colorimetry=", vector->in, NULL);

      test_set_context ("row %u, %s", i + 2, vector->description);
      const TestPixel output = test_convert_pixel (vector->description, vector->input, fields);
      assert_pixel (output, vector->output, 1);
      for (int c = 0; c < 3; c++)
        n_equal += output.c[c] == vector->output.c[c];
    }
    fail_unless (
        n_equal >= 0.95 * 3 * vectors->len, "%u samples are equal on %s", n_equal, backend);
  }
}
GST_END_TEST

static const struct {
  const char *description, *fields;
  TestPixel in, out;
} known_pixels[] = {
  /* System gamma on each component in place of luminance gives (237, 418, 849). */
  { "hdrtranscode", TEST_HLG, { { 294, 387, 960 } }, { { 230, 422, 836 } } },
  { "hdrtranscode", TEST_HLG, { { 721, 512, 512 } }, { { 573, 512, 512 } } },
  /* 1811 cd/m2: super-whites reach PQ unclipped. */
  { "hdrtranscode", TEST_HLG, { { 1019, 512, 512 } }, { { 779, 512, 512 } } },
  /* SDR is shown by BT.1886, not by the inverse of the camera's curve. */
  { "hdrmap target=pq", TEST_SDR, { { 502, 512, 512 } }, { { 428, 512, 512 } } },
  { "hdrmap target=pq", "colorimetry=2:3:7:1", { { 502, 512, 512 } }, { { 428, 512, 512 } } },
  { "hdrmap target=hlg", TEST_SDR, { { 940, 512, 512 } }, { { 721, 512, 512 } } },
  { "hdrmap target=sdr", TEST_HLG, { { 721, 512, 512 } }, { { 896, 512, 512 } } },
  /* PLUGE's -2% bar. */
  { "hdrtranscode", TEST_HLG, { { 48, 512, 512 } }, { { 39, 512, 512 } } },
  { "hdrtranscode sub-blacks=clip", TEST_HLG, { { 48, 512, 512 } }, { { 64, 512, 512 } } },
  { "hdrtranscode target=hlg sub-blacks=clip", TEST_HLG, { { 48, 512, 512 } },
      { { 64, 512, 512 } } },
};

GST_START_TEST (test_known_pixels)
{
  test_set_context ("%s", known_pixels[__i__].description);
  FOR_EACH_BACKEND (backend)
  assert_pixel (test_convert_pixel (known_pixels[__i__].description, known_pixels[__i__].in,
                    known_pixels[__i__].fields),
      known_pixels[__i__].out, 0);
}
GST_END_TEST

/* BT.2408 Table 1, which gives whole percents. */
GST_START_TEST (test_nominal_levels)
{
  static const struct {
    double luminance, pq, hlg;
  } rows[] = { { 26, 38, 38 }, { 162, 56, 71 }, { 179, 57, 73 }, { 203, 58, 75 } };

  FOR_EACH_BACKEND (backend)
  for (gsize i = 0; i < G_N_ELEMENTS (rows); i++) {
    const double hlg =
        convert_level ("hdrtranscode", TEST_PQ, ref_pq_inverse_eotf (rows[i].luminance));

    assert_near (100 * hlg, rows[i].hlg, 0.5);
    assert_near (100 * convert_level ("hdrtranscode", TEST_HLG, hlg), rows[i].pq, 0.5);
  }
}
GST_END_TEST

/* BT.2408 Tables 3 and 4. */
GST_START_TEST (test_hlg_displays)
{
  static const struct {
    int peak;
    double gamma, white;
  } rows[] = { { 400, 1.03, 101 }, { 600, 1.11, 138 }, { 800, 1.16, 172 }, { 1000, 1.20, 203 },
    { 1500, 1.27, 276 }, { 2000, 1.33, 343 } };

  FOR_EACH_BACKEND (backend)
  for (gsize i = 0; i < G_N_ELEMENTS (rows); i++) {
    g_autofree char *description = g_strdup_printf ("hdrtranscode peak=%d", rows[i].peak);
    /* 50% HLG is a twelfth of the scene's peak. */
    const double half = ref_pq_eotf (convert_level (description, TEST_HLG, 0.5));
    const double white = ref_pq_eotf (convert_level (description, TEST_HLG, 0.75));

    assert_near (log (rows[i].peak / half) / log (12), rows[i].gamma, 0.005);
    assert_near (white, rows[i].white, 0.55);
  }
}
GST_END_TEST

/* One component at `level` and the others at black, as narrow-range R'G'B'. */
static double
convert_primary (const char *in, const char *out, int component, double level)
{
  const TestCase conversion = { .description = "hdrtranscode", in, out };
  const RefSignal from = ref_signal (in), to = ref_signal (out);
  const TestPixel primary = ref_encode (&from, REF_EACH (i == component ? level : 0), 16);
  g_autoptr (TestPicture) input = test_picture_new_flat (GST_VIDEO_FORMAT_ARGB64, 1, 1, primary);
  g_autoptr (TestPicture) output = test_case_convert (&conversion, input, input->format);

  return ref_decode (&to, test_picture_get (output, 0, 0), 16).v[component];
}

/* BT.2408 Table 7. */
GST_START_TEST (test_color_volume)
{
  static const struct {
    double weight, hlg_luminance, hlg_signal;
  } rows[] = { { 0.2627, 201.1, 1.041 }, { 0.6780, 627.3, 1.012 }, { 0.0593, 33.7, 1.086 } };

  FOR_EACH_BACKEND (backend)
  {
    assert_near (convert_level ("hdrtranscode", TEST_PQ, ref_pq_inverse_eotf (1000)), 1, 0.0005);
    for (int c = 0; c < 3; c++) {
      const double light = ref_pq_eotf (convert_primary ("2:1:15:7", "2:1:14:7", c, 1));
      const double signal = convert_primary ("2:1:14:7", "2:1:15:7", c, ref_pq_inverse_eotf (1000));

      assert_near (rows[c].weight * light, rows[c].hlg_luminance, 0.15);
      assert_near (signal, rows[c].hlg_signal, 0.0006);
    }
  }
}
GST_END_TEST

/* Levels in percent; each list ends at an output of 0. */
static const struct {
  const char *description, *fields;
  double tolerance, levels[6][2];
} grey_curves[] = {
  /* BT.2408 Tables A8-1 and A8-2. */
  { "hdrmap method=cmg", TEST_HLG, 0.5, { { 40, 40 }, { 75, 90 }, { 79, 100 }, { 100, 109 } } },
  { "hdrmap method=cmg", TEST_SDR, 0.5, { { 40, 40 }, { 90, 75 }, { 100, 79 }, { 109, 82.5 } } },
  /* BT.2408 5.1.3.4, and its figures for white and grass. */
  { "hdrmap method=simplified", TEST_SDR, 0.05, { { 100, 75 } } },
  { "hdrmap method=gamma-adjusted", TEST_HLG, 0.5, { { 40, 50 }, { 75, 95 }, { 100, 105 } } },
  /* The anchors of BT.2446 method C, and method A's reference white and peak. */
  { "hdrmap method=bt2446c", TEST_HLG, 0.05, { { 50, 70 }, { 75, 96 }, { 100, 107.28 } } },
  { "hdrmap method=bt2446c", TEST_SDR, 0.05, { { 70, 50 }, { 96, 75 } } },
  { "hdrmap method=bt2446a", TEST_HLG, 0.05, { { 75, 68.7 }, { 100, 100 } } },
  { "hdrmap sdr-white=85 sdr-peak=100", TEST_HLG, 0.05, { { 75, 85 }, { 100, 100 } } },
  /* The knee closes up into a clip. */
  { "hdrmap sdr-white=100 sdr-peak=100", TEST_HLG, 0.05,
      { { 75, 100 }, { 90, 100 }, { 109, 100 } } },
  { "hdrmap sdr-white=100", TEST_HLG, 0.05, { { 75, 100 }, { 100, 105 } } },
  { "hdrmap sdr-white=80 sdr-peak=109", TEST_HLG, 0.05, { { 75, 80 }, { 100, 109 } } },
  { "hdrmap ! hdrmap", TEST_SDR, 0.05, { { 2, 2 }, { 50, 50 }, { 86, 86 }, { 100, 95 } } },
};

GST_START_TEST (test_grey_curves)
{
  FOR_EACH_BACKEND (backend)
  for (const double (*level)[2] = grey_curves[__i__].levels; (*level)[1] > 0; level++) {
    const double out = 100 *
        convert_level (
            grey_curves[__i__].description, grey_curves[__i__].fields, (*level)[0] / 100);

    assert_near (out, (*level)[1], grey_curves[__i__].tolerance);
  }
}
GST_END_TEST

/* With `expand`, or with clipped highlights, greys come back whole. */
GST_START_TEST (test_round_trips)
{
  static const char *const trips[] = { "target=hlg expand=true ! hdrmap",
    "target=pq expand=true ! hdrmap", "target=hlg ! hdrmap highlights=clip",
    "target=pq ! hdrmap highlights=clip" };
  const char *method = ref_method_names[__i__];
  g_autoptr (TestPicture) ramp = test_picture_new (GST_VIDEO_FORMAT_Y444_12LE, 3936 - 116, 1);

  /* From -4% to 105%. PQ has no code for less than that, and few within 2% of black. */
  for (int x = 0; x < ramp->width; x++)
    test_picture_set (
        ramp, x, 0, TEST_PIXEL (abs (116 + x - 256) < 70 ? 256 : 116 + x, 2048, 2048));
  FOR_EACH_BACKEND (backend)
  for (gsize i = 0; i < G_N_ELEMENTS (trips); i++) {
    g_autofree char *description =
        g_strdup_printf ("hdrmap method=%s %s method=%s target=sdr", method, trips[i], method);
    g_autoptr (TestPicture) back = test_convert (description, ramp, TEST_SDR, NULL);

    /* The HDR signal between is rounded too, and one of its codes is up to three of SDR's. */
    test_set_context ("%s", description);
    assert_near (test_picture_difference (ramp, back), 0, 2);
  }
}
GST_END_TEST

GST_START_TEST (test_desaturation_keeps_luminance_and_inside_colors)
{
  const TestCase clip = { .description = "hdrmap", TAG_HLG, "2:1:5:1" };
  const TestCase desaturate = { .description = "hdrmap gamut=desaturate", TAG_HLG, "2:1:5:1" };
  const RefSignal hlg = ref_signal (TAG_HLG), sdr = ref_signal (clip.out);
  const RefColor colors[] = { { { 0.5, 0.4, 0.3 } }, { { 0.5, 0, 0 } }, { { 0, 0.5, 0 } },
    { { 0, 0, 0.5 } }, { { 0, 0.5, 0.5 } } };
  g_autoptr (TestPicture) input =
      test_picture_new (GST_VIDEO_FORMAT_Y444_16LE, G_N_ELEMENTS (colors), 1);

  for (int x = 0; x < input->width; x++)
    test_picture_set (input, x, 0, ref_encode (&hlg, colors[x], 16));
  FOR_EACH_BACKEND (backend)
  {
    g_autoptr (TestPicture) clipped = test_case_convert (&clip, input, GST_VIDEO_FORMAT_ARGB64);
    g_autoptr (TestPicture) output =
        test_case_convert (&desaturate, input, GST_VIDEO_FORMAT_ARGB64);

    assert_pixel (test_picture_get (output, 0, 0), test_picture_get (clipped, 0, 0), 1);
    for (int x = 0; x < input->width; x++) {
      const double before = ref_luminance (ref_to_light (&hlg, colors[x], 1000)) / 203;
      const double after =
          ref_luminance (ref_displayed (&sdr, test_picture_get (output, x, 0), 16)) / 100;

      assert_near (after / before, 1, 0.002);
    }
  }
}
GST_END_TEST

static Suite *
standards_suite (void)
{
  Suite *suite = suite_create ("convert-standards");
  TCase *tests = tcase_create ("general");

  suite_add_tcase (suite, tests);
  tcase_add_test (tests, test_vectors);
  tcase_add_loop_test (tests, test_known_pixels, 0, G_N_ELEMENTS (known_pixels));
  tcase_add_test (tests, test_nominal_levels);
  tcase_add_test (tests, test_hlg_displays);
  tcase_add_test (tests, test_color_volume);
  tcase_add_loop_test (tests, test_grey_curves, 0, G_N_ELEMENTS (grey_curves));
  tcase_add_loop_test (tests, test_round_trips, 0, REF_SIMPLIFIED + 1);
  tcase_add_test (tests, test_desaturation_keeps_luminance_and_inside_colors);
  return suite;
}

GST_CHECK_MAIN (standards)
