/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The half-float conversions, on every half and between every two. */
#include <gst/check/gstcheck.h>
#include <math.h>

#include "hdr/stills/exr/half.h"

/* IEEE 754's definition, for a finite half that is not negative. */
static float
value_of (int half)
{
  return half < 0x400 ? ldexpf (half, -24) : ldexpf (0x400 + (half & 0x3ff), (half >> 10) - 25);
}

GST_START_TEST (test_every_half)
{
  for (int half = 0; half < 0x7c00; half++) {
    const float value = value_of (half);

    if (hdr_float_from_half (half) != value || hdr_float_from_half (half | 0x8000) != -value ||
        hdr_half_from_float (value) != half || hdr_half_from_float (-value) != (half | 0x8000))
      ck_abort_msg ("half %04x", half);
  }
}
GST_END_TEST

GST_START_TEST (test_rounds_to_nearest_even)
{
  for (int half = 0; half < 0x7bff; half++) {
    const float middle = (value_of (half) + value_of (half + 1)) / 2;

    if (hdr_half_from_float (nextafterf (middle, 0)) != half ||
        hdr_half_from_float (middle) != half + half % 2 ||
        hdr_half_from_float (nextafterf (middle, INFINITY)) != half + 1)
      ck_abort_msg ("after half %04x", half);
  }
}
GST_END_TEST

GST_START_TEST (test_beyond_the_finite_halves)
{
  fail_unless (hdr_float_from_half (0x7c00) == INFINITY);
  fail_unless (hdr_float_from_half (0xfc00) == -INFINITY);
  fail_unless (isnan (hdr_float_from_half (0x7e00)));
  fail_unless_equals_int (hdr_half_from_float (1e9f), 0x7bff);
  fail_unless_equals_int (hdr_half_from_float (-INFINITY), 0xfbff);
}
GST_END_TEST

static Suite *
half_suite (void)
{
  Suite *suite = suite_create ("half-floats");
  TCase *tests = tcase_create ("general");

  suite_add_tcase (suite, tests);
  tcase_add_test (tests, test_every_half);
  tcase_add_test (tests, test_rounds_to_nearest_even);
  tcase_add_test (tests, test_beyond_the_finite_halves);
  return suite;
}

GST_CHECK_MAIN (half)
