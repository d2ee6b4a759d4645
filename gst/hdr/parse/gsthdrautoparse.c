/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The stock parsers are watched as they are plugged. Outranking them would not do: decodebin would
 * plug them after ours all the same, and gst_update_registry () saves ranks for other programs. */
#include "hdr/parse/gsthdrautoparse.h"

#include "hdr/parse/gsthdrlabeller.h"

static gboolean
is_made_by (GstElement *element, const gchar *name)
{
  GstElementFactory *factory = gst_element_get_factory (element);

  return factory && g_str_equal (GST_OBJECT_NAME (factory), name);
}

static gboolean
on_element_added (GSignalInvocationHint *hint, guint n_values, const GValue *values, gpointer data)
{
  GstElement *bin = g_value_get_object (&values[0]), *element = g_value_get_object (&values[1]);

  if ((is_made_by (bin, "decodebin") || is_made_by (bin, "parsebin")) &&
      g_strcmp0 (g_getenv ("GST_HDR_AUTO_PARSE"), "0") != 0) {
    for (gsize i = 0; i < G_N_ELEMENTS (gst_hdr_codecs); i++) {
      if (is_made_by (element, gst_hdr_codecs[i].parser))
        gst_hdr_labeller_attach (element, gst_hdr_codecs[i].codec);
    }
  }
  return TRUE; /* to stay connected */
}

static gpointer
add_hook (gpointer unused)
{
  /* The signal exists once the class does, which is never freed. */
  g_type_class_unref (g_type_class_ref (GST_TYPE_BIN));
  g_signal_add_emission_hook (
      g_signal_lookup ("element-added", GST_TYPE_BIN), 0, on_element_added, NULL, NULL);
  return NULL;
}

void
gst_hdr_auto_parse_enable (void)
{
  static GOnce once = G_ONCE_INIT;

  g_once (&once, add_hook, NULL);
}
