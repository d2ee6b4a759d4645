/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "methods/fixed-methods.h"

#include <math.h>
#include <string.h>

#include "color/bt2446.h"
#include "color/cmg.h"

#define GAMMA HDR_SDR_DISPLAY_GAMMA

/* Method A's factors on the colour differences, and on Cr in luma. */
#define A_DOWN_CHROMA (1 / 1.1)
#define A_UP_CHROMA 1.075
#define A_RED_DARKENING (-0.1)
/* The up-mapping's exponent at black. Without it the curve starts straight, so the fit is good
 * enough to divide by a luma near zero. */
#define A_UP_TOE 1.3141

/* More than any signal can carry. */
#define C_MAX_HDR_LUMINANCE 20000.0

static double
a_down (double luma, const double *args)
{
  return hdr_bt2446a_down (luma);
}

static double
a_up (double luma, const double *args)
{
  return pow (hdr_bt2446a_up (luma), 1 / A_UP_TOE);
}

/* From BT.2020 R'G'B' to Y'CbCr with a power of the curve on luma, and chroma in proportion. */
static void
add_luma_curve (HdrRecipe *recipe, HdrCurve curve, double power, double chroma_factor)
{
  const HdrGain gain = { HDR_KEY_WEIGHTED, { 1, 0, 0 }, { curve, hdr_curve_power (power) },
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

void
hdr_bt2446a_add_up (HdrRecipe *recipe, const HdrColorimetry *sdr)
{
  /* Room for primaries that reach outside BT.2020's. */
  HdrCurve curve = hdr_curve_spline (a_up, NULL, 0, 1.1 * HDR_SIGNAL_MAX);

  hdr_curve_add_break (&curve, HDR_BT2446A_UP_JOINT);
  hdr_stages_from_sdr (recipe, sdr, GAMMA);
  hdr_recipe_add_curve (recipe, hdr_curve_power (1 / GAMMA));
  add_luma_curve (recipe, curve, A_UP_TOE, A_UP_CHROMA);
  add_ycbcr_to_rgb (recipe);
  hdr_recipe_add_clamp (recipe, -INFINITY, 1);
  hdr_recipe_add_gamut_clip (recipe);
  hdr_recipe_add_curve (recipe, hdr_curve_power (GAMMA));
  hdr_recipe_add_scale (recipe, HDR_BT2446A_PEAK);
}

void
hdr_bt2446a_add_down (HdrRecipe *recipe, const HdrColorimetry *sdr, HdrGamut gamut)
{
  HdrCurve curve = hdr_curve_spline (a_down, NULL, 0, 1);

  hdr_curve_add_break (&curve, hdr_bt2446a_down_joint (0));
  hdr_curve_add_break (&curve, hdr_bt2446a_down_joint (1));
  hdr_recipe_add_scale (recipe, 1 / HDR_BT2446A_PEAK);
  hdr_recipe_add_clamp (recipe, -INFINITY, 1);
  hdr_recipe_add_gamut_clip (recipe);
  hdr_recipe_add_curve (recipe, hdr_curve_power (1 / GAMMA));
  add_luma_curve (recipe, curve, 1, A_DOWN_CHROMA);
  hdr_recipe_add_hinge (recipe, A_RED_DARKENING);
  add_ycbcr_to_rgb (recipe);
  hdr_recipe_add_curve (recipe, hdr_curve_power (GAMMA));
  hdr_stages_to_sdr (recipe, sdr, GAMMA, gamut);
}

static double
c_down (double luminance, const double *args)
{
  return hdr_bt2446c_down (luminance);
}

static double
c_up (double luminance, const double *args)
{
  return hdr_bt2446c_up (luminance);
}

static void
add_luminance_curve (HdrRecipe *recipe, HdrCurveFunc function, double joint, double top)
{
  HdrGain gain = { HDR_KEY_WEIGHTED, .curves = { hdr_curve_spline (function, NULL, 0, top) },
    .n_curves = 1 };

  memcpy (gain.weights, hdr_luminance_weights, sizeof gain.weights);
  hdr_curve_add_break (&gain.curves[0], joint);
  hdr_recipe_add_gain (recipe, &gain);
}

void
hdr_bt2446c_add_up (HdrRecipe *recipe, const HdrColorimetry *sdr)
{
  hdr_stages_from_sdr (recipe, sdr, GAMMA);
  hdr_recipe_add_scale (recipe, HDR_SDR_PEAK);
  add_luminance_curve (
      recipe, c_up, HDR_BT2446C_SDR_JOINT, HDR_SDR_PEAK * pow (HDR_SIGNAL_MAX, GAMMA));
}

void
hdr_bt2446c_add_down (HdrRecipe *recipe, const HdrColorimetry *sdr, HdrGamut gamut)
{
  add_luminance_curve (recipe, c_down, HDR_BT2446C_HDR_JOINT, C_MAX_HDR_LUMINANCE);
  hdr_recipe_add_scale (recipe, 1 / HDR_SDR_PEAK);
  hdr_stages_to_sdr (recipe, sdr, GAMMA, gamut);
}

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

void
hdr_cmg_add_up (HdrRecipe *recipe, const HdrColorimetry *sdr)
{
  HdrGain gain = { HDR_KEY_LARGEST,
    .curves = { hdr_curve_spline (cmg_up, NULL, 0, HDR_SIGNAL_MAX) }, .n_curves = 1 };

  for (int i = 0; i < HDR_CMG_N_JOINTS; i++)
    hdr_curve_add_break (&gain.curves[0], hdr_cmg_sdr_from_hlg (hdr_cmg_hlg_joints[i]));
  hdr_recipe_add_gain (recipe, &gain);
  hdr_stages_from_sdr (recipe, sdr, GAMMA);
  hdr_recipe_add_scale (recipe, HDR_HLG_PEAK);
}

void
hdr_cmg_add_down (HdrRecipe *recipe, const HdrColorimetry *sdr, HdrGamut gamut)
{
  HdrGain gain = { HDR_KEY_LARGEST, .curves = { hdr_curve_spline (cmg_down, NULL, 0, 1) },
    .n_curves = 1 };

  for (int i = 0; i < HDR_CMG_N_JOINTS; i++)
    hdr_curve_add_break (&gain.curves[0], level_of_hlg (hdr_cmg_hlg_joints[i]));
  hdr_recipe_add_scale (recipe, 1 / HDR_HLG_PEAK);
  hdr_stages_to_sdr (recipe, sdr, GAMMA, gamut);
  hdr_recipe_add_gain (recipe, &gain);
}
