/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Stages on linear light that the methods share: primaries, gamut and SDR's power curves. */
#pragma once

#include "color/colorimetry.h"
#include "recipe/recipe.h"

typedef enum {
  HDR_GAMUT_CLIP,
  HDR_GAMUT_DESATURATE,
  HDR_GAMUT_SOFT,
} HdrGamut;

void hdr_stages_to_bt2020 (HdrRecipe *recipe, const HdrPrimaries *from);
/* From BT.2020 to other primaries, with no colour left outside them. Sub-black greys are kept.
 * HDR_GAMUT_SOFT needs white at 1. */
void hdr_stages_into_gamut (HdrRecipe *recipe, const HdrPrimaries *to, HdrGamut gamut);

/* SDR R'G'B' to BT.2020 light, where white is 1, by V^gamma; and back. */
void hdr_stages_from_sdr (HdrRecipe *recipe, const HdrColorimetry *sdr, double gamma);
void hdr_stages_to_sdr (HdrRecipe *recipe, const HdrColorimetry *sdr, double gamma, HdrGamut gamut);
