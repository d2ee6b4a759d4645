/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The tone curves of Report BT.2446, methods A and C, for input that is not negative. */
#pragma once

#define HDR_BT2446A_PEAK 1000.0

/* Method A works on gamma-coded luma, where 1 is HDR_BT2446A_PEAK or SDR white. */
double hdr_bt2446a_down (double luma);
double hdr_bt2446a_up (double luma);
/* The lumas at which the curves change from one formula to the next. */
double hdr_bt2446a_down_joint (int index);
#define HDR_BT2446A_UP_JOINT (70.0 / 255)

/* Method C works on luminance in cd/m2, and is a straight line up to its joint. */
double hdr_bt2446c_down (double luminance);
double hdr_bt2446c_up (double luminance);
#define HDR_BT2446C_SDR_JOINT 58.535
#define HDR_BT2446C_SLOPE 0.83802
#define HDR_BT2446C_HDR_JOINT (HDR_BT2446C_SDR_JOINT / HDR_BT2446C_SLOPE)
