/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "color/transfer.h"

#include <math.h>

/* BT.2100 Table 4 */
static const double pq_m1 = 2610.0 / 16384, pq_m2 = 2523.0 / 32;
static const double pq_c1 = 3424.0 / 4096, pq_c2 = 2413.0 / 128, pq_c3 = 2392.0 / 128;
static const double pq_toe_slope = 267.84, pq_exposure = 59.5208;

double
hdr_mirrored_power (double x, double exponent)
{
  return copysign (pow (fabs (x), exponent), x);
}

double
hdr_pq_eotf (double signal)
{
  const double p = pow (fmin (fabs (signal), 1), 1 / pq_m2);

  return copysign (
      HDR_PQ_PEAK * pow (fmax (p - pq_c1, 0) / (pq_c2 - pq_c3 * p), 1 / pq_m1), signal);
}

double
hdr_pq_inverse_eotf (double luminance)
{
  const double y = pow (fmin (fabs (luminance) / HDR_PQ_PEAK, 1), pq_m1);

  return copysign (pow ((pq_c1 + pq_c2 * y) / (1 + pq_c3 * y), pq_m2), luminance);
}

double
hdr_pq_camera_curve (double scene)
{
  if (fabs (scene) <= HDR_PQ_CAMERA_TOE)
    return pq_toe_slope * scene;
  return copysign (1.099 * pow (pq_exposure * fabs (scene), 0.45) - 0.099, scene);
}

double
hdr_pq_inverse_camera_curve (double v)
{
  if (fabs (v) <= pq_toe_slope * HDR_PQ_CAMERA_TOE)
    return v / pq_toe_slope;

  /* The curve's two parts do not quite meet. Values in the gap go to the joint. */
  const double scene = pow ((fabs (v) + 0.099) / 1.099, 1 / 0.45) / pq_exposure;

  return copysign (fmax (scene, HDR_PQ_CAMERA_TOE), v);
}

double
hdr_hlg_oetf (double scene)
{
  const double e = fabs (scene);

  return copysign (
      e <= 1.0 / 12 ? sqrt (3 * e) : HDR_HLG_A * log (12 * e - HDR_HLG_B) + HDR_HLG_C, scene);
}

double
hdr_hlg_inverse_oetf (double signal)
{
  const double s = fabs (signal);

  return copysign (
      s <= 0.5 ? s * s / 3 : (exp ((s - HDR_HLG_C) / HDR_HLG_A) + HDR_HLG_B) / 12, signal);
}

double
hdr_hlg_gamma (double peak, double surround)
{
  const double ratio = peak / HDR_HLG_PEAK;
  const double gamma =
      peak >= 400 && peak <= 2000 ? 1.2 + 0.42 * log10 (ratio) : 1.2 * pow (1.111, log2 (ratio));

  return gamma * pow (0.98, log2 (surround / HDR_REFERENCE_SURROUND));
}

double
hdr_hlg_black_lift (double peak, double black, double gamma)
{
  return sqrt (3 * pow (black / peak, 1 / gamma));
}

double
hdr_hlg_grey_luminance (double signal, double peak)
{
  const double gamma = hdr_hlg_gamma (peak, HDR_REFERENCE_SURROUND);

  return peak * hdr_mirrored_power (hdr_hlg_inverse_oetf (signal), gamma);
}

double
hdr_hlg_grey_signal (double luminance, double peak)
{
  const double gamma = hdr_hlg_gamma (peak, HDR_REFERENCE_SURROUND);

  return hdr_hlg_oetf (hdr_mirrored_power (luminance / peak, 1 / gamma));
}
