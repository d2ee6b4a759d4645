/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* How hdrlut loads files: at the start, and on air. */
#include "common/cube-file.h"

#define GREY TEST_CUBE_GREY
#define BROKEN "LUT_3D_SIZE 2\n0 0 0\n0 x 0\n"
#define QUARTER "LUT_1D_SIZE 2\n0 0 0\n0.25 0.25 0.25\n"

/* Waits until `n` loads on air have ended, well or badly. */
static void
await_loads (TestRun *run, guint n)
{
  for (;; g_usleep (1000)) {
    g_autoptr (GPtrArray) ends = test_run_messages (run, GST_MESSAGE_ELEMENT | GST_MESSAGE_WARNING);

    if (ends->len >= n)
      return;
  }
}

static void
assert_white_becomes (TestRun *run, int code, const char *colorimetry)
{
  assert_pixel (test_cube_push (run, GREY (940), TEST_HLG), GREY (code), 0);
  fail_unless_equals_string (test_run_caps_field (run, "colorimetry"), colorimetry);
}

static int
target_value (GstElement *lut, const char *nick)
{
  GParamSpec *pspec = g_object_class_find_property (G_OBJECT_GET_CLASS (lut), "target");

  return g_enum_get_value_by_nick (G_PARAM_SPEC_ENUM (pspec)->enum_class, nick)->value;
}

static void
switch_to (GstElement *lut, const TestCube *cube, const char *target)
{
  g_object_set (lut, "target", target_value (lut, target), "location", cube->path, NULL);
}

GST_START_TEST (test_bad_file_at_start_is_an_error)
{
  g_autoptr (TestCube) broken = test_cube_new (BROKEN);
  g_autoptr (TestCube) good = test_cube_new (TEST_CUBE_HALF);
  g_autofree char *missing = g_strconcat (good->path, ".missing", NULL);
  g_autofree char *place = g_strconcat (broken->path, ":3: \"x\" is not a number", NULL);
  const char *const cases[][2] = { { NULL, "location" }, { missing, missing },
    { broken->path, place } };
  g_autoptr (GstElement) lut = gst_object_ref_sink (gst_element_factory_make ("hdrlut", NULL));
  g_autoptr (GstBus) bus = gst_bus_new ();

  gst_element_set_bus (lut, bus);
  for (size_t i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (GError) error = NULL;

    g_object_set (lut, "location", cases[i][0], NULL);
    fail_unless (gst_element_set_state (lut, GST_STATE_PAUSED) == GST_STATE_CHANGE_FAILURE);
    g_autoptr (GstMessage) message = gst_bus_pop_filtered (bus, GST_MESSAGE_ERROR);
    gst_message_parse_error (message, &error, NULL);
    fail_unless (strstr (error->message, cases[i][1]), "%s", error->message);
  }
  g_object_set (lut, "location", good->path, NULL);
  fail_unless (gst_element_set_state (lut, GST_STATE_PAUSED) == GST_STATE_CHANGE_SUCCESS);
  gst_element_set_state (lut, GST_STATE_NULL);
  gst_bus_set_flushing (bus, TRUE);
}
GST_END_TEST

GST_START_TEST (test_new_file_takes_over)
{
  g_autoptr (TestCube) old = test_cube_new (TEST_CUBE_IDENTITY);
  g_autoptr (TestCube) next = test_cube_new (TEST_CUBE_HALF);
  g_autoptr (TestRun) run = test_cube_run (old->path, "", NULL);
  GstElement *lut = test_run_element (run, "hdrlut");

  assert_white_becomes (run, 940, "bt2100-hlg");
  switch_to (lut, next, "sdr");
  await_loads (run, 1);
  assert_white_becomes (run, 502, "bt709");

  g_autoptr (GPtrArray) messages = test_run_messages (run, GST_MESSAGE_ELEMENT);
  const GstStructure *loaded = gst_message_get_structure (messages->pdata[0]);
  fail_unless_equals_string (gst_structure_get_name (loaded), "hdrlut-loaded");
  fail_unless_equals_string (gst_structure_get_string (loaded, "location"), next->path);

  /* The same name again reads the file again. */
  fail_unless (g_file_set_contents (next->path, QUARTER, -1, NULL));
  assert_white_becomes (run, 502, "bt709");
  g_object_set (lut, "location", next->path, NULL);
  await_loads (run, 2);
  assert_white_becomes (run, 283, "bt709");
}
GST_END_TEST

GST_START_TEST (test_bad_file_on_air_keeps_the_old_one)
{
  g_autoptr (TestCube) good = test_cube_new (TEST_CUBE_HALF);
  g_autoptr (TestCube) broken = test_cube_new (BROKEN);
  g_autoptr (TestRun) run = test_cube_run (good->path, "target=sdr", NULL);
  GstElement *lut = test_run_element (run, "hdrlut");
  g_autofree char *location = NULL;
  int target;

  assert_white_becomes (run, 502, "bt709");
  switch_to (lut, broken, "pq");
  assert_white_becomes (run, 502, "bt709");
  await_loads (run, 1);
  g_object_set (lut, "location", NULL, NULL);
  await_loads (run, 2);
  assert_white_becomes (run, 502, "bt709");
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_WARNING, ":3: \"x\" is not"), 1);
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_ERROR, NULL), 0);

  g_object_get (lut, "location", &location, "target", &target, NULL);
  fail_unless_equals_string (location, good->path);
  fail_unless_equals_int (target, target_value (lut, "sdr"));
  gst_util_set_object_arg (G_OBJECT (lut), "output-scale", "extended");
  gst_util_set_object_arg (G_OBJECT (lut), "input-scale", "extended");
  assert_white_becomes (run, 470, "bt709");
}
GST_END_TEST

GST_START_TEST (test_table_waits_with_a_target_that_downstream_refuses)
{
  g_autoptr (TestCube) old = test_cube_new (TEST_CUBE_HALF);
  g_autoptr (TestCube) next = test_cube_new (QUARTER);
  g_autoptr (TestRun) run = test_cube_run (old->path, "target=sdr", TEST_SDR);
  GstElement *lut = test_run_element (run, "hdrlut");

  assert_white_becomes (run, 502, "bt709");
  switch_to (lut, next, "pq");
  await_loads (run, 1);
  assert_white_becomes (run, 502, "bt709");
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_WARNING, "target"), 1);
  gst_util_set_object_arg (G_OBJECT (lut), "target", "sdr");
  assert_white_becomes (run, 283, "bt709");
}
GST_END_TEST

typedef struct {
  TestRun *run;
  TestCube *cubes[3];
  gint n_loads, is_done;
} Switcher;

static const char *const switched_targets[] = { "sdr", "hlg", "pq" };

static GstPadProbeReturn
switch_during_negotiation (GstPad *pad, GstPadProbeInfo *info, gpointer user_data)
{
  Switcher *switcher = user_data;

  for (int i = 0; i < 5; i++) {
    switch_to (GST_PAD_PARENT (pad), switcher->cubes[2], switched_targets[2]);
    await_loads (switcher->run, ++switcher->n_loads);
  }
  return GST_PAD_PROBE_REMOVE;
}

static void
assert_table_matches_target (TestRun *run)
{
  int white = test_cube_push (run, GREY (940), TEST_HLG).c[0];
  const char *hdr = white == 502 ? "bt2100-hlg" : "bt2100-pq";

  fail_unless_equals_string (
      test_run_caps_field (run, "colorimetry"), white == 940 ? "bt709" : hdr);
}

static gpointer
switch_without_pause (gpointer user_data)
{
  Switcher *switcher = user_data;
  GstElement *lut = test_run_element (switcher->run, "hdrlut");

  for (int i = 0; i < 600; i++) {
    switch_to (lut, switcher->cubes[i % 3], switched_targets[i % 3]);
    g_usleep (i % 7 * 50);
  }
  g_atomic_int_set (&switcher->is_done, TRUE);
  return NULL;
}

GST_START_TEST (test_table_and_target_never_part)
{
  g_autoptr (TestCube) sdr = test_cube_new (TEST_CUBE_IDENTITY);
  g_autoptr (TestCube) hlg = test_cube_new (TEST_CUBE_HALF);
  g_autoptr (TestCube) pq = test_cube_new (QUARTER);
  g_autoptr (TestRun) run = test_cube_run (sdr->path, "target=sdr", NULL);
  GstElement *lut = test_run_element (run, "hdrlut");
  g_autoptr (GstPad) pad = gst_element_get_static_pad (lut, "src");
  Switcher switcher = { run, { sdr, hlg, pq }, 1 };

  assert_white_becomes (run, 940, "bt709");
  switch_to (lut, hlg, "hlg");
  await_loads (run, 1);
  gst_pad_add_probe (
      pad, GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM, switch_during_negotiation, &switcher, NULL);
  assert_table_matches_target (run);
  fail_unless_equals_int (switcher.n_loads, 6);
  assert_white_becomes (run, 283, "bt2100-pq");

  GThread *thread = g_thread_new ("switcher", switch_without_pause, &switcher);
  while (!g_atomic_int_get (&switcher.is_done))
    assert_table_matches_target (run);
  g_thread_join (thread);
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_WARNING | GST_MESSAGE_ERROR, NULL), 0);
}
GST_END_TEST

static GstBusSyncReply
note_thread (GstBus *bus, GstMessage *message, gpointer user_data)
{
  if (gst_message_has_name (message, "hdrlut-loaded"))
    *(GThread **) user_data = g_thread_self ();
  return GST_BUS_PASS;
}

GST_START_TEST (test_loading_is_on_another_thread_and_may_be_cut_short)
{
  g_autoptr (GString) text = g_string_new ("LUT_3D_SIZE 64\n");
  GThread *loader = NULL;

  for (int i = 0; i < 64 * 64 * 64; i++)
    g_string_append (text, "0.25 0.25 0.25\n");
  g_autoptr (TestCube) large = test_cube_new (text->str);
  g_autoptr (TestCube) small = test_cube_new (TEST_CUBE_HALF);
  g_autoptr (TestRun) run = test_cube_run (small->path, "", NULL);
  GstElement *lut = test_run_element (run, "hdrlut");

  gst_bus_set_sync_handler (run->bus, note_thread, &loader, NULL);
  g_object_set (lut, "location", large->path, NULL);
  await_loads (run, 1);
  fail_unless (loader != NULL && loader != g_thread_self ());
  assert_white_becomes (run, 283, "bt2100-hlg");
  g_object_set (lut, "location", large->path, NULL);
}
GST_END_TEST

static Suite *
hdrlut_loading_suite (void)
{
  Suite *suite = suite_create ("hdrlut-loading");
  TCase *tests = tcase_create ("general");

  suite_add_tcase (suite, tests);
  tcase_add_test (tests, test_bad_file_at_start_is_an_error);
  tcase_add_test (tests, test_new_file_takes_over);
  tcase_add_test (tests, test_bad_file_on_air_keeps_the_old_one);
  tcase_add_test (tests, test_table_waits_with_a_target_that_downstream_refuses);
  tcase_add_test (tests, test_table_and_target_never_part);
  tcase_add_test (tests, test_loading_is_on_another_thread_and_may_be_cut_short);
  return suite;
}

GST_CHECK_MAIN (hdrlut_loading)
