/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Dither keeps a level's mean, and leaves alone what needs no rounding. */
#include "common/cases.h"

typedef struct {
  double mean;
  int spread;
} Levels;

static Levels
dithered (const char *description, int grey, const char *output_fields)
{
  g_autoptr (TestPicture) input =
      test_picture_new_flat (GST_VIDEO_FORMAT_Y444_12LE, 64, 64, TEST_PIXEL (grey, 2048, 2048));
  g_autoptr (TestPicture) output = test_convert (description, input, TEST_SDR, output_fields);
  int sum = 0, lowest = G_MAXINT, highest = 0;

  for (int i = 0; i < 64 * 64; i++) {
    sum += output->planes[0][i];
    lowest = MIN (lowest, output->planes[0][i]);
    highest = MAX (highest, output->planes[0][i]);
    assert_near (output->planes[1][i], 1 << (output->depth - 1), 0);
    assert_near (output->planes[2][i], 1 << (output->depth - 1), 0);
  }
  return (Levels){ sum / (64.0 * 64), highest - lowest };
}

GST_START_TEST (test_dither_keeps_the_mean)
{
  FOR_EACH_BACKEND (backend)
  {
    for (int grey = 256; grey <= 272; grey++) {
      const Levels levels = dithered ("hdrmap target=sdr", grey, "format=Y444");

      assert_near (levels.mean, grey / 16.0, 0.02);
      fail_unless_equals_int (levels.spread, grey % 16 != 0);
    }
    assert_near (dithered ("hdrmap target=sdr dither=none", 1605, "format=Y444").mean, 100, 0);
    assert_near (dithered ("hdrmap target=sdr", 1601, "format=Y444_10LE").mean, 400, 0);
    assert_near (
        dithered ("hdrmap target=sdr dither=ordered", 1601, "format=Y444_10LE").mean, 400.25, 0.02);
  }
}
GST_END_TEST

static Suite *
dither_suite (void)
{
  Suite *suite = suite_create ("convert-dither");
  TCase *tests = tcase_create ("general");

  suite_add_tcase (suite, tests);
  tcase_add_test (tests, test_dither_keeps_the_mean);
  return suite;
}

GST_CHECK_MAIN (dither)
