/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Sony's S-Log3, and its two gamuts. The figures are those of public implementations, and were not
 * checked against Sony's paper. */
#pragma once

#include "color/encoding.h"
#include "color/primaries.h"

/* The curve is defined on 10-bit codes. It is straight from below black up to the joint. */
#define HDR_SLOG3_BLACK 95.0
#define HDR_SLOG3_JOINT 171.2102946929

extern const HdrPrimaries hdr_primaries_s_gamut3, hdr_primaries_s_gamut3_cine;

/* The scene's reflectance: 0.18 at code 420. */
double hdr_slog3_reflectance (double code);
double hdr_slog3_code (double reflectance);
