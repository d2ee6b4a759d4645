/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "presets.h"

#include "luts.h"
#include "control.h"

static void
note_property (GObject *object, GParamSpec *pspec, gpointer changed)
{
  g_ptr_array_add (changed, pspec);
}

static gboolean
is_in_folder (const gchar *path, const gchar *lut_dir)
{
  g_autofree gchar *whole = g_canonicalize_filename (path, NULL);
  g_autofree gchar *folder = g_path_get_dirname (whole), *name = g_path_get_basename (whole);
  g_auto (GStrv) names = luts_list (lut_dir);

  return g_str_equal (folder, lut_dir) && g_strv_contains ((const gchar *const *) names, name);
}

/* Loads the preset into a spare element, and sees what it sets. */
static JsonObject *
read_values (GstElementFactory *factory, const gchar *name, const gchar *lut_dir)
{
  g_autoptr (GstElement) spare = gst_object_ref_sink (gst_element_factory_create (factory, NULL));
  g_autoptr (GPtrArray) controls = control_list (spare, lut_dir);
  g_autoptr (GPtrArray) changed = g_ptr_array_new ();
  g_autoptr (JsonObject) values = json_object_new ();
  const gulong handler = g_signal_connect (spare, "notify", G_CALLBACK (note_property), changed);
  const gboolean is_loaded = gst_preset_load_preset (GST_PRESET (spare), name);

  g_signal_handler_disconnect (spare, handler);
  for (guint i = 0; i < changed->len; i++) {
    GParamSpec *pspec = changed->pdata[i];
    const Control *control = control_find (controls, pspec->name);
    g_autofree gchar *path = NULL;

    if (hdr_property_is_path (pspec)) {
      g_object_get (spare, pspec->name, &path, NULL);
      if (!path)
        continue;
      if (!control || !is_in_folder (path, lut_dir))
        return NULL;
    }
    if (control && control_is_writable (control))
      json_object_set_member (values, control->name, control_get (control));
  }
  return is_loaded ? g_steal_pointer (&values) : NULL;
}

JsonObject *
presets_read (GstElement *element, const gchar *lut_dir)
{
  g_auto (GStrv) names =
      GST_IS_PRESET (element) ? gst_preset_get_preset_names (GST_PRESET (element)) : NULL;
  JsonObject *presets = json_object_new ();

  for (gchar **name = names; name && *name; name++) {
    JsonObject *values = g_utf8_validate (*name, -1, NULL)
        ? read_values (gst_element_get_factory (element), *name, lut_dir)
        : NULL;
    g_autofree gchar *comment = NULL;

    if (!values)
      continue;

    JsonObject *preset = json_object_new ();
    gst_preset_get_meta (GST_PRESET (element), *name, "comment", &comment);
    hdr_json_set_text (preset, "description", comment);
    json_object_set_object_member (preset, "properties", values);
    json_object_set_object_member (presets, *name, preset);
  }
  return presets;
}
