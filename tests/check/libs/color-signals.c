/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The colour library's transfer functions, matrices and codes, against published figures. */
#include "color/colorimetry.h"
#include "common/cases.h"

static void
assert_matrix (HdrMatrix actual, HdrMatrix expected, double tolerance)
{
  for (int row = 0; row < 3; row++)
    for (int column = 0; column < 3; column++)
      assert_near (actual.m[row][column], expected.m[row][column], tolerance);
}

GST_START_TEST (test_pq)
{
  assert_near (hdr_pq_eotf (0), 0, 0);
  assert_near (hdr_pq_eotf (1), 10000, 1e-6);
  assert_near (hdr_pq_eotf (1.25), 10000, 1e-6);
  assert_near (hdr_pq_inverse_eotf (20000), 1, 1e-12);
  assert_near (hdr_pq_inverse_eotf (100), 0.508078, 1e-6);
  assert_near (hdr_pq_inverse_eotf (1000), 0.751827, 1e-6);
  /* The reference OOTF takes all of the scene's range to all of the display's. */
  assert_near (100 * pow (hdr_pq_camera_curve (1), 2.4), 10000, 0.1);
}
GST_END_TEST

GST_START_TEST (test_hlg)
{
  assert_near (hdr_hlg_oetf (1.0 / 12), 0.5, 1e-12);
  assert_near (hdr_hlg_oetf (1), 1, 1e-7);
  assert_near (hdr_hlg_grey_luminance (0.75, 1000), 203.15, 0.005);
  assert_near (hdr_hlg_grey_luminance ((1019 - 64) / 876.0, 1000), 1811, 0.5);
  assert_near (hdr_hlg_grey_signal (343.5, 2000), 0.75, 0.0005);
}
GST_END_TEST

GST_START_TEST (test_hlg_displays)
{
  const double lift = hdr_hlg_black_lift (1000, 0.005, 1.2);

  assert_near (hdr_hlg_gamma (400, 5), 1.03, 0.005);
  assert_near (hdr_hlg_gamma (2000, 5), 1.33, 0.005);
  assert_near (hdr_hlg_gamma (4000, 5), 1.2 * 1.111 * 1.111, 1e-12);
  assert_near (hdr_hlg_gamma (250, 5), 1.2 / 1.111 / 1.111, 1e-12);
  assert_near (hdr_hlg_gamma (1000, 20), 1.2 * 0.98 * 0.98, 1e-12);
  assert_near (hdr_hlg_grey_luminance (lift, 1000), 0.005, 1e-12);
}
GST_END_TEST

static const struct {
  double (*decode) (double), (*encode) (double), (*model) (double);
  double top;
} curves[] = {
  { hdr_pq_eotf, hdr_pq_inverse_eotf, ref_pq_eotf, 1 },
  { hdr_hlg_inverse_oetf, hdr_hlg_oetf, ref_hlg_inverse_oetf, HDR_SIGNAL_MAX },
  { hdr_pq_camera_curve, hdr_pq_inverse_camera_curve, NULL, 1 },
};

GST_START_TEST (test_curves_rise_mirror_and_invert)
{
  double previous = 0;

  for (int step = 1; step <= 10000; step++) {
    const double x = curves[__i__].top * step / 10000, y = curves[__i__].decode (x);

    fail_unless (y > previous, "no rise at %g", x);
    assert_near (curves[__i__].decode (-x), -y, 0);
    assert_near (curves[__i__].encode (y), x, 1e-9);
    assert_near (curves[__i__].encode (-y), -x, 1e-9);
    if (curves[__i__].model)
      assert_near (y / curves[__i__].model (x), 1, 1e-12);
    previous = y;
  }
}
GST_END_TEST

/* Against the matrices as they are usually printed, to four places. */
GST_START_TEST (test_primaries)
{
  const HdrMatrix widen = { { { 0.6274, 0.3293, 0.0433 }, { 0.0691, 0.9195, 0.0114 },
      { 0.0164, 0.0880, 0.8956 } } };
  const HdrMatrix narrow = { { { 1.6605, -0.5876, -0.0728 }, { -0.1246, 1.1329, -0.0083 },
      { -0.0182, -0.1006, 1.1187 } } };
  const HdrMatrix xyz = { { { 0.6370, 0.1446, 0.1689 }, { 0.2627, 0.6780, 0.0593 },
      { 0, 0.0281, 1.0610 } } };
  const HdrMatrix from_p3 = hdr_primaries_convert (&hdr_primaries_p3, &hdr_primaries_bt2020);
  double white[3] = { 1, 1, 1 };

  assert_matrix (
      hdr_primaries_convert (&hdr_primaries_bt709, &hdr_primaries_bt2020), widen, 0.00005);
  assert_matrix (
      hdr_primaries_convert (&hdr_primaries_bt2020, &hdr_primaries_bt709), narrow, 0.00005);
  assert_matrix (hdr_primaries_to_xyz (&hdr_primaries_bt2020, hdr_white_d65), xyz, 0.00005);
  assert_matrix (hdr_primaries_convert (&hdr_primaries_p3, &hdr_primaries_p3),
      hdr_matrix_diagonal (1, 1, 1), 0);
  hdr_matrix_apply (&from_p3, white);
  for (int c = 0; c < 3; c++)
    assert_near (white[c], 1, 1e-14);
}
GST_END_TEST

GST_START_TEST (test_unusable_primaries)
{
  const HdrPrimaries unusable[] = {
    { { 0.1, 0.1 }, { 0.3, 0.3 }, { 0.5, 0.5 } },       /* a line */
    { { 0.64, 0.33 }, { 0.30, 0.60 }, { 0.40, 0.35 } }, /* white lies outside */
    { { NAN, 0.33 }, { 0.30, 0.60 }, { 0.15, 0.06 } },
    { { 64, 33 }, { 30, 60 }, { 15, 6 } },
  };
  const HdrPrimaries camera = { { 0.73, 0.28 }, { 0.14, 0.855 }, { 0.10, -0.05 } };

  for (gsize i = 0; i < G_N_ELEMENTS (unusable); i++)
    fail_if (hdr_primaries_are_usable (&unusable[i]), "set %zu", i);
  fail_unless (hdr_primaries_are_usable (&camera));
}
GST_END_TEST

GST_START_TEST (test_matrices)
{
  const HdrMatrix shear = { { { 1, 2, 0 }, { 0, 1, 3 }, { 0, 0, 2 } } };
  const HdrMatrix both = hdr_matrix_then (shear, hdr_matrix_diagonal (10, 1, 1));
  const HdrMatrix undone = hdr_matrix_then (both, hdr_matrix_invert (both));
  double vector[3] = { 1, 1, 1 };

  hdr_matrix_apply (&both, vector);
  assert_near (vector[0], 30, 0);
  assert_near (hdr_matrix_determinant (both), 20, 0);
  assert_matrix (undone, hdr_matrix_diagonal (1, 1, 1), 1e-14);
  fail_unless (hdr_matrix_is_scalar (&undone));
  fail_if (hdr_matrix_is_scalar (&shear));
}
GST_END_TEST

/* 100% red in each of the Y'CbCr matrices. */
GST_START_TEST (test_ycbcr)
{
  static const struct {
    HdrEncoding encoding;
    TestPixel red;
  } rows[] = { { HDR_ENCODING_BT601, { { 326, 361, 960 } } },
    { HDR_ENCODING_BT709, { { 250, 409, 960 } } }, { HDR_ENCODING_BT2020, { { 294, 387, 960 } } } };

  for (gsize i = 0; i < G_N_ELEMENTS (rows); i++) {
    const HdrMatrix matrix = hdr_ycbcr_from_rgb (rows[i].encoding);
    double color[3] = { 1, 0, 0 };

    hdr_matrix_apply (&matrix, color);
    for (int c = 0; c < 3; c++) {
      const HdrQuantization coding = hdr_quantization (10, HDR_RANGE_NARROW, c > 0);

      fail_unless_equals_int (hdr_quantize (&coding, color[c]), rows[i].red.c[c]);
    }
  }
}
GST_END_TEST

/* BT.2100 Table 9. */
GST_START_TEST (test_codes)
{
  static const struct {
    int depth;
    HdrRange range;
    bool is_chroma;
    int lowest, low, zero, high, highest;
  } rows[] = {
    { 10, HDR_RANGE_NARROW, false, 4, 64, 64, 940, 1019 },
    { 10, HDR_RANGE_NARROW, true, 4, 64, 512, 960, 1019 },
    { 12, HDR_RANGE_NARROW, false, 16, 256, 256, 3760, 4079 },
    { 12, HDR_RANGE_NARROW, true, 16, 256, 2048, 3840, 4079 },
    { 10, HDR_RANGE_FULL, false, 0, 0, 0, 1023, 1023 },
    { 10, HDR_RANGE_FULL, true, 0, 1, 512, 1023, 1023 },
    { 12, HDR_RANGE_FULL, true, 0, 1, 2048, 4095, 4095 },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (rows); i++) {
    const HdrQuantization coding =
        hdr_quantization (rows[i].depth, rows[i].range, rows[i].is_chroma);
    const double low = rows[i].is_chroma ? -0.5 : 0;

    fail_unless_equals_int (hdr_quantize (&coding, -1e30), rows[i].lowest);
    fail_unless_equals_int (hdr_quantize (&coding, low), rows[i].low);
    fail_unless_equals_int (hdr_quantize (&coding, 0), rows[i].zero);
    fail_unless_equals_int (hdr_quantize (&coding, low + 1), rows[i].high);
    fail_unless_equals_int (hdr_quantize (&coding, 1e30), rows[i].highest);
    for (int code = rows[i].lowest; code <= rows[i].highest; code++)
      fail_unless_equals_int (hdr_quantize (&coding, hdr_dequantize (&coding, code)), code);
  }
}
GST_END_TEST

static Suite *
signals_suite (void)
{
  Suite *suite = suite_create ("color-signals");
  TCase *tests = tcase_create ("general");

  suite_add_tcase (suite, tests);
  tcase_add_test (tests, test_pq);
  tcase_add_test (tests, test_hlg);
  tcase_add_test (tests, test_hlg_displays);
  tcase_add_loop_test (tests, test_curves_rise_mirror_and_invert, 0, G_N_ELEMENTS (curves));
  tcase_add_test (tests, test_primaries);
  tcase_add_test (tests, test_unusable_primaries);
  tcase_add_test (tests, test_matrices);
  tcase_add_test (tests, test_ycbcr);
  tcase_add_test (tests, test_codes);
  return suite;
}

GST_CHECK_MAIN (signals)
