/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "color/bt2446.h"

#include <math.h>

#include "color/transfer.h"

static const double a_joints[2] = { 0.7399, 0.9909 };
static const double c_k2 = 15.09968, c_k3 = 0.74204, c_k4 = 78.99439;

static double
rho (double peak)
{
  return 1 + 32 * pow (peak / HDR_PQ_PEAK, 1 / 2.4);
}

static double
from_perceptual (double y, double peak)
{
  return (pow (rho (peak), y) - 1) / (rho (peak) - 1);
}

double
hdr_bt2446a_down (double luma)
{
  const double y = log1p ((rho (HDR_BT2446A_PEAK) - 1) * luma) / log (rho (HDR_BT2446A_PEAK));

  if (y <= a_joints[0])
    return from_perceptual (1.0770 * y, HDR_SDR_PEAK);
  if (y < a_joints[1])
    return from_perceptual (-1.1510 * y * y + 2.7811 * y - 0.6302, HDR_SDR_PEAK);
  return from_perceptual (0.5 * y + 0.5, HDR_SDR_PEAK);
}

double
hdr_bt2446a_down_joint (int index)
{
  return from_perceptual (a_joints[index], HDR_BT2446A_PEAK);
}

double
hdr_bt2446a_up (double luma)
{
  const double y = 255 * luma;
  const double exponent = luma <= HDR_BT2446A_UP_JOINT ? 1.8712e-5 * y * y - 2.7334e-3 * y + 1.3141
                                                       : 2.8305e-6 * y * y - 7.4622e-4 * y + 1.2528;

  return pow (y, exponent) / HDR_BT2446A_PEAK;
}

double
hdr_bt2446c_down (double luminance)
{
  if (luminance < HDR_BT2446C_HDR_JOINT)
    return HDR_BT2446C_SLOPE * luminance;
  return c_k2 * log (luminance / HDR_BT2446C_HDR_JOINT - c_k3) + c_k4;
}

double
hdr_bt2446c_up (double luminance)
{
  if (luminance < HDR_BT2446C_SDR_JOINT)
    return luminance / HDR_BT2446C_SLOPE;
  return HDR_BT2446C_HDR_JOINT * (exp ((luminance - c_k4) / c_k2) + c_k3);
}
