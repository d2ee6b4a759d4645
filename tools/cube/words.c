/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "words.h"

#include <math.h>
#include <string.h>

GST_ELEMENT_REGISTER_DECLARE (hdrmap);
GST_ELEMENT_REGISTER_DECLARE (hdrtranscode);
GST_ELEMENT_REGISTER_DECLARE (hdrgamma);
GST_ELEMENT_REGISTER_DECLARE (hdrlut);

static GstHdrConverter *
converter_new (const gchar *name, GError **error)
{
  static const struct {
    const gchar *name;
    gboolean (*enrol) (GstPlugin *plugin);
  } elements[] = {
    { "hdrmap", gst_element_register_hdrmap },
    { "hdrtranscode", gst_element_register_hdrtranscode },
    { "hdrgamma", gst_element_register_hdrgamma },
    { "hdrlut", gst_element_register_hdrlut },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (elements); i++) {
    if (g_str_equal (name, elements[i].name) && elements[i].enrol (NULL))
      return gst_object_ref_sink (gst_element_factory_make (name, NULL));
  }
  g_set_error (error, GST_PARSE_ERROR, GST_PARSE_ERROR_NO_SUCH_ELEMENT,
      "\"%s\" is not a conversion: use hdrmap, hdrtranscode, hdrgamma or hdrlut", name);
  return NULL;
}

static const gchar *
element_name (GstHdrConverter *converter)
{
  return GST_OBJECT_NAME (gst_element_get_factory (GST_ELEMENT (converter)));
}

static gchar *
describe_values (GParamSpec *pspec)
{
  if (G_IS_PARAM_SPEC_DOUBLE (pspec)) {
    return g_strdup_printf ("a number from %g to %g", G_PARAM_SPEC_DOUBLE (pspec)->minimum,
        G_PARAM_SPEC_DOUBLE (pspec)->maximum);
  }
  if (!G_IS_PARAM_SPEC_ENUM (pspec))
    return g_strdup_printf ("a value of type %s", g_type_name (pspec->value_type));

  const GEnumClass *choices = G_PARAM_SPEC_ENUM (pspec)->enum_class;
  GString *text = g_string_new ("one of");
  for (guint i = 0; i < choices->n_values; i++)
    g_string_append_printf (text, "%s %s", i ? "," : "", choices->values[i].value_nick);
  return g_string_free (text, FALSE);
}

static gboolean
parse_value (GValue *value, GParamSpec *pspec, const gchar *text)
{
  g_value_init (value, pspec->value_type);
  if (G_VALUE_HOLDS_STRING (value) && text[0] != '"') {
    g_value_set_string (value, text);
    return TRUE;
  }
  return *text && gst_value_deserialize (value, text) && !g_param_value_validate (pspec, value) &&
      !(G_VALUE_HOLDS_DOUBLE (value) && isnan (g_value_get_double (value)));
}

static gboolean
set_property (GstHdrConverter *converter, const gchar *word, GError **error)
{
  g_auto (GStrv) halves = g_strsplit (word, "=", 2);
  g_auto (GValue) value = G_VALUE_INIT;

  if (g_strv_length (halves) != 2) {
    g_set_error (error, GST_PARSE_ERROR, GST_PARSE_ERROR_SYNTAX,
        "\"%s\" is not PROPERTY=VALUE; put \"!\" between two elements", word);
    return FALSE;
  }
  GParamSpec *pspec = g_object_class_find_property (G_OBJECT_GET_CLASS (converter), halves[0]);
  if (!pspec || !(pspec->flags & G_PARAM_WRITABLE)) {
    g_set_error (error, GST_PARSE_ERROR, GST_PARSE_ERROR_NO_SUCH_PROPERTY,
        "%s has no property \"%s\" to set", element_name (converter), halves[0]);
    return FALSE;
  }
  if (!parse_value (&value, pspec, halves[1])) {
    g_autofree gchar *values = describe_values (pspec);

    g_set_error (error, GST_PARSE_ERROR, GST_PARSE_ERROR_COULD_NOT_SET_PROPERTY,
        "%s takes %s, not \"%s\"", pspec->name, values, halves[1]);
    return FALSE;
  }
  g_object_set_property (G_OBJECT (converter), pspec->name, &value);
  return TRUE;
}

GPtrArray *
words_to_converters (const gchar *const *words, GError **error)
{
  g_autoptr (GPtrArray) converters = g_ptr_array_new_with_free_func (gst_object_unref);
  GstHdrConverter *converter = NULL;

  for (; *words; words++) {
    if (!converter) {
      if (!(converter = converter_new (*words, error)))
        return NULL;
      g_ptr_array_add (converters, converter);
    } else if (g_str_equal (*words, "!")) {
      converter = NULL;
    } else if (!set_property (converter, *words, error)) {
      return NULL;
    }
  }
  if (!converter) {
    g_set_error (error, GST_PARSE_ERROR, GST_PARSE_ERROR_EMPTY,
        "an element is missing: name a conversion, such as \"hdrmap target=sdr\"");
    return NULL;
  }
  return g_steal_pointer (&converters);
}

gchar *
words_join (const gchar *const *words)
{
  static const gchar harmless[] = G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "=-+_.,/!";
  GString *line = g_string_new (NULL);

  for (; *words; words++) {
    g_autofree gchar *quoted = (*words)[strspn (*words, harmless)] ? g_shell_quote (*words) : NULL;

    g_string_append_printf (line, "%s%s", line->len ? " " : "", quoted ? quoted : *words);
  }
  return g_string_free (line, FALSE);
}

static gchar *
value_to_text (const GValue *value, GParamSpec *pspec)
{
  if (G_IS_PARAM_SPEC_ENUM (pspec)) {
    GEnumClass *choices = G_PARAM_SPEC_ENUM (pspec)->enum_class;

    return g_strdup (g_enum_get_value (choices, g_value_get_enum (value))->value_nick);
  }
  if (G_VALUE_HOLDS_DOUBLE (value)) {
    gchar text[G_ASCII_DTOSTR_BUF_SIZE];

    return g_strdup (g_ascii_formatd (text, sizeof text, "%.15g", g_value_get_double (value)));
  }
  if (G_VALUE_HOLDS_STRING (value)) {
    const gchar *text = g_value_get_string (value);

    return text && *text ? g_shell_quote (text) : NULL;
  }
  return gst_value_serialize (value);
}

gchar *
words_from_converter (GstHdrConverter *converter)
{
  static const gchar *const without_bearing[] = { "n-threads", "dither", "input-matrix",
    "output-matrix", NULL };
  GString *words = g_string_new (element_name (converter));
  guint n_pspecs;
  g_autofree GParamSpec **pspecs =
      g_object_class_list_properties (G_OBJECT_GET_CLASS (converter), &n_pspecs);

  for (guint i = 0; i < n_pspecs; i++) {
    GParamSpec *pspec = pspecs[i];
    g_auto (GValue) value = G_VALUE_INIT;

    if (!g_type_is_a (pspec->owner_type, GST_TYPE_HDR_FILTER) ||
        !(pspec->flags & G_PARAM_WRITABLE) || g_strv_contains (without_bearing, pspec->name))
      continue;
    g_object_get_property (G_OBJECT (converter), pspec->name, &value);
    g_autofree gchar *text = value_to_text (&value, pspec);
    if (text)
      g_string_append_printf (words, " %s=%s", pspec->name, text);
  }
  return g_string_free (words, FALSE);
}
