/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "color/sdr-curve.h"

#include <math.h>
#include <stddef.h>

#include "color/transfer.h"

enum {
  TOE_SLOPE,
  TOE_END,
  TOE_OFFSET,
  TOE_EXPONENT
};
enum {
  LOG_DECADES
};
enum {
  RATIO_SLOPE,
  RATIO_BEND
};

/* A logarithmic curve codes all light below its range as 0. So that this comes back as black
 * without a step, the first 8-bit code is decoded along a straight line. */
#define LOG_FOOT (1.0 / 255)

/* A parametric curve can reach infinite light at a finite signal; decoding stops this far along. */
#define POLE_APPROACH 0.999

HdrSdrCurve
hdr_sdr_curve_gamma (double gamma)
{
  return (HdrSdrCurve){ .exponent = 1 / gamma, .light_scale = 1, .reach = INFINITY };
}

static double
toe_encode (double light, const double *args)
{
  if (light < args[TOE_END])
    return args[TOE_SLOPE] * light;
  return (1 + args[TOE_OFFSET]) * pow (light, args[TOE_EXPONENT]) - args[TOE_OFFSET];
}

/* The rounded constants leave a gap between the two parts. Light is constant across it, so that a
 * ramp does not step back. */
static double
toe_decode (double signal, const double *args)
{
  if (signal < args[TOE_SLOPE] * args[TOE_END])
    return signal / args[TOE_SLOPE];
  return fmax (args[TOE_END],
      pow ((signal + args[TOE_OFFSET]) / (1 + args[TOE_OFFSET]), 1 / args[TOE_EXPONENT]));
}

static HdrSdrCurve
curve_with_toe (double slope, double end, double offset, double exponent)
{
  HdrSdrCurve curve = hdr_sdr_curve_gamma (1);

  curve.args[TOE_SLOPE] = slope;
  curve.args[TOE_END] = end;
  curve.args[TOE_OFFSET] = offset;
  curve.args[TOE_EXPONENT] = exponent;
  curve.encode = (HdrShape){ toe_encode, { end } };
  curve.decode = (HdrShape){ toe_decode, { slope * end, toe_encode (end, curve.args) } };
  return curve;
}

HdrSdrCurve
hdr_sdr_curve_bt709 (void)
{
  return curve_with_toe (4.5, 0.018, 0.099, 0.45);
}

HdrSdrCurve
hdr_sdr_curve_smpte240m (void)
{
  return curve_with_toe (4, 0.0228, 0.1115, 0.45);
}

HdrSdrCurve
hdr_sdr_curve_srgb (void)
{
  return curve_with_toe (12.92, 0.0031308, 0.055, 1 / 2.4);
}

static double
log_encode (double light, const double *args)
{
  return light > 0 ? fmax (1 + log10 (light) / args[LOG_DECADES], 0) : 0;
}

static double
log_decode (double signal, const double *args)
{
  return fmin (signal / LOG_FOOT, 1) * pow (10, args[LOG_DECADES] * (fmax (signal, LOG_FOOT) - 1));
}

HdrSdrCurve
hdr_sdr_curve_log (double decades)
{
  HdrSdrCurve curve = hdr_sdr_curve_gamma (1);

  curve.args[LOG_DECADES] = decades;
  curve.encode = (HdrShape){ log_encode, { pow (10, -decades) } };
  curve.decode = (HdrShape){ log_decode, { LOG_FOOT } };
  return curve;
}

/* Equations 1 to 3 of Annex 2, measured from the signal of zero light, come to this pair. */
static double
ratio_encode (double power, const double *args)
{
  return power / (args[RATIO_SLOPE] + args[RATIO_BEND] * power);
}

static double
ratio_decode (double signal, const double *args)
{
  return args[RATIO_SLOPE] * signal / (1 - args[RATIO_BEND] * signal);
}

HdrSdrCurve
hdr_sdr_curve_parametric (const HdrParametric *parameters)
{
  const double st = parameters->s * parameters->t, foot = parameters->c / st;
  const double pole = parameters->k * (parameters->s - foot);

  return (HdrSdrCurve){
    .exponent = parameters->n,
    .signal_zero = parameters->k * foot + parameters->p,
    .light_zero = parameters->b,
    .light_scale = parameters->a,
    .encode = { ratio_encode },
    .decode = { ratio_decode },
    .args = { [RATIO_SLOPE] = st / pole, [RATIO_BEND] = 1 / pole },
    .reach = pole > 0 ? POLE_APPROACH * pole : INFINITY,
  };
}

static bool
is_within (double x, double min, double max)
{
  return x >= min && x <= max; /* false for NaN */
}

const char *
hdr_parametric_validate (const HdrParametric *parameters)
{
  if (!is_within (parameters->n, 0.1, 1))
    return "n must be from 0.1 to 1";
  if (parameters->s * parameters->t == 0 || parameters->k == 0)
    return "s, t and k must not be 0";
  if (!is_within (parameters->a, 1e-6, 1e6) || !is_within (parameters->b, -1, 1))
    return "a must be from 1e-6 to 1e6, and b from -1 to 1";

  const HdrSdrCurve curve = hdr_sdr_curve_parametric (parameters);

  if (!(curve.args[RATIO_SLOPE] > 0) || isinf (curve.args[RATIO_SLOPE]))
    return "the signal must rise with the light";
  if (!is_within (curve.signal_zero, HDR_SIGNAL_MIN, 0.5))
    return "black must come at a signal from -0.25 to 0.5";

  const double span =
      hdr_sdr_curve_decode (&curve, curve.signal_zero + fmin (1, curve.reach) / 2) - parameters->b;

  if (!is_within (curve.reach, 0.1, INFINITY) || !is_within (span, 1e-6, 1e3))
    return "signal and light must be scaled so that white is near 1";
  return NULL;
}

static bool
is_near (double a, double b)
{
  return fabs (a - b) < 1e-9;
}

bool
hdr_sdr_curve_equal (const HdrSdrCurve *a, const HdrSdrCurve *b)
{
  for (int i = 0; i < HDR_SHAPE_ARGS; i++)
    if (!is_near (a->args[i], b->args[i]))
      return false;
  return a->encode.function == b->encode.function && is_near (a->exponent, b->exponent) &&
      is_near (a->signal_zero, b->signal_zero) && is_near (a->light_zero, b->light_zero) &&
      is_near (a->light_scale, b->light_scale);
}

double
hdr_sdr_curve_encode (const HdrSdrCurve *curve, double light)
{
  const double x = (light - curve->light_zero) / curve->light_scale;
  double y = pow (fabs (x), curve->exponent);

  if (curve->encode.function)
    y = curve->encode.function (y, curve->args);
  /* Light that the curve never reaches lies past a pole, where the formula turns negative. */
  return curve->signal_zero + copysign (y < 0 ? INFINITY : y, x);
}

double
hdr_sdr_curve_decode (const HdrSdrCurve *curve, double signal)
{
  const double x = signal - curve->signal_zero;
  double y = fmin (fabs (x), curve->reach);

  if (curve->decode.function)
    y = curve->decode.function (y, curve->args);
  return curve->light_zero + curve->light_scale * copysign (pow (y, 1 / curve->exponent), x);
}
