/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "inbox.h"

#include <string.h>

/* Readings give way long before alarms do. */
#define MAX_WAITING_READINGS 2000
#define MAX_WAITING 20000
/* With interval=0, or a file at full speed, there are far more readings than a panel can show. */
#define READING_PERIOD (50 * G_TIME_SPAN_MILLISECOND)

struct Inbox {
  GAsyncQueue *messages;
};

Inbox *
inbox_new (void)
{
  Inbox *inbox = g_new (Inbox, 1);

  inbox->messages = g_async_queue_new_full ((GDestroyNotify) gst_mini_object_unref);
  return inbox;
}

void
inbox_free (Inbox *inbox)
{
  g_async_queue_unref (inbox->messages);
  g_free (inbox);
}

void
inbox_post (Inbox *inbox, GstMessage *message)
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
  if (g_async_queue_length (inbox->messages) < limit)
    g_async_queue_push (inbox->messages, gst_message_ref (message));
}

static void
deliver_fields (Room *room, Element *element, const GstStructure *fields)
{
  const gchar *name = gst_structure_get_name (fields);
  g_autoptr (JsonObject) event = NULL;

  if (element->meter && g_str_equal (name, "hdrmeter")) {
    const gint64 now = g_get_monotonic_time ();

    meter_add_reading (element->meter, fields);
    if (now - element->sent_reading < READING_PERIOD)
      return;
    element->sent_reading = now;
    name = "reading";
  } else if (g_str_has_prefix (name, "hdrmeter-")) {
    name += strlen ("hdrmeter-");
  }

  event = room_new_event (element);
  hdr_json_set_fields (event, fields);
  if (json_object_has_member (event, "location"))
    json_object_remove_member (event, "location");
  if (element->meter && g_str_equal (name, "alarm"))
    meter_add_alarm (element->meter, fields, event);
  events_send (room->events, name, event);
}

/* Not the debugging text, nor the words of other plugins, which may hold a URL with a password. */
static void
deliver_problem (Room *room, Element *element, GstMessage *message)
{
  g_autoptr (GError) error = NULL;
  g_autofree gchar *text = NULL;

  gst_structure_get (gst_message_get_structure (message), "gerror", G_TYPE_ERROR, &error, NULL);
  if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_INFO) {
    g_autoptr (JsonObject) event = room_new_event (element);

    hdr_json_set_text (event, "text", error->message);
    events_send (room->events, "info", event);
    return;
  }
  if (!element)
    text = g_strdup_printf ("%s from %s. The program's own output has its text.",
        GST_MESSAGE_TYPE (message) == GST_MESSAGE_ERROR ? "An error" : "A warning",
        GST_MESSAGE_SRC_NAME (message));
  room_warn (room, element, element ? error->message : text);
}

static void
deliver (Room *room, GstMessage *message)
{
  GstObject *source = GST_MESSAGE_SRC (message);
  Element *element = room_find_object (room, source);

  /* Such as decodebin's choice, or playbin's video-filter. */
  if (!element && element_is_ours (source)) {
    room_update_elements (room);
    element = room_find_object (room, source);
  }
  switch (GST_MESSAGE_TYPE (message)) {
    case GST_MESSAGE_ELEMENT:
      if (element && gst_message_get_structure (message))
        deliver_fields (room, element, gst_message_get_structure (message));
      break;
    case GST_MESSAGE_QOS:
      room->n_late_frames++;
      if (element)
        element->pace.dropped++;
      break;
    case GST_MESSAGE_STATE_CHANGED:
      break;
    default:
      deliver_problem (room, element, message);
  }
}

void
inbox_deliver (Inbox *inbox, Room *room)
{
  for (gint n = g_async_queue_length (inbox->messages); n > 0; n--) {
    g_autoptr (GstMessage) message = g_async_queue_pop (inbox->messages);

    deliver (room, message);
  }
}
