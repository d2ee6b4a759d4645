/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "change.h"

#include "property.h"

static Refusal *
refuse_name (GstElement *element, GPtrArray *properties, const gchar *name)
{
  GParamSpec *pspec = g_object_class_find_property (G_OBJECT_GET_CLASS (element), name);
  JsonArray *names = json_array_new ();

  for (guint i = 0; i < properties->len; i++) {
    const Property *property = properties->pdata[i];

    if (property_is_writable (property))
      json_array_add_string_element (names, property->name);
  }
  if (pspec && property_names_file (pspec))
    return refusal_list (refusal_new (SOUP_STATUS_FORBIDDEN,
                             "\"%s\" names a file. Only a LUT can be chosen, by its name in the "
                             "folder that --lut-dir gives.",
                             name),
        names);
  return refusal_list (
      refusal_new (SOUP_STATUS_BAD_REQUEST, "There is no property \"%s\" to set.", name), names);
}

/* `batches` maps the element, and each of its pads, to a structure of its new values. */
static Refusal *
add_value (GHashTable *batches, const Property *property, JsonNode *node)
{
  GstStructure *batch = g_hash_table_lookup (batches, property->owner);
  g_auto (GValue) value = G_VALUE_INIT;
  Refusal *refusal = property_parse (property, node, &value);

  if (refusal)
    return refusal;
  if (!batch) {
    batch = gst_structure_new_empty ("properties");
    g_hash_table_insert (batches, property->owner, batch);
  }
  gst_structure_set_value (batch, property->pspec->name, &value);
  return NULL;
}

static Refusal *
check_batch (GObject *owner, const GstStructure *batch)
{
  g_autofree gchar *reason = NULL;

  if (g_signal_lookup ("check-properties", G_OBJECT_TYPE (owner)))
    g_signal_emit_by_name (owner, "check-properties", batch, &reason);
  return reason ? refusal_new (SOUP_STATUS_CONFLICT, "%s", reason) : NULL;
}

/* What is set while notifications are frozen acts when they thaw. */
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

Refusal *
change_apply (GstElement *element, const gchar *lut_dir, JsonObject *values)
{
  g_autoptr (GPtrArray) properties = property_list (element, lut_dir);
  g_autoptr (GHashTable) batches =
      g_hash_table_new_full (NULL, NULL, NULL, (GDestroyNotify) gst_structure_free);
  g_autoptr (GList) names = json_object_get_members (values);
  GHashTableIter iterator;
  gpointer owner, batch;

  for (GList *name = names; name; name = name->next) {
    const Property *property = property_find (properties, name->data);
    Refusal *refusal = property
        ? add_value (batches, property, json_object_get_member (values, name->data))
        : refuse_name (element, properties, name->data);

    if (refusal) {
      hdr_json_set_text (refusal->body, "property", name->data);
      return refusal;
    }
  }
  g_hash_table_iter_init (&iterator, batches);
  while (g_hash_table_iter_next (&iterator, &owner, &batch)) {
    Refusal *refusal = check_batch (owner, batch);

    if (refusal)
      return refusal;
  }
  g_hash_table_foreach (batches, stage_batch, NULL);
  g_hash_table_foreach (batches, release_batch, NULL);
  return NULL;
}
