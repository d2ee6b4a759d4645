/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/settings/gsthdrenums.h"

#include "methods/map.h"
#include "methods/signal-stages.h"

/* clang-format off */
#define SIGNALS_THAT_CAPS_NAME                                                                     \
    { GST_HDR_SIGNAL_AUTO, "Automatic", "auto" },                                                  \
    { GST_HDR_SIGNAL_SDR, "SDR, BT.709", "sdr" },                                                  \
    { GST_HDR_SIGNAL_SDR_2020, "SDR, BT.2020", "sdr-2020" },                                       \
    { GST_HDR_SIGNAL_HLG, "BT.2100 HLG", "hlg" },                                                  \
    { GST_HDR_SIGNAL_PQ, "BT.2100 PQ", "pq" }

GST_HDR_DEFINE_ENUM (gst_hdr_signal_get_type, "GstHdrSignal", SIGNALS_THAT_CAPS_NAME);

GST_HDR_DEFINE_ENUM (gst_hdr_input_signal_get_type, "GstHdrInputSignal", SIGNALS_THAT_CAPS_NAME,
    { GST_HDR_SIGNAL_SLOG3, "Sony's S-Log3; only for hdrmap, hdrmeter and hdrscope", "slog3" });

GST_HDR_DEFINE_ENUM (gst_hdr_range_get_type, "GstHdrRange",
    { GST_HDR_RANGE_AUTO, "Automatic", "auto" },
    { GST_HDR_RANGE_NARROW, "Narrow: black is 64 and white 940 at 10 bits", "narrow" },
    { GST_HDR_RANGE_FULL, "Full: black is 0 and white 1023 at 10 bits", "full" });

GST_HDR_DEFINE_ENUM (gst_hdr_matrix_get_type, "GstHdrMatrix",
    { GST_HDR_MATRIX_AUTO, "Automatic", "auto" },
    { GST_HDR_MATRIX_BT601, "BT.601 Y'CbCr", "bt601" },
    { GST_HDR_MATRIX_BT709, "BT.709 Y'CbCr", "bt709" },
    { GST_HDR_MATRIX_BT2020, "BT.2020 Y'CbCr, non-constant luminance", "bt2020" },
    { GST_HDR_MATRIX_ICTCP, "BT.2100 ICtCp, for HLG and PQ", "ictcp" });

GST_HDR_DEFINE_ENUM (gst_hdr_alpha_get_type, "GstHdrAlpha",
    { GST_HDR_ALPHA_AUTO, "As GStreamer's flag says, else straight", "auto" },
    { GST_HDR_ALPHA_STRAIGHT, "The fill is whole, whatever the key", "straight" },
    { GST_HDR_ALPHA_PREMULTIPLIED, "The fill is shaped: multiplied by the key", "premultiplied" });

GST_HDR_DEFINE_ENUM (gst_hdr_dither_get_type, "GstHdrDither",
    { GST_HDR_DITHER_AUTO, "Ordered for 8-bit output, else none", "auto" },
    { GST_HDR_DITHER_NONE, "Round to the nearest code", "none" },
    { GST_HDR_DITHER_ORDERED, "A fixed 8x8 pattern of under one code", "ordered" });

GST_HDR_DEFINE_ENUM (gst_hdr_sub_blacks_get_type, "GstHdrSubBlacks",
    { HDR_SUB_BLACKS_PRESERVE, "Carry them through, so that PLUGE survives", "preserve" },
    { HDR_SUB_BLACKS_CLIP, "Set negative R'G'B' to 0 on input", "clip" });

GST_HDR_DEFINE_ENUM (gst_hdr_legalize_get_type, "GstHdrLegalize",
    { HDR_LEGALIZE_NONE, "Leave the signal as it is", "none" },
    { HDR_LEGALIZE_R103, "EBU R 103's preferred range: 20 to 984 at 10 bits", "r103" },
    { HDR_LEGALIZE_NOMINAL, "0 to 100%: 64 to 940 at 10 bits", "nominal" });
/* clang-format on */

GType
gst_hdr_method_get_type (void)
{
  static gsize type;
  static GEnumValue values[HDR_N_METHODS + 1];

  if (g_once_init_enter (&type)) {
    for (HdrMethod method = 0; method < HDR_N_METHODS; method++) {
      const HdrMethodInfo *info = hdr_method_info (method);

      values[method] = (GEnumValue){ (gint) method, info->blurb, info->name };
    }
    g_once_init_leave (&type, g_enum_register_static ("GstHdrMethod", values));
  }
  return type;
}

const gchar *
gst_hdr_enum_nick (GType type, gint value)
{
  g_autoptr (GEnumClass) values = g_type_class_ref (type);

  return g_enum_get_value (values, value)->value_nick;
}
