/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The colour library's tone curves: their check values, and their shape over every setting. */
#include "color/bt2446.h"
#include "color/cmg.h"
#include "color/eetf.h"
#include "color/knee.h"
#include "color/transfer.h"
#include "common/cases.h"

#define N_STEPS 2000

GST_START_TEST (test_default_knee)
{
  const HdrKnee knee = hdr_knee_solve (0.95, 1.05, pow (1000 / 203.0, 1 / 2.4));

  assert_near (knee.start, 0.8671, 0.00005);
  assert_near (knee.bend, 4.538, 0.0005);
  assert_near (hdr_knee_solve (0.95, 1.05, 1.2).top, 1.75, 0);
}
GST_END_TEST

static void
check_knee (double white, double peak, double top)
{
  const HdrKnee knee = hdr_knee_solve (white, peak, top);
  double previous = -1;

  test_set_context ("white %g, peak %g, top %g", white, peak, top);
  fail_unless (knee.start > 0 && knee.start <= white + 1e-9, "starts at %g [%s]", knee.start,
      test_context ());
  assert_near (hdr_knee_apply (&knee, 1), white, 1e-6);
  assert_near (hdr_knee_apply (&knee, top), peak, 1e-6);
  assert_near (hdr_knee_apply (&knee, -0.02), -0.02, 0);
  for (int step = 0; step <= 100; step++) {
    const double v = top * step / 100, level = hdr_knee_apply (&knee, v);

    fail_unless (
        level >= previous && level <= v + 1e-12, "%g gives %g [%s]", v, level, test_context ());
    assert_near (hdr_knee_undo (&knee, level), white < peak ? v : fmin (v, peak), 1e-6);
    previous = level;
  }
}

GST_START_TEST (test_every_knee)
{
  static const double tops[] = { 1.75, 1.94, 3.46, 10 };

  for (int white = 80; white <= 100; white += 2)
    for (int peak = 100; peak <= 109; peak += 3)
      for (gsize i = 0; i < G_N_ELEMENTS (tops); i++)
        check_knee (white / 100.0, peak / 100.0, tops[i]);
}
GST_END_TEST

static double
eetf_on_light (const HdrEetf *eetf, double luminance)
{
  return hdr_pq_eotf (hdr_eetf_apply (eetf, hdr_pq_inverse_eotf (luminance)));
}

GST_START_TEST (test_eetf_values)
{
  const HdrEetf from_4000 = hdr_eetf_new (0, 4000, 0, 1000),
                from_10000 = hdr_eetf_new (0, 10000, 0, 1000);
  const HdrEetf lifted = hdr_eetf_new (0, 1000, 0.1, 203), wider = hdr_eetf_new (0, 600, 0, 1000);

  assert_near (hdr_pq_eotf (hdr_eetf_knee (&from_4000)), 499.4, 0.05);
  assert_near (eetf_on_light (&from_4000, 203), 203, 1e-6);
  assert_near (eetf_on_light (&from_4000, 1000), 814.61, 0.006);
  assert_near (eetf_on_light (&from_4000, 9000), 1000, 1e-6);
  assert_near (hdr_pq_eotf (hdr_eetf_knee (&from_10000)), 317.0, 0.05);
  assert_near (eetf_on_light (&from_10000, 2000), 892.74, 0.006);
  assert_near (eetf_on_light (&lifted, 0), 0.10, 0.006);
  assert_near (eetf_on_light (&lifted, 1), 1.61, 0.006);
  assert_near (eetf_on_light (&lifted, 1000), 203.33, 0.006);
  assert_near (eetf_on_light (&wider, 590), 590, 1e-6);
}
GST_END_TEST

GST_START_TEST (test_eetf_never_turns_back)
{
  static const double peaks[] = { 100, 203, 999, 1000, 1001, 4000, 10000 };
  const int n = G_N_ELEMENTS (peaks);

  for (int i = 0; i < 4 * n * n; i++) {
    const HdrEetf eetf = hdr_eetf_new (
        i & 1 ? 0.05 : 0, peaks[i / 4 % n], i & 2 ? (i & 4 ? 10 : 0.1) : 0, peaks[i / 4 / n]);
    double previous = hdr_eetf_apply (&eetf, 0);

    assert_near (previous, eetf.black, 1e-9);
    for (int step = 1; step <= 200; step++) {
      const double level = hdr_eetf_apply (&eetf, step / 200.0);

      fail_unless (level >= previous - 1e-12, "setting %d at step %d", i, step);
      previous = level;
    }
  }
}
GST_END_TEST

GST_START_TEST (test_bt2446_values)
{
  assert_near (hdr_bt2446a_down (0), 0, 0);
  assert_near (hdr_bt2446a_down (pow (0.026, 1 / 2.4)), 0.3346, 0.00006);
  assert_near (hdr_bt2446a_down (pow (0.203, 1 / 2.4)), 0.6869, 0.00006);
  assert_near (hdr_bt2446a_down (1), 1, 1e-12);
  assert_near (1000 * pow (hdr_bt2446a_up (0.25), 2.4), 11.63, 0.006);
  assert_near (1000 * pow (hdr_bt2446a_up (1), 2.4), 999.52, 0.006);
  assert_near (hdr_bt2446c_down (26), 21.789, 0.0006);
  assert_near (hdr_bt2446c_down (203), 90.652, 0.0006);
  assert_near (hdr_bt2446c_down (1000), 118.377, 0.0006);
  for (int luminance = 0; luminance < 2000; luminance += 7)
    assert_near (hdr_bt2446c_up (hdr_bt2446c_down (luminance)), luminance, 1e-6);
}
GST_END_TEST

/* BT.2408 Tables A8-1 and A8-2. */
GST_START_TEST (test_cmg_points)
{
  static const double points[][2] = { { 0, 0 }, { 0.40, 0.40 }, { 0.75, 0.90 }, { 0.79, 1 } };

  for (gsize i = 0; i < G_N_ELEMENTS (points); i++) {
    assert_near (hdr_cmg_sdr_from_hlg (points[i][0]), points[i][1], 1e-12);
    assert_near (hdr_cmg_hlg_from_sdr (points[i][1]), points[i][0], 1e-12);
  }
  assert_near (hdr_cmg_sdr_from_hlg (1), 1.09, 1e-12);
  assert_near (hdr_cmg_sdr_from_hlg (1.2), 1.09, 1e-12);
  assert_near (hdr_cmg_hlg_from_sdr (1.09), 0.825, 1e-12);
  for (int percent = 0; percent <= 90; percent++)
    assert_near (
        hdr_cmg_sdr_from_hlg (hdr_cmg_hlg_from_sdr (percent / 100.0)), percent / 100.0, 1e-9);
}
GST_END_TEST

GST_START_TEST (test_cmg_is_monotonic_and_smooth)
{
  double (*const curve) (double) = __i__ ? hdr_cmg_hlg_from_sdr : hdr_cmg_sdr_from_hlg;
  const double step = (__i__ ? HDR_SIGNAL_MAX : 1.0) / N_STEPS;

  for (int i = 1; i < N_STEPS; i++) {
    const double slope_before = (curve (i * step) - curve ((i - 1) * step)) / step;
    const double slope_after = (curve ((i + 1) * step) - curve (i * step)) / step;

    fail_unless (slope_after >= 0, "falls at %g", i * step);
    assert_near (slope_after, slope_before, 0.2);
  }
}
GST_END_TEST

static Suite *
curves_suite (void)
{
  Suite *suite = suite_create ("color-tone-curves");
  TCase *tests = tcase_create ("general");

  suite_add_tcase (suite, tests);
  tcase_add_test (tests, test_default_knee);
  tcase_add_test (tests, test_every_knee);
  tcase_add_test (tests, test_eetf_values);
  tcase_add_test (tests, test_eetf_never_turns_back);
  tcase_add_test (tests, test_bt2446_values);
  tcase_add_test (tests, test_cmg_points);
  tcase_add_loop_test (tests, test_cmg_is_monotonic_and_smooth, 0, 2);
  return suite;
}

GST_CHECK_MAIN (curves)
