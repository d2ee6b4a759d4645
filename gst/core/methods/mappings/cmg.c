/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* BT.2408 Annex 8. */
#include "color/cmg.h"
#include "methods/method.h"

#include <math.h>
#include <stddef.h>

#define GAMMA HDR_SDR_DISPLAY_GAMMA

/* The tables pair signal levels of greys. Colours keep their ratios: the curve is a gain, by the
 * largest component, on levels that are (light / 1000 cd/m2)^(1/2.4). */
static double
level_of_hlg (double hlg)
{
  return pow (hdr_hlg_grey_luminance (hlg, HDR_HLG_PEAK) / HDR_HLG_PEAK, 1 / GAMMA);
}

static double
cmg_up (double sdr, const double *args)
{
  return level_of_hlg (hdr_cmg_hlg_from_sdr (sdr));
}

static double
cmg_down (double level, const double *args)
{
  return hdr_cmg_sdr_from_hlg (
      hdr_hlg_grey_signal (HDR_HLG_PEAK * pow (level, GAMMA), HDR_HLG_PEAK));
}

static void
add_up (HdrRecipe *recipe, const HdrMapping *mapping)
{
  HdrGain gain = { HDR_NORM_LARGEST,
    .curves = { hdr_curve_spline (cmg_up, NULL, 0, HDR_SIGNAL_MAX) }, .n_curves = 1 };

  for (int i = 0; i < HDR_CMG_N_JOINTS; i++)
    hdr_curve_add_break (&gain.curves[0], hdr_cmg_sdr_from_hlg (hdr_cmg_hlg_joints[i]));
  hdr_recipe_add_gain (recipe, &gain);
  hdr_stages_from_sdr (recipe, mapping->sdr, GAMMA);
  hdr_recipe_add_scale (recipe, HDR_HLG_PEAK);
  hdr_stages_from_light (recipe, mapping->hdr, hdr_display_reference (mapping->hdr->transfer));
}

static void
add_down (HdrRecipe *recipe, const HdrMapping *mapping)
{
  HdrGain gain = { HDR_NORM_LARGEST, .curves = { hdr_curve_spline (cmg_down, NULL, 0, 1) },
    .n_curves = 1 };
  const double unit = mapping->gamut == HDR_GAMUT_SOFT ? HDR_REFERENCE_WHITE : HDR_HLG_PEAK;

  for (int i = 0; i < HDR_CMG_N_JOINTS; i++)
    hdr_curve_add_break (&gain.curves[0], level_of_hlg (hdr_cmg_hlg_joints[i]));
  hdr_stages_to_light (recipe, mapping->hdr, hdr_display_reference (mapping->hdr->transfer));
  hdr_recipe_add_scale (recipe, 1 / unit);
  hdr_stages_to_sdr (recipe, mapping->sdr, GAMMA, mapping->gamut);
  hdr_recipe_add_scale (recipe, pow (unit / HDR_HLG_PEAK, 1 / GAMMA));
  hdr_recipe_add_gain (recipe, &gain);
}

const HdrMethodInfo hdr_method_cmg = {
  .name = "cmg",
  .blurb = "China Media Group's levels (BT.2408 Annex 8)",
  .add_up = add_up,
  .add_down = add_down,
  .sdr_gamma = HDR_SDR_DISPLAY_GAMMA,
};
