/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "color/slog3.h"

#include <math.h>

#define JOINT_REFLECTANCE 0.01125
#define TOE_SLOPE ((HDR_SLOG3_JOINT - HDR_SLOG3_BLACK) / JOINT_REFLECTANCE)

const HdrPrimaries hdr_primaries_s_gamut3 = { { 0.730, 0.280 }, { 0.140, 0.855 },
  { 0.100, -0.050 } };
const HdrPrimaries hdr_primaries_s_gamut3_cine = { { 0.766, 0.275 }, { 0.225, 0.800 },
  { 0.089, -0.087 } };

double
hdr_slog3_reflectance (double code)
{
  if (code < HDR_SLOG3_JOINT)
    return (code - HDR_SLOG3_BLACK) / TOE_SLOPE;
  return 0.19 * pow (10, (code - 420) / 261.5) - 0.01;
}

double
hdr_slog3_code (double reflectance)
{
  if (reflectance < JOINT_REFLECTANCE)
    return HDR_SLOG3_BLACK + reflectance * TOE_SLOPE;
  return 420 + 261.5 * log10 ((reflectance + 0.01) / 0.19);
}
