/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "recipe/bounds.h"

#include <glib.h>

static HdrBounds
between (double min, double max)
{
  return fmax (fabs (min), fabs (max)) < G_MAXFLOAT ? (HdrBounds){ (float) min, (float) max }
                                                    : HDR_NO_BOUNDS;
}

static HdrBounds
after_clamp (const HdrStage *stage, HdrBounds in)
{
  double min = INFINITY, max = -INFINITY;

  for (int c = 0; c < 3; c++) {
    min = fmin (min, CLAMP (in.min, stage->clamp.min[c], stage->clamp.max[c]));
    max = fmax (max, CLAMP (in.max, stage->clamp.min[c], stage->clamp.max[c]));
  }
  return between (min, max);
}

static HdrBounds
after_matrix (const HdrStage *stage, HdrBounds in)
{
  double min = INFINITY, max = -INFINITY;

  for (int row = 0; row < 3; row++) {
    double lo = stage->affine.offset[row], hi = lo;

    for (int c = 0; c < 3; c++) {
      const double m = stage->affine.matrix.m[row][c];

      lo += fmin (m * in.min, m * in.max);
      hi += fmax (m * in.min, m * in.max);
    }
    min = fmin (min, lo);
    max = fmax (max, hi);
  }
  return between (min, max);
}

/* With a gamma below 1, the largest result comes from a pixel with only its least weighted
 * component. */
static HdrBounds
after_gamma (const HdrStage *stage, HdrBounds in)
{
  const double *w = stage->gamma.weights, gamma = stage->gamma.gamma;
  const double weight = gamma < 1 ? fmin (w[0], fmin (w[1], w[2])) : w[0] + w[1] + w[2];
  const double hi =
      stage->gamma.scale * pow (weight, gamma - 1) * pow (hdr_bounds_magnitude (in), gamma);

  return between (in.min < 0 ? -hi : 0, hi);
}

HdrBounds
hdr_bounds_after (const HdrStage *stage, HdrBounds input)
{
  if (stage->kind == HDR_STAGE_CLAMP)
    return after_clamp (stage, input);
  /* The curves of the standards rise, and are constant beyond their tops. */
  if (stage->kind == HDR_STAGE_CURVE && stage->curve.kind != HDR_CURVE_SPLINE)
    return between (hdr_curve_evaluate (&stage->curve, fminf (input.min, 0)) * (input.min < 0),
        hdr_curve_evaluate (&stage->curve, hdr_bounds_magnitude (input)));
  if (!isfinite (hdr_bounds_magnitude (input)))
    return HDR_NO_BOUNDS;

  switch (stage->kind) {
    case HDR_STAGE_MATRIX:
      return after_matrix (stage, input);
    case HDR_STAGE_GAMMA:
      return after_gamma (stage, input);
    case HDR_STAGE_GAMUT_CLIP:
      return (HdrBounds){ input.min, fmaxf (input.max, 0) };
    default:
      return HDR_NO_BOUNDS;
  }
}
