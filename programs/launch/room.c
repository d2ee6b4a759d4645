/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "room.h"

#include <string.h>

#include "change.h"
#include "property.h"

JsonObject *
room_new_event (const Element *element)
{
  g_autoptr (GDateTime) now = g_date_time_new_now_utc ();
  g_autofree gchar *seconds = g_date_time_format (now, "%Y-%m-%dT%H:%M:%S");
  g_autofree gchar *utc =
      g_strdup_printf ("%s.%03dZ", seconds, g_date_time_get_microsecond (now) / 1000);
  JsonObject *event = json_object_new ();

  if (element)
    hdr_json_set_text (event, "element", element->name);
  hdr_json_set_text (event, "utc", utc);
  return event;
}

void
room_warn (Room *room, Element *element, const gchar *text)
{
  JsonObject *event = room_new_event (element);

  hdr_json_set_text (event, "text", text);
  events_send (room->events, "warning", event);
  g_queue_push_tail (&room->warnings, event);
  if (room->warnings.length > MAX_LOGGED_WARNINGS)
    json_object_unref (g_queue_pop_head (&room->warnings));
  if (element)
    element->n_warnings++;
}

/* By way of the bus, so that it is also printed, and by the thread that may wait for a terminal. */
static void
post_warning (Element *element, const gchar *text, const gchar *reason)
{
  gst_element_message_full (element->gst, GST_MESSAGE_WARNING, GST_RESOURCE_ERROR,
      GST_RESOURCE_ERROR_SETTINGS, g_strconcat (text, reason, NULL), NULL, __FILE__, G_STRFUNC,
      __LINE__);
}

static void
send_properties (Room *room, Element *element)
{
  g_autoptr (JsonObject) properties = element_get_properties (element);
  g_autofree gchar *text = hdr_json_print (properties);

  if (g_strcmp0 (text, element->sent_properties) == 0)
    return;

  g_autoptr (JsonObject) event = room_new_event (element);
  json_object_set_object_member (event, "properties", g_steal_pointer (&properties));
  events_send (room->events, "properties", event);
  g_free (element->sent_properties);
  element->sent_properties = g_steal_pointer (&text);
}

Refusal *
room_change (Room *room, Element *element, JsonObject *values)
{
  Refusal *refusal = change_apply (element->gst, room->lut_dir, values);
  g_autoptr (GError) error = NULL;

  if (refusal)
    return refusal;
  send_properties (room, element);
  if (room->state) {
    const gboolean was_saved = room->is_state_saved;

    room->is_state_saved =
        state_store (room->state, element->name, element->factory, values, &error);
    if (was_saved && !room->is_state_saved)
      post_warning (element, "The change is on air, but a restart would lose it: ", error->message);
  }
  return NULL;
}

/* A value that no longer fits, such as a LUT that is gone, must not cost the others. */
static void
restore (Room *room, Element *element, JsonObject *values)
{
  while (json_object_get_size (values) > 0) {
    g_autoptr (Refusal) refusal = change_apply (element->gst, room->lut_dir, values);

    if (!refusal) {
      room->n_restored += json_object_get_size (values);
      return;
    }
    post_warning (element, "Not restored from the state file: ", refusal_text (refusal));
    if (!json_object_has_member (refusal->body, "property"))
      return;
    json_object_remove_member (values, json_object_get_string_member (refusal->body, "property"));
  }
}

/* Restores the properties that are new, and returns whether there were any. */
static gboolean
meet_properties (Room *room, Element *element)
{
  JsonObject *kept = room->state ? state_find (room->state, element->name, element->factory) : NULL;
  g_autoptr (GList) kept_names = kept ? json_object_get_members (kept) : NULL;
  g_autoptr (GPtrArray) properties = property_list (element->gst, room->lut_dir);
  g_autoptr (JsonObject) values = json_object_new ();
  const guint n_known = g_hash_table_size (element->known_properties);

  for (GList *link = kept_names; link; link = link->next) {
    const gchar *name = link->data;
    const gboolean awaits_pad = strstr (name, "::") && !property_find (properties, name);

    if (!awaits_pad && g_hash_table_add (element->known_properties, g_strdup (name)))
      json_object_set_member (values, name, json_object_dup_member (kept, name));
  }
  for (guint i = 0; i < properties->len; i++)
    g_hash_table_add (
        element->known_properties, g_strdup (((Property *) properties->pdata[i])->name));
  restore (room, element, values);
  return g_hash_table_size (element->known_properties) > n_known;
}

Element *
room_find (const Room *room, const gchar *name)
{
  for (guint i = 0; i < room->elements->len; i++) {
    Element *element = room->elements->pdata[i];

    if (g_str_equal (element->name, name))
      return element;
  }
  return NULL;
}

Element *
room_find_object (const Room *room, gconstpointer gst)
{
  for (guint i = 0; i < room->elements->len; i++) {
    Element *element = room->elements->pdata[i];

    if (element->gst == gst)
      return element;
  }
  return NULL;
}

/* Two bins can each have an element of the same name. */
static gchar *
choose_name (const Room *room, GstElement *gst)
{
  g_autofree gchar *given = gst_element_get_name (gst);
  g_autofree gchar *valid = g_utf8_make_valid (given, -1);
  gchar *name = g_strdup (valid);

  for (guint n = 2; room_find (room, name); n++) {
    g_free (name);
    name = g_strdup_printf ("%s-%u", valid, n);
  }
  return name;
}

static gpointer
copy_reference (gconstpointer object, gpointer unused)
{
  return gst_object_ref ((gpointer) object);
}

/* In the order of the launch line. */
static void
add_elements (Room *room, GstElement *gst)
{
  if (element_is_ours (GST_OBJECT (gst)) && !room_find_object (room, gst)) {
    g_autofree gchar *name = choose_name (room, gst);

    g_ptr_array_add (room->elements, element_new (gst, name, room->lut_dir));
  }
  if (!GST_IS_BIN (gst))
    return;

  GST_OBJECT_LOCK (gst);
  GList *children = g_list_copy_deep (GST_BIN_CHILDREN (gst), copy_reference, NULL);
  GST_OBJECT_UNLOCK (gst);
  for (GList *link = g_list_last (children); link; link = link->prev)
    add_elements (room, link->data);
  g_list_free_full (children, gst_object_unref);
}

void
room_update_elements (Room *room)
{
  gboolean has_changed = FALSE;

  for (guint i = room->elements->len; i-- > 0;) {
    const Element *element = room->elements->pdata[i];

    if (!gst_object_has_as_ancestor (GST_OBJECT (element->gst), GST_OBJECT (room->pipeline))) {
      g_ptr_array_remove_index (room->elements, i);
      has_changed = TRUE;
    }
  }
  add_elements (room, room->pipeline);
  if (room->restores_on_air && room_get_pipeline_state (room) != GST_STATE_PLAYING)
    return;
  for (guint i = 0; i < room->elements->len; i++)
    has_changed |= meet_properties (room, room->elements->pdata[i]);
  if (has_changed) {
    g_autoptr (JsonObject) event = room_new_event (NULL);

    events_send (room->events, "elements", event);
  }
}

Room *
room_new (GstElement *pipeline, const gchar *lut_dir, State *state, gboolean restores_on_air)
{
  Room *room = g_new0 (Room, 1);

  room->pipeline = pipeline;
  room->lut_dir = lut_dir;
  room->state = state;
  room->restores_on_air = restores_on_air;
  room->is_state_saved = TRUE;
  room->elements = g_ptr_array_new_with_free_func ((GDestroyNotify) element_free);
  room->events = events_new ();
  room_update_elements (room);
  return room;
}

void
room_free (Room *room)
{
  g_ptr_array_unref (room->elements);
  events_free (room->events);
  g_queue_clear_full (&room->warnings, (GDestroyNotify) json_object_unref);
  g_free (room);
}

GstState
room_get_pipeline_state (const Room *room)
{
  GstState state;

  GST_OBJECT_LOCK (room->pipeline);
  state = GST_STATE (room->pipeline);
  GST_OBJECT_UNLOCK (room->pipeline);
  return state;
}

static JsonObject *
describe_pipeline (const Room *room)
{
  static const gchar *const states[] = { "stopped", "stopped", "ready", "paused", "playing" };
  JsonObject *object = room_new_event (NULL);

  hdr_json_set_text (object, "state", states[room_get_pipeline_state (room)]);
  json_object_set_int_member (object, "late-frames", (gint64) room->n_late_frames);
  return object;
}

void
room_tick (Room *room)
{
  g_autoptr (JsonObject) event = describe_pipeline (room);
  JsonObject *statuses = json_object_new ();

  room_update_elements (room);
  for (guint i = 0; i < room->elements->len; i++) {
    Element *element = room->elements->pdata[i];
    JsonObject *status;

    element_update_pace (element);
    send_properties (room, element);
    status = element_get_status (element);
    if (element->meter)
      json_object_set_object_member (status, "point", meter_close_point (element->meter));
    json_object_set_object_member (statuses, element->name, status);
  }
  json_object_set_object_member (event, "elements", statuses);
  events_send (room->events, "status", event);
}

JsonObject *
room_describe (const Room *room)
{
  JsonObject *object = describe_pipeline (room);
  JsonArray *elements = json_array_new (), *warnings = json_array_new ();

  hdr_json_set_text (object, "host", g_get_host_name ());
  for (guint i = 0; i < room->elements->len; i++)
    json_array_add_object_element (elements, element_describe (room->elements->pdata[i]));
  for (const GList *link = room->warnings.head; link; link = link->next)
    json_array_add_object_element (warnings, json_object_ref (link->data));
  json_object_set_array_member (object, "elements", elements);
  json_object_set_array_member (object, "warnings", warnings);
  return object;
}
