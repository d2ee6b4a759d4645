/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Pipelines with their own threads, whose source, signal, size or format changes as they play. */
#include <gst/app/gstappsink.h>

#include "common/run.h"

#define SINK "appsink name=sink sync=false max-buffers=2"
#define FRAME (GST_SECOND / 200)

/* Reference white, as each signal has it (BT.2408 Table 1), in a size and format of its own. */
static const struct {
  const char *level, *caps;
  int width;
} clips[] = {
  { "100", "colorimetry=bt709,format=I420,height=36", 64 },
  { "75", "colorimetry=bt2100-hlg,format=v210,height=100", 96 },
  { "58.07", "colorimetry=bt2100-pq,format=P010_10LE,height=72", 128 },
  { "100", "colorimetry=sRGB,format=RGBA,height=17", 33 },
  { "58.07",
      "colorimetry=(string)1:6:14:7,format=Y444_12LE,height=40,content-light-level=(string)800:200",
      200 },
  { "75", "colorimetry=bt2100-hlg,format=I422_10LE,height=40", 48 },
};

typedef struct {
  GstElement *pipeline;
  GstAppSink *sink;
  GstSample *sample; /* the latest */
  TestPicture *picture;
} Show;

static GstElement *
find (const Show *show, const char *name)
{
  g_autoptr (GstElement) element = gst_bin_get_by_name (GST_BIN (show->pipeline), name);

  return element;
}

static Show
start_show (const char *description)
{
  Show show = { gst_parse_launch_full (description, NULL, GST_PARSE_FLAG_FATAL_ERRORS, NULL) };

  fail_unless (show.pipeline != NULL, "%s", description);
  show.sink = GST_APP_SINK (find (&show, "sink"));
  gst_element_set_state (show.pipeline, GST_STATE_PLAYING);
  return show;
}

/* FALSE at the end of the stream. */
static gboolean
next_frame (Show *show)
{
  g_clear_pointer (&show->sample, gst_sample_unref);
  g_clear_pointer (&show->picture, test_picture_free);
  show->sample = gst_app_sink_pull_sample (show->sink);
  if (show->sample)
    show->picture = test_picture_from_buffer (
        gst_sample_get_buffer (show->sample), gst_sample_get_caps (show->sample));
  return show->sample != NULL;
}

static void
end_show (Show *show)
{
  g_autoptr (GstMessage) trouble = gst_bus_pop_filtered (
      GST_ELEMENT_BUS (show->pipeline), GST_MESSAGE_ERROR | GST_MESSAGE_WARNING);

  fail_if (trouble, "%s", gst_structure_to_string (gst_message_get_structure (trouble)));
  g_clear_pointer (&show->sample, gst_sample_unref);
  g_clear_pointer (&show->picture, test_picture_free);
  gst_element_set_state (show->pipeline, GST_STATE_NULL);
  gst_object_unref (show->pipeline);
}

static const char *
caps_field (const Show *show, const char *name)
{
  return gst_structure_get_string (
      gst_caps_get_structure (gst_sample_get_caps (show->sample), 0), name);
}

static GstClockTime
running_time (const Show *show)
{
  return gst_segment_to_running_time (gst_sample_get_segment (show->sample), GST_FORMAT_TIME,
      GST_BUFFER_PTS (gst_sample_get_buffer (show->sample)));
}

static void
assert_all_grey (const TestPicture *picture, int code)
{
  g_autoptr (TestPicture) expected = test_picture_new_flat (
      picture->format, picture->width, picture->height, TEST_PIXEL (code, 512, 512));

  fail_unless (test_picture_difference (picture, expected) <= 1, "a frame %d wide is %d, not %d",
      picture->width, test_picture_get (picture, 0, 0).c[0], code);
}

static void
assert_hlg_white (const Show *show)
{
  fail_unless_equals_string (caps_field (show, "colorimetry"), "bt2100-hlg");
  fail_if (caps_field (show, "content-light-level") || caps_field (show, "mastering-display-info"));
  assert_all_grey (show->picture, 721);
}

static Show
start_playlist (const char *joiner, const char *source_properties)
{
  g_autoptr (GString) text = g_string_new (joiner);

  g_string_append (text,
      " name=joiner ! hdrmeter ! hdrmap target=hlg ! video/x-raw,format=I422_10LE ! queue "
      "max-size-buffers=2 ! " SINK);
  for (guint i = 0; i < G_N_ELEMENTS (clips); i++)
    g_string_append_printf (text,
        " hdrbars pattern=flat level=%s %s ! video/x-raw,framerate=200/1,width=%d,%s ! "
        "joiner.sink_%u",
        clips[i].level, source_properties, clips[i].width, clips[i].caps, i);
  return start_show (text->str);
}

GST_START_TEST (test_concat_makes_one_hlg_stream)
{
  Show show = start_playlist ("concat", "num-buffers=5");

  for (guint i = 0; i < 5 * G_N_ELEMENTS (clips); i++) {
    fail_unless (next_frame (&show));
    fail_unless_equals_int (show.picture->width, clips[i / 5].width);
    fail_unless_equals_uint64 (running_time (&show), i * FRAME);
    assert_hlg_white (&show);
  }
  fail_if (next_frame (&show));
  end_show (&show);
}
GST_END_TEST

/* Every clip to every other. */
GST_START_TEST (test_input_selector_makes_one_hlg_stream)
{
  const guint n = G_N_ELEMENTS (clips);
  Show show = start_playlist ("input-selector sync-streams=false", "is-live=true");

  for (guint step = 0; step < 2 * n * n; step++) {
    const guint clip = step % 2 ? step / 2 % n : step / 2 / n;
    g_autofree char *name = g_strdup_printf ("sink_%u", clip);
    g_autoptr (GstPad) pad = gst_element_get_static_pad (find (&show, "joiner"), name);

    g_object_set (find (&show, "joiner"), "active-pad", pad, NULL);
    do {
      fail_unless (next_frame (&show));
      assert_hlg_white (&show);
    } while (show.picture->width != clips[clip].width);
  }
  end_show (&show);
}
GST_END_TEST

/* Frames of the old target are still in the queue when the new one comes. */
GST_START_TEST (test_each_frame_has_the_caps_of_its_target)
{
  static const struct {
    const char *target, *colorimetry;
    int white;
  } targets[] = {
    { "sdr", "bt709", 896 },
    { "pq", "bt2100-pq", 573 },
    { "hlg", "bt2100-hlg", 721 },
    { "sdr-2020", "bt2020-10", 896 },
  };
  Show show = start_show ("hdrbars pattern=flat level=75 ! video/x-raw,format=I422_10LE,width=32,"
                          "height=80,framerate=200/1,colorimetry=bt2100-hlg ! hdrmap name=map "
                          "target=sdr ! queue max-size-buffers=3 ! " SINK);
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);
  guint seen = 0;

  for (guint i = 0; i < 400 || seen != 0xf; i++) {
    guint n = 0;

    fail_unless (next_frame (&show));
    fail_unless_equals_uint64 (running_time (&show), i * FRAME);
    while (!g_str_equal (caps_field (&show, "colorimetry"), targets[n].colorimetry))
      fail_unless (++n < G_N_ELEMENTS (targets));
    assert_all_grey (show.picture, targets[n].white);
    fail_unless_equals_int (caps_field (&show, "mastering-display-info") != NULL, n == 1);
    seen |= 1u << n;
    gst_util_set_object_arg (G_OBJECT (find (&show, "map")), "target",
        targets[g_rand_int (rand) % G_N_ELEMENTS (targets)].target);
  }
  end_show (&show);
}
GST_END_TEST

static const struct {
  const char *source, *property, *values[2];
} source_changes[] = {
  { "hdrbars", "signal", { "hlg", "pq" } },
  { "hdrbars", "pattern", { "bt2111", "ramp" } },
  { "hdrbars pattern=flat", "level", { "75", "38" } },
  { "hdrbars pattern=window", "area", { "10", "50" } },
  { "hdrbars", "motion", { "false", "true" } },
  { "pluge", "signal", { "hlg", "sdr" } },
};

static Show
start_source (int index, int side)
{
  g_autofree char *description = g_strdup_printf (
      "%s name=source %s=%s ! video/x-raw,width=192,height=108,framerate=200/1 ! " SINK,
      source_changes[index].source, source_changes[index].property,
      source_changes[index].values[side]);

  return start_show (description);
}

static gboolean
show_the_same (const Show *a, const Show *b)
{
  return gst_caps_is_equal (gst_sample_get_caps (a->sample), gst_sample_get_caps (b->sample)) &&
      test_picture_difference (a->picture, b->picture) == 0;
}

GST_START_TEST (test_source_changes_between_frames)
{
  Show steady[] = { start_source (__i__, 0), start_source (__i__, 1) };
  Show live = start_source (__i__, 0);

  for (guint i = 0; i < 60; i++) {
    const int side = (int) (i / 10 % 2);

    gst_util_set_object_arg (G_OBJECT (find (&live, "source")), source_changes[__i__].property,
        source_changes[__i__].values[side]);
    fail_unless (next_frame (&steady[0]) && next_frame (&steady[1]) && next_frame (&live));
    fail_unless_equals_uint64 (running_time (&live), i * FRAME);
    fail_if (show_the_same (&steady[0], &steady[1]));
    /* The sink holds two frames, and the source may have made a third. */
    fail_unless (show_the_same (&live, &steady[side]) ||
            (i % 10 < 4 && show_the_same (&live, &steady[!side])),
        "frame %u", i);
  }
  end_show (&live);
  end_show (&steady[0]);
  end_show (&steady[1]);
}
GST_END_TEST

static Suite *
live_switching_suite (void)
{
  Suite *suite = suite_create ("live-switching");
  TCase *tests = tcase_create ("general");

  suite_add_tcase (suite, tests);
  tcase_add_test (tests, test_concat_makes_one_hlg_stream);
  tcase_add_test (tests, test_input_selector_makes_one_hlg_stream);
  tcase_add_test (tests, test_each_frame_has_the_caps_of_its_target);
  tcase_add_loop_test (tests, test_source_changes_between_frames, 0, G_N_ELEMENTS (source_changes));
  return suite;
}

GST_CHECK_MAIN (live_switching)
