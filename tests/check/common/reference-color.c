/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "reference-color.h"

#include <gst/check/gstcheck.h>

#define PQ_M1 (2610.0 / 16384)
#define PQ_M2 (2523.0 / 32)
#define PQ_C1 (3424.0 / 4096)
#define PQ_C2 (2413.0 / 128)
#define PQ_C3 (2392.0 / 128)
#define HLG_A 0.17883277
#define HLG_B (1 - 4 * HLG_A)
#define HLG_C (0.5 - HLG_A * log (4 * HLG_A))

/* In 4096ths. */
static const RefMatrix lms_from_rgb = { { { { 1688, 2146, 262 } }, { { 683, 2951, 462 } },
    { { 99, 309, 3688 } } } };
static const RefMatrix ictcp_from_lms[] = {
  [REF_HLG] = { { { { 2048, 2048, 0 } }, { { 3625, -7465, 3840 } }, { { 9500, -9212, -288 } } } },
  [REF_PQ] = { { { { 2048, 2048, 0 } }, { { 6610, -13613, 7003 } }, { { 17933, -17390, -543 } } } },
};

static const double chromaticities[][6] = {
  [GST_VIDEO_COLOR_PRIMARIES_BT709] = { 0.64, 0.33, 0.30, 0.60, 0.15, 0.06 },
  [GST_VIDEO_COLOR_PRIMARIES_BT470BG] = { 0.64, 0.33, 0.29, 0.60, 0.15, 0.06 },
  [GST_VIDEO_COLOR_PRIMARIES_SMPTE170M] = { 0.63, 0.34, 0.31, 0.595, 0.155, 0.07 },
  [GST_VIDEO_COLOR_PRIMARIES_BT2020] = { 0.708, 0.292, 0.170, 0.797, 0.131, 0.046 },
  [GST_VIDEO_COLOR_PRIMARIES_ADOBERGB] = { 0.64, 0.33, 0.21, 0.71, 0.15, 0.06 },
  [GST_VIDEO_COLOR_PRIMARIES_SMPTEEG432] = { 0.68, 0.32, 0.265, 0.69, 0.15, 0.06 },
};

RefColor
ref_grey (double level)
{
  return REF_EACH (level);
}

double
ref_dot (RefColor a, RefColor b)
{
  return a.v[0] * b.v[0] + a.v[1] * b.v[1] + a.v[2] * b.v[2];
}

RefColor
ref_apply (const RefMatrix *matrix, RefColor color)
{
  return REF_EACH (ref_dot (matrix->rows[i], color));
}

RefColor
ref_scale (RefColor color, double gain)
{
  return REF_EACH (color.v[i] * gain);
}

double
ref_max (RefColor color)
{
  return fmax (color.v[0], fmax (color.v[1], color.v[2]));
}

double
ref_min (RefColor color)
{
  return fmin (color.v[0], fmin (color.v[1], color.v[2]));
}

double
ref_largest_magnitude (RefColor color)
{
  return ref_max (REF_EACH (fabs (color.v[i])));
}

double
ref_luminance (RefColor color)
{
  return 0.2627 * fabs (color.v[0]) + 0.6780 * fabs (color.v[1]) + 0.0593 * fabs (color.v[2]);
}

static RefColor
cross (RefColor a, RefColor b)
{
  return REF_EACH (a.v[(i + 1) % 3] * b.v[(i + 2) % 3] - a.v[(i + 2) % 3] * b.v[(i + 1) % 3]);
}

/* The x for which matrix x = b, by Cramer's rule. */
static RefColor
solve (const RefMatrix *matrix, RefColor b)
{
  const RefColor *row = matrix->rows;
  const RefColor p = cross (row[1], row[2]), q = cross (row[2], row[0]), r = cross (row[0], row[1]);

  return REF_EACH ((p.v[i] * b.v[0] + q.v[i] * b.v[1] + r.v[i] * b.v[2]) / ref_dot (row[0], p));
}

static RefMatrix
xyz_from_rgb (const double xy[6])
{
  const RefColor d65 = REF_COLOR (0.3127 / 0.3290, 1, (1 - 0.3127 - 0.3290) / 0.3290);
  RefMatrix matrix = { { REF_EACH (xy[2 * i]), REF_EACH (xy[2 * i + 1]),
      REF_EACH (1 - xy[2 * i] - xy[2 * i + 1]) } };
  const RefColor strengths = solve (&matrix, d65);

  for (int row = 0; row < 3; row++)
    matrix.rows[row] = REF_EACH (matrix.rows[row].v[i] * strengths.v[i]);
  return matrix;
}

static RefMatrix
between (const double from_xy[6], const double to_xy[6])
{
  const RefMatrix from = xyz_from_rgb (from_xy), to = xyz_from_rgb (to_xy);
  const gboolean same = from_xy == to_xy;
  RefMatrix matrix;

  for (int column = 0; column < 3; column++) {
    const RefColor primary = solve (&to, REF_EACH (from.rows[i].v[column]));

    for (int row = 0; row < 3; row++)
      matrix.rows[row].v[column] = same ? row == column : primary.v[row];
  }
  return matrix;
}

void
ref_signal_set_primaries (RefSignal *signal, const double xy[6])
{
  signal->to_2020 = between (xy, chromaticities[GST_VIDEO_COLOR_PRIMARIES_BT2020]);
  signal->from_2020 = between (chromaticities[GST_VIDEO_COLOR_PRIMARIES_BT2020], xy);
  signal->luminance = xyz_from_rgb (xy).rows[1];
}

RefSignal
ref_signal (const char *colorimetry)
{
  GstVideoColorimetry tag;

  fail_unless (gst_video_colorimetry_from_string (&tag, colorimetry), "%s", colorimetry);
  fail_unless (
      tag.primaries < G_N_ELEMENTS (chromaticities) && chromaticities[tag.primaries][0] > 0);
  RefSignal signal = {
    .transfer = tag.transfer == GST_VIDEO_TRANSFER_SMPTE2084 ? REF_PQ
        : tag.transfer == GST_VIDEO_TRANSFER_ARIB_STD_B67    ? REF_HLG
                                                             : REF_SDR,
    .is_rgb = tag.matrix == GST_VIDEO_COLOR_MATRIX_RGB,
    .is_ictcp = tag.matrix == GST_VIDEO_COLOR_MATRIX_UNKNOWN,
    .is_full = tag.range == GST_VIDEO_COLOR_RANGE_0_255,
  };
  if (!signal.is_rgb && !signal.is_ictcp)
    gst_video_color_matrix_get_Kr_Kb (tag.matrix, &signal.kr, &signal.kb);
  ref_signal_set_primaries (&signal, chromaticities[tag.primaries]);
  return signal;
}

double
ref_pow (double x, double exponent)
{
  return copysign (pow (fabs (x), exponent), x);
}

RefColor
ref_power (RefColor color, double exponent)
{
  return REF_EACH (ref_pow (color.v[i], exponent));
}

double
ref_pq_eotf (double signal)
{
  const double e = pow (fmin (fabs (signal), 1), 1 / PQ_M2);

  return copysign (10000 * pow (fmax (e - PQ_C1, 0) / (PQ_C2 - PQ_C3 * e), 1 / PQ_M1), signal);
}

double
ref_pq_inverse_eotf (double light)
{
  const double y = pow (fmin (fabs (light) / 10000, 1), PQ_M1);

  return copysign (pow ((PQ_C1 + PQ_C2 * y) / (1 + PQ_C3 * y), PQ_M2), light);
}

double
ref_pq_ootf (double scene)
{
  const double e = fabs (scene);
  const double v = e > 0.0003024 ? 1.099 * pow (59.5208 * e, 0.45) - 0.099 : 267.84 * e;

  return copysign (100 * pow (v, 2.4), scene);
}

double
ref_pq_inverse_ootf (double light)
{
  const double v = pow (fabs (light) / 100, 1 / 2.4);

  return copysign (
      v > 267.84 * 0.0003024 ? pow ((v + 0.099) / 1.099, 1 / 0.45) / 59.5208 : v / 267.84, light);
}

double
ref_hlg_oetf (double scene)
{
  const double e = fabs (scene);

  return copysign (e <= 1.0 / 12 ? sqrt (3 * e) : HLG_A * log (12 * e - HLG_B) + HLG_C, scene);
}

double
ref_hlg_inverse_oetf (double signal)
{
  const double e = fabs (signal);

  return copysign (e <= 0.5 ? e * e / 3 : (exp ((e - HLG_C) / HLG_A) + HLG_B) / 12, signal);
}

static double
hlg_gamma (double peak)
{
  return peak >= 400 && peak <= 2000 ? 1.2 + 0.42 * log10 (peak / 1000)
                                     : 1.2 * pow (1.111, log2 (peak / 1000));
}

RefColor
ref_gamma_on_luminance (RefColor color, double gamma)
{
  const double luminance = ref_luminance (color);

  return ref_scale (color, luminance > 0 ? pow (luminance, gamma - 1) : 0);
}

/* To display light for PQ, and to scene light for HLG. */
static RefColor
linearize (RefColor color, RefTransfer transfer)
{
  return REF_EACH (
      transfer == REF_PQ ? ref_pq_eotf (color.v[i]) : ref_hlg_inverse_oetf (color.v[i]));
}

static RefColor
delinearize (RefColor color, RefTransfer transfer)
{
  return REF_EACH (
      transfer == REF_PQ ? ref_pq_inverse_eotf (color.v[i]) : ref_hlg_oetf (color.v[i]));
}

RefColor
ref_to_light (const RefSignal *signal, RefColor rgb, double peak)
{
  const RefColor linear = ref_apply (&signal->to_2020, linearize (rgb, signal->transfer));

  return signal->transfer == REF_PQ
      ? linear
      : ref_scale (ref_gamma_on_luminance (linear, hlg_gamma (peak)), peak);
}

RefColor
ref_from_light (const RefSignal *signal, RefColor light, double peak)
{
  if (signal->transfer == REF_HLG)
    light = ref_gamma_on_luminance (ref_scale (light, 1 / peak), 1 / hlg_gamma (peak));
  const RefColor linear = ref_apply (&signal->from_2020, light);

  if (signal->transfer == REF_PQ)
    return delinearize (linear, REF_PQ);
  return REF_EACH (ref_hlg_oetf (CLAMP (linear.v[i], -REF_HLG_MAX_SCENE, REF_HLG_MAX_SCENE)));
}

RefColor
ref_to_ycbcr (RefColor rgb, double kr, double kb)
{
  const double y = ref_dot (REF_COLOR (kr, 1 - kr - kb, kb), rgb);

  return REF_COLOR (y, (rgb.v[2] - y) / (2 - 2 * kb), (rgb.v[0] - y) / (2 - 2 * kr));
}

RefColor
ref_from_ycbcr (RefColor ycbcr, double kr, double kb)
{
  const double y = ycbcr.v[0], b = (2 - 2 * kb) * ycbcr.v[1], r = (2 - 2 * kr) * ycbcr.v[2];

  return REF_COLOR (y + r, y - (kr * r + kb * b) / (1 - kr - kb), y + b);
}

RefColor
ref_to_ictcp (RefColor light, RefTransfer transfer)
{
  const RefColor lms = ref_scale (ref_apply (&lms_from_rgb, light), 1.0 / 4096);

  return ref_scale (ref_apply (&ictcp_from_lms[transfer], delinearize (lms, transfer)), 1.0 / 4096);
}

static RefColor
ictcp_to_lms (RefColor ictcp, RefTransfer transfer)
{
  return solve (&ictcp_from_lms[transfer], ref_scale (ictcp, 4096));
}

static RefColor
lms_to_light (RefColor lms, RefTransfer transfer)
{
  return solve (&lms_from_rgb, ref_scale (linearize (lms, transfer), 4096));
}

RefColor
ref_from_ictcp (RefColor ictcp, RefTransfer transfer)
{
  return lms_to_light (ictcp_to_lms (ictcp, transfer), transfer);
}

/* Decoded R'G'B' is held to this range, and so is the L'M'S' of ICtCp. */
static RefColor
hold_signal (RefColor color)
{
  return REF_EACH (CLAMP (color.v[i], -0.25, 1.25));
}

RefCoding
ref_coding (const RefSignal *signal, int component, int depth)
{
  const gboolean is_chroma = component > 0 && !signal->is_rgb;
  const double step = 1 << (depth - 8);

  if (signal->is_full)
    return (RefCoding){ 256 * step - 1, is_chroma ? 128 * step : 0 };
  return is_chroma ? (RefCoding){ 224 * step, 128 * step } : (RefCoding){ 219 * step, 16 * step };
}

RefColor
ref_decode (const RefSignal *signal, TestPixel pixel, int depth)
{
  RefColor color = REF_EACH (
      (pixel.c[i] - ref_coding (signal, i, depth).zero) / ref_coding (signal, i, depth).scale);

  if (signal->is_ictcp)
    color = delinearize (
        lms_to_light (hold_signal (ictcp_to_lms (color, signal->transfer)), signal->transfer),
        signal->transfer);
  else if (!signal->is_rgb)
    color = ref_from_ycbcr (color, signal->kr, signal->kb);
  return hold_signal (color);
}

TestPixel
ref_encode (const RefSignal *signal, RefColor color, int depth)
{
  const int reserved = signal->is_full ? 0 : 1 << (depth - 8);
  TestPixel pixel = { { 0 } };

  if (signal->is_ictcp)
    color = ref_to_ictcp (linearize (color, signal->transfer), signal->transfer);
  else if (!signal->is_rgb)
    color = ref_to_ycbcr (color, signal->kr, signal->kb);
  for (int i = 0; i < 3; i++) {
    const RefCoding code = ref_coding (signal, i, depth);

    g_assert (isfinite (color.v[i]));
    pixel.c[i] = CLAMP (
        (int) lround (code.scale * color.v[i] + code.zero), reserved, (1 << depth) - 1 - reserved);
  }
  return pixel;
}

RefColor
ref_displayed (const RefSignal *signal, TestPixel pixel, int depth)
{
  const RefColor decoded = ref_decode (signal, pixel, depth);
  const RefColor rgb = REF_EACH (fmax (decoded.v[i], 0));

  if (signal->transfer == REF_SDR)
    return ref_apply (&signal->to_2020, ref_scale (ref_power (rgb, 2.4), 100));
  return ref_to_light (signal, rgb, 1000);
}

double
ref_delta_e (RefColor light_a, RefColor light_b)
{
  const RefColor a = ref_to_ictcp (light_a, REF_PQ), b = ref_to_ictcp (light_b, REF_PQ);
  const RefColor step = REF_EACH ((a.v[i] - b.v[i]) * (i == 1 ? 0.5 : 1));

  return 720 * sqrt (ref_dot (step, step));
}
