/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Prints the element reference, in Markdown, from what the plugin says of itself.
 *   element-reference PRESET-FOLDER */
#include <stdio.h>
#include <stdlib.h>

#include "common/property.h"

static const gchar introduction[] = "# Element reference\n\n"
                                    "`tools/document-elements` writes this page from the plugin, "
                                    "and CI checks it: edit the source, not\n"
                                    "the page. `gst-inspect-1.0 NAME` shows the same, with the "
                                    "properties that GStreamer's own base\n"
                                    "classes add.\n\n"
                                    "Unless its row says otherwise, a property can change while "
                                    "playing, and a number can follow a\n"
                                    "GstController.\n\n";

static gchar *
describe_default (GParamSpec *pspec)
{
  const GValue *value = g_param_spec_get_default_value (pspec);
  g_autofree gchar *text = pspec->flags & G_PARAM_WRITABLE ? hdr_property_print (value) : NULL;

  if (G_VALUE_HOLDS_FLAGS (value) && g_value_get_flags (value) == 0)
    return g_strdup ("none");
  return text ? g_strdup_printf ("`%s`", text) : g_strdup ("");
}

static void
append_property (GString *page, GParamSpec *pspec)
{
  g_auto (HdrPropertyValues) values = hdr_property_values (pspec);
  g_autofree gchar *takes = hdr_property_values_describe (&values);
  g_autofree gchar *fallback = describe_default (pspec);
  g_autoptr (GString) meaning = g_string_new (g_param_spec_get_blurb (pspec));
  const gboolean is_number =
      values.type == HDR_PROPERTY_INTEGER || values.type == HDR_PROPERTY_NUMBER;

  if (!g_str_has_suffix (meaning->str, "."))
    g_string_append_c (meaning, '.');
  if (!(pspec->flags & G_PARAM_WRITABLE))
    g_string_append (meaning, " Read-only.");
  else if (!hdr_property_can_change_while_playing (pspec))
    g_string_append (meaning, " Set before playing.");
  else if (is_number && !(pspec->flags & GST_PARAM_CONTROLLABLE))
    g_string_append (meaning, " Not controllable.");
  for (guint i = 0; values.choices && values.choices[i]; i++)
    g_string_append_printf (meaning, "<br>`%s`: %s", values.choices[i], values.meanings[i]);
  g_string_replace (meaning, "|", "\\|", 0);
  g_string_append_printf (page, "| `%s` | %s | %s | %s |\n", pspec->name,
      values.type == HDR_PROPERTY_CHOICE ? "a choice" : takes, fallback, meaning->str);
}

/* The element that this one builds on, whose own section has its properties. Otherwise 0. */
static GType
parent_element (GType type)
{
  const GType parent = g_type_parent (type);

  return g_type_is_a (parent, GST_TYPE_ELEMENT) && !G_TYPE_IS_ABSTRACT (parent) &&
          hdr_property_group (parent)
      ? parent
      : 0;
}

/* A table of the properties in `group`, if there are any. A pad's `zorder` counts as "main". */
static void
append_properties (GString *page, GType type, const gchar *group)
{
  g_autoptr (GPtrArray) pspecs = hdr_property_list (type);
  g_autoptr (GString) rows = g_string_new (NULL);

  for (guint i = 0; i < pspecs->len; i++) {
    const GType owner = ((GParamSpec *) pspecs->pdata[i])->owner_type;
    const gchar *own_group = hdr_property_group (owner);

    if (g_str_equal (own_group ? own_group : "main", group) && owner != parent_element (type))
      append_property (rows, pspecs->pdata[i]);
  }
  if (rows->len > 0)
    g_string_append_printf (
        page, "| property | values | default | meaning |\n|---|---|---|---|\n%s\n", rows->str);
}

static void
append_signals (GString *page, GType type)
{
  g_autoptr (GString) names = g_string_new (NULL);

  for (; type; type = g_type_parent (type)) {
    guint n_signals = 0;
    g_autofree guint *ids = hdr_property_group (type) ? g_signal_list_ids (type, &n_signals) : NULL;

    for (guint i = 0; i < n_signals; i++)
      g_string_append_printf (names, "%s`%s`", names->len ? ", " : "", g_signal_name (ids[i]));
  }
  if (names->len > 0)
    g_string_append_printf (page, "Signals: %s.\n\n", names->str);
}

/* The pixel formats of all the caps' structures, each once. */
static GPtrArray *
list_formats (GstCaps *caps)
{
  g_autoptr (GstCaps) singles = gst_caps_normalize (gst_caps_copy (caps));
  GPtrArray *names = g_ptr_array_new ();

  for (guint i = 0; i < gst_caps_get_size (singles); i++) {
    const gchar *name =
        g_intern_string (gst_structure_get_string (gst_caps_get_structure (singles, i), "format"));

    if (name && !g_ptr_array_find (names, name, NULL))
      g_ptr_array_add (names, (gpointer) name);
  }
  return names;
}

static void
append_names (GString *page, const GPtrArray *names)
{
  for (guint i = 0; i < names->len; i++)
    g_string_append_printf (page, "%s%s", i > 0 ? ", " : "", (const gchar *) names->pdata[i]);
}

static void
append_caps (GString *page, const gchar *side, GstPadTemplate *template, guint n_all_formats)
{
  g_autoptr (GPtrArray) formats = list_formats (template->caps);

  g_string_append_printf (page, "%s: %s", side, formats->len > 0 ? "raw video in " : "");
  for (guint i = 0; formats->len == 0 && i < gst_caps_get_size (template->caps); i++)
    g_string_append_printf (page, "%s`%s`", i > 0 ? ", " : "",
        gst_structure_get_name (gst_caps_get_structure (template->caps, i)));
  if (formats->len == n_all_formats)
    g_string_append (page, "[any format](#pixel-formats)");
  else
    append_names (page, formats);
}

static void
append_presets (GString *page, GType type, const gchar *folder)
{
  g_autofree gchar *path = g_strdup_printf ("%s/%s.prs", folder, g_type_name (type));
  g_autoptr (GKeyFile) file = g_key_file_new ();

  if (!g_key_file_load_from_file (file, path, G_KEY_FILE_NONE, NULL))
    return;

  g_auto (GStrv) names = g_key_file_get_groups (file, NULL);

  g_string_append (page, "| [preset](presets.md) | job |\n|---|---|\n");
  for (gchar **name = names; *name; name++) {
    g_autofree gchar *job = g_key_file_get_value (file, *name, "_meta/comment", NULL);

    if (**name != '_')
      g_string_append_printf (page, "| `%s` | %s |\n", *name, job);
  }
  g_string_append_c (page, '\n');
}

static gboolean
has_group (GType type, const gchar *group)
{
  while (type && g_strcmp0 (hdr_property_group (type), group) != 0)
    type = g_type_parent (type);
  return type != 0;
}

static void
append_element (
    GString *page, GstElementFactory *factory, guint n_all_formats, const gchar *presets)
{
  g_autoptr (GstElement) element = gst_object_ref_sink (gst_element_factory_create (factory, NULL));
  GstPadTemplate *requested = gst_element_get_pad_template (element, "sink_%u");
  GstPadTemplate *sink = requested ? requested : gst_element_get_pad_template (element, "sink");
  const GType type = G_OBJECT_TYPE (element);

  g_string_append_printf (page, "## %s\n\n", GST_OBJECT_NAME (factory));
  if (sink) {
    append_caps (page, "In", sink, n_all_formats);
    g_string_append (page, ". ");
  }
  append_caps (page, "Out", gst_element_get_pad_template (element, "src"), n_all_formats);
  g_string_append (page, ".\n\n");
  if (has_group (type, "input"))
    g_string_append_printf (page, "It has the [input properties](#input-properties)%s.\n\n",
        has_group (type, "output") ? " and the [output properties](#output-properties)" : "");
  if (parent_element (type)) {
    const gchar *name = GST_OBJECT_NAME (
        GST_ELEMENT_CLASS (g_type_class_peek (parent_element (type)))->elementfactory);

    g_string_append_printf (
        page, "It also has the properties and presets of [%s](#%s).\n\n", name, name);
  }
  append_properties (page, type, "main");
  append_signals (page, type);
  append_presets (page, type, presets);
  if (requested) {
    g_string_append_printf (page,
        "### The pads of %s\n\nA launch line sets these as `sink_1::NAME=VALUE`.\n\n",
        GST_OBJECT_NAME (factory));
    append_properties (page, GST_PAD_TEMPLATE_GTYPE (requested), "main");
    append_signals (page, GST_PAD_TEMPLATE_GTYPE (requested));
  }
}

static gint
compare_names (gconstpointer a, gconstpointer b)
{
  return g_strcmp0 (GST_OBJECT_NAME (a), GST_OBJECT_NAME (b));
}

int
main (int argc, char **argv)
{
  gst_init (&argc, &argv);

  /* hdrmap has both groups of shared properties, and takes every format. */
  g_autoptr (GstElement) map = gst_element_factory_make ("hdrmap", NULL);

  if (argc != 2 || !map) {
    g_printerr ("This needs the folder of presets, and the plugin. Run tools/document-elements.\n");
    return EXIT_FAILURE;
  }

  GstCaps *caps = gst_element_get_pad_template (map, "sink")->caps;
  g_autoptr (GPtrArray) formats = list_formats (caps);
  g_autoptr (GString) page = g_string_new (introduction);
  GList *factories = g_list_sort (
      gst_registry_get_feature_list_by_plugin (gst_registry_get (), "hdr"), compare_names);

  g_string_append (page, "| element | job |\n|---|---|\n");
  for (const GList *link = factories; link; link = link->next)
    g_string_append_printf (page, "| [%s](#%s) | %s |\n", GST_OBJECT_NAME (link->data),
        GST_OBJECT_NAME (link->data),
        gst_element_factory_get_metadata (link->data, GST_ELEMENT_METADATA_DESCRIPTION));
  g_string_append (page, "\n## Pixel formats\n\n");
  append_names (page, formats);
  g_string_append_printf (page,
      ".\n\nWidth and height are from 1 to %d.\n\n## Input properties\n\n",
      gst_value_get_int_range_max (
          gst_structure_get_value (gst_caps_get_structure (caps, 0), "width")));
  append_properties (page, G_OBJECT_TYPE (map), "input");
  g_string_append (page, "## Output properties\n\n");
  append_properties (page, G_OBJECT_TYPE (map), "output");
  for (const GList *link = factories; link; link = link->next)
    append_element (page, link->data, formats->len, argv[1]);
  gst_plugin_feature_list_free (factories);

  /* The plugin's own text is ASCII, for terminals in any locale. */
  g_string_replace (page, "cd/m2", "cd/m\u00b2", 0);
  return puts (g_strchomp (page->str)) < 0 ? EXIT_FAILURE : EXIT_SUCCESS;
}
