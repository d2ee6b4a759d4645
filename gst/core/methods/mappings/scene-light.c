/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The light at the camera (BT.2408 5.1.4). */
#include "methods/method.h"

static double
white (const HdrMapping *mapping)
{
  return hdr_scene_light_for (mapping->hdr->transfer, mapping->reference_white);
}

static void
add_up (HdrRecipe *recipe, const HdrMapping *mapping)
{
  hdr_stages_from_sdr (recipe, mapping->sdr, HDR_SDR_SCENE_GAMMA);
  hdr_recipe_add_scale (recipe, white (mapping));
  hdr_stages_from_scene (recipe, mapping->hdr);
}

static void
add_down (HdrRecipe *recipe, const HdrMapping *mapping)
{
  hdr_stages_to_scene (recipe, mapping->hdr);
  hdr_recipe_add_scale (recipe, 1 / white (mapping));
  hdr_stages_to_sdr (recipe, mapping->sdr, HDR_SDR_SCENE_GAMMA, mapping->gamut);
}

const HdrMethodInfo hdr_method_scene_light = {
  .name = "scene-light",
  .blurb = "Scene light, to match cameras",
  .add_up = add_up,
  .add_down = add_down,
  .has_knee = true,
  .sdr_gamma = HDR_SDR_SCENE_GAMMA,
};
