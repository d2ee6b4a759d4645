/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scale/weights.h"

#include <math.h>

#include "interlace/taps.h"

static double
sinc (double x)
{
  return x == 0 ? 1 : sin (G_PI * x) / (G_PI * x);
}

/* Each of these takes a distance that is within the method's reach. */
static double
lanczos (double x)
{
  return sinc (x) * sinc (x / 3);
}

static double
spline36 (double x)
{
  static const double cubics[3][4] = {
    { 1, -3.0 / 209, -453.0 / 209, 13.0 / 11 },
    { 0, -156.0 / 209, 270.0 / 209, -6.0 / 11 },
    { 0, 26.0 / 209, -45.0 / 209, 1.0 / 11 },
  };
  const double *c = cubics[(int) x], t = x - floor (x);

  return c[0] + t * (c[1] + t * (c[2] + t * c[3]));
}

static double
catmull_rom (double x)
{
  return x < 1 ? 1 + x * x * (1.5 * x - 2.5) : (1 - x) * (2 - x) * (2 - x) / 2;
}

static double
triangle (double x)
{
  return 1 - x;
}

static double (*const shapes[]) (double x) = {
  [HDR_SCALE_LANCZOS] = lanczos,
  [HDR_SCALE_SPLINE36] = spline36,
  [HDR_SCALE_BICUBIC] = catmull_rom,
  [HDR_SCALE_BILINEAR] = triangle,
};

/* Rounding the running total makes the weights sum to exactly one. zimg's come out the same. */
static HdrTwofoldTaps
round_taps (const double weights[], int length)
{
  HdrTwofoldTaps taps = { length, true };
  double total = 0, so_far = 0;
  long given = 0;

  for (int k = 0; k < length; k++)
    total += weights[k];
  for (int k = 0; k < length; k++) {
    so_far += weights[k];

    const long due = lrint (ldexp (so_far / total, HDR_TWOFOLD_TAP_BITS));

    taps.weights[k] = (int16_t) (due - given);
    given = due;
  }
  for (int k = 0; k < length; k++)
    taps.is_symmetric &= taps.weights[k] == taps.weights[length - 1 - k];
  return taps;
}

/* For output i. It returns the length. */
static int
find_weights (double weights[], HdrScaleMethod method, const HdrAxis *axis, int i)
{
  const int spread = axis->ratio > 1 ? 2 : 1, reach = hdr_scale_method_reach (method) * spread;
  /* No siting puts an output on an input sample, so as many taps lie on either side. */
  const double place = (i + 0.5) * axis->ratio + axis->shift - 0.5;

  for (int k = 0; k < 2 * reach; k++)
    weights[k] = shapes[method](fabs (floor (place) + 1 - reach + k - place) / spread);
  return 2 * reach;
}

void
hdr_twofold_find_taps (HdrTwofoldTaps phases[2], HdrScaleMethod method, const HdrAxis *axis)
{
  double weights[HDR_TWOFOLD_MAX_TAPS];

  for (int phase = 0; phase < 2; phase++)
    phases[phase] = round_taps (weights, find_weights (weights, method, axis, phase));
}

HdrTwofoldTaps
hdr_twofold_find_edge_taps (HdrScaleMethod method, const HdrAxis *axis, int y)
{
  double weights[HDR_TWOFOLD_MAX_TAPS];
  const int length = find_weights (weights, method, axis, y), top = 2 * y + 1 - length / 2;

  for (int k = 0; k < length; k++) {
    const int twin = hdr_mirror (top + k, axis->n_in) - top;

    if (twin != k && twin >= 0 && twin < length) {
      weights[twin] += weights[k];
      weights[k] = 0;
    }
  }
  return round_taps (weights, length);
}

HdrTwofoldTaps
hdr_twofold_fold_taps (const HdrTwofoldTaps *halving, int y, int height)
{
  static const int half_band[HDR_TAPS_ROWS] = { -1, 0, 9, 16, 9, 0, -1 };
  double weights[HDR_TWOFOLD_MAX_TAPS] = { 0 };

  for (int i = 0; i < HDR_TAPS_ROWS; i++) {
    const int row = hdr_taps_reflect (y + i - HDR_TAPS_REACH, height) - y + HDR_TAPS_REACH;

    for (int k = 0; k < halving->length; k++)
      weights[2 * row + k] += half_band[i] * halving->weights[k];
  }
  return round_taps (weights, halving->length + 4 * HDR_TAPS_REACH);
}
