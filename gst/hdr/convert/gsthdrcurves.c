/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/convert/gsthdrcurves.h"

#include <math.h>
#include <string.h>

#include "hdr/settings/gsthdrenums.h"

#define MAX_GAMMA 4.0
#define PARAMETER_LETTERS "stcnmkpab"
#define N_PARAMETERS 9
#define N_REQUIRED 5

/* A gamma of 0 stands for a curve that is not a pure power. */
static const struct {
  GstVideoTransferFunction transfer;
  gdouble gamma;
} transfers[] = {
  { GST_VIDEO_TRANSFER_BT709 },
  { GST_VIDEO_TRANSFER_BT601 },
  { GST_VIDEO_TRANSFER_BT2020_10 },
  { GST_VIDEO_TRANSFER_BT2020_12 },
  { GST_VIDEO_TRANSFER_SRGB },
  { GST_VIDEO_TRANSFER_SMPTE240M },
  { GST_VIDEO_TRANSFER_GAMMA22, 2.2 },
  { GST_VIDEO_TRANSFER_GAMMA28, 2.8 },
  { GST_VIDEO_TRANSFER_GAMMA20, 2 },
  { GST_VIDEO_TRANSFER_GAMMA18, 1.8 },
  { GST_VIDEO_TRANSFER_GAMMA10, 1 },
  { GST_VIDEO_TRANSFER_ADOBERGB, 563.0 / 256 },
  { GST_VIDEO_TRANSFER_LOG100 },
  { GST_VIDEO_TRANSFER_LOG316 },
};

GstVideoTransferFunction
gst_hdr_sdr_transfer_nth (guint index)
{
  return index < G_N_ELEMENTS (transfers) ? transfers[index].transfer : GST_VIDEO_TRANSFER_UNKNOWN;
}

HdrSdrCurve
gst_hdr_curve_from_transfer (GstVideoTransferFunction transfer)
{
  for (guint i = 0; i < G_N_ELEMENTS (transfers); i++)
    if (transfers[i].transfer == transfer && transfers[i].gamma > 0)
      return hdr_sdr_curve_gamma (transfers[i].gamma);
  switch (transfer) {
    case GST_VIDEO_TRANSFER_SMPTE240M:
      return hdr_sdr_curve_smpte240m ();
    case GST_VIDEO_TRANSFER_SRGB:
      return hdr_sdr_curve_srgb ();
    case GST_VIDEO_TRANSFER_LOG100:
      return hdr_sdr_curve_log (2);
    case GST_VIDEO_TRANSFER_LOG316:
      return hdr_sdr_curve_log (2.5);
    default:
      return hdr_sdr_curve_bt709 ();
  }
}

/* One "letter=number", or a bare number for the parameter at `position`. NAN marks the unset. */
static const gchar *
parse_parameter (gchar *item, guint position, gdouble values[N_PARAMETERS])
{
  gchar *number = strchr (item, '='), *end;

  if (number) {
    *number++ = '\0';

    const gchar *name = g_strstrip (item);
    const gchar *letter = strlen (name) == 1 ? strchr (PARAMETER_LETTERS, name[0]) : NULL;

    if (!letter)
      return "the parameters are s, t, c, n, m, k, p, a and b";
    position = letter - PARAMETER_LETTERS;
  } else {
    number = item;
  }
  if (position >= N_PARAMETERS)
    return "there are only nine parameters";
  if (!isnan (values[position]))
    return "a parameter is given twice";

  values[position] = g_ascii_strtod (g_strstrip (number), &end);
  if (end == number || *end || !isfinite (values[position]))
    return "it is neither a curve's name nor a list of numbers";
  return NULL;
}

static gdouble
or_default (gdouble value, gdouble fallback)
{
  return isnan (value) ? fallback : value;
}

/* NULL, or what is wrong with the text. */
static const gchar *
parse_parametric (HdrParametric *parameters, const gchar *text)
{
  g_auto (GStrv) items = g_strsplit (text, ",", -1);
  gdouble v[N_PARAMETERS] = { NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN };

  for (guint i = 0; items[i]; i++) {
    const gchar *fault = parse_parameter (items[i], i, v);

    if (fault)
      return fault;
  }
  for (guint i = 0; i < N_REQUIRED; i++)
    if (isnan (v[i]))
      return "s, t, c, n and m must all be given";

  *parameters = (HdrParametric){ v[0], v[1], v[2], v[3], v[4], .k = or_default (v[5], 1),
    .p = or_default (v[6], v[4]), .a = or_default (v[7], 1), .b = or_default (v[8], 0) };
  return hdr_parametric_validate (parameters);
}

static gboolean
curve_from_text (HdrSdrCurve *curve, const gchar *side, const gchar *text, GError **error)
{
  for (guint i = 0; i < G_N_ELEMENTS (transfers); i++) {
    if (g_ascii_strcasecmp (text,
            gst_hdr_enum_nick (GST_TYPE_VIDEO_TRANSFER_FUNCTION, transfers[i].transfer)) == 0) {
      *curve = gst_hdr_curve_from_transfer (transfers[i].transfer);
      return TRUE;
    }
  }

  HdrParametric parameters;
  const gchar *fault = parse_parametric (&parameters, text);

  if (fault) {
    g_set_error (error, GST_LIBRARY_ERROR, GST_LIBRARY_ERROR_SETTINGS,
        "%s-curve=\"%s\" cannot be used: %s. Give a name such as bt709 or srgb, or BT.2100 Annex 2 "
        "parameters such as \"s=1,t=0.2701,c=-0.0729,n=0.4623,m=0.2701\".",
        side, text, fault);
    return FALSE;
  }
  *curve = hdr_sdr_curve_parametric (&parameters);
  return TRUE;
}

gboolean
gst_hdr_curve_from_properties (
    HdrSdrCurve *curve, const gchar *side, const gchar *text, gdouble gamma, GError **error)
{
  if (text[0])
    return curve_from_text (curve, side, text, error);

  if (gamma < 1 / MAX_GAMMA || gamma > MAX_GAMMA) {
    g_set_error (error, GST_LIBRARY_ERROR, GST_LIBRARY_ERROR_SETTINGS,
        "%s-gamma=%g cannot be used. Give a display's gamma from 1 to 4, a camera's from 0.25 to "
        "1, or 0 for auto.",
        side, gamma);
    return FALSE;
  }
  /* H.272 calls one curve both 0.45 and 2.2. */
  *curve = hdr_sdr_curve_gamma (fmax (gamma, 1 / gamma));
  return TRUE;
}
