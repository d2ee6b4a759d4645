/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The curves between SDR light and signal, for gamma compensation (H.272). All have one form:
 *
 *   signal = signal_zero + shape (((light - light_zero) / light_scale) ^ exponent)
 *
 * The power is kept apart because it is the only part that is infinitely steep at black. The power
 * and the shape are mirrored for negative input. */
#pragma once

#include <stdbool.h>

#define HDR_SHAPE_ARGS 4
#define HDR_SHAPE_JOINTS 2

/* For x that is not negative. */
typedef double (*HdrShapeFunc) (double x, const double *args);

typedef struct {
  HdrShapeFunc function;           /* NULL for a pure power */
  double joints[HDR_SHAPE_JOINTS]; /* where its formula changes; 0 if unused */
} HdrShape;

typedef struct {
  double exponent;
  double signal_zero, light_zero, light_scale;
  HdrShape encode, decode;
  double args[HDR_SHAPE_ARGS];
  double reach; /* decoding clamps the signal this far from signal_zero; may be infinite */
} HdrSdrCurve;

/* light = signal ^ gamma */
HdrSdrCurve hdr_sdr_curve_gamma (double gamma);
/* With the constants as BT.709 prints them. BT.601 and BT.2020 have the same curve. */
HdrSdrCurve hdr_sdr_curve_bt709 (void);
HdrSdrCurve hdr_sdr_curve_smpte240m (void);
HdrSdrCurve hdr_sdr_curve_srgb (void);
/* H.273's logarithmic curves, over this many powers of ten. */
HdrSdrCurve hdr_sdr_curve_log (double decades);

/* BT.2100 Annex 2, with its own letters. k = 1, p = m, a = 1 and b = 0 mean no normalisation. */
typedef struct {
  double s, t, c, n, m, k, p, a, b;
} HdrParametric;

/* NULL if the parameters make a usable curve; else what is wrong with them, as a clause. */
const char *hdr_parametric_validate (const HdrParametric *parameters);
HdrSdrCurve hdr_sdr_curve_parametric (const HdrParametric *parameters);

bool hdr_sdr_curve_equal (const HdrSdrCurve *a, const HdrSdrCurve *b);
/* Light and signal are both 0 at black and 1 at white, unless a parametric curve moves them. */
double hdr_sdr_curve_encode (const HdrSdrCurve *curve, double light);
double hdr_sdr_curve_decode (const HdrSdrCurve *curve, double signal);
