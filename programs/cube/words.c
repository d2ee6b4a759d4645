/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "words.h"

#include <string.h>

#define CONVERSIONS "hdrmap, hdrtranscode, hdrgamma, hdrpaint or hdrlut"

GST_ELEMENT_REGISTER_DECLARE (hdrmap);
GST_ELEMENT_REGISTER_DECLARE (hdrtranscode);
GST_ELEMENT_REGISTER_DECLARE (hdrgamma);
GST_ELEMENT_REGISTER_DECLARE (hdrpaint);
GST_ELEMENT_REGISTER_DECLARE (hdrlut);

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

/* What the property takes, if the word is PROPERTY=VALUE with another value. */
static gchar *
explain_value (GObjectClass *element_class, const gchar *word)
{
  g_auto (GStrv) halves = g_strsplit (word, "=", 2);
  g_auto (GValue) value = G_VALUE_INIT;
  GParamSpec *pspec =
      g_strv_length (halves) == 2 ? g_object_class_find_property (element_class, halves[0]) : NULL;

  if (!pspec || G_IS_PARAM_SPEC_STRING (pspec))
    return NULL;
  if (gst_value_deserialize (g_value_init (&value, pspec->value_type), halves[1]) &&
      !g_param_value_validate (pspec, &value))
    return NULL;

  g_autofree gchar *values = describe_values (pspec);
  return g_strdup_printf ("%s takes %s, not \"%s\"", pspec->name, values, halves[1]);
}

/* GStreamer's errors name the fault, and not the cure. */
static gchar *
explain (const gchar *const *words, const GError *error)
{
  g_autoptr (GstElement) element = NULL;
  gchar *text = NULL;

  if (g_error_matches (error, GST_PARSE_ERROR, GST_PARSE_ERROR_NO_SUCH_ELEMENT))
    return g_strdup_printf ("%s: it is not a conversion; use " CONVERSIONS, error->message);
  for (; *words && !text; words++) {
    GstElement *named = gst_element_factory_make (*words, NULL);

    if (named) {
      gst_clear_object (&element);
      element = gst_object_ref_sink (named);
    } else if (element) {
      text = explain_value (G_OBJECT_GET_CLASS (element), *words);
    }
  }
  return text ? text : g_strdup (error->message);
}

static void
keep_as_error (const gchar *domain, GLogLevelFlags level, const gchar *message, gpointer user_data)
{
  GError **error = user_data;

  if (!*error)
    g_set_error_literal (error, GST_PARSE_ERROR, GST_PARSE_ERROR_COULD_NOT_SET_PROPERTY, message);
}

/* GObject only logs a value that is out of range, and the table would be made without it. */
static GstElement *
parse (const gchar *const *words, GError **error)
{
  g_autoptr (GError) logged = NULL;
  g_autoptr (GError) failure = NULL;
  const guint handler = g_log_set_handler (
      "GLib-GObject", G_LOG_LEVEL_WARNING | G_LOG_LEVEL_CRITICAL, keep_as_error, &logged);
  GstElement *parsed =
      gst_parse_launchv_full ((const gchar **) words, NULL, GST_PARSE_FLAG_FATAL_ERRORS, &failure);

  g_log_remove_handler ("GLib-GObject", handler);
  if (parsed)
    gst_object_ref_sink (parsed);
  if (!logged && !failure)
    return parsed;

  g_autofree gchar *text = explain (words, failure ? failure : logged);
  g_set_error_literal (error, GST_PARSE_ERROR, GST_PARSE_ERROR_SYNTAX, text);
  gst_clear_object (&parsed);
  return NULL;
}

/* Takes the converters out of the bin, from the head of its chain. */
static void
take_chain (GstBin *bin, GPtrArray *converters)
{
  g_autoptr (GstPad) pad = gst_bin_find_unlinked_pad (bin, GST_PAD_SINK);

  while (pad && GST_OBJECT_PARENT (GST_PAD_PARENT (pad)) == GST_OBJECT (bin)) {
    GstElement *converter = gst_pad_get_parent_element (pad);

    gst_object_unref (pad);
    pad = gst_pad_get_peer (GST_BASE_TRANSFORM_SRC_PAD (converter));
    g_ptr_array_add (converters, converter);
    gst_bin_remove (bin, converter);
  }
}

GPtrArray *
words_to_converters (const gchar *const *words, GError **error)
{
  const guint n_words = g_strv_length ((gchar **) words);

  if (n_words == 0 || g_str_equal (words[n_words - 1], "!")) {
    g_set_error (error, GST_PARSE_ERROR, GST_PARSE_ERROR_EMPTY,
        "an element is missing: name a conversion, such as \"hdrmap target=sdr\"");
    return NULL;
  }
  GST_ELEMENT_REGISTER (hdrmap, NULL);
  GST_ELEMENT_REGISTER (hdrtranscode, NULL);
  GST_ELEMENT_REGISTER (hdrgamma, NULL);
  GST_ELEMENT_REGISTER (hdrpaint, NULL);
  GST_ELEMENT_REGISTER (hdrlut, NULL);

  g_autoptr (GPtrArray) converters = g_ptr_array_new_with_free_func (gst_object_unref);
  g_autoptr (GstElement) parsed = parse (words, error);

  if (!parsed)
    return NULL;
  if (GST_IS_BIN (parsed))
    take_chain (GST_BIN (parsed), converters);
  else
    g_ptr_array_add (converters, gst_object_ref (parsed));
  if (converters->len > 0 && !(GST_IS_BIN (parsed) && GST_BIN_NUMCHILDREN (parsed) > 0))
    return g_steal_pointer (&converters);
  g_set_error (error, GST_PARSE_ERROR, GST_PARSE_ERROR_LINK,
      "the elements must be one chain of " CONVERSIONS ", with \"!\" between each two");
  return NULL;
}

gchar *
words_join (const gchar *const *words)
{
  static const gchar harmless[] = G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "=-+_.,/!@";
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
    "output-matrix", "input-alpha", "on-fault", "allow-loss", NULL };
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
