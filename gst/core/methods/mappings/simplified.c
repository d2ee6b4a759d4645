/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* BT.2408 5.1.3.4. It is made for HLG; PQ shows what an HLG display would. */
#include <math.h>

#include "methods/method.h"

#define GAMMA 1.03
#define GAIN 0.2546

static double
hlg_gamma (void)
{
  return hdr_hlg_gamma (HDR_HLG_PEAK, HDR_REFERENCE_SURROUND);
}

/* The Report's gain is for 203 cd/m2; this keeps SDR white at any other reference white. */
static double
gain (const HdrMapping *mapping)
{
  return GAIN * pow (mapping->reference_white / HDR_REFERENCE_WHITE, GAMMA / hlg_gamma ());
}

static void
add_up (HdrRecipe *recipe, const HdrMapping *mapping)
{
  hdr_stages_from_sdr (recipe, mapping->sdr, HDR_SDR_DISPLAY_GAMMA);
  hdr_recipe_add_scale (recipe, gain (mapping));
  hdr_recipe_add_curve (recipe, hdr_curve_power (1 / GAMMA));
  hdr_recipe_add_gamma (recipe, hdr_luminance_weights, hlg_gamma ());
  hdr_recipe_add_scale (recipe, HDR_HLG_PEAK);
  hdr_stages_from_light (recipe, mapping->hdr, hdr_display_reference (mapping->hdr->transfer));
}

static void
add_down (HdrRecipe *recipe, const HdrMapping *mapping)
{
  hdr_stages_to_light (recipe, mapping->hdr, hdr_display_reference (mapping->hdr->transfer));
  hdr_recipe_add_scale (recipe, 1 / HDR_HLG_PEAK);
  hdr_recipe_add_gamma (recipe, hdr_luminance_weights, 1 / hlg_gamma ());
  hdr_recipe_add_curve (recipe, hdr_curve_power (GAMMA));
  hdr_recipe_add_scale (recipe, 1 / gain (mapping));
  hdr_stages_to_sdr (recipe, mapping->sdr, HDR_SDR_DISPLAY_GAMMA, mapping->gamut);
}

const HdrMethodInfo hdr_method_simplified = {
  .name = "simplified",
  .blurb = "Display light, with BT.2408's gamma on each component",
  .add_up = add_up,
  .add_down = add_down,
  .has_knee = true,
  .sdr_gamma = HDR_SDR_DISPLAY_GAMMA,
};
