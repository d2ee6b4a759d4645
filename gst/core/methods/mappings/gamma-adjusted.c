/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* SDR's display light, with a gamma that keeps its look when brighter (BT.2408 5.1.3.2). */
#include "methods/method.h"

#define ADJUSTMENT 1.15

static void
add_up (HdrRecipe *recipe, const HdrMapping *mapping)
{
  hdr_stages_from_sdr (recipe, mapping->sdr, HDR_SDR_DISPLAY_GAMMA);
  hdr_recipe_add_gamma (recipe, hdr_luminance_weights, ADJUSTMENT);
  hdr_recipe_add_scale (recipe, mapping->reference_white);
  hdr_stages_from_light (recipe, mapping->hdr, hdr_display_reference (mapping->hdr->transfer));
}

static void
add_down (HdrRecipe *recipe, const HdrMapping *mapping)
{
  hdr_stages_to_light (recipe, mapping->hdr, hdr_display_reference (mapping->hdr->transfer));
  hdr_recipe_add_scale (recipe, 1 / mapping->reference_white);
  hdr_recipe_add_gamma (recipe, hdr_luminance_weights, 1 / ADJUSTMENT);
  hdr_stages_to_sdr (recipe, mapping->sdr, HDR_SDR_DISPLAY_GAMMA, mapping->gamut);
}

const HdrMethodInfo hdr_method_gamma_adjusted = {
  .name = "gamma-adjusted",
  .blurb = "Display light, with the look of SDR shown at 100 cd/m2",
  .add_up = add_up,
  .add_down = add_down,
  .has_knee = true,
  .sdr_gamma = HDR_SDR_DISPLAY_GAMMA,
};
