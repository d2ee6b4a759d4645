/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "color/knee.h"

#include <math.h>

/* A knee whose white is at its peak is a clip, which this bend approximates. */
#define SHARPEST_BEND 1e7

HdrKnee
hdr_knee_solve (double white, double peak, double top)
{
  top = fmax (top, HDR_KNEE_MIN_TOP);
  if (white >= peak)
    return (HdrKnee){ peak, SHARPEST_BEND, top, peak };

  /* (1 - white) (peak - k) (top - k) = (top - peak) (white - k) (1 - k), as a k^2 - b k + c = 0.
   * Here a > 0 and `white` lies between the roots, so the smaller root is the start. */
  const double left = 1 - white, right = top - peak;
  const double a = right - left;
  const double b = right * (white + 1) - left * (peak + top);
  const double c = right * white - left * peak * top;
  const double start = (b - sqrt (fmax (b * b - 4 * a * c, 0))) / (2 * a);

  return (HdrKnee){ start, 1 / (peak - start) - 1 / (top - start), top, peak };
}

double
hdr_knee_apply (const HdrKnee *knee, double v)
{
  const double above = fmax (v - knee->start, 0);

  return fmin (v, knee->start) + above / (1 + knee->bend * above);
}

double
hdr_knee_undo (const HdrKnee *knee, double level)
{
  const double above = fmax (fmin (level, knee->peak) - knee->start, 0);

  return fmin (level, knee->start) + above / (1 - knee->bend * above);
}
