/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* RGB primaries with a D65 white, and the matrices between them (BT.2408 Annex 7). */
#pragma once

#include "color/matrix.h"

typedef struct {
  double x, y;
} HdrChromaticity;

typedef struct {
  HdrChromaticity red, green, blue;
} HdrPrimaries;

extern const HdrChromaticity hdr_white_d65;
extern const HdrPrimaries hdr_primaries_bt709, hdr_primaries_bt2020, hdr_primaries_p3;

bool hdr_primaries_equal (const HdrPrimaries *a, const HdrPrimaries *b);
/* False if the three points are not a triangle around D65. */
bool hdr_primaries_are_usable (const HdrPrimaries *primaries);
/* The normalised primary matrix. Its middle row holds the luminance weights. */
HdrMatrix hdr_primaries_to_xyz (const HdrPrimaries *primaries, HdrChromaticity white);
/* From linear RGB on one set of usable primaries to another. */
HdrMatrix hdr_primaries_convert (const HdrPrimaries *from, const HdrPrimaries *to);
/* Adapts primaries whose white is `white` to D65, by Bradford's transform. */
HdrPrimaries hdr_primaries_adapt (const HdrPrimaries *primaries, HdrChromaticity white);
