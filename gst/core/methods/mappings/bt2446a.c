/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* BT.2446 method A. */
#include "color/bt2446.h"
#include "methods/method.h"

#include <math.h>
#include <stddef.h>

#define GAMMA HDR_SDR_DISPLAY_GAMMA

/* The factors on the colour differences, and on Cr in luma. */
#define DOWN_CHROMA (1 / 1.1)
#define UP_CHROMA 1.075
#define RED_DARKENING (-0.1)
/* The up-mapping's exponent at black. Without it the curve starts straight, so the fit is good
 * enough to divide by a luma near zero. */
#define UP_TOE 1.3141

static double
luma_down (double luma, const double *args)
{
  return hdr_bt2446a_down (luma);
}

static double
luma_up (double luma, const double *args)
{
  return pow (hdr_bt2446a_up (luma), 1 / UP_TOE);
}

/* From BT.2020 R'G'B' to Y'CbCr with a power of the curve on luma, and chroma in proportion. */
static void
add_luma_curve (HdrRecipe *recipe, HdrCurve curve, double power, double chroma_factor)
{
  const HdrGain gain = { HDR_NORM_WEIGHTED, { 1, 0, 0 }, { curve, hdr_curve_power (power) },
    power == 1 ? 1 : 2 };

  hdr_recipe_add_matrix (recipe, hdr_ycbcr_from_rgb (HDR_ENCODING_BT2020));
  hdr_recipe_add_matrix (recipe, hdr_matrix_diagonal (1, chroma_factor, chroma_factor));
  hdr_recipe_add_gain (recipe, &gain);
}

static void
add_ycbcr_to_rgb (HdrRecipe *recipe)
{
  hdr_recipe_add_matrix (recipe, hdr_matrix_invert (hdr_ycbcr_from_rgb (HDR_ENCODING_BT2020)));
}

static void
add_up (HdrRecipe *recipe, const HdrMapping *mapping)
{
  /* Room for primaries that reach outside BT.2020's. */
  HdrCurve curve = hdr_curve_spline (luma_up, NULL, 0, 1.1 * HDR_SIGNAL_MAX);

  hdr_curve_add_break (&curve, HDR_BT2446A_UP_JOINT);
  hdr_stages_from_sdr (recipe, mapping->sdr, GAMMA);
  hdr_recipe_add_curve (recipe, hdr_curve_power (1 / GAMMA));
  add_luma_curve (recipe, curve, UP_TOE, UP_CHROMA);
  add_ycbcr_to_rgb (recipe);
  hdr_recipe_add_clamp (recipe, -INFINITY, 1);
  hdr_recipe_add_gamut_clip (recipe);
  hdr_recipe_add_curve (recipe, hdr_curve_power (GAMMA));
  hdr_recipe_add_scale (recipe, HDR_BT2446A_PEAK);
  hdr_stages_from_light (recipe, mapping->hdr, hdr_display_reference (mapping->hdr->transfer));
}

static void
add_down (HdrRecipe *recipe, const HdrMapping *mapping)
{
  HdrCurve curve = hdr_curve_spline (luma_down, NULL, 0, 1);

  hdr_curve_add_break (&curve, hdr_bt2446a_down_joint (0));
  hdr_curve_add_break (&curve, hdr_bt2446a_down_joint (1));
  hdr_stages_to_light (recipe, mapping->hdr, hdr_display_reference (mapping->hdr->transfer));
  hdr_recipe_add_scale (recipe, 1 / HDR_BT2446A_PEAK);
  hdr_recipe_add_clamp (recipe, -INFINITY, 1);
  hdr_recipe_add_gamut_clip (recipe);
  hdr_recipe_add_curve (recipe, hdr_curve_power (1 / GAMMA));
  add_luma_curve (recipe, curve, 1, DOWN_CHROMA);
  hdr_recipe_add_hinge (recipe, RED_DARKENING);
  add_ycbcr_to_rgb (recipe);
  hdr_recipe_add_curve (recipe, hdr_curve_power (GAMMA));
  hdr_stages_to_sdr (recipe, mapping->sdr, GAMMA, mapping->gamut);
}

const HdrMethodInfo hdr_method_bt2446a = {
  .name = "bt2446a",
  .blurb = "BT.2446 method A",
  .add_up = add_up,
  .add_down = add_down,
  .sdr_gamma = HDR_SDR_DISPLAY_GAMMA,
};
