/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "property.h"

#include <math.h>
#include <string.h>

#include "bounds.h"
#include "luts.h"

typedef enum {
  KIND_OTHER,
  KIND_BOOLEAN,
  KIND_INTEGER,
  KIND_NUMBER,
  KIND_CHOICE,
  KIND_TEXT,
} Kind;

static const gchar *const kind_names[] = { "other", "boolean", "integer", "number", "choice",
  "text" };

typedef struct {
  gdouble minimum, maximum;
} Range;

static Kind
kind_of (const Property *property)
{
  switch (G_TYPE_FUNDAMENTAL (property->pspec->value_type)) {
    case G_TYPE_BOOLEAN:
      return KIND_BOOLEAN;
    case G_TYPE_INT:
    case G_TYPE_UINT:
    case G_TYPE_INT64:
    case G_TYPE_UINT64:
      return KIND_INTEGER;
    case G_TYPE_FLOAT:
    case G_TYPE_DOUBLE:
      return KIND_NUMBER;
    case G_TYPE_ENUM:
      return KIND_CHOICE;
    case G_TYPE_STRING:
      return property->lut_dir ? KIND_CHOICE : KIND_TEXT;
    default:
      return KIND_OTHER;
  }
}

#define RANGE_OF(spec) ((Range){ (gdouble) (spec)->minimum, (gdouble) (spec)->maximum })
/* Doubles, which are all that many JSON readers have, count exactly up to here. */
#define MAX_EXACT 0x1p53

static Range
range_of (GParamSpec *pspec)
{
  Range range;

  switch (pspec->value_type) {
    case G_TYPE_FLOAT:
      return RANGE_OF (G_PARAM_SPEC_FLOAT (pspec));
    case G_TYPE_DOUBLE:
      return RANGE_OF (G_PARAM_SPEC_DOUBLE (pspec));
    case G_TYPE_INT:
      return RANGE_OF (G_PARAM_SPEC_INT (pspec));
    case G_TYPE_UINT:
      return RANGE_OF (G_PARAM_SPEC_UINT (pspec));
    case G_TYPE_INT64:
      range = RANGE_OF (G_PARAM_SPEC_INT64 (pspec));
      break;
    default:
      range = RANGE_OF (G_PARAM_SPEC_UINT64 (pspec));
  }
  return (Range){ MAX (range.minimum, -MAX_EXACT), MIN (range.maximum, MAX_EXACT) };
}

/* By GStreamer's habits of naming, so that a later property is covered before anyone thinks of it.
 */
gboolean
property_names_file (GParamSpec *pspec)
{
  static const gchar *const words[] = { "location", "file", "filename", "path", "dir", "directory",
    "folder", "uri", "url", "device", NULL };
  g_auto (GStrv) parts = g_strsplit (pspec->name, "-", -1);

  for (gchar **part = parts; pspec->value_type == G_TYPE_STRING && *part; part++) {
    if (g_strv_contains (words, *part))
      return TRUE;
  }
  return FALSE;
}

static void
property_free (gpointer data)
{
  Property *property = data;

  g_free (property->name);
  g_object_unref (property->owner);
  g_free (property);
}

static void
add_properties (GPtrArray *list, GObject *owner, const gchar *lut_dir)
{
  guint n_pspecs;
  g_autofree GParamSpec **pspecs =
      g_object_class_list_properties (G_OBJECT_GET_CLASS (owner), &n_pspecs);
  g_autofree gchar *pad = GST_IS_PAD (owner) ? gst_pad_get_name (owner) : NULL;

  for (guint i = 0; i < n_pspecs; i++) {
    GParamSpec *pspec = pspecs[i];
    const gboolean is_ours = g_str_has_prefix (g_type_name (pspec->owner_type), "GstHdr") ||
        (pad ? g_str_equal (pspec->name, "zorder") : pspec->owner_type == G_OBJECT_TYPE (owner));
    const gboolean is_lut = lut_dir && g_str_equal (G_OBJECT_TYPE_NAME (owner), "GstHdrLut") &&
        g_str_equal (pspec->name, "location");

    if (!is_ours || !(pspec->flags & G_PARAM_READABLE) || (property_names_file (pspec) && !is_lut))
      continue;

    const Property property = {
      .name = pad ? g_strconcat (pad, "::", pspec->name, NULL) : g_strdup (pspec->name),
      .owner = g_object_ref (owner),
      .pspec = pspec,
      .lut_dir = is_lut ? lut_dir : NULL,
    };
    g_ptr_array_add (list, g_memdup2 (&property, sizeof property));
  }
}

static gboolean
add_pad_properties (GstElement *element, GstPad *pad, gpointer list)
{
  add_properties (list, G_OBJECT (pad), NULL);
  return TRUE;
}

GPtrArray *
property_list (GstElement *element, const gchar *lut_dir)
{
  GPtrArray *list = g_ptr_array_new_with_free_func (property_free);

  add_properties (list, G_OBJECT (element), lut_dir);
  gst_element_foreach_sink_pad (element, add_pad_properties, list);
  return list;
}

const Property *
property_find (GPtrArray *properties, const gchar *name)
{
  for (guint i = 0; i < properties->len; i++) {
    const Property *property = properties->pdata[i];

    if (g_str_equal (property->name, name))
      return property;
  }
  return NULL;
}

gboolean
property_is_writable (const Property *property)
{
  const GParamFlags flags = property->pspec->flags;
  const gboolean is_set_before_playing = !(flags & GST_PARAM_MUTABLE_PLAYING) &&
      (flags & (G_PARAM_CONSTRUCT_ONLY | GST_PARAM_MUTABLE_READY | GST_PARAM_MUTABLE_PAUSED));

  return (flags & G_PARAM_WRITABLE) && !is_set_before_playing && kind_of (property) != KIND_OTHER;
}

JsonNode *
property_get (const Property *property)
{
  g_auto (GValue) value = G_VALUE_INIT;

  g_object_get_property (property->owner, property->pspec->name, &value);
  if (property->lut_dir && g_value_get_string (&value))
    g_value_take_string (&value, g_path_get_basename (g_value_get_string (&value)));
  return hdr_json_from_value (&value);
}

static JsonArray *
list_choices (const Property *property, gboolean as_descriptions)
{
  if (property->lut_dir)
    return luts_list (property->lut_dir);

  const GEnumClass *choices = G_PARAM_SPEC_ENUM (property->pspec)->enum_class;
  JsonArray *list = json_array_new ();

  for (const GEnumValue *choice = choices->values; choice->value_nick; choice++)
    json_array_add_string_element (list, as_descriptions ? choice->value_name : choice->value_nick);
  return list;
}

static void
set_range (JsonObject *object, GParamSpec *pspec)
{
  const Range range = range_of (pspec);

  hdr_json_set_number (object, "minimum", range.minimum);
  hdr_json_set_number (object, "maximum", range.maximum);
}

static gchar *
group_of (const Property *property)
{
  const gchar *type = g_type_name (property->pspec->owner_type);

  if (GST_IS_PAD (property->owner))
    return gst_pad_get_name (property->owner);
  if (g_str_equal (type, "GstHdrFilter"))
    return g_strdup ("input");
  return g_strdup (g_str_equal (type, "GstHdrConverter") ? "output" : "main");
}

JsonObject *
property_describe (const Property *property)
{
  GParamSpec *pspec = property->pspec;
  const Kind kind = kind_of (property);
  g_autofree gchar *group = group_of (property);
  JsonObject *control = json_object_new ();

  hdr_json_set_text (control, "type", kind_names[kind]);
  hdr_json_set_text (control, "title", property->lut_dir ? "LUT" : g_param_spec_get_nick (pspec));
  hdr_json_set_text (control, "description", g_param_spec_get_blurb (pspec));
  hdr_json_set_text (control, "group", group);
  json_object_set_member (
      control, "default", hdr_json_from_value (g_param_spec_get_default_value (pspec)));
  if (kind == KIND_INTEGER || kind == KIND_NUMBER)
    set_range (control, pspec);
  if (kind == KIND_CHOICE)
    json_object_set_array_member (control, "values", list_choices (property, FALSE));
  if (kind == KIND_CHOICE && !property->lut_dir)
    json_object_set_array_member (control, "meanings", list_choices (property, TRUE));
  return control;
}

static Refusal *
parse_number (const Property *property, JsonNode *node, GValue *value)
{
  const GType type = json_node_get_value_type (node);
  const gdouble number =
      type == G_TYPE_INT64 || type == G_TYPE_DOUBLE ? json_node_get_double (node) : NAN;
  const gboolean is_whole = kind_of (property) == KIND_INTEGER;
  const Range range = range_of (property->pspec);
  g_auto (GValue) given = G_VALUE_INIT;

  if (!(number >= range.minimum && number <= range.maximum) ||
      (is_whole && number != floor (number))) {
    Refusal *refusal =
        refusal_new (SOUP_STATUS_BAD_REQUEST, "\"%s\" takes a %snumber from %.15g to %.15g.",
            property->name, is_whole ? "whole " : "", range.minimum, range.maximum);
    JsonObject *valid = json_object_new ();

    set_range (valid, property->pspec);
    json_object_set_object_member (refusal->body, "valid", valid);
    return refusal;
  }
  g_value_set_double (g_value_init (&given, G_TYPE_DOUBLE), number);
  g_value_transform (&given, value);
  return NULL;
}

static const gchar *
text_of (JsonNode *node)
{
  return json_node_get_value_type (node) == G_TYPE_STRING ? json_node_get_string (node) : NULL;
}

static Refusal *
refuse_choice (const Property *property)
{
  JsonArray *choices = list_choices (property, FALSE);
  g_autoptr (GString) words = g_string_new (NULL);

  for (guint i = 0; i < json_array_get_length (choices); i++)
    g_string_append_printf (
        words, "%s%s", i ? ", " : "", json_array_get_string_element (choices, i));
  return refusal_list (refusal_new (SOUP_STATUS_BAD_REQUEST, "\"%s\" takes %s: %s.", property->name,
                           property->lut_dir ? "the name of a LUT in --lut-dir" : "one of these",
                           words->len ? words->str : "it holds no .cube file"),
      choices);
}

static Refusal *
parse_choice (const Property *property, JsonNode *node, GValue *value)
{
  const gchar *name = text_of (node);

  if (name && property->lut_dir) {
    g_value_take_string (value, luts_find (property->lut_dir, name));
    return g_value_get_string (value) ? luts_try (g_value_get_string (value))
                                      : refuse_choice (property);
  }

  const GEnumValue *choice = name
      ? g_enum_get_value_by_nick (G_PARAM_SPEC_ENUM (property->pspec)->enum_class, name)
      : NULL;
  if (!choice)
    return refuse_choice (property);
  g_value_set_enum (value, choice->value);
  return NULL;
}

static Refusal *
parse_boolean (const Property *property, JsonNode *node, GValue *value)
{
  if (json_node_get_value_type (node) == G_TYPE_BOOLEAN) {
    g_value_set_boolean (value, json_node_get_boolean (node));
    return NULL;
  }

  JsonArray *valid = json_array_new ();
  json_array_add_boolean_element (valid, TRUE);
  json_array_add_boolean_element (valid, FALSE);
  return refusal_list (
      refusal_new (SOUP_STATUS_BAD_REQUEST, "\"%s\" takes true or false.", property->name), valid);
}

static Refusal *
parse_text (const Property *property, JsonNode *node, GValue *value)
{
  const gchar *text = text_of (node);

  if (text ? strlen (text) > MAX_TEXT_BYTES || !g_utf8_validate (text, -1, NULL)
           : !JSON_NODE_HOLDS_NULL (node))
    return refusal_new (SOUP_STATUS_BAD_REQUEST, "\"%s\" takes text of up to %d bytes, or null.",
        property->name, MAX_TEXT_BYTES);
  g_value_set_string (value, text);
  return NULL;
}

Refusal *
property_parse (const Property *property, JsonNode *node, GValue *value)
{
  if (!property_is_writable (property))
    return refusal_new (SOUP_STATUS_BAD_REQUEST, "\"%s\" %s.", property->name,
        property->pspec->flags & G_PARAM_WRITABLE ? "can be set only in the launch line"
                                                  : "is read-only");
  g_value_init (value, property->pspec->value_type);
  switch (kind_of (property)) {
    case KIND_BOOLEAN:
      return parse_boolean (property, node, value);
    case KIND_CHOICE:
      return parse_choice (property, node, value);
    case KIND_TEXT:
      return parse_text (property, node, value);
    default:
      return parse_number (property, node, value);
  }
}
