/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "methods/light-stages.h"

/* The project's own figures. The bend is narrow up to reference white, so that graphics keep their
 * colours. It is wider for bright lights, whose luma would otherwise fall as they leave the gamut.
 * Twice that width turns bright red pink. */
static const HdrSoftGamut soft_gamut = { .narrow = 0.01, .wide = 0.05, .from = 1, .to = 3 };

void
hdr_stages_to_bt2020 (HdrRecipe *recipe, const HdrPrimaries *from)
{
  hdr_recipe_add_matrix (recipe, hdr_primaries_convert (from, &hdr_primaries_bt2020));
}

void
hdr_stages_into_gamut (HdrRecipe *recipe, const HdrPrimaries *to, HdrGamut gamut)
{
  const HdrMatrix to_xyz = hdr_primaries_to_xyz (to, hdr_white_d65);

  hdr_recipe_add_matrix (recipe, hdr_primaries_convert (&hdr_primaries_bt2020, to));
  if (gamut == HDR_GAMUT_DESATURATE)
    hdr_recipe_add_desaturate (recipe, to_xyz.m[1]);
  else if (gamut == HDR_GAMUT_SOFT)
    hdr_recipe_add_soft_gamut (recipe, soft_gamut);
  else
    hdr_recipe_add_gamut_clip (recipe);
}

void
hdr_stages_from_sdr (HdrRecipe *recipe, const HdrColorimetry *sdr, double gamma)
{
  hdr_recipe_add_curve (recipe, hdr_curve_power (gamma));
  hdr_stages_to_bt2020 (recipe, &sdr->primaries);
}

void
hdr_stages_to_sdr (HdrRecipe *recipe, const HdrColorimetry *sdr, double gamma, HdrGamut gamut)
{
  hdr_stages_into_gamut (recipe, &sdr->primaries, gamut);
  hdr_recipe_add_curve (recipe, hdr_curve_power (1 / gamma));
}
