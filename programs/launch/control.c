/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "control.h"

#include <math.h>
#include <string.h>

#include "luts.h"
#include "quotas.h"

static void
control_free (gpointer data)
{
  Control *control = data;

  g_free (control->name);
  g_object_unref (control->owner);
  g_free (control);
}

static void
add_controls (GPtrArray *list, GObject *owner, const gchar *lut_dir)
{
  g_autoptr (GPtrArray) pspecs = hdr_property_list (G_OBJECT_TYPE (owner));
  g_autofree gchar *pad = GST_IS_PAD (owner) ? gst_pad_get_name (owner) : NULL;

  for (guint i = 0; i < pspecs->len; i++) {
    GParamSpec *pspec = pspecs->pdata[i];

    if (hdr_property_is_path (pspec) && !lut_dir)
      continue;

    const Control control = {
      .name = pad ? g_strconcat (pad, "::", pspec->name, NULL) : g_strdup (pspec->name),
      .owner = g_object_ref (owner),
      .pspec = pspec,
      .lut_dir = hdr_property_is_path (pspec) ? lut_dir : NULL,
    };
    g_ptr_array_add (list, g_memdup2 (&control, sizeof control));
  }
}

static gboolean
add_pad_controls (GstElement *element, GstPad *pad, gpointer list)
{
  add_controls (list, G_OBJECT (pad), NULL);
  return TRUE;
}

GPtrArray *
control_list (GstElement *element, const gchar *lut_dir)
{
  const gboolean is_lut =
      g_str_equal (GST_OBJECT_NAME (gst_element_get_factory (element)), "hdrlut");
  GPtrArray *list = g_ptr_array_new_with_free_func (control_free);

  add_controls (list, G_OBJECT (element), is_lut ? lut_dir : NULL);
  gst_element_foreach_sink_pad (element, add_pad_controls, list);
  return list;
}

const Control *
control_find (GPtrArray *controls, const gchar *name)
{
  for (guint i = 0; i < controls->len; i++) {
    const Control *control = controls->pdata[i];

    if (g_str_equal (control->name, name))
      return control;
  }
  return NULL;
}

gboolean
control_is_writable (const Control *control)
{
  return hdr_property_can_change_while_playing (control->pspec) &&
      !G_IS_PARAM_SPEC_FLAGS (control->pspec);
}

JsonNode *
control_get (const Control *control)
{
  g_auto (GValue) value = G_VALUE_INIT;

  g_object_get_property (control->owner, control->pspec->name, &value);
  if (control->lut_dir && g_value_get_string (&value))
    g_value_take_string (&value, g_path_get_basename (g_value_get_string (&value)));
  return hdr_json_from_value (&value);
}

static HdrPropertyValues
get_values (const Control *control)
{
  if (control->lut_dir)
    return (HdrPropertyValues){ HDR_PROPERTY_CHOICE, .choices = luts_list (control->lut_dir) };
  return hdr_property_values (control->pspec);
}

/* Returns `object`. */
static JsonObject *
set_range (JsonObject *object, const HdrPropertyValues *values)
{
  hdr_json_set_number (object, "minimum", values->minimum);
  hdr_json_set_number (object, "maximum", values->maximum);
  return object;
}

JsonObject *
control_describe (const Control *control)
{
  static const gchar *const types[] = { [HDR_PROPERTY_BOOLEAN] = "boolean",
    [HDR_PROPERTY_INTEGER] = "integer",
    [HDR_PROPERTY_NUMBER] = "number",
    [HDR_PROPERTY_CHOICE] = "choice",
    [HDR_PROPERTY_TEXT] = "text",
    [HDR_PROPERTY_OTHER] = "other" };
  GParamSpec *pspec = control->pspec;
  g_auto (HdrPropertyValues) values = get_values (control);
  g_autofree gchar *pad = GST_IS_PAD (control->owner) ? gst_pad_get_name (control->owner) : NULL;
  JsonObject *object = json_object_new ();

  hdr_json_set_text (object, "type", types[values.type]);
  hdr_json_set_text (object, "title", control->lut_dir ? "LUT" : g_param_spec_get_nick (pspec));
  hdr_json_set_text (object, "description", g_param_spec_get_blurb (pspec));
  hdr_json_set_text (object, "group", pad ? pad : hdr_property_group (pspec->owner_type));
  json_object_set_member (
      object, "default", hdr_json_from_value (g_param_spec_get_default_value (pspec)));
  if (values.type == HDR_PROPERTY_INTEGER || values.type == HDR_PROPERTY_NUMBER)
    set_range (object, &values);
  if (values.choices)
    json_object_set_array_member (object, "values", hdr_json_array_from_strv (values.choices));
  if (values.meanings)
    json_object_set_array_member (object, "meanings", hdr_json_array_from_strv (values.meanings));
  return object;
}

/* JSON's types are kept apart: "105" is not a number, and 1 is not true. */
static gboolean
convert (const Control *control, const HdrPropertyValues *values, JsonObject *object, GValue *value)
{
  JsonNode *node = json_object_get_member (object, control->name);
  const GType type = json_node_get_value_type (node);
  const gchar *text = hdr_json_get_text (object, control->name);
  const gdouble number =
      type == G_TYPE_INT64 || type == G_TYPE_DOUBLE ? json_node_get_double (node) : NAN;
  g_auto (GValue) given = G_VALUE_INIT;

  if (JSON_NODE_HOLDS_VALUE (node))
    json_node_get_value (node, &given);
  switch (values->type) {
    case HDR_PROPERTY_BOOLEAN:
      return type == G_TYPE_BOOLEAN && g_value_transform (&given, value);
    case HDR_PROPERTY_CHOICE:
      if (!text || !g_strv_contains ((const gchar *const *) values->choices, text))
        return FALSE;
      if (control->lut_dir)
        g_value_take_string (value, g_build_filename (control->lut_dir, text, NULL));
      return control->lut_dir || gst_value_deserialize (value, text);
    case HDR_PROPERTY_TEXT:
      g_value_set_string (value, text);
      return text ? strlen (text) <= MAX_TEXT_BYTES && g_utf8_validate (text, -1, NULL)
                  : JSON_NODE_HOLDS_NULL (node);
    default:
      return number >= values->minimum && number <= values->maximum &&
          (values->type == HDR_PROPERTY_NUMBER || number == floor (number)) &&
          g_value_transform (&given, value);
  }
}

static HttpError *
refuse_value (const Control *control, const HdrPropertyValues *values)
{
  g_autofree gchar *takes = values->type == HDR_PROPERTY_TEXT
      ? g_strdup_printf ("text of up to %d bytes, or null", MAX_TEXT_BYTES)
      : hdr_property_values_describe (values);
  HttpError *error = http_error_new (SOUP_STATUS_BAD_REQUEST, "\"%s\" takes %s.", control->name,
      control->lut_dir ? "the name of a .cube file in --lut-dir" : takes);

  if (values->choices)
    http_error_set_valid (error, hdr_json_array_from_strv (values->choices));
  else if (values->type == HDR_PROPERTY_BOOLEAN)
    json_object_set_member (error->body, "valid", json_from_string ("[true, false]", NULL));
  else if (values->type != HDR_PROPERTY_TEXT)
    json_object_set_object_member (error->body, "valid", set_range (json_object_new (), values));
  return error;
}

HttpError *
control_parse (const Control *control, JsonObject *object, GValue *value)
{
  g_auto (HdrPropertyValues) values = get_values (control);

  if (!control_is_writable (control))
    return http_error_new (SOUP_STATUS_BAD_REQUEST, "\"%s\" %s.", control->name,
        control->pspec->flags & G_PARAM_WRITABLE ? "can be set only in the launch line"
                                                 : "is read-only");
  if (!convert (control, &values, object, g_value_init (value, control->pspec->value_type)))
    return refuse_value (control, &values);
  return control->lut_dir ? luts_try (g_value_get_string (value)) : NULL;
}
