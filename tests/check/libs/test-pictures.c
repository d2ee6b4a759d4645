/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The tests' own reading of each pixel format, compared with GStreamer's. */
#include "common/run.h"

GST_START_TEST (test_layout_is_gstreamers)
{
  enum {
    WIDTH = 12,
    HEIGHT = 4
  };
  g_autoptr (TestPicture) picture = test_picture_new_random (test_formats[__i__], WIDTH, HEIGHT, 1);
  g_autoptr (TestRun) run = test_run_new ("identity", NULL);
  g_autoptr (TestPicture) copy = test_run_convert (run, picture, NULL);
  GstVideoInfo info;
  GstVideoFrame frame;

  test_set_context ("%s", gst_video_format_to_string (picture->format));
  fail_unless_equals_int (test_picture_difference (picture, copy), 0);
  fail_unless (gst_video_info_from_caps (&info, run->caps));
  fail_unless (gst_video_frame_map (&frame, &info, run->buffer, GST_MAP_READ));
  for (int y = 0; y < HEIGHT; y++) {
    guint16 line[4 * WIDTH];

    info.finfo->unpack_func (info.finfo, 0, line, frame.data, frame.info.stride, 0, y, WIDTH);
    for (int x = 0; x < WIDTH; x++)
      for (int c = 0; c < picture->n_components; c++) {
        const int i = 4 * x + (c + 1) % 4; /* alpha comes first */
        const int code =
            picture->depth == 8 ? ((guint8 *) line)[i] : line[i] >> (16 - picture->depth);

        fail_unless (code == test_picture_get (picture, x, y).c[c], "%s", test_context ());
      }
  }
  gst_video_frame_unmap (&frame);
}
GST_END_TEST

static Suite *
pictures_suite (void)
{
  Suite *suite = suite_create ("test-pictures");
  TCase *tests = tcase_create ("general");

  suite_add_tcase (suite, tests);
  tcase_add_loop_test (tests, test_layout_is_gstreamers, 0, test_n_formats);
  return suite;
}

GST_CHECK_MAIN (pictures)
