/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "color/primaries.h"

#include <math.h>

const HdrChromaticity hdr_white_d65 = { 0.3127, 0.3290 };
const HdrPrimaries hdr_primaries_bt709 = { { 0.640, 0.330 }, { 0.300, 0.600 }, { 0.150, 0.060 } };
const HdrPrimaries hdr_primaries_bt2020 = { { 0.708, 0.292 }, { 0.170, 0.797 }, { 0.131, 0.046 } };
const HdrPrimaries hdr_primaries_p3 = { { 0.680, 0.320 }, { 0.265, 0.690 }, { 0.150, 0.060 } };

static bool
same_point (HdrChromaticity a, HdrChromaticity b)
{
  return fabs (a.x - b.x) < 1e-6 && fabs (a.y - b.y) < 1e-6;
}

bool
hdr_primaries_equal (const HdrPrimaries *a, const HdrPrimaries *b)
{
  return same_point (a->red, b->red) && same_point (a->green, b->green) &&
      same_point (a->blue, b->blue);
}

static HdrMatrix
chromaticity_columns (const HdrPrimaries *primaries)
{
  const HdrChromaticity r = primaries->red, g = primaries->green, b = primaries->blue;

  return (HdrMatrix){ {
      { r.x, g.x, b.x },
      { r.y, g.y, b.y },
      { 1 - r.x - r.y, 1 - g.x - g.y, 1 - b.x - b.y },
  } };
}

/* How much of each primary makes the white, as a diagonal matrix. */
static HdrMatrix
white_balance (HdrMatrix columns, HdrChromaticity white)
{
  const HdrMatrix inverse = hdr_matrix_invert (columns);
  double amount[3] = { white.x / white.y, 1, (1 - white.x - white.y) / white.y };

  hdr_matrix_apply (&inverse, amount);
  return hdr_matrix_diagonal (amount[0], amount[1], amount[2]);
}

bool
hdr_primaries_are_usable (const HdrPrimaries *primaries)
{
  const HdrMatrix columns = chromaticity_columns (primaries);
  const double area = fabs (hdr_matrix_determinant (columns));

  if (!(area > 1e-3 && area < 10))
    return false;

  const HdrMatrix balance = white_balance (columns, hdr_white_d65);

  return balance.m[0][0] > 1e-3 && balance.m[1][1] > 1e-3 && balance.m[2][2] > 1e-3;
}

HdrMatrix
hdr_primaries_to_xyz (const HdrPrimaries *primaries, HdrChromaticity white)
{
  const HdrMatrix columns = chromaticity_columns (primaries);

  return hdr_matrix_then (white_balance (columns, white), columns);
}

HdrMatrix
hdr_primaries_convert (const HdrPrimaries *from, const HdrPrimaries *to)
{
  if (hdr_primaries_equal (from, to))
    return hdr_matrix_diagonal (1, 1, 1);
  return hdr_matrix_then (hdr_primaries_to_xyz (from, hdr_white_d65),
      hdr_matrix_invert (hdr_primaries_to_xyz (to, hdr_white_d65)));
}

static const HdrMatrix bradford = { {
    { 0.8951, 0.2664, -0.1614 },
    { -0.7502, 1.7135, 0.0367 },
    { 0.0389, -0.0685, 1.0296 },
} };

static HdrMatrix
cone_response (HdrChromaticity white)
{
  double cones[3] = { white.x / white.y, 1, (1 - white.x - white.y) / white.y };

  hdr_matrix_apply (&bradford, cones);
  return hdr_matrix_diagonal (cones[0], cones[1], cones[2]);
}

HdrPrimaries
hdr_primaries_adapt (const HdrPrimaries *primaries, HdrChromaticity white)
{
  const HdrMatrix gains =
      hdr_matrix_then (hdr_matrix_invert (cone_response (white)), cone_response (hdr_white_d65));
  const HdrMatrix to_cones = hdr_matrix_then (chromaticity_columns (primaries), bradford);
  const HdrMatrix xyz =
      hdr_matrix_then (hdr_matrix_then (to_cones, gains), hdr_matrix_invert (bradford));
  HdrChromaticity points[3];

  for (int i = 0; i < 3; i++) {
    const double sum = xyz.m[0][i] + xyz.m[1][i] + xyz.m[2][i];

    points[i] = (HdrChromaticity){ xyz.m[0][i] / sum, xyz.m[1][i] / sum };
  }
  return (HdrPrimaries){ points[0], points[1], points[2] };
}
