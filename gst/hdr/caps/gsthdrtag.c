/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/caps/gsthdrtag.h"

#include <math.h>

#include "color/slog3.h"

GstVideoColorimetry
gst_hdr_signal_tag (GstHdrSignal signal, gboolean is_rgb)
{
  static const GstVideoTransferFunction transfers[] = {
    [GST_HDR_SIGNAL_AUTO] = GST_VIDEO_TRANSFER_BT709,
    [GST_HDR_SIGNAL_SDR] = GST_VIDEO_TRANSFER_BT709,
    [GST_HDR_SIGNAL_SDR_2020] = GST_VIDEO_TRANSFER_BT2020_10,
    [GST_HDR_SIGNAL_HLG] = GST_VIDEO_TRANSFER_ARIB_STD_B67,
    [GST_HDR_SIGNAL_PQ] = GST_VIDEO_TRANSFER_SMPTE2084,
    [GST_HDR_SIGNAL_SLOG3] = GST_VIDEO_TRANSFER_ARIB_STD_B67, /* what it is read as */
  };
  GstVideoColorimetry tag = {
    .range = is_rgb ? GST_VIDEO_COLOR_RANGE_0_255 : GST_VIDEO_COLOR_RANGE_16_235,
    .transfer = transfers[signal],
    .primaries = signal > GST_HDR_SIGNAL_SDR ? GST_VIDEO_COLOR_PRIMARIES_BT2020
                                             : GST_VIDEO_COLOR_PRIMARIES_BT709,
  };

  tag.matrix = is_rgb ? GST_VIDEO_COLOR_MATRIX_RGB : gst_hdr_tag_usual_matrix (&tag);
  return tag;
}

HdrTransfer
gst_hdr_tag_transfer (const GstVideoColorimetry *tag)
{
  if (tag->transfer == GST_VIDEO_TRANSFER_ARIB_STD_B67)
    return HDR_TRANSFER_HLG;
  return tag->transfer == GST_VIDEO_TRANSFER_SMPTE2084 ? HDR_TRANSFER_PQ : HDR_TRANSFER_SDR;
}

gboolean
gst_hdr_tag_is_linear_or_log (const GstVideoColorimetry *tag)
{
  return tag->transfer == GST_VIDEO_TRANSFER_GAMMA10 ||
      tag->transfer == GST_VIDEO_TRANSFER_LOG100 || tag->transfer == GST_VIDEO_TRANSFER_LOG316;
}

GstHdrSignal
gst_hdr_signal_from_tag (const GstVideoColorimetry *tag)
{
  const HdrTransfer transfer = gst_hdr_tag_transfer (tag);

  if (transfer != HDR_TRANSFER_SDR)
    return transfer == HDR_TRANSFER_HLG ? GST_HDR_SIGNAL_HLG : GST_HDR_SIGNAL_PQ;
  return tag->primaries == GST_VIDEO_COLOR_PRIMARIES_BT2020 ? GST_HDR_SIGNAL_SDR_2020
                                                            : GST_HDR_SIGNAL_SDR;
}

const gchar *
gst_hdr_signal_name (GstHdrSignal signal)
{
  /* Not the enum's nicks: a program that links this file must not register the plugin's types. */
  static const gchar *const names[] = { "auto", "sdr", "sdr-2020", "hlg", "pq", "slog3" };

  return names[signal];
}

static gboolean
is_member (GType type, gint value)
{
  g_autoptr (GEnumClass) values = g_type_class_ref (type);

  return g_enum_get_value (values, value) != NULL;
}

gboolean
gst_hdr_tag_parse (GstVideoColorimetry *tag, const gchar *text)
{
  return text && gst_video_colorimetry_from_string (tag, text) &&
      is_member (GST_TYPE_VIDEO_COLOR_RANGE, tag->range) &&
      is_member (GST_TYPE_VIDEO_COLOR_MATRIX, tag->matrix) &&
      is_member (GST_TYPE_VIDEO_TRANSFER_FUNCTION, tag->transfer) &&
      is_member (GST_TYPE_VIDEO_COLOR_PRIMARIES, tag->primaries);
}

gboolean
gst_hdr_tag_primaries (const GstVideoColorimetry *tag, HdrPrimaries *primaries)
{
  const GstVideoColorPrimariesInfo *info = gst_video_color_primaries_get_info (tag->primaries);

  if (tag->primaries == GST_VIDEO_COLOR_PRIMARIES_UNKNOWN)
    return FALSE;
  *primaries =
      (HdrPrimaries){ { info->Rx, info->Ry }, { info->Gx, info->Gy }, { info->Bx, info->By } };
  /* D65 is written to four places or to five. */
  if (fabs (info->Wx - hdr_white_d65.x) > 1e-4 || fabs (info->Wy - hdr_white_d65.y) > 1e-4)
    *primaries = hdr_primaries_adapt (primaries, (HdrChromaticity){ info->Wx, info->Wy });
  return TRUE;
}

GstVideoColorMatrix
gst_hdr_matrix_tag (GstHdrMatrix matrix)
{
  switch (matrix) {
    case GST_HDR_MATRIX_BT601:
      return GST_VIDEO_COLOR_MATRIX_BT601;
    case GST_HDR_MATRIX_BT709:
      return GST_VIDEO_COLOR_MATRIX_BT709;
    case GST_HDR_MATRIX_BT2020:
      return GST_VIDEO_COLOR_MATRIX_BT2020;
    default:
      return GST_VIDEO_COLOR_MATRIX_UNKNOWN;
  }
}

GstVideoColorMatrix
gst_hdr_tag_usual_matrix (const GstVideoColorimetry *tag)
{
  if (gst_hdr_signal_from_tag (tag) != GST_HDR_SIGNAL_SDR)
    return GST_VIDEO_COLOR_MATRIX_BT2020;
  if (tag->primaries == GST_VIDEO_COLOR_PRIMARIES_SMPTE170M ||
      tag->primaries == GST_VIDEO_COLOR_PRIMARIES_BT470M ||
      tag->primaries == GST_VIDEO_COLOR_PRIMARIES_BT470BG)
    return GST_VIDEO_COLOR_MATRIX_BT601;
  return GST_VIDEO_COLOR_MATRIX_BT709;
}

static gboolean
parse_chromaticities (const gchar *text, HdrPrimaries *primaries)
{
  static const gchar separators[] = " \t,:;";
  gdouble xy[6];

  for (gsize i = 0; i < G_N_ELEMENTS (xy); i++) {
    gchar *end;

    text += strspn (text, separators);
    xy[i] = g_ascii_strtod (text, &end);
    if (end == text || !isfinite (xy[i]))
      return FALSE;
    text = end;
  }
  *primaries = (HdrPrimaries){ { xy[0], xy[1] }, { xy[2], xy[3] }, { xy[4], xy[5] } };
  return text[strspn (text, separators)] == '\0' && hdr_primaries_are_usable (primaries);
}

gboolean
gst_hdr_primaries_parse (const gchar *text, HdrPrimaries *primaries, GstVideoColorimetry *tag)
{
  g_autoptr (GEnumClass) names = g_type_class_ref (GST_TYPE_VIDEO_COLOR_PRIMARIES);
  g_autofree gchar *lower = g_strstrip (g_ascii_strdown (text, -1));
  g_auto (GStrv) words = g_strsplit_set (lower, ".- ", -1);
  g_autofree gchar *name = g_strjoinv (NULL, words); /* "BT.2020" is bt2020 */
  const GEnumValue *named =
      g_enum_get_value_by_nick (names, g_str_equal (name, "p3") ? "smpteeg432" : name);

  if (named) {
    tag->primaries = named->value;
    return gst_hdr_tag_primaries (tag, primaries);
  }
  if (g_str_equal (name, "sgamut3"))
    *primaries = hdr_primaries_s_gamut3;
  else if (g_str_equal (name, "sgamut3cine"))
    *primaries = hdr_primaries_s_gamut3_cine;
  else if (!parse_chromaticities (text, primaries))
    return FALSE;
  for (guint i = 0; i < names->n_values; i++) {
    HdrPrimaries known;

    tag->primaries = names->values[i].value;
    if (gst_hdr_tag_primaries (tag, &known) && hdr_primaries_equal (&known, primaries))
      return TRUE;
  }
  tag->primaries = GST_VIDEO_COLOR_PRIMARIES_UNKNOWN;
  return TRUE;
}
