/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "methods/paint.h"

#include <glib.h>
#include <math.h>

#define GREY_CARD 0.18

const HdrPaintOptions hdr_paint_defaults = { .gains = { 1, 1, 1 }, .saturation = 1, .contrast = 1 };

/* A signal's own linear light: scene light for HLG, and display light otherwise. */
typedef struct {
  HdrCurve decode, encode;
  double white, grey; /* reference white and the 18% card (BT.2408 Table 1) */
} Light;

static Light
light_of (HdrTransfer transfer)
{
  const double shown_grey = pow (GREY_CARD, hdr_hlg_gamma (HDR_HLG_PEAK, HDR_REFERENCE_SURROUND));

  if (transfer == HDR_TRANSFER_HLG) {
    const double white = hdr_scene_light_for (transfer, HDR_REFERENCE_WHITE);

    return (Light){ hdr_curve_standard (HDR_CURVE_HLG_DECODE),
      hdr_curve_standard (HDR_CURVE_HLG_ENCODE), white, white * GREY_CARD };
  }
  if (transfer == HDR_TRANSFER_PQ) {
    const double white = HDR_REFERENCE_WHITE / HDR_PQ_PEAK;

    return (Light){ hdr_curve_standard (HDR_CURVE_PQ_DECODE),
      hdr_curve_standard (HDR_CURVE_PQ_ENCODE), white, white * shown_grey };
  }
  return (Light){ hdr_curve_power (HDR_SDR_DISPLAY_GAMMA),
    hdr_curve_power (1 / HDR_SDR_DISPLAY_GAMMA), 1, shown_grey };
}

/* Scales and turns the two colour differences of linear light, which leaves luminance alone. */
static void
add_saturation_and_hue (HdrRecipe *recipe, const HdrPaintOptions *options, const double weights[3])
{
  const HdrMatrix to_differences = hdr_ycbcr_matrix (weights[0], weights[2]);
  const double angle = options->hue * G_PI / 180;
  const double c = options->saturation * cos (angle), s = options->saturation * sin (angle);

  hdr_recipe_add_matrix (recipe, to_differences);
  hdr_recipe_add_matrix (recipe, (HdrMatrix){ { { 1, 0, 0 }, { 0, c, -s }, { 0, s, c } } });
  hdr_recipe_add_matrix (recipe, hdr_matrix_invert (to_differences));
  if (options->saturation > 1 || options->hue != 0)
    hdr_recipe_add_desaturate (recipe, weights);
}

static void
add_light_controls (HdrRecipe *recipe, const HdrPaintOptions *options, const HdrColorimetry *signal)
{
  const Light light = light_of (signal->transfer);
  const HdrMatrix to_xyz = hdr_primaries_to_xyz (&signal->primaries, hdr_white_d65);
  const double *weights = to_xyz.m[1], *gains = options->gains;

  hdr_recipe_add_curve (recipe, light.decode);
  hdr_recipe_add_scale (recipe, exp2 (options->exposure) / light.grey);
  hdr_recipe_add_matrix (recipe, hdr_matrix_diagonal (gains[0], gains[1], gains[2]));
  if (options->saturation != 1 || options->hue != 0)
    add_saturation_and_hue (recipe, options, weights);
  hdr_recipe_add_gamma (recipe, weights, options->contrast);
  hdr_recipe_add_scale (recipe, light.grey);
  hdr_recipe_add_curve (recipe, light.encode);
  if (signal->transfer == HDR_TRANSFER_SDR) /* the other curves have tops of their own */
    hdr_recipe_add_clamp (recipe, HDR_SIGNAL_MIN, HDR_SIGNAL_MAX);
}

/* On the signal, as a proc amp's is, so that black lands exactly on the level that is set. */
static void
add_black (HdrRecipe *recipe, double black, HdrTransfer transfer)
{
  const Light light = light_of (transfer);
  const double gain = 1 - black / hdr_curve_evaluate (&light.encode, light.white);

  hdr_recipe_add_affine (
      recipe, hdr_matrix_diagonal (gain, gain, gain), (const double[3]){ black, black, black });
}

static bool
changes_light (const HdrPaintOptions *options)
{
  const double *gains = options->gains;

  return options->exposure != 0 || gains[0] != 1 || gains[1] != 1 || gains[2] != 1 ||
      options->saturation != 1 || options->hue != 0 || options->contrast != 1;
}

bool
hdr_paint_is_neutral (const HdrPaintOptions *options)
{
  return !changes_light (options) && options->black == 0;
}

void
hdr_paint_recipe (HdrRecipe *recipe, const HdrPaintOptions *options, const HdrColorimetry *in,
    const HdrColorimetry *out)
{
  if (hdr_paint_is_neutral (options)) {
    hdr_stages_recode (recipe, in, out, HDR_SUB_BLACKS_PRESERVE);
    return;
  }
  hdr_stages_to_rgb (recipe, in, HDR_SUB_BLACKS_PRESERVE);
  if (changes_light (options))
    add_light_controls (recipe, options, in);
  add_black (recipe, options->black / 100, in->transfer);
  hdr_stages_from_rgb (recipe, out);
}
