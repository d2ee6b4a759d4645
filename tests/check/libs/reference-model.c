/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The tests' reference model, checked against worked values. */
#include "common/cases.h"

typedef struct {
  const char *description, *in, *out;
  double tolerance;
  /* In and out: cd/m2 for PQ, and the signal for SDR. The list ends at an output of 0. */
  double greys[8][2];
} GreyCheck;

static const GreyCheck grey_checks[] = {
  { "hdrmap method=bt2446a", "bt2100-pq", "bt2020-10", 0.00006,
      { { 1, 0.0985 }, { 10, 0.2362 }, { 26, 0.3346 }, { 100, 0.5387 }, { 203, 0.6869 },
          { 400, 0.8328 }, { 1000, 1 } } },
  { "hdrmap method=bt2446a", "bt2020-10", "bt2100-pq", 0.006,
      { { 0.1, 1.10 }, { 0.25, 11.63 }, { 0.5, 76.28 }, { 0.75, 278.98 }, { 0.9, 592.35 },
          { 1, 999.52 } } },
  { "hdrmap method=bt2446c", "bt2100-pq", "bt2020-10", 0.00006,
      { { 10, 0.3559 }, { 26, 0.5300 }, { 100, 0.8790 }, { 203, 0.9599 }, { 400, 1.0134 },
          { 1000, 1.0728 } } },
  { "hdrmap method=bt2446c", "bt2020-10", "bt2100-pq", 0.15,
      { { 0.3559, 10 }, { 0.5300, 26 }, { 0.8790, 100 }, { 0.9599, 203 } } },
  { "hdrmap", "bt2100-pq", "bt709", 0.00006,
      { { 144.17, 0.8671 }, { 203, 0.95 }, { 1000, 1.05 } } },
  { "hdrtranscode limit=rgb source-peak=4000", "bt2100-pq", "bt2100-pq", 0.006,
      { { 203, 203 }, { 600, 590.71 }, { 1000, 814.61 }, { 2000, 974.94 }, { 4000, 1000 } } },
  { "hdrtranscode limit=ictcp", "bt2100-pq", "bt2100-pq", 0.006,
      { { 600, 537.75 }, { 1000, 713.33 }, { 2000, 892.74 }, { 4000, 979.80 } } },
  { "hdrtranscode limit=max-rgb source-peak=1000 peak=203 black=0.1", "bt2100-pq", "bt2100-pq",
      0.006, { { 0, 0.10 }, { 1, 1.61 }, { 100, 100.05 }, { 203, 159.49 }, { 1000, 203.33 } } },
};

GST_START_TEST (test_greys)
{
  const GreyCheck *check = &grey_checks[__i__];
  const RefConversion conversion = ref_conversion (check->description, check->in, check->out);

  for (int i = 0; check->greys[i][1] > 0; i++) {
    const double in = check->greys[i][0];
    const RefColor rgb =
        ref_grey (conversion.in.transfer == REF_PQ ? ref_pq_inverse_eotf (in) : in);
    const double out = ref_convert_rgb (&conversion, rgb).v[1];

    assert_near (conversion.out.transfer == REF_PQ ? ref_pq_eotf (out) : out, check->greys[i][1],
        check->tolerance);
  }
}
GST_END_TEST

GST_START_TEST (test_vectors)
{
  g_autoptr (GArray) vectors = ref_read_vectors ();

  for (guint i = 0; i < vectors->len; i++) {
    const RefVector *vector = &g_array_index (vectors, RefVector, i);
    const RefConversion conversion = ref_conversion (vector->description, vector->in, vector->out);
    /* The worked values leave no room for rounding under the ceiling. */
    const RefColor rgb =
        ref_convert_rgb (&conversion, ref_decode (&conversion.in, vector->input, 10));

    test_set_context ("row %u, %s", i + 2, vector->description);
    assert_pixel (ref_encode (&conversion.out, rgb, 10), vector->output, 0);
  }
}
GST_END_TEST

/* BT.2124's worked example. */
GST_START_TEST (test_ictcp)
{
  const RefSignal pq = ref_signal ("1:1:14:7");
  const RefColor light = ref_displayed (&pq, TEST_PIXEL (296, 201, 582), 10);
  const RefColor ictcp = ref_to_ictcp (light, REF_PQ);
  const RefColor brighter = REF_COLOR (ictcp.v[0] + 1.0 / 720, ictcp.v[1], ictcp.v[2]);

  assert_near (light.v[2], 181.318, 0.001);
  assert_near (ictcp.v[0], 0.355721, 1e-6);
  assert_near (ictcp.v[1] / 2, 0.134647, 1e-6);
  assert_near (ictcp.v[2], -0.161395, 1e-6);
  assert_near (ref_delta_e (light, ref_from_ictcp (brighter, REF_PQ)), 1, 1e-6);
}
GST_END_TEST

static Suite *
reference_suite (void)
{
  Suite *suite = suite_create ("reference-model");
  TCase *tests = tcase_create ("general");

  suite_add_tcase (suite, tests);
  tcase_add_loop_test (tests, test_greys, 0, G_N_ELEMENTS (grey_checks));
  tcase_add_test (tests, test_vectors);
  tcase_add_test (tests, test_ictcp);
  return suite;
}

GST_CHECK_MAIN (reference)
