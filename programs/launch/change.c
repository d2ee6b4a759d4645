/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "change.h"

#include "control.h"

static HttpError *
refuse_name (GstElement *element, GPtrArray *controls, const gchar *name)
{
  GParamSpec *pspec = g_object_class_find_property (G_OBJECT_GET_CLASS (element), name);
  JsonArray *names = json_array_new ();

  for (guint i = 0; i < controls->len; i++) {
    const Control *control = controls->pdata[i];

    if (control_is_writable (control))
      json_array_add_string_element (names, control->name);
  }
  if (pspec && hdr_property_is_path (pspec))
    return http_error_set_valid (
        http_error_new (SOUP_STATUS_FORBIDDEN,
            "\"%s\" names a file. Only a LUT can be chosen, by its name in the "
            "folder that --lut-dir gives.",
            name),
        names);
  return http_error_set_valid (
      http_error_new (SOUP_STATUS_BAD_REQUEST, "There is no property \"%s\" to set.", name), names);
}

/* `batches` maps the element, and each of its pads, to a structure of its new values. */
static HttpError *
add_value (GHashTable *batches, const Control *control, JsonObject *values)
{
  GstStructure *batch = g_hash_table_lookup (batches, control->owner);
  g_auto (GValue) value = G_VALUE_INIT;
  HttpError *error = control_parse (control, values, &value);

  if (error)
    return error;
  if (!batch) {
    batch = gst_structure_new_empty ("properties");
    g_hash_table_insert (batches, control->owner, batch);
  }
  gst_structure_set_value (batch, control->pspec->name, &value);
  return NULL;
}

static HttpError *
check_batch (GObject *owner, const GstStructure *batch)
{
  g_autofree gchar *reason = NULL;

  if (g_signal_lookup ("check-properties", G_OBJECT_TYPE (owner)))
    g_signal_emit_by_name (owner, "check-properties", batch, &reason);
  return reason ? http_error_new (SOUP_STATUS_CONFLICT, "%s", reason) : NULL;
}

/* The elements hold back what is set while notifications are frozen, until they thaw. */
static void
stage_batch (gpointer owner, gpointer batch, gpointer unused)
{
  g_object_freeze_notify (owner);
  for (gint i = 0; i < gst_structure_n_fields (batch); i++) {
    const gchar *name = gst_structure_nth_field_name (batch, i);

    g_object_set_property (owner, name, gst_structure_get_value (batch, name));
  }
}

static void
release_batch (gpointer owner, gpointer batch, gpointer unused)
{
  g_object_thaw_notify (owner);
}

HttpError *
change_apply (GstElement *element, const gchar *lut_dir, JsonObject *values)
{
  g_autoptr (GPtrArray) controls = control_list (element, lut_dir);
  g_autoptr (GHashTable) batches =
      g_hash_table_new_full (NULL, NULL, NULL, (GDestroyNotify) gst_structure_free);
  g_autoptr (GList) names = json_object_get_members (values);
  GHashTableIter iterator;
  gpointer owner, batch;

  for (GList *name = names; name; name = name->next) {
    const Control *control = control_find (controls, name->data);
    HttpError *error = control ? add_value (batches, control, values)
                               : refuse_name (element, controls, name->data);

    if (error) {
      hdr_json_set_text (error->body, "property", name->data);
      return error;
    }
  }
  g_hash_table_iter_init (&iterator, batches);
  while (g_hash_table_iter_next (&iterator, &owner, &batch)) {
    HttpError *error = check_batch (owner, batch);

    if (error)
      return error;
  }
  g_hash_table_foreach (batches, stage_batch, NULL);
  g_hash_table_foreach (batches, release_batch, NULL);
  return NULL;
}
