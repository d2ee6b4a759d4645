/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Descriptions of the one-dimensional curves that a recipe can apply. */
#pragma once

#include <stdbool.h>

typedef enum {
  HDR_CURVE_POWER,
  HDR_CURVE_HLG_DECODE, /* signal to scene light, 0..1 */
  HDR_CURVE_HLG_ENCODE,
  HDR_CURVE_PQ_DECODE, /* signal to light, where 1 is 10000 cd/m2 */
  HDR_CURVE_PQ_ENCODE,
  HDR_CURVE_SPLINE, /* any function; the plan fits cubic pieces to it */
  HDR_N_CURVE_KINDS,
} HdrCurveKind;

#define HDR_CURVE_MAX_ARGS 10
#define HDR_CURVE_MAX_BREAKS 6

/* The HLG curves run to a little above HDR_SIGNAL_MAX and are constant beyond. */
#define HDR_CURVE_HLG_MAX_SCENE (64.0 / 12.0)

typedef double (*HdrCurveFunc) (double x, const double *args);

/* y = out_scale * f (in_scale * x), where f is mirrored for negative input. */
typedef struct {
  HdrCurveKind kind;
  double in_scale, out_scale;
  double args[HDR_CURVE_MAX_ARGS]; /* of `function`; for a power, args[0] is the exponent */
  HdrCurveFunc function;
  double top; /* f covers 0..top and is constant beyond; infinite for a power */
  double breaks[HDR_CURVE_MAX_BREAKS];
  int n_breaks;
  bool is_fine;
} HdrCurve;

/* One of the HLG and PQ curves. */
HdrCurve hdr_curve_standard (HdrCurveKind kind);
/* The same to about 1e-6 of the light, at some cost in time; not for HLG_ENCODE. Use it where a
 * matrix then subtracts components, because a dark one inherits a bright one's error there. */
HdrCurve hdr_curve_fine (HdrCurveKind kind);
HdrCurve hdr_curve_power (double exponent);
/* Fitted to about 1e-5, absolute below 1 and relative above. So a curve that ends in linear light
 * should be a spline followed by a power, unless it is straight near black. */
HdrCurve hdr_curve_spline (HdrCurveFunc function, const double *args, int n_args, double top);
/* Tells the fit of a place where the spline's function has a corner or a step. */
void hdr_curve_add_break (HdrCurve *curve, double x);

double hdr_curve_evaluate (const HdrCurve *curve, double x);
