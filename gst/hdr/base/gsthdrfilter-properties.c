/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The properties and the signal that every GstHdrFilter has. */
#include "hdr/base/gsthdrfilter-private.h"

enum {
  PROP_BACKEND = 1,
  PROP_STATS,
};

static void
get_property (GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  const GstHdrFilter *filter = GST_HDR_FILTER (object);

  if (id == PROP_BACKEND)
    g_value_set_string (value, filter->kernels->name);
  else if (id == PROP_STATS)
    g_value_take_boxed (value, gst_hdr_stats_to_structure (&filter->stats, object));
  else
    gst_hdr_get_setting (object, id, value, pspec);
}

void
gst_hdr_filter_install_properties (GstHdrFilterClass *klass)
{
  G_OBJECT_CLASS (klass)->get_property = get_property;
  gst_hdr_class_add_overrides (klass, offsetof (GstHdrFilterSettings, input));
  gst_hdr_class_add_setting (
      klass, offsetof (GstHdrFilterSettings, on_fault), gst_hdr_on_fault_param_spec ());
  gst_hdr_class_add_setting (klass, offsetof (GstHdrFilterSettings, n_threads),
      g_param_spec_uint ("n-threads", "Threads",
          "Threads that work on each picture, of which 32 at most are used (0 = all cores)", 0,
          G_MAXINT, 0, GST_HDR_UNCONTROLLED_FLAGS));
  g_object_class_install_property (G_OBJECT_CLASS (klass), PROP_BACKEND,
      g_param_spec_string ("backend", "Back end",
          "The code in use: c, orc, avx2 or avx512. The variable GST_HDR_BACKEND forces one", NULL,
          G_PARAM_READABLE | G_PARAM_STATIC_STRINGS));
  g_object_class_install_property (G_OBJECT_CLASS (klass), PROP_STATS, gst_hdr_stats_param_spec ());

  /**
   * GstHdrFilter::check-properties:
   * @properties: names and values
   *
   * Tries a change on the present input, without making it.
   *
   * Returns: (nullable): why the change would be refused, or %NULL
   *
   * Since: 0.2
   */
  g_signal_new_class_handler ("check-properties", G_TYPE_FROM_CLASS (klass),
      G_SIGNAL_RUN_LAST | G_SIGNAL_ACTION, G_CALLBACK (gst_hdr_filter_check_properties), NULL, NULL,
      NULL, G_TYPE_STRING, 1, GST_TYPE_STRUCTURE | G_SIGNAL_TYPE_STATIC_SCOPE);
}
