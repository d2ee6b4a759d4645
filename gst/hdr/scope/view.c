/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/scope/view.h"

#include "color/slog3.h"

ScopeColor
scope_zone_color (HdrZone zone)
{
  if (zone == HDR_ZONE_NORMAL)
    return SCOPE_GREEN;
  return zone == HDR_ZONE_BELOW || zone == HDR_ZONE_ABOVE ? SCOPE_RED : SCOPE_AMBER;
}

const char *
scope_primaries_name (const GstHdrStream *input)
{
  const HdrPrimaries *primaries =
      input->color.is_slog3 ? &input->color.camera_primaries : &input->color.primaries;

  if (hdr_primaries_equal (primaries, &hdr_primaries_s_gamut3))
    return "S-Gamut3";
  if (hdr_primaries_equal (primaries, &hdr_primaries_s_gamut3_cine))
    return "S-Gamut3.Cine";
  if (hdr_primaries_equal (primaries, &hdr_primaries_bt2020))
    return "BT.2020";
  if (hdr_primaries_equal (primaries, &hdr_primaries_bt709))
    return "BT.709";
  if (hdr_primaries_equal (primaries, &hdr_primaries_p3))
    return "P3";
  if (input->tag.primaries == GST_VIDEO_COLOR_PRIMARIES_SMPTE170M ||
      input->tag.primaries == GST_VIDEO_COLOR_PRIMARIES_BT470BG)
    return "BT.601";
  return "other primaries";
}

const char *
scope_zone_name (HdrZone zone)
{
  static const char *const names[HDR_N_ZONES] = { "below range", "extended low", "normal",
    "extended high", "above range" };

  return names[zone];
}

double
scope_slog3_level (const HdrColorimetry *signal, double reflectance)
{
  const HdrQuantization codes = hdr_quantization (10, signal->range, false);

  return (hdr_slog3_code (reflectance) - codes.zero) / codes.scale;
}
