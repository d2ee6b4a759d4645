/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The properties that override what the caps say of an input. */
#include "hdr/caps/gsthdrstream.h"

void
gst_hdr_class_add_overrides (gpointer klass, gsize offset)
{
  gst_hdr_class_add_setting (klass, offset + offsetof (GstHdrOverrides, signal),
      g_param_spec_enum ("input", "Input", "The input's signal, for caps that are wrong or silent",
          GST_TYPE_HDR_INPUT_SIGNAL, GST_HDR_SIGNAL_AUTO, GST_HDR_SETTING_FLAGS));
  gst_hdr_class_add_setting (klass, offset + offsetof (GstHdrOverrides, range),
      g_param_spec_enum ("input-range", "Input range", "The input's range, in place of the caps'",
          GST_TYPE_HDR_RANGE, GST_HDR_RANGE_AUTO, GST_HDR_SETTING_FLAGS));
  gst_hdr_class_add_setting (klass, offset + offsetof (GstHdrOverrides, matrix),
      g_param_spec_enum ("input-matrix", "Input matrix",
          "The input's matrix, in place of the caps'; no effect on RGB formats",
          GST_TYPE_HDR_MATRIX, GST_HDR_MATRIX_AUTO, GST_HDR_SETTING_FLAGS));
  gst_hdr_class_add_setting (klass, offset + offsetof (GstHdrOverrides, primaries),
      g_param_spec_string ("input-primaries", "Input primaries",
          "The input's primaries, in place of the caps': bt709, bt2020, p3, s-gamut3, "
          "s-gamut3-cine, "
          "another of GStreamer's names, or \"rx,ry,gx,gy,bx,by\" in CIE 1931 with a D65 white",
          NULL, GST_HDR_UNCONTROLLED_FLAGS));
  gst_hdr_class_add_setting (klass, offset + offsetof (GstHdrOverrides, alpha),
      g_param_spec_enum ("input-alpha", "Input alpha",
          "Whether the input's fill is multiplied by its key; video output is of the same kind",
          GST_TYPE_HDR_ALPHA, GST_HDR_ALPHA_AUTO, GST_HDR_SETTING_FLAGS));
}
