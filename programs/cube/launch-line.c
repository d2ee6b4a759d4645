/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "launch-line.h"

#include <string.h>

#include "common/property.h"

#define CONVERSIONS "hdrmap, hdrtranscode, hdrgamma, hdrpaint or hdrlut"

GST_ELEMENT_REGISTER_DECLARE (hdrmap);
GST_ELEMENT_REGISTER_DECLARE (hdrtranscode);
GST_ELEMENT_REGISTER_DECLARE (hdrgamma);
GST_ELEMENT_REGISTER_DECLARE (hdrpaint);
GST_ELEMENT_REGISTER_DECLARE (hdrlut);

/* What the property takes, if the word is PROPERTY=VALUE with another value. */
static gchar *
explain_value (GObjectClass *element_class, const gchar *word)
{
  g_auto (GStrv) halves = g_strsplit (word, "=", 2);
  g_auto (GValue) value = G_VALUE_INIT;
  GParamSpec *pspec =
      g_strv_length (halves) == 2 ? g_object_class_find_property (element_class, halves[0]) : NULL;

  if (!pspec || hdr_property_parse (pspec, halves[1], &value))
    return NULL;

  g_auto (HdrPropertyValues) values = hdr_property_values (pspec);
  g_autofree gchar *takes = hdr_property_values_describe (&values);
  return g_strdup_printf ("%s cannot be \"%s\". Give %s", pspec->name, halves[1], takes);
}

/* GStreamer's errors say what is wrong, but not what would be right. */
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
launch_line_parse (const gchar *const *words, GError **error)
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
launch_line_quote (const gchar *const *words)
{
  static const gchar unquoted[] = G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "=-+_.,/!@";
  GString *line = g_string_new (NULL);

  for (; *words; words++) {
    g_autofree gchar *quoted = (*words)[strspn (*words, unquoted)] ? g_shell_quote (*words) : NULL;

    g_string_append_printf (line, "%s%s", line->len ? " " : "", quoted ? quoted : *words);
  }
  return g_string_free (line, FALSE);
}

gchar *
launch_line_from_converter (GstHdrConverter *converter)
{
  static const gchar *const irrelevant[] = { "n-threads", "dither", "input-matrix", "output-matrix",
    "input-alpha", "on-fault", "allow-loss", NULL };
  g_autoptr (GPtrArray) pspecs = hdr_property_list (G_OBJECT_TYPE (converter));
  GString *line =
      g_string_new (GST_OBJECT_NAME (gst_element_get_factory (GST_ELEMENT (converter))));

  for (guint i = 0; i < pspecs->len; i++) {
    const GParamSpec *pspec = pspecs->pdata[i];
    g_auto (GValue) value = G_VALUE_INIT;

    if (!(pspec->flags & G_PARAM_WRITABLE) || g_strv_contains (irrelevant, pspec->name))
      continue;
    g_object_get_property (G_OBJECT (converter), pspec->name, &value);
    g_autofree gchar *text = hdr_property_print (&value);
    g_autofree gchar *quoted = text && G_VALUE_HOLDS_STRING (&value) ? g_shell_quote (text) : NULL;
    if (text)
      g_string_append_printf (line, " %s=%s", pspec->name, quoted ? quoted : text);
  }
  return g_string_free (line, FALSE);
}
