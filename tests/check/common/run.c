/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "run.h"

#define FRAME_DURATION (GST_SECOND / 25)

TestRun *
test_run_new (const char *description, const char *output_fields)
{
  TestRun *run = g_new0 (TestRun, 1);
  g_autoptr (GError) error = NULL;
  GstElement *bin = gst_parse_bin_from_description_full (
      description, TRUE, NULL, GST_PARSE_FLAG_FATAL_ERRORS, &error);

  fail_unless (bin != NULL, "%s: %s", description, error ? error->message : "");
  gst_object_ref_sink (bin);
  run->bus = gst_bus_new ();
  run->messages = g_ptr_array_new_with_free_func ((GDestroyNotify) gst_message_unref);
  gst_element_set_bus (bin, run->bus);
  run->harness = gst_harness_new_with_element (bin, "sink", "src");
  gst_object_unref (bin);
  gst_harness_set_live (run->harness, FALSE);
  if (output_fields) {
    g_autofree char *caps = g_strconcat ("video/x-raw,", output_fields, NULL);

    gst_harness_set_sink_caps_str (run->harness, caps);
  }
  return run;
}

void
test_run_free (TestRun *run)
{
  gst_clear_buffer (&run->buffer);
  gst_clear_caps (&run->caps);
  g_ptr_array_unref (run->messages);
  gst_bus_set_flushing (run->bus, TRUE);
  gst_harness_teardown (run->harness);
  gst_object_unref (run->bus);
  g_free (run);
}

GstElement *
test_run_element (TestRun *run, const char *factory)
{
  /* A bin lists its children newest first. */
  for (GList *child = g_list_last (GST_BIN_CHILDREN (run->harness->element)); child;
       child = child->prev)
    if (g_str_equal (GST_OBJECT_NAME (gst_element_get_factory (child->data)), factory))
      return child->data;
  g_error ("the run has no %s", factory);
}

TestPicture *
test_run_push_buffer (TestRun *run, GstBuffer *buffer, GstCaps *caps)
{
  g_autoptr (GstCaps) current = gst_pad_get_current_caps (run->harness->srcpad);

  if (!current)
    gst_harness_set_src_caps (run->harness, gst_caps_ref (caps));
  else if (!gst_caps_is_equal (current, caps))
    gst_harness_push_event (run->harness, gst_event_new_caps (caps));
  if (!GST_BUFFER_PTS_IS_VALID (buffer)) {
    buffer = gst_buffer_make_writable (buffer);
    GST_BUFFER_PTS (buffer) = run->n_pushed * FRAME_DURATION;
    GST_BUFFER_DURATION (buffer) = FRAME_DURATION;
  }
  run->n_pushed++;
  gst_clear_buffer (&run->buffer);
  gst_clear_caps (&run->caps);
  run->flow = gst_harness_push (run->harness, buffer);
  run->buffer = gst_harness_try_pull (run->harness);
  run->caps = gst_pad_get_current_caps (run->harness->sinkpad);
  return run->buffer ? test_picture_from_buffer (run->buffer, run->caps) : NULL;
}

TestPicture *
test_run_push (TestRun *run, const TestPicture *picture, const char *fields)
{
  g_autoptr (GstCaps) caps = test_picture_caps (picture, fields);

  return test_run_push_buffer (run, test_picture_to_buffer_for (picture, caps), caps);
}

static char *
message_text (GstMessage *message)
{
  g_autoptr (GError) error = NULL;

  if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_ERROR)
    gst_message_parse_error (message, &error, NULL);
  else
    gst_message_parse_warning (message, &error, NULL);
  return g_strdup (error->message);
}

TestPicture *
test_run_convert (TestRun *run, const TestPicture *picture, const char *fields)
{
  TestPicture *output = test_run_push (run, picture, fields);

  if (!output) {
    g_autoptr (GPtrArray) errors = test_run_messages (run, GST_MESSAGE_ERROR);
    g_autofree char *text = errors->len ? message_text (errors->pdata[0]) : g_strdup ("no error");

    ck_abort_msg ("no output for %s %dx%d %s: %s, %s [%s]",
        gst_video_format_to_string (picture->format), picture->width, picture->height,
        fields ? fields : "", gst_flow_get_name (run->flow), text, test_context ());
  }
  return output;
}

const char *
test_run_caps_field (const TestRun *run, const char *field)
{
  fail_unless (run->caps != NULL, "the run has no output caps");
  return gst_structure_get_string (gst_caps_get_structure (run->caps, 0), field);
}

GPtrArray *
test_run_messages (TestRun *run, GstMessageType types)
{
  GPtrArray *found = g_ptr_array_new_with_free_func ((GDestroyNotify) gst_message_unref);

  for (GstMessage *message; (message = gst_bus_pop (run->bus));)
    g_ptr_array_add (run->messages, message);
  for (guint i = 0; i < run->messages->len; i++)
    if (GST_MESSAGE_TYPE (run->messages->pdata[i]) & types)
      g_ptr_array_add (found, gst_message_ref (run->messages->pdata[i]));
  return found;
}

guint
test_run_count (TestRun *run, GstMessageType types, const char *text)
{
  g_autoptr (GPtrArray) messages =
      test_run_messages (run, types & (GST_MESSAGE_ERROR | GST_MESSAGE_WARNING));
  guint count = 0;

  for (guint i = 0; i < messages->len; i++) {
    g_autofree char *said = message_text (messages->pdata[i]);

    count += !text || strstr (said, text);
  }
  return count;
}

TestPicture *
test_convert (const char *description, const TestPicture *picture, const char *fields,
    const char *output_fields)
{
  TestRun *run = test_run_new (description, output_fields);
  TestPicture *output = test_run_convert (run, picture, fields);

  test_run_free (run);
  return output;
}

TestPixel
test_convert_pixel (const char *description, TestPixel pixel, const char *fields)
{
  g_autoptr (TestPicture) input = test_picture_new_flat (GST_VIDEO_FORMAT_Y444_10LE, 2, 2, pixel);
  g_autoptr (TestPicture) output = test_convert (description, input, fields, "format=Y444_10LE");

  return test_picture_get (output, 0, 0);
}
