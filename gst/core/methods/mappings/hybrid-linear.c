/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* SDR's display light, scaled (BT.2408 5.1). */
#include "methods/method.h"

static void
add_up (HdrRecipe *recipe, const HdrMapping *mapping)
{
  hdr_stages_from_sdr (recipe, mapping->sdr, HDR_SDR_DISPLAY_GAMMA);
  hdr_recipe_add_scale (recipe, mapping->reference_white);
  hdr_stages_from_light (recipe, mapping->hdr, hdr_display_reference (mapping->hdr->transfer));
}

static void
add_down (HdrRecipe *recipe, const HdrMapping *mapping)
{
  hdr_stages_to_light (recipe, mapping->hdr, hdr_display_reference (mapping->hdr->transfer));
  hdr_recipe_add_scale (recipe, 1 / mapping->reference_white);
  hdr_stages_to_sdr (recipe, mapping->sdr, HDR_SDR_DISPLAY_GAMMA, mapping->gamut);
}

const HdrMethodInfo hdr_method_hybrid_linear = {
  .name = "hybrid-linear",
  .blurb = "Display light, scaled: SDR shown at 203 cd/m2",
  .add_up = add_up,
  .add_down = add_down,
  .has_knee = true,
  .sdr_gamma = HDR_SDR_DISPLAY_GAMMA,
};
