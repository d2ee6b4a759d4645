/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* How input caps and overrides are read, how the output is chosen, and what users are told. */
#include "common/cases.h"

#define PROBLEMS (GST_MESSAGE_ERROR | GST_MESSAGE_WARNING)

/* The pixel must be what the model makes of `read_as` into `written_as`. */
typedef struct {
  const char *description, *format, *tag;
  const char *read_as, *written_as;
  const char *warning;
  const char *output_fields;
} Reading;

static const Reading readings[] = {
  /* GStreamer takes small untagged pictures as BT.601, and drops all of a tag with no matrix. */
  { "hdrmap", "Y444_10LE", NULL, "2:4:5:1", TAG_HLG, "\"input\"" },
  { "hdrmap", "Y444_10LE", "0:0:0:0", "2:4:5:1", TAG_HLG, "input-matrix" },
  /* Settling one guess leaves the others. */
  { "hdrmap input=sdr", "Y444_10LE", NULL, "2:4:5:1", TAG_HLG, "input-matrix" },
  { "hdrmap input-matrix=bt709", "Y444_10LE", NULL, TAG_SDR, TAG_HLG, "\"input\"" },
  { "hdrmap input=sdr input-matrix=bt601", "Y444_10LE", NULL, "2:4:5:1", TAG_HLG },
  { "hdrtranscode input=hlg", "r210", NULL, "1:1:15:7", "1:1:14:7", "input-range" },
  { "hdrtranscode input=hlg input-range=narrow", "r210", NULL, "2:1:15:7", "1:1:14:7" },
  /* HLG by DVB's rule has SDR's label. */
  { "hdrmap", "Y444_10LE", TAG_SDR_2020, TAG_SDR_2020, TAG_HLG, "input=hlg" },
  { "hdrmap input=sdr-2020", "Y444_10LE", TAG_SDR_2020, TAG_SDR_2020, TAG_HLG },
  { "hdrmap input=hlg", "Y444_10LE", TAG_SDR_2020, TAG_HLG, TAG_SDR },
  { "hdrmap", "GBR_10LE", NULL, "1:1:5:1", "1:1:15:7", "input" },
  { "hdrtranscode", "Y444_10LE", "2:0:15:7", TAG_HLG, TAG_PQ, "input-matrix" },
  { "hdrmap", "Y444_10LE", "2:0:14:7", TAG_PQ, TAG_SDR, "input-matrix" },
  { "hdrtranscode", "Y444_10LE", "0:6:15:7", TAG_HLG, TAG_PQ },
  { "hdrtranscode", "Y444_10LE", "2:6:15:0", TAG_HLG, TAG_PQ, "input-primaries" },
  { "hdrtranscode", "Y444_10LE", "2:6:15:7", TAG_HLG, TAG_PQ },
  { "hdrtranscode", "GBR_10LE", TAG_HLG, "2:1:15:7", "1:1:14:7" },
  { "hdrmap", "Y444_10LE", "2:3:1:1", TAG_SDR, TAG_HLG, "linear" },
  /* Every SDR curve is one family. */
  { "hdrmap", "Y444_10LE", "bt2020", TAG_SDR_2020, TAG_HLG },
  { "hdrmap", "Y444_12LE", "bt2020", TAG_SDR_2020, TAG_HLG },
  { "hdrmap", "Y444_10LE", "2:4:7:1", "2:4:5:1", TAG_HLG },
  { "hdrmap", "Y444_10LE", "smpte240m", "2:5:5:4", TAG_HLG },
  { "hdrmap", "Y444_10LE", "1:4:7:1", "1:4:5:1", TAG_HLG },
  /* An override replaces a wrong label whole, and silences the warnings. */
  { "hdrtranscode input=hlg", "Y444_10LE", NULL, TAG_HLG, TAG_PQ },
  { "hdrtranscode input=hlg", "Y444_10LE", "bt709", TAG_HLG, TAG_PQ },
  { "hdrtranscode input=hlg", "Y444_10LE", "smpte240m", TAG_HLG, TAG_PQ },
  { "hdrtranscode input=pq", "Y444_10LE", TAG_HLG, TAG_PQ, TAG_HLG },
  { "hdrtranscode input=hlg", "Y444_10LE", "hlg", TAG_HLG, TAG_PQ },
  { "hdrtranscode input=hlg", "Y444_10LE", "1:6:13:7", "1:6:15:7", TAG_PQ },
  { "hdrmap input=sdr", "Y444_10LE", TAG_PQ, TAG_SDR, TAG_HLG },
  { "hdrmap input=sdr-2020", "Y444_10LE", NULL, TAG_SDR_2020, TAG_HLG },
  { "hdrmap input-range=full", "Y444_10LE", TAG_HLG, "1:6:15:7", TAG_SDR },
  { "hdrmap input-range=narrow", "GBR_10LE", "sRGB", "2:1:5:1", "1:1:15:7" },
  { "hdrmap input-matrix=bt709", "Y444_10LE", TAG_HLG, "2:3:15:7", TAG_SDR },
  { "hdrmap input-matrix=bt2020", "Y444_10LE", "2:0:15:7", TAG_HLG, TAG_SDR },
  /* Range and matrix of the output. */
  { "hdrtranscode output-range=full", "Y444_10LE", TAG_HLG, TAG_HLG, "1:6:14:7" },
  { "hdrtranscode output-range=narrow", "GBR_10LE", "1:1:15:7", "1:1:15:7", "2:1:14:7" },
  { "hdrtranscode", "Y444_10LE", TAG_HLG, TAG_HLG, "1:1:14:7", NULL, "format=GBR_10LE" },
  { "hdrtranscode", "GBR_10LE", "1:1:15:7", "1:1:15:7", TAG_PQ, NULL, "format=Y444_10LE" },
  { "hdrmap output-matrix=bt601", "Y444_10LE", TAG_HLG, TAG_HLG, "2:4:5:1" },
  { "hdrmap target=sdr-2020", "Y444_10LE", TAG_HLG, TAG_HLG, TAG_SDR_2020 },
  { "hdrtranscode output-matrix=ictcp", "Y444_10LE", TAG_HLG, TAG_HLG, TAG_PQ_ICTCP },
};

static char *
tag_field (const char *tag)
{
  return tag ? g_strconcat ("colorimetry=(string)", tag, NULL) : NULL;
}

GST_START_TEST (test_readings)
{
  const Reading *reading = &readings[__i__];
  const RefConversion model =
      ref_conversion (reading->description, reading->read_as, reading->written_as);
  const GstVideoFormat format = gst_video_format_from_string (reading->format);
  const int depth = gst_video_format_get_info (format)->depth[0];
  const TestPixel color = ref_encode (&model.in, REF_COLOR (0.6, 0.45, 0.3), depth);
  g_autofree char *fields = tag_field (reading->tag);
  g_autoptr (TestPicture) input = test_picture_new_flat (format, 4, 4, color);
  g_autoptr (TestRun) run = test_run_new (reading->description, reading->output_fields);

  test_set_context (
      "%s, %s %s", reading->description, reading->format, fields ? fields : "untagged");
  for (int frame = 0; frame < 3; frame++) {
    g_autoptr (TestPicture) output = test_run_convert (run, input, fields);

    assert_pixel (test_picture_get (output, 1, 1), ref_convert (&model, color, depth, depth), 0);
  }
  fail_unless_equals_string (test_run_caps_field (run, "colorimetry"), reading->written_as);
  fail_unless (
      test_run_count (run, PROBLEMS, NULL) == (reading->warning != NULL), "[%s]", test_context ());
  if (reading->warning)
    fail_unless_equals_int (test_run_count (run, GST_MESSAGE_WARNING, reading->warning), 1);
}
GST_END_TEST

/* The error names the cause and the property that cures it. */
static const struct {
  const char *description, *tag, *output_fields, *words[3];
} refusals[] = {
  { "hdrtranscode", TAG_SDR, NULL, { "SDR", "input", "hdrmap" } },
  { "hdrtranscode input=sdr", TAG_HLG, NULL, { "SDR", "input", "hdrmap" } },
  { "hdrmap", "hlg", NULL, { "hlg", "input" } },
  { "hdrmap", "BT2100-HLG", NULL, { "BT2100-HLG", "input" } },
  { "hdrmap", "2:6:15", NULL, { "2:6:15", "input" } },
  { "hdrmap", "2:6:99:7", NULL, { "2:6:99:7", "input" } },
  { "hdrmap", "2:6:15:99", NULL, { "2:6:15:99", "input" } },
  { "hdrmap", "2:-1:15:7", NULL, { "2:-1:15:7", "input" } },
  { "hdrmap input-matrix=ictcp", TAG_SDR, NULL, { "ICtCp", "input-matrix" } },
  { "hdrmap target=sdr output-matrix=ictcp", TAG_HLG, NULL, { "ICtCp", "output-matrix" } },
  { "hdrmap input-primaries=wide", TAG_SDR, NULL, { "wide", "input-primaries" } },
  { "hdrmap input-primaries=\"0.1,0.1,0.3,0.3,0.5,0.5\"", TAG_SDR, NULL, { "input-primaries" } },
  { "hdrmap target=pq", TAG_HLG, TEST_SDR, { "bt709", "target" } },
  { "hdrtranscode output-range=full", TAG_HLG, TEST_PQ, { "output-range" } },
  { "hdrtranscode output-matrix=bt709", TAG_HLG, TEST_PQ ",format=v210", { "output-matrix" } },
};

GST_START_TEST (test_refusals)
{
  g_autofree char *fields = tag_field (refusals[__i__].tag);
  g_autoptr (TestPicture) input = test_picture_new (GST_VIDEO_FORMAT_I422_10LE, 4, 4);
  g_autoptr (TestRun) run =
      test_run_new (refusals[__i__].description, refusals[__i__].output_fields);
  g_autoptr (TestPicture) output = test_run_push (run, input, fields);

  test_set_context ("%s, %s", refusals[__i__].description, fields);
  fail_unless (output == NULL && run->flow < GST_FLOW_OK, "not refused [%s]", test_context ());
  fail_unless (test_run_count (run, PROBLEMS, NULL) == 1, "not one message [%s]", test_context ());
  for (int i = 0; i < 3 && refusals[__i__].words[i]; i++)
    fail_unless (test_run_count (run, GST_MESSAGE_ERROR, refusals[__i__].words[i]) == 1,
        "no error says %s [%s]", refusals[__i__].words[i], test_context ());
}
GST_END_TEST

/* Never a warning and an unwritten picture. */
GST_START_TEST (test_short_buffer_is_an_error)
{
  g_autoptr (TestPicture) input = test_picture_new (GST_VIDEO_FORMAT_I422_10LE, 64, 4);
  g_autoptr (GstCaps) caps = test_picture_caps (input, TEST_HLG);
  g_autoptr (TestRun) run = test_run_new ("hdrmap", NULL);
  GstBuffer *buffer = test_picture_to_buffer (input);

  if (__i__)
    gst_buffer_add_video_meta (buffer, GST_VIDEO_FRAME_FLAG_NONE, input->format, 64, 4);
  gst_buffer_set_size (buffer, (gssize) gst_buffer_get_size (buffer) - 1);
  g_autoptr (TestPicture) output = test_run_push_buffer (run, buffer, caps);
  fail_unless (output == NULL);
  fail_unless_equals_int (run->flow, GST_FLOW_ERROR);
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_ERROR, "buffer"), 1);
}
GST_END_TEST

static const GstVideoFormatInfo *
chosen_format (
    const char *description, GstVideoFormat format, const char *fields, const char *output_fields)
{
  g_autoptr (TestPicture) input = test_picture_new (format, 6, 2);

  test_set_context ("%s, %s", description, gst_video_format_to_string (format));
  g_autoptr (TestPicture) output = test_convert (description, input, fields, output_fields);
  return gst_video_format_get_info (output->format);
}

GST_START_TEST (test_format_is_kept_or_deepened)
{
  const GstVideoFormatInfo *in = gst_video_format_get_info (test_formats[__i__]);
  const GstVideoFormatInfo *hdr = chosen_format ("hdrmap", in->format, TEST_SDR, NULL);

  fail_unless (chosen_format ("hdrmap", in->format, TEST_HLG, NULL) == in, "[%s]", test_context ());
  fail_unless (
      in->depth[0] > 8 ? hdr == in : hdr->depth[0] >= 10, "%s [%s]", hdr->name, test_context ());
  fail_unless (hdr->w_sub[1] == in->w_sub[1] && hdr->h_sub[1] == in->h_sub[1] &&
          hdr->n_components == in->n_components,
      "%s [%s]", hdr->name, test_context ());
}
GST_END_TEST

GST_START_TEST (test_least_is_lost_among_formats_offered)
{
  fail_unless_equals_string (chosen_format ("hdrtranscode", GST_VIDEO_FORMAT_v210, TEST_HLG,
                                 "format={Y42B,I420_10LE,I422_10LE,Y444_12LE}")
                                 ->name,
      "I422_10LE");
  fail_unless_equals_string (
      chosen_format ("hdrmap", GST_VIDEO_FORMAT_I420, TEST_SDR, "format={I420,Y444_10LE,I420_10LE}")
          ->name,
      "I420_10LE");
  fail_unless_equals_string (
      chosen_format ("hdrmap", GST_VIDEO_FORMAT_BGRA, TEST_SDR, "format={GBR_10LE,AYUV64}")->name,
      "AYUV64");
  fail_unless_equals_string (
      chosen_format ("hdrmap", GST_VIDEO_FORMAT_I420, TEST_SDR, "format={GRAY8,I420}")->name,
      "I420");
}
GST_END_TEST

/* The very memory goes on, reserved codes and all. */
GST_START_TEST (test_input_that_is_the_target_is_untouched)
{
  static const char *const settings[][3] = {
    { "hdrmap target=sdr", "I420", TEST_SDR },
    { "hdrmap target=sdr", "RGBA", "colorimetry=sRGB" },
    { "hdrmap target=sdr-2020", "v210", "colorimetry=bt2020" },
    { "hdrmap target=hlg method=bt2446a", "P010_10LE", TEST_HLG },
    { "hdrmap target=hlg input=hlg", "v210", TEST_SDR },
    { "hdrmap target=pq", "I422_10LE", TEST_PQ ",content-light-level=(string)4000:400" },
    { "hdrtranscode target=pq", "I422_10LE", TEST_PQ ",content-light-level=(string)4000:400" },
    { "hdrtranscode target=hlg", "UYVP", TEST_HLG },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (settings); i++) {
    g_autoptr (TestPicture) input =
        test_picture_new_random (gst_video_format_from_string (settings[i][1]), 48, 4, 1);
    g_autoptr (GstBuffer) buffer = test_picture_to_buffer (input);
    g_autoptr (GstCaps) caps = test_picture_caps (input, settings[i][2]);
    g_autoptr (TestRun) run = test_run_new (settings[i][0], NULL);
    g_autoptr (TestPicture) output = test_run_push_buffer (run, gst_buffer_ref (buffer), caps);

    fail_unless (
        output && gst_buffer_peek_memory (run->buffer, 0) == gst_buffer_peek_memory (buffer, 0),
        "%s copies %s", settings[i][0], settings[i][1]);
    fail_unless_equals_int (test_picture_difference (input, output), 0);
  }
}
GST_END_TEST

GST_START_TEST (test_other_caps_fields_are_kept)
{
  g_autoptr (TestPicture) input = test_picture_new (GST_VIDEO_FORMAT_UYVY, 8, 8);
  g_autoptr (TestRun) run = test_run_new ("hdrmap", NULL);
  g_autoptr (TestPicture) output = test_run_convert (run, input,
      TEST_SDR
      ",pixel-aspect-ratio=16/11,interlace-mode=interleaved,field-order=bottom-field-first");
  g_autoptr (GstCaps) expected = test_picture_caps (output,
      TEST_HLG
      ",pixel-aspect-ratio=16/11,interlace-mode=interleaved,field-order=bottom-field-first");

  fail_unless (gst_caps_is_subset (run->caps, expected));
}
GST_END_TEST

static Suite *
caps_suite (void)
{
  Suite *suite = suite_create ("negotiation-caps");
  TCase *tests = tcase_create ("general");

  suite_add_tcase (suite, tests);
  tcase_add_loop_test (tests, test_readings, 0, G_N_ELEMENTS (readings));
  tcase_add_loop_test (tests, test_refusals, 0, G_N_ELEMENTS (refusals));
  tcase_add_loop_test (tests, test_short_buffer_is_an_error, 0, 2);
  tcase_add_loop_test (tests, test_format_is_kept_or_deepened, 0, test_n_formats);
  tcase_add_test (tests, test_least_is_lost_among_formats_offered);
  tcase_add_test (tests, test_input_that_is_the_target_is_untouched);
  tcase_add_test (tests, test_other_caps_fields_are_kept);
  return suite;
}

GST_CHECK_MAIN (caps)
