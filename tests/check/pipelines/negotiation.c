/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Negotiation must never relabel a picture in place of converting it. videoconvert agrees to any
 * transfer function, so each case runs a whole pipeline and looks at the pixel that arrives. */
#include <gst/app/app.h>

#include "common/run.h"

#define HLG_WHITE 721
#define PQ_WHITE 573
#define SDR_WHITE 940
#define SDR_MAPPED_WHITE 896
#define SDR_MAPPED_PQ_WHITE 897 /* the nearest PQ code is a little over 203 cd/m2 */

/* NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): in the order that a row is read */
typedef struct {
  int white; /* of a 4:2:0 10-bit source */
  const char *fields, *description;
  const char *colorimetry; /* what arrives, or NULL if it must fail */
  int luma;                /* at 10 bits */
  const char *message;     /* in the one warning or error, or NULL for none */
} Case;

#define TO_422 "videoconvert dither=none ! video/x-raw,format=I422_10LE"

static const Case cases[] = {
  /* A videoconvert upstream must not be told what the input is. */
  { PQ_WHITE, TEST_PQ, TO_422 " ! hdrtranscode", "bt2100-hlg", HLG_WHITE },
  { HLG_WHITE, TEST_HLG, TO_422 " ! hdrtranscode", "bt2100-pq", PQ_WHITE },
  { 594, "colorimetry=(string)1:6:14:7", TO_422 " ! hdrtranscode", "bt2100-hlg", HLG_WHITE },
  { SDR_WHITE, TEST_SDR, TO_422 " ! hdrtranscode", NULL, 0, "hdrmap" },
  /* Nor may it be offered the output's colorimetry. */
  { PQ_WHITE, TEST_PQ, TO_422 " ! hdrmap ! video/x-raw," TEST_SDR, "bt709", SDR_MAPPED_PQ_WHITE },
  { SDR_WHITE, TEST_SDR, TO_422 " ! hdrmap ! video/x-raw," TEST_HLG, "bt2100-hlg", HLG_WHITE },
  { SDR_WHITE, TEST_SDR, "videoconvert dither=none ! hdrmap ! video/x-raw,format=v210," TEST_PQ,
      "bt2100-pq", PQ_WHITE },
  { HLG_WHITE, TEST_HLG, TO_422 " ! hdrtranscode ! video/x-raw," TEST_PQ, "bt2100-pq", PQ_WHITE },
  /* A videoconvert downstream would relabel whatever it is given. */
  { HLG_WHITE, TEST_HLG, "hdrtranscode ! " TO_422 "," TEST_PQ, "bt2100-pq", PQ_WHITE },
  { HLG_WHITE, TEST_HLG, "hdrmap target=pq ! " TO_422 "," TEST_PQ, "bt2100-pq", PQ_WHITE },
  { HLG_WHITE, TEST_HLG, "hdrmap ! " TO_422 "," TEST_SDR, "bt709", SDR_MAPPED_WHITE },
  { HLG_WHITE, TEST_HLG, "hdrmap ! " TO_422 "," TEST_PQ, "bt2100-pq", PQ_WHITE },
  { SDR_WHITE, TEST_SDR, "hdrmap ! " TO_422 "," TEST_PQ, "bt2100-pq", PQ_WHITE },
  { HLG_WHITE, TEST_HLG, "hdrtranscode ! " TO_422 "," TEST_HLG, "bt2100-hlg", HLG_WHITE },
  { HLG_WHITE, TEST_HLG,
      "hdrmap ! videoconvert dither=none ! video/x-raw,format=I420_10LE," TEST_PQ, "bt2100-pq",
      PQ_WHITE },
  /* Where `target` forces that relabel, the user is told. */
  { HLG_WHITE, TEST_HLG, "hdrmap target=sdr-2020 ! " TO_422 "," TEST_PQ, "bt2100-pq",
      SDR_MAPPED_WHITE, "videoconvert" },
  /* With nothing asked for. */
  { HLG_WHITE, TEST_HLG, "hdrmap", "bt709", SDR_MAPPED_WHITE },
  { PQ_WHITE, TEST_PQ, "hdrmap ! " TO_422, "bt709", SDR_MAPPED_PQ_WHITE },
  { SDR_WHITE, TEST_SDR, "hdrmap ! queue", "bt2100-hlg", HLG_WHITE },
  { SDR_WHITE, TEST_SDR_2020, "hdrmap", "bt2100-hlg", HLG_WHITE, "input=hlg" },
  { SDR_WHITE, NULL, "hdrmap", "bt2100-hlg", HLG_WHITE, "input" },
  { SDR_WHITE, NULL, "hdrtranscode", NULL, 0, "input" },
  /* Chains. */
  { HLG_WHITE, TEST_HLG, "hdrtranscode target=pq ! hdrmap target=sdr", "bt709",
      SDR_MAPPED_PQ_WHITE },
  { HLG_WHITE, TEST_HLG, "hdrtranscode ! hdrtranscode", "bt2100-hlg", HLG_WHITE },
  { SDR_WHITE, TEST_SDR, "hdrmap ! hdrtranscode ! queue ! video/x-raw," TEST_PQ, "bt2100-pq",
      PQ_WHITE },
  { HLG_WHITE, TEST_HLG,
      "tee name=t ! queue ! video/x-raw," TEST_HLG
      " ! fakesink t. ! queue ! hdrmap ! video/x-raw," TEST_SDR,
      "bt709", SDR_MAPPED_WHITE },
  /* Caps compare as strings, so downstream's own spelling must be kept. */
  { HLG_WHITE, TEST_HLG, "hdrmap ! video/x-raw,colorimetry=(string)2:6:14:7", "2:6:14:7",
      PQ_WHITE },
  { HLG_WHITE, TEST_HLG, "hdrmap target=sdr-2020 ! video/x-raw,colorimetry=bt2020", "bt2020",
      SDR_MAPPED_WHITE },
  { HLG_WHITE, TEST_HLG, "hdrmap target=pq ! video/x-raw,colorimetry={bt709,bt2100-hlg,bt2100-pq}",
      "bt2100-pq", PQ_WHITE },
  { HLG_WHITE, TEST_HLG, "hdrmap ! video/x-raw,colorimetry={bt2100-pq,bt709}", "bt709",
      SDR_MAPPED_WHITE },
  { HLG_WHITE, TEST_HLG, "hdrmap target=sdr ! video/x-raw," TEST_PQ, NULL, 0, "target" },
  { HLG_WHITE, TEST_HLG, "hdrtranscode ! video/x-raw," TEST_SDR, NULL, 0, "target" },
  /* Mislabelled input. */
  { HLG_WHITE, TEST_SDR_2020, "capssetter caps=video/x-raw," TEST_HLG " ! hdrtranscode",
      "bt2100-pq", PQ_WHITE },
  { HLG_WHITE, TEST_SDR_2020, "hdrmap input=hlg target=hlg", "bt2100-hlg", HLG_WHITE },
  { HLG_WHITE, TEST_HLG,
      "hdrmap target=hlg ! video/x-raw,format=UYVP ! rtpvrawpay ! rtpvrawdepay ! hdrtranscode "
      "input=hlg",
      "bt2100-pq", PQ_WHITE },
};

static guint
count_messages (GstElement *pipeline, const char *text)
{
  g_autoptr (GstBus) bus = gst_element_get_bus (pipeline);
  guint count = 0;

  for (GstMessage *message;
       (message = gst_bus_pop_filtered (bus, GST_MESSAGE_ERROR | GST_MESSAGE_WARNING));) {
    g_autoptr (GError) error = NULL;
    const gboolean is_ours = g_str_has_prefix (GST_MESSAGE_SRC_NAME (message), "hdr");

    gst_structure_get (gst_message_get_structure (message), "gerror", G_TYPE_ERROR, &error, NULL);
    fail_unless (!is_ours || (text && strstr (error->message, text)), "%s [%s]", error->message,
        test_context ());
    count += is_ours;
    gst_message_unref (message);
  }
  return count;
}

static void
push_frames (GstElement *pipeline, const Case *test)
{
  g_autoptr (GstElement) source = gst_bin_get_by_name (GST_BIN (pipeline), "source");
  g_autoptr (TestPicture) picture = test_picture_new_flat (
      GST_VIDEO_FORMAT_I420_10LE, 48, 16, TEST_PIXEL (test->white, 512, 512));
  g_autoptr (GstCaps) caps = test_picture_caps (picture, test->fields);

  gst_app_src_set_caps (GST_APP_SRC (source), caps);
  gst_element_set_state (pipeline, GST_STATE_PLAYING);
  for (int i = 0; i < 3; i++) {
    GstBuffer *buffer = test_picture_to_buffer (picture);

    GST_BUFFER_PTS (buffer) = i * GST_SECOND / 25;
    gst_app_src_push_buffer (GST_APP_SRC (source), buffer);
  }
  gst_app_src_end_of_stream (GST_APP_SRC (source));
}

GST_START_TEST (test_what_arrives)
{
  const Case *test = &cases[__i__];
  g_autofree char *description = g_strdup_printf (
      "appsrc name=source format=time ! %s ! appsink name=sink sync=false async=false",
      test->description);
  g_autoptr (GstElement) pipeline =
      gst_parse_launch_full (description, NULL, GST_PARSE_FLAG_FATAL_ERRORS, NULL);
  int n_frames = 0;

  test_set_context ("%s ! %s", test->fields ? test->fields : "untagged", test->description);
  fail_unless (pipeline != NULL, "cannot link [%s]", test_context ());
  g_autoptr (GstElement) sink = gst_bin_get_by_name (GST_BIN (pipeline), "sink");

  /* A source that fails sends an end of stream too. */
  push_frames (pipeline, test);
  for (GstSample *sample; (sample = gst_app_sink_pull_sample (GST_APP_SINK (sink))); n_frames++) {
    const GstCaps *caps = gst_sample_get_caps (sample);
    const char *colorimetry =
        gst_structure_get_string (gst_caps_get_structure (caps, 0), "colorimetry");
    g_autoptr (TestPicture) picture =
        test_picture_from_buffer (gst_sample_get_buffer (sample), caps);

    fail_unless (colorimetry && g_strcmp0 (colorimetry, test->colorimetry) == 0, "labelled %s [%s]",
        colorimetry, test_context ());
    assert_pixel (test_picture_get (picture, 8, 8), TEST_PIXEL (test->luma, 512, 512), 0);
    gst_sample_unref (sample);
  }
  fail_unless (count_messages (pipeline, test->message) == (test->message != NULL),
      "not one message [%s]", test_context ());
  fail_unless (
      n_frames == (test->colorimetry ? 3 : 0), "%d frames [%s]", n_frames, test_context ());
  gst_element_set_state (pipeline, GST_STATE_NULL);
}
GST_END_TEST

/* An element upstream that picks from these caps would be choosing its own label. */
GST_START_TEST (test_no_colorimetry_is_offered_upstream)
{
  g_autoptr (TestRun) run = test_run_new (
      __i__ ? "hdrmap" : "hdrtranscode", TEST_PQ ",content-light-level=(string)1000:400");
  g_autoptr (GstCaps) offered = gst_pad_peer_query_caps (run->harness->srcpad, NULL);

  fail_if (gst_caps_is_empty (offered) || gst_caps_is_any (offered));
  for (guint i = 0; i < gst_caps_get_size (offered); i++) {
    fail_if (gst_structure_has_field (gst_caps_get_structure (offered, i), "colorimetry"));
    fail_if (gst_structure_has_field (gst_caps_get_structure (offered, i), "content-light-level"));
  }
}
GST_END_TEST

static Suite *
negotiation_suite (void)
{
  Suite *suite = suite_create ("negotiation");
  TCase *tests = tcase_create ("general");

  suite_add_tcase (suite, tests);
  tcase_add_loop_test (tests, test_what_arrives, 0, G_N_ELEMENTS (cases));
  tcase_add_loop_test (tests, test_no_colorimetry_is_offered_upstream, 0, 2);
  return suite;
}

GST_CHECK_MAIN (negotiation)
