/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "json.h"

#include <math.h>

#include "property.h"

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
    case G_TYPE_DOUBLE:
      return from_number (g_value_get_double (value));
    case G_TYPE_STRING:
      return from_text (g_value_get_string (value));
    default:
      break;
  }
  if (GST_VALUE_HOLDS_STRUCTURE (value)) {
    g_autoptr (JsonObject) object = hdr_json_from_structure (gst_value_get_structure (value));

    return json_node_init_object (json_node_alloc (), object);
  }

  g_autofree gchar *text = hdr_property_print (value);

  return from_text (text);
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

JsonArray *
hdr_json_array_from_strv (gchar *const *texts)
{
  JsonArray *array = json_array_new ();

  for (; texts && *texts; texts++)
    json_array_add_element (array, from_text (*texts));
  return array;
}

JsonArray *
hdr_json_array_from_objects (const GList *objects)
{
  JsonArray *array = json_array_new ();

  for (; objects; objects = objects->next)
    json_array_add_object_element (array, json_object_ref (objects->data));
  return array;
}

JsonObject *
hdr_json_parse_object (const gchar *text, gssize size)
{
  g_autoptr (JsonParser) parser = json_parser_new ();
  JsonNode *root =
      json_parser_load_from_data (parser, text, size, NULL) ? json_parser_get_root (parser) : NULL;

  return root && JSON_NODE_HOLDS_OBJECT (root) ? json_node_dup_object (root) : NULL;
}

const gchar *
hdr_json_get_text (JsonObject *object, const gchar *member)
{
  JsonNode *node = object ? json_object_get_member (object, member) : NULL;

  return node && json_node_get_value_type (node) == G_TYPE_STRING ? json_node_get_string (node)
                                                                  : NULL;
}

gchar *
hdr_json_print (JsonObject *object, gboolean pretty)
{
  g_autoptr (JsonNode) node = json_node_init_object (json_node_alloc (), object);
  g_autoptr (JsonGenerator) generator = json_generator_new ();
  GString *text = g_string_new (NULL);

  json_generator_set_pretty (generator, pretty);
  json_generator_set_root (generator, node);
  json_generator_to_gstring (generator, text);
  /* JSON-GLib 1.6 escapes every control character but this one. */
  g_string_replace (text, "\x1f", "\\u001f", 0);
  return g_string_free (g_string_append_c (text, '\n'), FALSE);
}
