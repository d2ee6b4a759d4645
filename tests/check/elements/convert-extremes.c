/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Every conversion on every back end, at the places where approximations go wrong: along the grey
 * axis, and at the corners of the code cube. */
#include "common/cases.h"

static TestPixel
grey_pixel (const RefSignal *signal, int code, int depth)
{
  const int other = signal->is_rgb ? code : 1 << (depth - 1);

  return TEST_PIXEL (code, other, other);
}

/* Code 95 at 10 bits. */
static int
slog3_black (const RefSignal *signal, int depth)
{
  const RefCoding coding = ref_coding (signal, 0, 10);

  return ref_encode (signal, ref_grey ((95 - coding.zero) / coding.scale), depth).c[0];
}

static void
check_ramp (const TestCase *conversion, int depth)
{
  const RefConversion model =
      ref_conversion (conversion->description, conversion->in, conversion->out);
  const GstVideoFormat format = test_format_444 (&model.out, depth);
  const int black_in = model.is_slog3 ? slog3_black (&model.in, depth)
                                      : ref_encode (&model.in, ref_grey (0), depth).c[0];
  const TestPixel black_out = ref_encode (
      &model.out, ref_grey (ref_pq_inverse_eotf (model.black) + model.paint_black), depth);
  const gboolean is_tinted = ref_min (model.gains) != ref_max (model.gains);
  g_autoptr (TestPicture) ramp =
      test_picture_new (test_format_444 (&model.in, depth), 1 << depth, 1);

  for (int code = 0; code < ramp->width; code++)
    test_picture_set (ramp, code, 0, grey_pixel (&model.in, code, depth));
  g_autoptr (TestPicture) expected = test_case_expect (conversion, ramp, format);

  FOR_EACH_BACKEND (backend)
  {
    g_autoptr (TestPicture) output = test_case_convert (conversion, ramp, format);
    const guint16 *levels = output->planes[0];

    /* 12-bit full range has no code for S-Log3's black. */
    if (!model.is_slog3 || !model.in.is_full || depth == 10)
      assert_pixel (test_picture_get (output, black_in, 0), black_out, 0);
    for (int code = 0; code < ramp->width; code++) {
      if (!is_tinted)
        assert_pixel (
            test_picture_get (output, code, 0), grey_pixel (&model.out, levels[code], depth), 0);
      if (code > 0 && levels[code] < levels[code - 1])
        ck_abort_msg ("the ramp steps back from %d to %d at %d [%s]", levels[code - 1],
            levels[code], code, test_context ());
      if (abs (levels[code] - expected->planes[0][code]) > 1)
        ck_abort_msg ("grey %d gives %d, not %d [%s]", code, levels[code],
            expected->planes[0][code], test_context ());
    }
  }
}

GST_START_TEST (test_greys_are_neutral_and_monotonic)
{
  check_ramp (test_case (__i__), 10);
  check_ramp (test_case (__i__), 12);
}
GST_END_TEST

/* A wrap, an infinity or a NaN lands far from the model's result. */
GST_START_TEST (test_corners_do_not_wrap)
{
  static const int codes[] = { 0, 4, 64, 512, 940, 1019, 1023 };
  const int n = G_N_ELEMENTS (codes);
  const TestCase *conversion = test_case (__i__);
  const RefSignal in = ref_signal (conversion->in), out = ref_signal (conversion->out);
  g_autoptr (TestPicture) corners = test_picture_new (test_format_444 (&in, 10), n * n * n, 1);

  for (int x = 0; x < corners->width; x++)
    test_picture_set (corners, x, 0, TEST_PIXEL (codes[x % n], codes[x / n % n], codes[x / n / n]));
  g_autoptr (TestPicture) expected =
      test_case_expect (conversion, corners, test_format_444 (&out, 10));

  FOR_EACH_BACKEND (backend)
  {
    g_autoptr (TestPicture) output = test_case_convert (conversion, corners, expected->format);

    for (int x = 0; x < corners->width; x++) {
      test_set_context ("%s, %s to %s, (%d, %d, %d)", conversion->description, conversion->in,
          conversion->out, codes[x % n], codes[x / n % n], codes[x / n / n]);
      assert_pixel (test_picture_get (output, x, 0), test_picture_get (expected, x, 0), 3);
    }
  }
}
GST_END_TEST

/* The EETF divides by zero, or turns back, where the source's peak meets the target's. */
GST_START_TEST (test_source_peak_near_the_target_peak)
{
  for (int peak = 999; peak <= 1001; peak++) {
    TestCase conversion = { .in = TAG_PQ, .out = TAG_HLG };

    g_snprintf (conversion.description, sizeof conversion.description,
        "hdrtranscode limit=%s source-peak=%d", ref_limit_names[__i__], peak);
    check_ramp (&conversion, 10);
    check_ramp (&conversion, 12);
  }
}
GST_END_TEST

/* A gain divides by these colours' luma, or their light, which is almost zero. */
GST_START_TEST (test_colors_beside_black)
{
  static const struct {
    TestCase conversion;
    TestPixel in, out;
  } colors[] = {
    { { .description = "hdrmap method=bt2446a", TAG_SDR, TAG_HLG }, { { 54, 623, 573 } },
        { { 67, 522, 515 } } },
    { { .description =
              "hdrtranscode limit=yrgb source-peak=1000 peak=203 source-black=0.005 black=0.1",
          TAG_PQ,
          TAG_PQ },
        { { 41, 508, 528 } }, { { 88, 499, 560 } } },
  };
  g_autoptr (TestPicture) input =
      test_picture_new_flat (GST_VIDEO_FORMAT_Y444_10LE, 1, 1, colors[__i__].in);

  FOR_EACH_BACKEND (backend)
  {
    g_autoptr (TestPicture) output =
        test_case_convert (&colors[__i__].conversion, input, input->format);

    assert_pixel (test_picture_get (output, 0, 0), colors[__i__].out, 1);
  }
}
GST_END_TEST

static Suite *
extremes_suite (void)
{
  Suite *suite = suite_create ("convert-extremes");
  TCase *tests = tcase_create ("general");

  suite_add_tcase (suite, tests);
  tcase_add_loop_test (tests, test_greys_are_neutral_and_monotonic, 0, test_n_cases ());
  tcase_add_loop_test (tests, test_corners_do_not_wrap, 0, test_n_cases ());
  tcase_add_loop_test (tests, test_source_peak_near_the_target_peak, 0, REF_LIMIT_ICTCP + 1);
  tcase_add_loop_test (tests, test_colors_beside_black, 0, 2);
  return suite;
}

GST_CHECK_MAIN (extremes)
