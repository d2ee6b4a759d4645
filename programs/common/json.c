/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "json.h"

#include <math.h>

static JsonNode *
from_text (const gchar *text)
{
  g_autofree gchar *valid = text ? g_utf8_make_valid (text, -1) : NULL;

  return valid ? json_node_init_string (json_node_alloc (), valid) : json_node_new (JSON_NODE_NULL);
}

static JsonNode *
from_number (gdouble number)
{
  return isfinite (number) ? json_node_init_double (json_node_alloc (), number)
                           : json_node_new (JSON_NODE_NULL);
}

static JsonNode *
from_unsigned (guint64 number)
{
  if (number == GST_CLOCK_TIME_NONE)
    return json_node_new (JSON_NODE_NULL);
  return number <= G_MAXINT64 ? json_node_init_int (json_node_alloc (), (gint64) number)
                              : from_number ((gdouble) number);
}

static JsonNode *
from_enum (const GValue *value)
{
  const GEnumValue *named =
      g_enum_get_value (g_type_class_peek (G_VALUE_TYPE (value)), g_value_get_enum (value));

  return from_text (named ? named->value_nick : NULL);
}

static JsonNode *
from_items (const GValue *value, guint size, const GValue *(*get) (const GValue *, guint))
{
  g_autoptr (JsonArray) array = json_array_sized_new (size);

  for (guint i = 0; i < size; i++)
    json_array_add_element (array, hdr_json_from_value (get (value, i)));
  return json_node_init_array (json_node_alloc (), array);
}

static JsonNode *
from_boxed (const GValue *value)
{
  if (GST_VALUE_HOLDS_ARRAY (value))
    return from_items (value, gst_value_array_get_size (value), gst_value_array_get_value);
  if (GST_VALUE_HOLDS_LIST (value))
    return from_items (value, gst_value_list_get_size (value), gst_value_list_get_value);
  if (GST_VALUE_HOLDS_STRUCTURE (value) && gst_value_get_structure (value)) {
    g_autoptr (JsonObject) object = hdr_json_from_structure (gst_value_get_structure (value));

    return json_node_init_object (json_node_alloc (), object);
  }

  g_autofree gchar *text = gst_value_serialize (value);
  return from_text (text);
}

JsonNode *
hdr_json_from_value (const GValue *value)
{
  switch (G_TYPE_FUNDAMENTAL (G_VALUE_TYPE (value))) {
    case G_TYPE_BOOLEAN:
      return json_node_init_boolean (json_node_alloc (), g_value_get_boolean (value));
    case G_TYPE_INT:
      return json_node_init_int (json_node_alloc (), g_value_get_int (value));
    case G_TYPE_INT64:
      return json_node_init_int (json_node_alloc (), g_value_get_int64 (value));
    case G_TYPE_UINT:
      return from_unsigned (g_value_get_uint (value));
    case G_TYPE_UINT64:
      return from_unsigned (g_value_get_uint64 (value));
    case G_TYPE_FLOAT:
      return from_number (g_value_get_float (value));
    case G_TYPE_DOUBLE:
      return from_number (g_value_get_double (value));
    case G_TYPE_STRING:
      return from_text (g_value_get_string (value));
    case G_TYPE_ENUM:
      return from_enum (value);
    default:
      return from_boxed (value);
  }
}

void
hdr_json_set_fields (JsonObject *object, const GstStructure *structure)
{
  for (gint i = 0; i < gst_structure_n_fields (structure); i++) {
    const gchar *name = gst_structure_nth_field_name (structure, i);

    json_object_set_member (
        object, name, hdr_json_from_value (gst_structure_get_value (structure, name)));
  }
}

JsonObject *
hdr_json_from_structure (const GstStructure *structure)
{
  JsonObject *object = json_object_new ();

  hdr_json_set_fields (object, structure);
  return object;
}

void
hdr_json_set_text (JsonObject *object, const gchar *member, const gchar *text)
{
  json_object_set_member (object, member, from_text (text));
}

void
hdr_json_set_number (JsonObject *object, const gchar *member, gdouble number)
{
  json_object_set_member (object, member, from_number (number));
}

gchar *
hdr_json_print_node (JsonNode *node, gboolean pretty)
{
  g_autoptr (JsonGenerator) generator = json_generator_new ();
  GString *text = g_string_new (NULL);

  json_generator_set_pretty (generator, pretty);
  json_generator_set_root (generator, node);
  json_generator_to_gstring (generator, text);
  /* JSON-GLib 1.6 escapes every control character but this one. */
  g_string_replace (text, "\x1f", "\\u001f", 0);
  return g_string_free (text, FALSE);
}

gchar *
hdr_json_print (JsonObject *object)
{
  g_autoptr (JsonNode) node = json_node_init_object (json_node_alloc (), object);

  return hdr_json_print_node (node, FALSE);
}
