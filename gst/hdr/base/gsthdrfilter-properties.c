/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/base/gsthdrfilter-properties.h"

enum {
  PROP_BACKEND = 1,
};

static void
get_property (GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  if (id == PROP_BACKEND)
    g_value_set_string (value, GST_HDR_FILTER (object)->kernels->name);
  else
    gst_hdr_get_setting (object, id, value, pspec);
}

void
gst_hdr_filter_install_properties (GstHdrFilterClass *klass)
{
  G_OBJECT_CLASS (klass)->get_property = get_property;
  gst_hdr_class_add_setting (klass, offsetof (GstHdrFilterSettings, input.signal),
      g_param_spec_enum ("input", "Input", "The input's signal, for caps that are wrong or silent",
          GST_TYPE_HDR_SIGNAL, GST_HDR_SIGNAL_AUTO, GST_HDR_SETTING_FLAGS));
  gst_hdr_class_add_setting (klass, offsetof (GstHdrFilterSettings, input.range),
      g_param_spec_enum ("input-range", "Input range", "The input's range, in place of the caps'",
          GST_TYPE_HDR_RANGE, GST_HDR_RANGE_AUTO, GST_HDR_SETTING_FLAGS));
  gst_hdr_class_add_setting (klass, offsetof (GstHdrFilterSettings, input.matrix),
      g_param_spec_enum ("input-matrix", "Input matrix",
          "The input's matrix, in place of the caps'; no effect on RGB formats",
          GST_TYPE_HDR_MATRIX, GST_HDR_MATRIX_AUTO, GST_HDR_SETTING_FLAGS));
  gst_hdr_class_add_setting (klass, offsetof (GstHdrFilterSettings, input.primaries),
      g_param_spec_string ("input-primaries", "Input primaries",
          "The input's primaries, in place of the caps': bt709, bt2020, p3, another of GStreamer's "
          "names, or \"rx,ry,gx,gy,bx,by\" in CIE 1931 with a D65 white",
          NULL, GST_HDR_UNCONTROLLED_FLAGS));
  gst_hdr_class_add_setting (klass, offsetof (GstHdrFilterSettings, n_threads),
      g_param_spec_uint ("n-threads", "Threads",
          "Threads that work on each picture, of which 32 at most are used (0 = all cores)", 0,
          G_MAXINT, 0, GST_HDR_UNCONTROLLED_FLAGS));
  g_object_class_install_property (G_OBJECT_CLASS (klass), PROP_BACKEND,
      g_param_spec_string ("backend", "Back end",
          "The code in use: c, orc, avx2 or avx512. The variable GST_HDR_BACKEND forces one", NULL,
          G_PARAM_READABLE | G_PARAM_STATIC_STRINGS));
}
