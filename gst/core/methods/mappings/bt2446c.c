/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* BT.2446 method C. */
#include <math.h>
#include <string.h>

#include "color/bt2446.h"
#include "methods/method.h"

#define GAMMA HDR_SDR_DISPLAY_GAMMA

/* More than any signal can carry. */
#define MAX_HDR_LUMINANCE 20000.0

static double
luminance_down (double luminance, const double *args)
{
  return hdr_bt2446c_down (luminance);
}

static double
luminance_up (double luminance, const double *args)
{
  return hdr_bt2446c_up (luminance);
}

static void
add_luminance_curve (HdrRecipe *recipe, HdrCurveFunc function, double joint, double top)
{
  HdrGain gain = { HDR_NORM_WEIGHTED, .curves = { hdr_curve_spline (function, NULL, 0, top) },
    .n_curves = 1 };

  memcpy (gain.weights, hdr_luminance_weights, sizeof gain.weights);
  hdr_curve_add_break (&gain.curves[0], joint);
  hdr_recipe_add_gain (recipe, &gain);
}

static void
add_up (HdrRecipe *recipe, const HdrMapping *mapping)
{
  hdr_stages_from_sdr (recipe, mapping->sdr, GAMMA);
  hdr_recipe_add_scale (recipe, HDR_SDR_PEAK);
  add_luminance_curve (
      recipe, luminance_up, HDR_BT2446C_SDR_JOINT, HDR_SDR_PEAK * pow (HDR_SIGNAL_MAX, GAMMA));
  hdr_stages_from_light (recipe, mapping->hdr, hdr_display_reference (mapping->hdr->transfer));
}

static void
add_down (HdrRecipe *recipe, const HdrMapping *mapping)
{
  hdr_stages_to_light (recipe, mapping->hdr, hdr_display_reference (mapping->hdr->transfer));
  add_luminance_curve (recipe, luminance_down, HDR_BT2446C_HDR_JOINT, MAX_HDR_LUMINANCE);
  hdr_recipe_add_scale (recipe, 1 / HDR_SDR_PEAK);
  hdr_stages_to_sdr (recipe, mapping->sdr, GAMMA, mapping->gamut);
}

const HdrMethodInfo hdr_method_bt2446c = {
  .name = "bt2446c",
  .blurb = "BT.2446 method C",
  .add_up = add_up,
  .add_down = add_down,
  .sdr_gamma = HDR_SDR_DISPLAY_GAMMA,
};
