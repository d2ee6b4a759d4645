/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What an application can ask of an element, and what goes with a picture's label. */
#include "config.h"

#include "common/run.h"

static void
push (TestRun *run, const char *fields)
{
  g_autoptr (TestPicture) in =
      test_picture_new_flat (GST_VIDEO_FORMAT_I422_10LE, 8, 8, TEST_PIXEL (500, 512, 512));

  test_picture_free (test_run_convert (run, in, fields));
}

static void
on_conversion (GObject *element, GParamSpec *pspec, gpointer seen)
{
  g_autofree char *text = NULL;

  g_object_get (element, "conversion", &text, NULL);
  g_string_append_printf (seen, "%s\n", text);
}

GST_START_TEST (test_conversion_notifies_when_it_changes)
{
  g_autoptr (GString) seen = g_string_new (NULL);
  g_autoptr (TestRun) run = test_run_new ("hdrmap target=sdr", NULL);
  GObject *map = G_OBJECT (test_run_element (run, "hdrmap"));

  g_signal_connect (map, "notify::conversion", G_CALLBACK (on_conversion), seen);
  push (run, TEST_HLG);
  g_object_set (map, "sdr-white", 90.0, NULL);
  push (run, TEST_HLG);
  gst_util_set_object_arg (map, "method", "bt2446a");
  push (run, TEST_HLG);
  push (run, "colorimetry=(string)1:6:14:7");
  push (run, TEST_SDR);
  fail_unless_equals_string (seen->str,
      "HLG BT.2020 narrow to SDR BT.709 narrow, hybrid-linear, knee\n"
      "HLG BT.2020 narrow to SDR BT.709 narrow, bt2446a\n"
      "PQ BT.2020 full to SDR BT.709 narrow, bt2446a\n"
      "SDR BT.709 narrow to SDR BT.709 narrow, unchanged\n");
}
GST_END_TEST

static const char *const trials[][2] = {
  { "p,sdr-white=90.0,method=cmg", NULL },
  { "p,target=pq", "target" },
  { "p,input-primaries=nonsense", "input-primaries" },
  { "p,sdr-white=5.0", "sdr-white" },
  { "p,no-such-thing=1", "no-such-thing" },
};

GST_START_TEST (test_check_properties_changes_nothing)
{
  g_autoptr (TestRun) run = test_run_new ("hdrmap target=sdr", TEST_SDR);
  g_autoptr (GstStructure) properties = gst_structure_from_string (trials[__i__][0], NULL);
  GstElement *map = test_run_element (run, "hdrmap");
  g_autofree char *refusal = NULL;
  gdouble white;

  push (run, TEST_HLG);
  g_signal_emit_by_name (map, "check-properties", properties, &refusal);
  fail_unless (trials[__i__][1] ? refusal && strstr (refusal, trials[__i__][1]) : !refusal);
  push (run, TEST_HLG);
  g_object_get (map, "sdr-white", &white, NULL);
  fail_unless (white == 95);
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_WARNING, NULL), 0);
}
GST_END_TEST

GST_START_TEST (test_our_own_sdr_2020_is_not_doubted)
{
  g_autoptr (TestRun) run = test_run_new ("hdrmap target=sdr-2020 ! hdrmeter ! hdrmap", NULL);

  push (run, TEST_HLG);
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_WARNING, NULL), 0);
}
GST_END_TEST

static const struct {
  const char *description, *output_fields;
  gboolean keeps;
} carriers[] = {
  { "hdrmap target=sdr", NULL, FALSE },
  { "hdrtranscode target=pq gain=0.5", NULL, FALSE },
  { "hdrmap target=pq", NULL, TRUE },
  { "hdrmap target=pq", "format=v210", TRUE },
  { "interlacefilter", NULL, TRUE },
};

GST_START_TEST (test_dynamic_metadata_goes_with_a_conversion)
{
  g_autoptr (TestRun) run =
      test_run_new (carriers[__i__].description, carriers[__i__].output_fields);
  g_autoptr (TestPicture) in = test_picture_new (GST_VIDEO_FORMAT_I422_10LE, 8, 8);
  g_autoptr (GstCaps) caps = test_picture_caps (in, TEST_PQ ",hdr-format=hdr10+");
  GstBuffer *buffer = test_picture_to_buffer (in);

  test_picture_free (test_run_push_buffer (run, buffer, caps));
  fail_unless_equals_int (test_run_caps_field (run, "hdr-format") != NULL, carriers[__i__].keeps);
}
GST_END_TEST

#if GST_CHECK_VERSION(1, 24, 0)
/* The secondary identifiers, with their parity bits, of ST 352, AFD, SCTE 104 and ST 2108-1 and -2.
 */
static const guint16 packets[] = { 0x101, 0x205, 0x107, 0x20c, 0x10d };

static const struct {
  const char *description, *output_fields, *kept;
} packet_cases[] = {
  { "hdrmap target=pq", NULL, "01 05 07 0c 0d " },
  { "hdrmap target=pq", "format=I420_10LE", "05 07 0c 0d " },
  { "hdrmap target=sdr", NULL, "05 07 " },
  { "hdrtranscode target=pq gain=0.5", NULL, "01 05 07 " },
  { "interlacefilter", NULL, "01 05 07 0d " },
#if HAVE_ZIMG
  { "hdrscale", "width=16,height=16", "07 0d " },
  { "hdrconvert target=pq", NULL, "01 05 07 " }, /* which limits the peak */
  { "hdrconvert target=pq", "width=16,height=16", "07 " },
  { "hdrconvert target=sdr", NULL, "05 07 " },
#endif
#if HAVE_CAIRO
  { "hdrscope", "width=320,height=180", "07 " },
#endif
};

GST_START_TEST (test_packets_that_became_untrue_are_dropped)
{
  g_autoptr (TestRun) run =
      test_run_new (packet_cases[__i__].description, packet_cases[__i__].output_fields);
  g_autoptr (TestPicture) in = test_picture_new (GST_VIDEO_FORMAT_I422_10LE, 8, 8);
  g_autoptr (GstCaps) caps = test_picture_caps (in, TEST_PQ);
  g_autoptr (GString) kept = g_string_new (NULL);
  GstBuffer *buffer = test_picture_to_buffer (in);
  gpointer state = NULL;

  for (gsize i = 0; i < G_N_ELEMENTS (packets); i++) {
    GstAncillaryMeta *packet = gst_buffer_add_ancillary_meta (buffer);

    packet->DID = 0x241;
    packet->SDID_block_number = packets[i];
  }
  test_picture_free (test_run_push_buffer (run, buffer, caps));
  for (GstAncillaryMeta *packet;
       (packet = gst_buffer_iterate_ancillary_meta (run->buffer, &state));)
    g_string_append_printf (kept, "%02x ", packet->SDID_block_number & 0xff);
  fail_unless_equals_string (kept->str, packet_cases[__i__].kept);
}
GST_END_TEST
#endif

static Suite *
status_suite (void)
{
  Suite *suite = suite_create ("status");
  TCase *tests = tcase_create ("general");

  suite_add_tcase (suite, tests);
  tcase_add_test (tests, test_conversion_notifies_when_it_changes);
  tcase_add_loop_test (tests, test_check_properties_changes_nothing, 0, G_N_ELEMENTS (trials));
  tcase_add_test (tests, test_our_own_sdr_2020_is_not_doubted);
  tcase_add_loop_test (
      tests, test_dynamic_metadata_goes_with_a_conversion, 0, G_N_ELEMENTS (carriers));
#if GST_CHECK_VERSION(1, 24, 0)
  tcase_add_loop_test (
      tests, test_packets_that_became_untrue_are_dropped, 0, G_N_ELEMENTS (packet_cases));
#endif
  return suite;
}

GST_CHECK_MAIN (status)
