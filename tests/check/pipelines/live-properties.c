/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Every property that affects a picture or its reading, changed on air. Each frame must be exactly
 * what an element makes that had the old value from the start, or one that had the new. */
#include <gst/controller/controller.h>

#include "common/cube-file.h"
#include "common/messages.h"

#define N_RACING_FRAMES 12
#define BRIGHT_PQ TEST_PQ ",content-light-level=(string)4000:400"
#define CUBE "LUT_3D_SIZE 2\n0 0 0\n.9 .1 0\n0 .8 .1\n1 1 0\n.1 0 1\n1 0 .7\n0 1 1\n1 1 1\n"

typedef struct {
  const char *factory, *others, *input, *property, *values[2];
} Change;

/* clang-format off */
#define INPUT_CHANGES(factory, others, input, other_signal)                                        \
  { factory, others, input, "input", { "auto", other_signal } },                                   \
  { factory, others, input, "input-range", { "auto", "full" } },                                   \
  { factory, others, input, "input-matrix", { "auto", "bt601" } },                                 \
  { factory, others, input, "input-primaries", { "bt2020", "p3" } }
#define CONVERTER_CHANGES(factory, others, input, other_signal)                                    \
  INPUT_CHANGES (factory, others, input, other_signal),                                            \
  { factory, others, input, "output-range", { "auto", "full" } },                                  \
  { factory, others, input, "output-matrix", { "auto", "bt601" } },                                \
  { factory, others, input, "legalize", { "none", "nominal" } },                                   \
  { factory, others, input, "dither", { "none", "ordered" } }
#define MAP_CHANGES(factory)                                                                       \
  CONVERTER_CHANGES (factory, "target=sdr", TEST_HLG, "pq"),                                       \
  { factory, "", TEST_HLG, "target", { "hlg", "sdr" } },                                           \
  { factory, "", TEST_HLG, "method", { "hybrid-linear", "bt2446a" } },                             \
  { factory, "", TEST_SDR, "reference-white", { "203", "100" } },                                  \
  { factory, "", TEST_HLG, "highlights", { "knee", "clip" } },                                     \
  { factory, "", TEST_HLG, "highlights", { "knee", "dynamic" } },                                  \
  { factory, "", TEST_HLG, "sdr-white", { "95", "85" } },                                          \
  { factory, "", TEST_HLG, "sdr-peak", { "105", "100" } },                                         \
  { factory, "", TEST_HLG, "highlight-desaturation", { "0", "1" } },                               \
  { factory, "", TEST_SDR, "expand", { "false", "true" } },                                        \
  { factory, "", TEST_HLG, "gamut", { "clip", "desaturate" } },                                    \
  { factory, "", TEST_HLG, "gamut", { "clip", "soft" } },                                          \
  { factory, "target=hlg", TEST_HLG, "input", { "auto", "slog3" } },                               \
  { factory, "input=slog3", TEST_HLG, "input-primaries", { "s-gamut3", "s-gamut3-cine" } },        \
  { factory, "", TEST_PQ, "source-peak", { "1000", "4000" } },                                     \
  { factory, "", TEST_HLG, "sub-blacks", { "preserve", "clip" } }
#define MONITOR_CHANGES(factory, others)                                                           \
  INPUT_CHANGES (factory, others, TEST_HLG, "pq"),                                                 \
  { factory, others, TEST_HLG, "display-peak", { "1000", "400" } },                                \
  { factory, others, TEST_HLG, "display-black", { "0", "5" } },                                    \
  { factory, others, TEST_HLG, "surround", { "5", "100" } },                                      \
  { factory, others, TEST_HLG, "active-area", { "full", "2,10,8,40" } },                           \
  { factory, others, TEST_HLG, "row-step", { "1", "4" } }

static const Change changes[] = {
  MAP_CHANGES ("hdrmap"),

  MAP_CHANGES ("hdrconvert"),
  { "hdrconvert", "", TEST_HLG, "mode", { "auto", "576i25" } },
  { "hdrconvert", "target=pq", TEST_HLG, "peak", { "1000", "600" } },
  { "hdrconvert", "mode=576i25", TEST_HLG, "fit", { "borders", "crop" } },
  { "hdrconvert", "mode=576i25", TEST_HLG, "scale-method", { "lanczos", "bilinear" } },

  CONVERTER_CHANGES ("hdrtranscode", "target=pq", TEST_HLG, "pq"),
  { "hdrtranscode", "", TEST_HLG, "target", { "pq", "hlg" } },
  { "hdrtranscode", "", TEST_HLG, "peak", { "1000", "2000" } },
  { "hdrtranscode", "target=pq", BRIGHT_PQ, "limit", { "auto", "ictcp" } },
  { "hdrtranscode", "", TEST_PQ, "source-peak", { "1000", "4000" } },
  { "hdrtranscode", "limit=rgb black=1", BRIGHT_PQ, "source-black", { "0", "0.5" } },
  { "hdrtranscode", "limit=rgb", BRIGHT_PQ, "black", { "0", "1" } },
  { "hdrtranscode", "target=pq", BRIGHT_PQ, "gain", { "1", "0.5" } },
  { "hdrtranscode", "", TEST_HLG, "sub-blacks", { "preserve", "clip" } },

  CONVERTER_CHANGES ("hdrgamma", "source-gamma=2.8", TEST_SDR, "sdr-2020"),
  { "hdrgamma", "", TEST_SDR, "source-gamma", { "2.2", "2.8" } },
  { "hdrgamma", "", TEST_SDR, "target-gamma", { "2.2", "2.8" } },
  { "hdrgamma", "", TEST_SDR, "source-curve", { "bt709", "srgb" } },
  { "hdrgamma", "", TEST_SDR, "target-curve", { "bt709", "srgb" } },
  { "hdrgamma", "", TEST_SDR, "exchange", { "none", "203-to-100" } },
  { "hdrgamma", "exchange=203-to-100", TEST_SDR, "exchange-gamma", { "1.08", "1.15" } },
  { "hdrgamma", "exchange=203-to-100", TEST_SDR, "exchange-key", { "luminance", "max-rgb" } },

  CONVERTER_CHANGES ("hdrpaint", "exposure=0.5", TEST_HLG, "pq"),
  { "hdrpaint", "", TEST_HLG, "exposure", { "0", "1" } },
  { "hdrpaint", "", TEST_HLG, "red-gain", { "1", "1.1" } },
  { "hdrpaint", "", TEST_HLG, "green-gain", { "1", "0.9" } },
  { "hdrpaint", "", TEST_HLG, "blue-gain", { "1", "2" } },
  { "hdrpaint", "", TEST_HLG, "black", { "0", "-2" } },
  { "hdrpaint", "", TEST_HLG, "contrast", { "1", "1.2" } },
  { "hdrpaint", "", TEST_HLG, "saturation", { "1", "0" } },
  { "hdrpaint", "", TEST_HLG, "hue", { "0", "10" } },
  { "hdrpaint", "exposure=1", TEST_HLG, "bypass", { "false", "true" } },

  CONVERTER_CHANGES ("hdrlut", "", TEST_HLG, "pq"),
  { "hdrlut", "", TEST_HLG, "location", { "first", "second" } },
  { "hdrlut", "", TEST_HLG, "target", { "auto", "sdr" } },
  { "hdrlut", "", TEST_HLG, "input-scale", { "nominal", "extended" } },
  { "hdrlut", "", TEST_HLG, "output-scale", { "nominal", "extended" } },
  { "hdrlut", "", TEST_HLG, "interpolation", { "tetrahedral", "trilinear" } },
  { "hdrlut", "", TEST_HLG, "beyond-domain", { "hold", "extrapolate" } },

  { "hdrscale", "", TEST_HLG, "method", { "lanczos", "bilinear" } },
  { "hdrscale", "", TEST_HLG, "add-borders", { "true", "false" } },
  { "hdrscale", "", TEST_HLG, "input-range", { "auto", "full" } },

  { "interlacefilter", "", TEST_HLG, "mode", { "vertical", "vertical-temporal" } },
  { "interlacefilter", "", TEST_HLG, "input-range", { "auto", "full" } },

  INPUT_CHANGES ("hdroverlay", "", TEST_HLG, "pq"),
  { "hdroverlay", "", TEST_PQ, "reference-white", { "203", "100" } },
  { "hdroverlay", "", TEST_PQ, "overlay-signal", { "auto", "pq" } },

  INPUT_CHANGES ("hdrpngenc", "", TEST_HLG, "pq"),
  { "hdrpngenc", "", TEST_HLG, "depth", { "auto", "8" } },
  { "hdrpngenc", "", TEST_HLG, "output-range", { "auto", "full" } },
  { "hdrpngenc", "", TEST_HLG, "compression-level", { "3", "0" } },
  INPUT_CHANGES ("hdrexrenc", "", TEST_HLG, "pq"),
  { "hdrexrenc", "", TEST_HLG, "normalization", { "reference-white", "nits" } },
  { "hdrexrenc", "", TEST_HLG, "compression", { "zip", "none" } },

  MONITOR_CHANGES ("hdrmeter", ""),
  /* The brightness mode draws a history, which shows what the readings used to be. */
  MONITOR_CHANGES ("hdrscope", "mode=waveform"),
  { "hdrscope", "", TEST_HLG, "mode", { "waveform", "false-color" } },
  { "hdrscope", "", TEST_HLG, "mode", { "vectorscope", "cie" } },
  { "hdrscope", "mode=parade", TEST_HLG, "zoom", { "black", "white" } },
  { "hdrscope", "mode=false-color", TEST_HLG, "false-color-scale", { "coarse", "fine" } },
  { "hdrscope", "mode=zebra", TEST_HLG, "zebra-level", { "0", "50" } },
  { "hdrscope", "mode=waveform", TEST_HLG, "label", { "one", "two" } },
  { "hdrscope", "mode=zebra", TEST_HLG, "display-gamut", { "p3", "bt709" } },
  { "hdrscope", "", TEST_HLG, "low", { "5", "20" } },
  { "hdrscope", "", TEST_HLG, "high", { "80", "30" } },
  { "hdrscope", "", TEST_HLG, "extended-low", { "2.5", "1" } },
  { "hdrscope", "", TEST_HLG, "extended-high", { "160", "100" } },
  { "hdrscope", "", TEST_HLG, "window", { "1000000000", "2000000000" } },
  { "hdrscope", "", TEST_HLG, "r103", { "false", "true" } },
};
/* clang-format on */

/* What changes nothing in one good, opaque picture, or in its mean. */
static const char *const without_effect[] = { "n-threads", "on-fault", "allow-loss", "input-alpha",
  "jump-ratio", "snapshot", "hdrmeter.low", "hdrmeter.high", "hdrmeter.extended-low",
  "hdrmeter.extended-high", "hdrmeter.window", "hdrmeter.r103", "hdrmeter.interval",
  "hdrmeter.post-messages", "hdrmeter.log-location", "flash", "robust-peak", "peak-limit",
  "fall-limit", "black-duration", "freeze-duration", "signal-timeout", "hdrconvert.deinterlace",
  "hdrscale.input", "hdrscale.input-matrix", "hdrscale.input-primaries", "interlacefilter.input",
  "interlacefilter.input-matrix", "interlacefilter.input-primaries", NULL };

typedef struct {
  const Change *change;
  TestCube *cubes[2];
  const char *values[2];
  TestRun *steady[2], *live;
  GstElement *element; /* of `live` */
  GstBuffer *input;
  char *expected[2];
  guint n_in, n_out;
  gint side, is_done; /* for the other thread; atomic */
} Trial;

static TestRun *
start_run (const Trial *trial, int side)
{
  const Change *change = trial->change;
  const gboolean needs_file =
      g_str_equal (change->factory, "hdrlut") && !g_str_equal (change->property, "location");
  g_autofree char *description = g_strdup_printf ("%s n-threads=3 %s %s%s %s=%s", change->factory,
      change->others, needs_file ? "location=" : "", needs_file ? trial->cubes[0]->path : "",
      change->property, trial->values[side]);

  if (g_str_equal (change->factory, "hdrscale"))
    return test_run_new (description, "width=40,height=80,pixel-aspect-ratio=1/1");
  return test_run_new (
      description, g_str_equal (change->factory, "hdrscope") ? "width=320,height=180" : NULL);
}

/* A digest of the next frame's bytes, caps and reading, or NULL if there is no frame. */
static char *
pull_outcome (const Trial *trial, TestRun *run)
{
  g_autoptr (GstBuffer) buffer = gst_harness_try_pull (run->harness);
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (run->harness->sinkpad);
  double mean = 0;
  GstMapInfo map;

  if (!buffer)
    return NULL;
  if (g_str_equal (trial->change->factory, "hdrmeter"))
    g_object_get (test_run_element (run, "hdrmeter"), "mean", &mean, NULL);
  fail_unless (gst_buffer_map (buffer, &map, GST_MAP_READ));

  g_autofree char *sum = g_compute_checksum_for_data (G_CHECKSUM_MD5, map.data, map.size);

  gst_buffer_unmap (buffer, &map);
  return gst_info_strdup_printf ("%s %.3f %" GST_PTR_FORMAT, sum, mean, caps);
}

static void
push (const Trial *trial, TestRun *run)
{
  GstBuffer *buffer = gst_buffer_copy (trial->input);

  /* Else the scope's short-term reading would show what the value used to be. */
  if (g_str_equal (trial->change->factory, "hdrscope"))
    g_signal_emit_by_name (test_run_element (run, "hdrscope"), "reset");
  GST_BUFFER_PTS (buffer) = trial->n_in * 40 * GST_MSECOND;
  GST_BUFFER_DURATION (buffer) = 40 * GST_MSECOND;
  fail_unless (gst_harness_push (run->harness, buffer) == GST_FLOW_OK, "%s", test_context ());
}

/* `side` is the value that must be in force, or -1 for either. */
static void
check_output (Trial *trial, int side)
{
  for (char *outcome; (outcome = pull_outcome (trial, trial->live)); g_free (outcome)) {
    fail_unless ((side != 1 && !g_strcmp0 (outcome, trial->expected[0])) ||
            (side != 0 && !g_strcmp0 (outcome, trial->expected[1])),
        "frame %u is not that of value %d [%s]", trial->n_out, side, test_context ());
    trial->n_out++;
  }
}

static void
play_frame (Trial *trial, int side)
{
  for (int i = 0; i < 2; i++) {
    push (trial, trial->steady[i]);
    g_free (trial->expected[i]);
    trial->expected[i] = pull_outcome (trial, trial->steady[i]);
  }
  fail_unless (g_strcmp0 (trial->expected[0], trial->expected[1]) != 0,
      "the change has no effect [%s]", test_context ());
  push (trial, trial->live);
  trial->n_in++;
  check_output (trial, side);
}

static void
attach_overlay (GstBuffer *buffer)
{
  g_autoptr (TestPicture) picture =
      test_picture_new_random (GST_VIDEO_OVERLAY_COMPOSITION_FORMAT_RGB, 16, 60, 2);
  g_autoptr (GstBuffer) pixels = test_picture_to_buffer (picture);

  gst_buffer_add_video_meta (pixels, 0, picture->format, picture->width, picture->height);

  g_autoptr (GstVideoOverlayRectangle) rectangle =
      gst_video_overlay_rectangle_new_raw (pixels, 3, 5, picture->width, picture->height, 0);
  g_autoptr (GstVideoOverlayComposition) composition =
      gst_video_overlay_composition_new (rectangle);

  gst_buffer_add_video_overlay_composition_meta (buffer, composition);
}

/* FALSE if the element was not built. */
static gboolean
begin_trial (Trial *trial, const Change *change)
{
  g_autoptr (GstElementFactory) factory = gst_element_factory_find (change->factory);
  g_autoptr (TestPicture) picture =
      test_picture_new_random (GST_VIDEO_FORMAT_I422_10LE, 24, 100, 1);
  g_autoptr (GstCaps) caps = test_picture_caps (picture, change->input);

  if (!factory) {
    g_printerr ("SKIPPED: %s is not built\n", change->factory);
    return FALSE;
  }
  test_set_context ("%s %s", change->factory, change->property);
  *trial = (Trial){ change, { test_cube_new (CUBE), test_cube_new (TEST_CUBE_HALF) },
    .input = test_picture_to_buffer (picture) };
  if (g_str_equal (change->factory, "hdroverlay"))
    attach_overlay (trial->input);
  for (int i = 0; i < 2; i++) {
    trial->values[i] =
        g_str_equal (change->property, "location") ? trial->cubes[i]->path : change->values[i];
    trial->steady[i] = start_run (trial, i);
    gst_harness_set_src_caps (trial->steady[i]->harness, gst_caps_ref (caps));
  }
  trial->live = start_run (trial, 0);
  trial->element = test_run_element (trial->live, change->factory);
  gst_harness_set_src_caps (trial->live->harness, gst_caps_ref (caps));
  return TRUE;
}

static void
end_trial (Trial *trial)
{
  gst_harness_push_event (trial->live->harness, gst_event_new_eos ());
  check_output (trial, -1);
  fail_unless_equals_int (trial->n_out, trial->n_in);
  fail_unless_equals_int (test_run_count (trial->live, GST_MESSAGE_ERROR, NULL), 0);
  test_run_free (trial->live);
  for (int i = 0; i < 2; i++) {
    test_run_free (trial->steady[i]);
    test_cube_free (trial->cubes[i]);
    g_free (trial->expected[i]);
  }
  gst_buffer_unref (trial->input);
}

static gpointer
switch_once (gpointer data)
{
  Trial *trial = data;

  trial->side = !trial->side;
  gst_util_set_object_arg (
      G_OBJECT (trial->element), trial->change->property, trial->values[trial->side]);
  return NULL;
}

static gpointer
keep_switching (gpointer data)
{
  while (!g_atomic_int_get (&((Trial *) data)->is_done)) {
    switch_once (data);
    g_usleep (20);
  }
  return NULL;
}

GST_START_TEST (test_change_from_another_thread)
{
  const char *property = changes[__i__].property;
  const gboolean loads =
      g_str_equal (property, "location") || g_str_equal (property, "beyond-domain");
  Trial trial;

  if (!begin_trial (&trial, &changes[__i__]))
    return;

  /* The very next frame has it. */
  play_frame (&trial, 0);
  for (guint i = 1; i <= 2; i++) {
    g_thread_join (g_thread_new ("operator", switch_once, &trial));
    while (loads && test_run_n_structures (trial.live, "hdrlut-loaded") < i)
      g_usleep (1000);
    play_frame (&trial, trial.side);
    play_frame (&trial, trial.side);
  }

  GThread *thread = g_thread_new ("operator", keep_switching, &trial);

  for (int i = 0; i < N_RACING_FRAMES; i++)
    play_frame (&trial, -1);
  g_atomic_int_set (&trial.is_done, TRUE);
  g_thread_join (thread);
  end_trial (&trial);
}
GST_END_TEST

static void
follow_a_controller (Trial *trial)
{
  g_autoptr (GstControlSource) source = gst_interpolation_control_source_new ();
  const int sides[] = { 0, 1, 1, 0 };

  for (guint i = 0; i < G_N_ELEMENTS (sides); i++)
    gst_timed_value_control_source_set (GST_TIMED_VALUE_CONTROL_SOURCE (source),
        i * 40 * GST_MSECOND, g_ascii_strtod (trial->values[sides[i]], NULL));
  fail_unless (gst_object_add_control_binding (GST_OBJECT (trial->element),
      gst_direct_control_binding_new_absolute (
          GST_OBJECT (trial->element), trial->change->property, source)));
  for (guint i = 0; i < G_N_ELEMENTS (sides); i++)
    play_frame (trial, sides[i]);
}

GST_START_TEST (test_numbers_follow_a_controller)
{
  for (gsize i = 0; i < G_N_ELEMENTS (changes); i++) {
    g_autoptr (GstElementFactory) factory = gst_element_factory_find (changes[i].factory);
    const char *value = changes[i].values[0];
    Trial trial;

    if (factory && g_ascii_isdigit (*value) && begin_trial (&trial, &changes[i])) {
      follow_a_controller (&trial);
      end_trial (&trial);
    }
  }
}
GST_END_TEST

static gboolean
is_covered (const char *factory, const char *property)
{
  g_autofree char *name = g_strconcat (factory, ".", property, NULL);

  for (gsize i = 0; i < G_N_ELEMENTS (changes); i++)
    if (g_str_equal (changes[i].factory, factory) && g_str_equal (changes[i].property, property))
      return TRUE;
  return g_strv_contains (without_effect, property) || g_strv_contains (without_effect, name);
}

GST_START_TEST (test_no_property_is_left_out)
{
  GList *features = gst_registry_get_feature_list_by_plugin (gst_registry_get (), "hdr");
  guint n_checked = 0;

  for (const GList *item = features; item; item = item->next) {
    g_autoptr (GstElement) element = GST_IS_ELEMENT_FACTORY (item->data)
        ? gst_object_ref_sink (gst_element_factory_create (item->data, NULL))
        : NULL;
    const GType filter = g_type_from_name ("GstHdrFilter");
    guint n_pspecs = 0;

    if (!element || !filter || !g_type_is_a (G_OBJECT_TYPE (element), filter))
      continue;

    g_autofree GParamSpec **pspecs =
        g_object_class_list_properties (G_OBJECT_GET_CLASS (element), &n_pspecs);

    for (guint i = 0; i < n_pspecs; i++) {
      if (!g_type_is_a (pspecs[i]->owner_type, filter) || !(pspecs[i]->flags & G_PARAM_WRITABLE))
        continue;
      fail_unless (is_covered (GST_OBJECT_NAME (item->data), pspecs[i]->name),
          "add %s's %s to changes[]", GST_OBJECT_NAME (item->data), pspecs[i]->name);
      n_checked++;
    }
  }
  gst_plugin_feature_list_free (features);
  fail_unless (n_checked > 0);
}
GST_END_TEST

static Suite *
live_properties_suite (void)
{
  Suite *suite = suite_create ("live-properties");
  TCase *tests = tcase_create ("general");

  suite_add_tcase (suite, tests);
  tcase_add_loop_test (tests, test_change_from_another_thread, 0, G_N_ELEMENTS (changes));
  tcase_add_test (tests, test_numbers_follow_a_controller);
  tcase_add_test (tests, test_no_property_is_left_out);
  return suite;
}

GST_CHECK_MAIN (live_properties)
