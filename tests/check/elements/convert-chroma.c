/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Subsampled chroma: where it lies, when it is filtered, and how fields are kept apart. */
#include "common/cases.h"

#define SIZE 80 /* more than two slices */
#define I420 GST_VIDEO_FORMAT_I420_12LE
#define I422 GST_VIDEO_FORMAT_I422_12LE
#define Y444 GST_VIDEO_FORMAT_Y444_12LE

/* Where the first chroma sample lies, in luma samples. */
typedef struct {
  double x, y;
} Site;

static Site
site_of (GstVideoFormat format, const char *name)
{
  const GstVideoFormatInfo *info = gst_video_format_get_info (format);
  const GstVideoChromaSite flags = name ? gst_video_chroma_site_from_string (name) : 0;

  fail_unless (flags || !info->w_sub[1], "subsampled chroma has no site [%s]", test_context ());
  return (Site){ info->w_sub[1] && !(flags & GST_VIDEO_CHROMA_SITE_H_COSITED) ? 0.5 : 0,
    info->h_sub[1] && !(flags & GST_VIDEO_CHROMA_SITE_V_COSITED) ? 0.5 : 0 };
}

/* A soft edge at the picture's middle: Cb rises to the right, and Cr downwards. Interpolation keeps
 * its straight part exactly, so any shift shows there, as 16 codes a pixel. */
static double
edge (double position)
{
  return 2048 + 16 * CLAMP (position - SIZE / 2.0, -24, 24);
}

static TestPicture *
make_edges (GstVideoFormat format, Site site)
{
  TestPicture *picture = test_picture_new_flat (format, SIZE, SIZE, TEST_PIXEL (2000));
  const int x_step = SIZE / picture->plane_width[1], y_step = SIZE / picture->plane_height[1];

  for (int y = 0; y < SIZE; y += y_step)
    for (int x = 0; x < SIZE; x += x_step)
      test_picture_set (
          picture, x, y, TEST_PIXEL (2000, (int) edge (x + site.x), (int) edge (y + site.y)));
  return picture;
}

/* The model's conversion of the edges as they truly are at each output sample's place. */
static void
assert_edges (const TestPicture *output, Site site, const char *out)
{
  const RefConversion model = ref_conversion ("hdrtranscode", TAG_HLG, out);
  const int x_step = SIZE / output->plane_width[1], y_step = SIZE / output->plane_height[1];

  for (int y = 22; y < SIZE - 22; y += y_step)
    for (int x = 22; x < SIZE - 22; x += x_step) {
      TestPixel expected = ref_convert (
          &model, TEST_PIXEL (2000, (int) edge (x + site.x), (int) edge (y + site.y)), 12, 12);

      expected.c[0] =
          ref_convert (&model, TEST_PIXEL (2000, (int) edge (x), (int) edge (y)), 12, 12).c[0];
      assert_pixel (test_picture_get (output, x, y), expected, 1);
    }
}

static const char *const sites[] = { "mpeg2", "cosited", "dv", "jpeg" };
static const GstVideoFormat samplings[] = { I420, I422, Y444 };

static void
check_edges (GstVideoFormat in, const char *in_site, GstVideoFormat out, const char *out_site,
    const char *tag)
{
  g_autofree char *fields = g_strconcat (TEST_HLG ",chroma-site=", in_site, NULL);
  g_autofree char *output_fields =
      g_strdup_printf ("format=%s,colorimetry=%s%s%s", gst_video_format_to_string (out), tag,
          out_site ? ",chroma-site=" : "", out_site ? out_site : "");
  g_autoptr (TestPicture) input = make_edges (in, site_of (in, in_site));

  test_set_context ("%s %s to %s", gst_video_format_to_string (in), in_site, output_fields);
  FOR_EACH_BACKEND (backend)
  {
    g_autoptr (TestRun) run = test_run_new ("hdrtranscode", output_fields);
    g_autoptr (TestPicture) output = test_run_convert (run, input, fields);
    const char *stated = test_run_caps_field (run, "chroma-site");

    if (in == out && in != Y444 && !out_site)
      fail_unless_equals_string (stated, in_site);
    assert_edges (output, site_of (out, stated), tag);
  }
}

GST_START_TEST (test_edges_stay_put)
{
  for (int i = 0; i < 9; i++) {
    check_edges (samplings[i / 3], sites[__i__], samplings[i % 3], NULL, TAG_PQ);
    check_edges (samplings[i / 3], sites[__i__], samplings[i % 3], NULL, TAG_HLG);
  }
}
GST_END_TEST

GST_START_TEST (test_siting_that_downstream_asks_for)
{
  for (gsize i = 0; i < G_N_ELEMENTS (sites); i++) {
    check_edges (I420, sites[__i__], I420, sites[i], TAG_PQ);
    check_edges (I420, sites[__i__], I420, sites[i], TAG_HLG);
    check_edges (I422, sites[__i__], I422, sites[i], TAG_HLG);
  }
}
GST_END_TEST

/* BT.2100's top left for HDR, and MPEG-2's left for SDR. */
GST_START_TEST (test_default_siting)
{
  const char *description = __i__ ? "hdrmap target=sdr" : "hdrmap target=hlg";
  const char *fields = __i__ ? TEST_SDR : TEST_HLG;
  const Site site = { 0, __i__ ? 0.5 : 0 };
  g_autoptr (TestPicture) input = make_edges (I420, site);
  g_autoptr (TestPicture) output = test_convert (description, input, fields, "format=Y444_12LE");
  g_autoptr (TestRun) run = test_run_new ("hdrmap", NULL);
  g_autoptr (TestPicture) mapped = test_run_convert (run, input, fields);
  const Site stated = site_of (mapped->format, test_run_caps_field (run, "chroma-site"));

  assert_edges (output, (Site){ 0, 0 }, TAG_HLG);
  fail_unless (stated.x == site.x && stated.y == site.y);
}
GST_END_TEST

/* So a chain of conversions does not soften colour. */
GST_START_TEST (test_422_is_not_filtered)
{
  static const GstVideoFormat formats[] = { GST_VIDEO_FORMAT_I422_10LE, GST_VIDEO_FORMAT_v210,
    GST_VIDEO_FORMAT_UYVP, GST_VIDEO_FORMAT_Y210 };
  const TestCase conversion = { .description = "hdrtranscode", TAG_HLG, TAG_PQ };
  const RefConversion model = ref_conversion (conversion.description, TAG_HLG, TAG_PQ);
  g_autoptr (TestPicture) input = test_picture_new_random (formats[__i__], 1400, 2, 6);

  /* Colours in the gamut, and even chroma, whose means are whole codes. */
  for (int c = 0; c < 3; c++)
    for (int i = 0; i < 2 * input->plane_width[c]; i++)
      input->planes[c][i] = 384 + input->planes[c][i] / 8 * 2;
  FOR_EACH_BACKEND (backend)
  {
    g_autoptr (TestPicture) output = test_case_convert (&conversion, input, input->format);

    for (int x = 0; x < input->width; x += 2) {
      const TestPixel left = test_picture_get (input, x, 1),
                      right = test_picture_get (input, MIN (x + 2, input->width - 1), 1);
      const TestPixel between = TEST_PIXEL (test_picture_get (input, x + 1, 1).c[0],
          (left.c[1] + right.c[1]) / 2, (left.c[2] + right.c[2]) / 2);

      assert_pixel (test_picture_get (output, x, 1), ref_convert (&model, left, 10, 10), 1);
      assert_near (
          test_picture_get (output, x + 1, 1).c[0], ref_convert (&model, between, 10, 10).c[0], 1);
    }
  }
}
GST_END_TEST

/* Stripes a pixel wide would alias into a flat tint if samples were only dropped. */
GST_START_TEST (test_chroma_is_filtered_before_subsampling)
{
  static const GstVideoFormat pairs[][2] = { { Y444, I422 }, { Y444, I420 }, { I422, I420 } };
  const GstVideoFormat in = pairs[__i__][0], out = pairs[__i__][1];
  const TestCase conversion = { .description = "hdrmap target=hlg", TAG_HLG, TAG_HLG };
  g_autoptr (TestPicture) input = test_picture_new (in, 1400, SIZE);

  for (int y = 0; y < input->height; y++)
    for (int x = 0; x < input->width; x++)
      test_picture_set (input, x, y,
          TEST_PIXEL (2000,
              in != Y444  ? 2048
                  : x & 1 ? 1748
                          : 2348,
              out != I420 ? 2048
                  : y & 1 ? 1748
                          : 2348));
  FOR_EACH_BACKEND (backend)
  {
    g_autoptr (TestPicture) output = test_case_convert (&conversion, input, out);

    for (int y = 2; y < input->height - 2; y += 2)
      for (int x = 2; x < input->width - 2; x += 2)
        assert_pixel (test_picture_get (output, x, y), TEST_PIXEL (2000, 2048, 2048), 0);
  }
}
GST_END_TEST

static const TestPixel field_colors[2] = { { { 1500, 1700, 2900 } }, { { 2200, 2500, 1600 } } };

/* In interlaced 4:2:0, chroma rows too alternate between the fields. */
static TestPicture *
make_fields (GstVideoFormat format, int height, const TestPixel colors[2])
{
  TestPicture *picture = test_picture_new (format, 8, height);

  for (int c = 0; c < 3; c++)
    for (int y = 0; y < picture->plane_height[c]; y++)
      for (int x = 0; x < picture->plane_width[c]; x++)
        *test_picture_sample (picture, c, x, y) = colors[y & 1].c[c];
  return picture;
}

static int
field_error (GstVideoFormat in, GstVideoFormat out, int height, const char *fields,
    GstVideoBufferFlags flags)
{
  const RefConversion model = ref_conversion ("hdrtranscode", TAG_HLG, TAG_PQ);
  const TestPixel results[2] = { ref_convert (&model, field_colors[0], 12, 12),
    ref_convert (&model, field_colors[1], 12, 12) };
  g_autofree char *output_fields = g_strconcat ("format=", gst_video_format_to_string (out), NULL);
  g_autoptr (TestPicture) input = make_fields (in, height, field_colors);
  g_autoptr (TestPicture) expected = make_fields (out, height, results);
  g_autoptr (GstCaps) caps = test_picture_caps (input, fields);
  g_autoptr (TestRun) run = test_run_new ("hdrtranscode", output_fields);
  GstBuffer *buffer = test_picture_to_buffer (input);

  test_set_context (
      "%s to %s, %d rows, %s", gst_video_format_to_string (in), output_fields, height, fields);
  GST_BUFFER_FLAG_SET (buffer, flags);
  g_autoptr (TestPicture) output = test_run_push_buffer (run, buffer, caps);
  fail_unless (output != NULL, "no output [%s]", test_context ());
  fail_unless (GST_BUFFER_FLAG_IS_SET (run->buffer, flags));
  fail_unless_equals_string (test_run_caps_field (run, "interlace-mode"),
      gst_structure_get_string (gst_caps_get_structure (caps, 0), "interlace-mode"));
  return test_picture_difference (output, expected);
}

GST_START_TEST (test_fields_do_not_mix)
{
  static const int heights[] = { 4, 8, SIZE };
  const GstVideoFormat in = samplings[__i__ / 3], out = samplings[__i__ % 3];

  FOR_EACH_BACKEND (backend)
  for (gsize i = 0; i < G_N_ELEMENTS (heights); i++) {
    assert_near (field_error (in, out, heights[i], TEST_HLG ",interlace-mode=interleaved",
                     GST_VIDEO_BUFFER_FLAG_TFF),
        0, 1);
    assert_near (field_error (in, out, heights[i], TEST_HLG ",interlace-mode=mixed",
                     GST_VIDEO_BUFFER_FLAG_INTERLACED),
        0, 1);
  }
}
GST_END_TEST

GST_START_TEST (test_unflagged_frames_of_a_mixed_stream_are_progressive)
{
  g_autoptr (TestPicture) input = test_picture_new_random (I420, 16, 16, 7);
  g_autoptr (TestPicture) mixed =
      test_convert ("hdrtranscode", input, TEST_HLG ",interlace-mode=mixed", NULL);
  g_autoptr (TestPicture) progressive = test_convert ("hdrtranscode", input, TEST_HLG, NULL);

  fail_unless_equals_int (test_picture_difference (mixed, progressive), 0);
}
GST_END_TEST

/* MPEG-2 puts the chroma of interlaced 4:2:0 where it lies in a progressive frame. */
GST_START_TEST (test_interlaced_edges_stay_put)
{
  const GstVideoFormat in = __i__ & 1 ? I422 : I420, out = __i__ & 2 ? I422 : I420;
  g_autofree char *output_fields =
      g_strdup_printf ("format=%s,chroma-site=mpeg2", gst_video_format_to_string (out));
  g_autoptr (TestPicture) input = make_edges (in, site_of (in, "mpeg2"));

  FOR_EACH_BACKEND (backend)
  {
    g_autoptr (TestPicture) output = test_convert ("hdrtranscode", input,
        TEST_HLG ",chroma-site=mpeg2,interlace-mode=interleaved", output_fields);

    assert_edges (output, site_of (out, "mpeg2"), TAG_PQ);
  }
}
GST_END_TEST

/* Heights that leave one field a row, or a chroma row, short. */
GST_START_TEST (test_interlaced_heights)
{
  static const int heights[] = { 1, 2, 3, 5, 6, 7, 34, 486 };
  const TestPixel red = TEST_PIXEL (294, 387, 960), result = TEST_PIXEL (230, 422, 836);
  const GstVideoFormat format = __i__ ? GST_VIDEO_FORMAT_P010_10LE : GST_VIDEO_FORMAT_I420_10LE;

  for (gsize i = 0; i < G_N_ELEMENTS (heights); i++) {
    g_autoptr (TestPicture) input = test_picture_new_flat (format, 6, heights[i], red);
    g_autoptr (TestPicture) expected = test_picture_new_flat (format, 6, heights[i], result);
    g_autoptr (TestPicture) output =
        test_convert ("hdrtranscode", input, TEST_HLG ",interlace-mode=interleaved", NULL);

    fail_unless (test_picture_difference (output, expected) == 0, "%d rows", heights[i]);
  }
}
GST_END_TEST

/* Each buffer is one field, which must come out as it does from an interleaved frame. */
GST_START_TEST (test_alternate_fields)
{
  const char *fields = TEST_HLG ",chroma-site=mpeg2,interlace-mode=interleaved";
  g_autoptr (TestPicture) frame = test_picture_new_random (samplings[__i__], 16, 32, 8);
  g_autoptr (TestPicture) woven = test_convert ("hdrtranscode", frame, fields, NULL);
  g_autoptr (GstCaps) caps = test_picture_caps (frame, fields);
  g_autoptr (TestRun) run = test_run_new ("hdrtranscode", NULL);

  gst_caps_set_simple (caps, "interlace-mode", G_TYPE_STRING, "alternate", NULL);
  gst_caps_set_features (
      caps, 0, gst_caps_features_from_string (GST_CAPS_FEATURE_FORMAT_INTERLACED));
  for (int parity = 0; parity < 2; parity++) {
    const GstVideoBufferFlags flag =
        parity ? GST_VIDEO_BUFFER_FLAG_BOTTOM_FIELD : GST_VIDEO_BUFFER_FLAG_TOP_FIELD;
    g_autoptr (TestPicture) field = test_picture_new (frame->format, 16, 16);
    g_autoptr (TestPicture) expected = test_picture_new (frame->format, 16, 16);

    for (int c = 0; c < 3; c++)
      for (int y = 0; y < field->plane_height[c]; y++)
        for (int x = 0; x < field->plane_width[c]; x++) {
          *test_picture_sample (field, c, x, y) =
              *test_picture_sample (frame, c, x, 2 * y + parity);
          *test_picture_sample (expected, c, x, y) =
              *test_picture_sample (woven, c, x, 2 * y + parity);
        }
    GstBuffer *buffer = test_picture_to_buffer (field);
    GST_BUFFER_FLAG_SET (buffer, flag);
    g_autoptr (TestPicture) output = test_run_push_buffer (run, buffer, caps);
    fail_unless (output != NULL);
    fail_unless_equals_int (GST_BUFFER_FLAGS (run->buffer) & GST_VIDEO_BUFFER_FLAG_TOP_FIELD, flag);
    fail_unless_equals_int (test_picture_difference (output, expected), 0);
  }
}
GST_END_TEST

static Suite *
chroma_suite (void)
{
  Suite *suite = suite_create ("convert-chroma");
  TCase *tests = tcase_create ("general");

  suite_add_tcase (suite, tests);
  tcase_add_loop_test (tests, test_edges_stay_put, 0, G_N_ELEMENTS (sites));
  tcase_add_loop_test (tests, test_siting_that_downstream_asks_for, 0, G_N_ELEMENTS (sites));
  tcase_add_loop_test (tests, test_default_siting, 0, 2);
  tcase_add_loop_test (tests, test_422_is_not_filtered, 0, 4);
  tcase_add_loop_test (tests, test_chroma_is_filtered_before_subsampling, 0, 3);
  tcase_add_loop_test (tests, test_fields_do_not_mix, 0, 9);
  tcase_add_test (tests, test_unflagged_frames_of_a_mixed_stream_are_progressive);
  tcase_add_loop_test (tests, test_interlaced_edges_stay_put, 0, 4);
  tcase_add_loop_test (tests, test_interlaced_heights, 0, 2);
  tcase_add_loop_test (tests, test_alternate_fields, 0, G_N_ELEMENTS (samplings));
  return suite;
}

GST_CHECK_MAIN (chroma)
