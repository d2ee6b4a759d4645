/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "bus-events.h"

#include <string.h>

/* Readings are dropped long before alarms are. */
#define MAX_WAITING_READINGS 2000
#define MAX_WAITING 20000
/* With interval=0, or a file at full speed, there are far more readings than a panel can show. */
#define READING_PERIOD (HDR_SECOND / 20)

void
bus_events_push (GAsyncQueue *queue, GstMessage *message)
{
  gint limit = MAX_WAITING;

  switch (GST_MESSAGE_TYPE (message)) {
    case GST_MESSAGE_ELEMENT:
    case GST_MESSAGE_INFO:
    case GST_MESSAGE_STATE_CHANGED:
      if (!element_is_ours (GST_MESSAGE_SRC (message)))
        return;
      if (gst_message_has_name (message, "hdrmeter"))
        limit = MAX_WAITING_READINGS;
      break;
    case GST_MESSAGE_WARNING:
    case GST_MESSAGE_ERROR:
    case GST_MESSAGE_QOS:
      break;
    default:
      return;
  }
  if (g_async_queue_length (queue) < limit)
    g_async_queue_push (queue, gst_message_ref (message));
}

static void
deliver_fields (Model *model, Element *element, const GstStructure *fields)
{
  const gchar *name = gst_structure_get_name (fields);
  g_autoptr (JsonObject) event = NULL;

  if (element->meter && g_str_equal (name, "hdrmeter")) {
    const gint64 now = model_get_time (model);

    meter_add_reading (element->meter, fields, now);
    if (now - element->sent_reading < READING_PERIOD)
      return;
    element->sent_reading = now;
    name = "reading";
  } else if (g_str_has_prefix (name, "hdrmeter-")) {
    name += strlen ("hdrmeter-");
  }

  event = model_new_event (element);
  hdr_json_set_fields (event, fields);
  /* Clients are not told where files are. */
  json_object_remove_member (event, "location");
  if (element->meter && g_str_equal (name, "alarm"))
    meter_add_alarm (element->meter, fields, event);
  events_send (&model->events, name, event);
}

/* Clients get no debugging text and no other plugin's text, as either may hold a password. */
static void
deliver_problem (Model *model, Element *element, GstMessage *message)
{
  g_autoptr (GError) error = NULL;
  g_autofree gchar *text = NULL;

  gst_structure_get (gst_message_get_structure (message), "gerror", G_TYPE_ERROR, &error, NULL);
  if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_INFO) {
    g_autoptr (JsonObject) event = model_new_event (element);

    hdr_json_set_text (event, "text", error->message);
    events_send (&model->events, "info", event);
    return;
  }
  if (!element)
    text = g_strdup_printf ("%s from %s. The program's own output has its text.",
        GST_MESSAGE_TYPE (message) == GST_MESSAGE_ERROR ? "An error" : "A warning",
        GST_MESSAGE_SRC_NAME (message));
  model_warn (model, element, element ? error->message : text);
}

static void
deliver (Model *model, GstMessage *message)
{
  GstObject *source = GST_MESSAGE_SRC (message);
  Element *element = model_find_object (model, source);

  /* An element can appear late, as a decoder in decodebin or a filter in playbin does. */
  if (!element && element_is_ours (source)) {
    model_update_elements (model);
    element = model_find_object (model, source);
  }
  switch (GST_MESSAGE_TYPE (message)) {
    case GST_MESSAGE_ELEMENT:
      if (element && gst_message_get_structure (message))
        deliver_fields (model, element, gst_message_get_structure (message));
      break;
    case GST_MESSAGE_QOS:
      model->n_late_frames++;
      break;
    case GST_MESSAGE_STATE_CHANGED:
      break;
    default:
      deliver_problem (model, element, message);
  }
}

void
bus_events_deliver (GAsyncQueue *queue, Model *model)
{
  for (gint n = g_async_queue_length (queue); n > 0; n--) {
    g_autoptr (GstMessage) message = g_async_queue_pop (queue);

    deliver (model, message);
  }
}
