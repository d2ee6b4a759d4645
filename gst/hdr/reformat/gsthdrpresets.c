/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/reformat/gsthdrpresets.h"

static GstPresetInterface own;

static GstPreset *
new_parent (GstPreset *preset)
{
  return g_object_ref_sink (g_object_new (g_type_parent (G_OBJECT_TYPE (preset)), NULL));
}

static gboolean
is_own (GstPreset *preset, const gchar *name)
{
  g_auto (GStrv) names = own.get_preset_names (preset);

  return names && g_strv_contains ((const gchar *const *) names, name);
}

static gchar **
get_preset_names (GstPreset *preset)
{
  g_autoptr (GObject) parent = G_OBJECT (new_parent (preset));
  g_auto (GStrv) inherited = gst_preset_get_preset_names (GST_PRESET (parent));
  g_auto (GStrv) saved = own.get_preset_names (preset);
  GPtrArray *names = g_ptr_array_new ();

  for (gchar **name = inherited; name && *name; name++)
    if (!is_own (preset, *name))
      g_ptr_array_add (names, g_strdup (*name));
  for (gchar **name = saved; name && *name; name++)
    g_ptr_array_add (names, g_strdup (*name));
  g_ptr_array_add (names, NULL);
  return (gchar **) g_ptr_array_free (names, FALSE);
}

static void
copy_property (GObject *from, GParamSpec *pspec, gpointer to)
{
  g_auto (GValue) value = G_VALUE_INIT;

  g_object_get_property (from, pspec->name, &value);
  g_object_set_property (to, pspec->name, &value);
}

static gboolean
load_preset (GstPreset *preset, const gchar *name)
{
  if (is_own (preset, name))
    return own.load_preset (preset, name);

  g_autoptr (GObject) parent = G_OBJECT (new_parent (preset));

  g_signal_connect (parent, "notify", G_CALLBACK (copy_property), preset);
  g_object_freeze_notify (G_OBJECT (preset));

  const gboolean is_loaded = gst_preset_load_preset (GST_PRESET (parent), name);

  g_object_thaw_notify (G_OBJECT (preset));
  return is_loaded;
}

static gboolean
get_meta (GstPreset *preset, const gchar *name, const gchar *tag, gchar **value)
{
  if (is_own (preset, name))
    return own.get_meta (preset, name, tag, value);

  g_autoptr (GObject) parent = G_OBJECT (new_parent (preset));

  return gst_preset_get_meta (GST_PRESET (parent), name, tag, value);
}

void
gst_hdr_inherit_presets (GstPresetInterface *iface)
{
  own = *iface;
  iface->get_preset_names = get_preset_names;
  iface->load_preset = load_preset;
  iface->get_meta = get_meta;
}
