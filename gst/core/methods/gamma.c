/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "methods/gamma.h"

#include <math.h>

#include "kernels/step.h"

static void
add_offset (HdrRecipe *recipe, double offset)
{
  hdr_recipe_add_affine (
      recipe, hdr_matrix_diagonal (1, 1, 1), (const double[]){ offset, offset, offset });
}

static void
add_shape (HdrRecipe *recipe, const HdrShape *shape, const double *args, double top)
{
  HdrCurve spline = hdr_curve_spline (shape->function, args, HDR_SHAPE_ARGS, top);

  for (int i = 0; i < HDR_SHAPE_JOINTS; i++)
    if (shape->joints[i] > 0)
      hdr_curve_add_break (&spline, shape->joints[i]);
  hdr_recipe_add_curve (recipe, spline);
}

/* The kernels' polynomials cannot follow a power above their degree, so a steeper one is split in
 * two. The clamp only keeps the recipe from joining them again. */
static void
add_power (HdrRecipe *recipe, double exponent)
{
  if (exponent > HDR_POWER_DEGREE) {
    hdr_recipe_add_curve (recipe, hdr_curve_power (HDR_POWER_DEGREE));
    hdr_recipe_add_clamp (recipe, -INFINITY, INFINITY);
    exponent /= HDR_POWER_DEGREE;
  }
  hdr_recipe_add_curve (recipe, hdr_curve_power (exponent));
}

/* How far from its zero a curve has to be followed for signals from `low` to `high`. */
static double
extent (const HdrSdrCurve *curve, double low, double high)
{
  low = fmax (low, HDR_SIGNAL_MIN) - curve->signal_zero;
  high = fmin (high, HDR_SIGNAL_MAX) - curve->signal_zero;
  return fmin (fmax (fabs (low), fabs (high)), curve->reach);
}

static void
add_decoding (HdrRecipe *recipe, const HdrSdrCurve *curve, double top)
{
  add_offset (recipe, -curve->signal_zero);
  if (curve->decode.function)
    add_shape (recipe, &curve->decode, curve->args, top);
  add_power (recipe, 1 / curve->exponent);
  hdr_recipe_add_scale (recipe, curve->light_scale);
  add_offset (recipe, curve->light_zero);
}

static void
add_encoding (HdrRecipe *recipe, const HdrSdrCurve *curve)
{
  add_offset (recipe, -curve->light_zero);
  hdr_recipe_add_scale (recipe, 1 / curve->light_scale);
  add_power (recipe, curve->exponent);
  if (curve->encode.function) {
    const double top = extent (curve, -INFINITY, INFINITY);

    add_shape (recipe, &curve->encode, curve->args, curve->decode.function (top, curve->args));
  }
  add_offset (recipe, curve->signal_zero);
  hdr_recipe_add_clamp (recipe, HDR_SIGNAL_MIN, HDR_SIGNAL_MAX);
}

static double
source_signal_for (const HdrGammaOptions *options, double target_signal)
{
  return hdr_sdr_curve_encode (
      &options->source, hdr_sdr_curve_decode (&options->target, target_signal));
}

static void
add_compensation (HdrRecipe *recipe, const HdrGammaOptions *options, const HdrPrimaries *from,
    const HdrPrimaries *to)
{
  const HdrSdrCurve *source = &options->source;

  if (hdr_primaries_equal (from, to)) {
    /* The spline's pieces are not spent on light that the target cannot carry. */
    add_decoding (recipe, source,
        extent (source, source_signal_for (options, HDR_SIGNAL_MIN),
            source_signal_for (options, HDR_SIGNAL_MAX)));
  } else {
    add_decoding (recipe, source, extent (source, -INFINITY, INFINITY));
    hdr_recipe_add_matrix (recipe, hdr_primaries_convert (from, to));
    hdr_recipe_add_gamut_clip (recipe);
  }
  add_encoding (recipe, &options->target);
}

static void
add_exchange (HdrRecipe *recipe, const HdrGammaOptions *options, const HdrPrimaries *primaries)
{
  const HdrMatrix to_xyz = hdr_primaries_to_xyz (primaries, hdr_white_d65);
  const double gamma = options->exchange == HDR_EXCHANGE_100_TO_203 ? options->exchange_gamma
                                                                    : 1 / options->exchange_gamma;

  /* A gamma on the largest component is the same on the signal as on its light. */
  if (options->exchange_key == HDR_NORM_LARGEST) {
    hdr_recipe_add_gain (recipe,
        &(HdrGain){ HDR_NORM_LARGEST, .curves = { hdr_curve_power (gamma) }, .n_curves = 1 });
    return;
  }
  hdr_recipe_add_curve (recipe, hdr_curve_power (HDR_SDR_DISPLAY_GAMMA));
  hdr_recipe_add_gamma (recipe, to_xyz.m[1], gamma);
  hdr_recipe_add_curve (recipe, hdr_curve_power (1 / HDR_SDR_DISPLAY_GAMMA));
}

void
hdr_gamma_recipe (HdrRecipe *recipe, const HdrGammaOptions *options, const HdrColorimetry *in,
    const HdrColorimetry *out)
{
  const bool compensates = !hdr_sdr_curve_equal (&options->source, &options->target) ||
      !hdr_primaries_equal (&in->primaries, &out->primaries);

  if (!compensates && options->exchange == HDR_EXCHANGE_NONE && in->encoding == out->encoding)
    return;

  hdr_stages_to_rgb (recipe, in, HDR_SUB_BLACKS_PRESERVE);
  if (compensates)
    add_compensation (recipe, options, &in->primaries, &out->primaries);
  if (options->exchange != HDR_EXCHANGE_NONE)
    add_exchange (recipe, options, &out->primaries);
  hdr_stages_from_rgb (recipe, out);
}
