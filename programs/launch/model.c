/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "model.h"

#include <string.h>

#include "change.h"
#include "control.h"
#include "quotas.h"

JsonObject *
model_new_event (const Element *element)
{
  g_autoptr (GDateTime) now = g_date_time_new_now_utc ();
  g_autofree gchar *seconds = g_date_time_format (now, "%FT%T");
  g_autofree gchar *utc =
      g_strdup_printf ("%s.%03dZ", seconds, g_date_time_get_microsecond (now) / 1000);
  JsonObject *event = json_object_new ();

  if (element)
    hdr_json_set_text (event, "element", element->name);
  hdr_json_set_text (event, "utc", utc);
  return event;
}

void
model_warn (Model *model, Element *element, const gchar *text)
{
  JsonObject *event = model_new_event (element);

  hdr_json_set_text (event, "text", text);
  events_send (&model->events, "warning", event);
  g_queue_push_tail (&model->warnings, event);
  if (model->warnings.length > MAX_LOGGED_WARNINGS)
    json_object_unref (g_queue_pop_head (&model->warnings));
  if (element)
    element->n_warnings++;
}

/* It goes by the bus so that the main thread prints it. This thread must not wait for a terminal.
 */
static void
post_warning (Element *element, const gchar *text, const gchar *reason)
{
  gst_element_message_full (element->gst, GST_MESSAGE_WARNING, GST_RESOURCE_ERROR,
      GST_RESOURCE_ERROR_SETTINGS, g_strconcat (text, reason, NULL), NULL, __FILE__, G_STRFUNC,
      __LINE__);
}

static void
send_properties (Model *model, Element *element)
{
  g_autoptr (JsonObject) properties = element_get_properties (element);
  g_autofree gchar *text = hdr_json_print (properties, FALSE);

  if (g_strcmp0 (text, element->sent_properties) == 0)
    return;

  g_autoptr (JsonObject) event = model_new_event (element);
  json_object_set_object_member (event, "properties", g_steal_pointer (&properties));
  events_send (&model->events, "properties", event);
  g_free (element->sent_properties);
  element->sent_properties = g_steal_pointer (&text);
}

HttpError *
model_change (Model *model, Element *element, JsonObject *values)
{
  HttpError *refusal = change_apply (element->gst, model->lut_dir, values);
  g_autoptr (GError) error = NULL;

  if (refusal)
    return refusal;
  send_properties (model, element);
  if (model->state) {
    const gboolean was_saved = model->is_state_saved;

    model->is_state_saved =
        state_store (model->state, element->name, element->factory, values, &error);
    if (was_saved && !model->is_state_saved)
      post_warning (element, "The change is on air, but a restart would lose it: ", error->message);
  }
  return NULL;
}

/* A value that no longer fits, such as a LUT that is gone, is skipped, and the others are restored.
 */
static void
restore (Model *model, Element *element, JsonObject *values)
{
  while (json_object_get_size (values) > 0) {
    g_autoptr (HttpError) error = change_apply (element->gst, model->lut_dir, values);

    if (!error) {
      model->n_restored += json_object_get_size (values);
      return;
    }
    post_warning (
        element, "Not restored from the state file: ", hdr_json_get_text (error->body, "error"));
    if (!json_object_has_member (error->body, "property"))
      return;
    json_object_remove_member (values, hdr_json_get_text (error->body, "property"));
  }
}

/* Restores the properties that are new, and returns whether there were any. */
static gboolean
restore_new_controls (Model *model, Element *element)
{
  JsonObject *kept =
      model->state ? state_find (model->state, element->name, element->factory) : NULL;
  g_autoptr (GList) kept_names = kept ? json_object_get_members (kept) : NULL;
  g_autoptr (GPtrArray) controls = control_list (element->gst, model->lut_dir);
  g_autoptr (JsonObject) values = json_object_new ();
  const guint n_known = g_hash_table_size (element->known_controls);

  for (GList *link = kept_names; link; link = link->next) {
    const gchar *name = link->data;
    const gboolean awaits_pad = strstr (name, "::") && !control_find (controls, name);

    if (!awaits_pad && g_hash_table_add (element->known_controls, g_strdup (name)))
      json_object_set_member (values, name, json_object_dup_member (kept, name));
  }
  for (guint i = 0; i < controls->len; i++)
    g_hash_table_add (element->known_controls, g_strdup (((Control *) controls->pdata[i])->name));
  restore (model, element, values);
  return g_hash_table_size (element->known_controls) > n_known;
}

Element *
model_find (const Model *model, const gchar *name)
{
  for (guint i = 0; i < model->elements->len; i++) {
    Element *element = model->elements->pdata[i];

    if (g_str_equal (element->name, name))
      return element;
  }
  return NULL;
}

Element *
model_find_object (const Model *model, gconstpointer gst)
{
  for (guint i = 0; i < model->elements->len; i++) {
    Element *element = model->elements->pdata[i];

    if (element->gst == gst)
      return element;
  }
  return NULL;
}

/* Two bins can each have an element of the same name. */
static gchar *
choose_name (const Model *model, GstElement *gst)
{
  g_autofree gchar *given = gst_element_get_name (gst);
  g_autofree gchar *valid = g_utf8_make_valid (given, -1);
  gchar *name = g_strdup (valid);

  for (guint n = 2; model_find (model, name); n++) {
    g_free (name);
    name = g_strdup_printf ("%s-%u", valid, n);
  }
  return name;
}

static void
prepend_if_ours (const GValue *item, gpointer list)
{
  if (element_is_ours (g_value_get_object (item)))
    g_ptr_array_insert (list, 0, g_value_dup_object (item));
}

/* In the order of the launch line, which is the reverse of a bin's. */
static void
add_elements (Model *model)
{
  g_autoptr (GstIterator) iterator = gst_bin_iterate_recurse (GST_BIN (model->pipeline));
  g_autoptr (GPtrArray) found = g_ptr_array_new_with_free_func (gst_object_unref);

  while (gst_iterator_foreach (iterator, prepend_if_ours, found) == GST_ITERATOR_RESYNC)
    gst_iterator_resync (iterator);
  for (guint i = 0; i < found->len; i++) {
    g_autofree gchar *name =
        model_find_object (model, found->pdata[i]) ? NULL : choose_name (model, found->pdata[i]);

    if (name)
      g_ptr_array_add (model->elements, element_new (found->pdata[i], name, model->lut_dir));
  }
}

void
model_update_elements (Model *model)
{
  gboolean has_changed = FALSE;

  for (guint i = model->elements->len; i-- > 0;) {
    const Element *element = model->elements->pdata[i];

    if (!gst_object_has_as_ancestor (GST_OBJECT (element->gst), GST_OBJECT (model->pipeline))) {
      g_ptr_array_remove_index (model->elements, i);
      has_changed = TRUE;
    }
  }
  add_elements (model);
  if (model->restores_on_air && model_get_pipeline_state (model) != GST_STATE_PLAYING)
    return;
  for (guint i = 0; i < model->elements->len; i++)
    has_changed |= restore_new_controls (model, model->elements->pdata[i]);
  if (has_changed) {
    g_autoptr (JsonObject) event = model_new_event (NULL);

    events_send (&model->events, "elements", event);
  }
}

Model *
model_new (GstElement *pipeline, const gchar *lut_dir, State *state, gboolean restores_on_air)
{
  Model *model = g_new (Model, 1);

  *model = (Model){ pipeline, lut_dir, state, restores_on_air, .is_state_saved = TRUE };
  model->start_time = g_get_monotonic_time ();
  model->elements = g_ptr_array_new_with_free_func ((GDestroyNotify) element_free);
  events_init (&model->events);
  model_update_elements (model);
  return model;
}

void
model_free (Model *model)
{
  g_ptr_array_unref (model->elements);
  g_ptr_array_unref (model->events.streams);
  g_queue_clear_full (&model->warnings, (GDestroyNotify) json_object_unref);
  g_free (model);
}

gint64
model_get_time (const Model *model)
{
  return (g_get_monotonic_time () - model->start_time) * GST_USECOND;
}

GstState
model_get_pipeline_state (const Model *model)
{
  GstState state;

  GST_OBJECT_LOCK (model->pipeline);
  state = GST_STATE (model->pipeline);
  GST_OBJECT_UNLOCK (model->pipeline);
  return state;
}

static JsonObject *
describe_pipeline (const Model *model)
{
  static const gchar *const states[] = { "stopped", "stopped", "ready", "paused", "playing" };
  JsonObject *object = model_new_event (NULL);

  hdr_json_set_text (object, "state", states[model_get_pipeline_state (model)]);
  json_object_set_int_member (object, "late-frames", (gint64) model->n_late_frames);
  return object;
}

void
model_tick (Model *model)
{
  g_autoptr (JsonObject) event = describe_pipeline (model);
  JsonObject *statuses = json_object_new ();

  model_update_elements (model);
  for (guint i = 0; i < model->elements->len; i++) {
    Element *element = model->elements->pdata[i];
    JsonObject *status;

    element_tick (element, model_get_time (model));
    send_properties (model, element);
    status = element_get_status (element);
    if (element->meter)
      json_object_set_object_member (
          status, "point", meter_describe_last_second (element->meter, model_get_time (model)));
    json_object_set_object_member (statuses, element->name, status);
  }
  json_object_set_object_member (event, "elements", statuses);
  events_send (&model->events, "status", event);
}

JsonObject *
model_describe (const Model *model)
{
  JsonObject *object = describe_pipeline (model);
  JsonArray *elements = json_array_new ();

  hdr_json_set_text (object, "host", g_get_host_name ());
  for (guint i = 0; i < model->elements->len; i++)
    json_array_add_object_element (elements, element_describe (model->elements->pdata[i]));
  json_object_set_array_member (object, "elements", elements);
  json_object_set_array_member (
      object, "warnings", hdr_json_array_from_objects (model->warnings.head));
  return object;
}
