/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "recipe/curve.h"

#include <glib.h>
#include <math.h>

#include "color/transfer.h"

static double
power (double x, const double *args)
{
  return pow (x, args[0]);
}

static double
hlg_decode (double x, const double *args)
{
  return hdr_hlg_inverse_oetf (x);
}

static double
hlg_encode (double x, const double *args)
{
  return hdr_hlg_oetf (x);
}

static double
pq_decode (double x, const double *args)
{
  return hdr_pq_eotf (x) / HDR_PQ_PEAK;
}

static double
pq_encode (double x, const double *args)
{
  return hdr_pq_inverse_eotf (x * HDR_PQ_PEAK);
}

HdrCurve
hdr_curve_standard (HdrCurveKind kind)
{
  /* With these tops, the joint of the HLG curves falls between two evenly spaced pieces. */
  static const HdrCurve curves[HDR_N_CURVE_KINDS] = {
    [HDR_CURVE_POWER] = { .function = power, .top = INFINITY },
    [HDR_CURVE_HLG_DECODE] = { .function = hlg_decode, .top = 4.0 / 3 },
    [HDR_CURVE_HLG_ENCODE] = { .function = hlg_encode, .top = HDR_CURVE_HLG_MAX_SCENE },
    [HDR_CURVE_PQ_DECODE] = { .function = pq_decode, .top = 1 },
    [HDR_CURVE_PQ_ENCODE] = { .function = pq_encode, .top = 1 },
  };
  HdrCurve curve = curves[kind];

  curve.kind = kind;
  curve.in_scale = curve.out_scale = 1;
  return curve;
}

HdrCurve
hdr_curve_fine (HdrCurveKind kind)
{
  HdrCurve curve = hdr_curve_standard (kind);

  g_assert (
      kind == HDR_CURVE_HLG_DECODE || kind == HDR_CURVE_PQ_DECODE || kind == HDR_CURVE_PQ_ENCODE);
  curve.is_fine = true;
  return curve;
}

HdrCurve
hdr_curve_power (double exponent)
{
  HdrCurve curve = hdr_curve_standard (HDR_CURVE_POWER);

  curve.args[0] = exponent;
  return curve;
}

HdrCurve
hdr_curve_spline (HdrCurveFunc function, const double *args, int n_args, double top)
{
  HdrCurve curve = hdr_curve_standard (HDR_CURVE_SPLINE);

  g_assert (n_args <= HDR_CURVE_MAX_ARGS);
  for (int i = 0; i < n_args; i++)
    curve.args[i] = args[i];
  curve.function = function;
  curve.top = top;
  return curve;
}

void
hdr_curve_add_break (HdrCurve *curve, double x)
{
  g_assert (curve->n_breaks < HDR_CURVE_MAX_BREAKS);
  curve->breaks[curve->n_breaks++] = x;
}

double
hdr_curve_evaluate (const HdrCurve *curve, double x)
{
  const double y = curve->function (fmin (fabs (x) * curve->in_scale, curve->top), curve->args);

  return curve->out_scale * (x < 0 ? -y : y);
}
