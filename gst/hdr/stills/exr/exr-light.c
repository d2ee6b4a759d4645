/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/stills/exr/exr-light.h"

#include <math.h>

#include "hdr/stills/exr/extended-pq.h"
#include "hdr/stills/limited-rgb.h"
#include "methods/map.h"

HdrLinearLight
hdr_linear_light_new (HdrNormalization normalization)
{
  return (HdrLinearLight){
    .is_scene = normalization == HDR_NORMALIZATION_SCENE,
    .unit = normalization == HDR_NORMALIZATION_NITS ? 1 : HDR_REFERENCE_WHITE,
    .primaries = hdr_primaries_bt709,
    .white = hdr_white_d65,
    .neutral = hdr_white_d65,
  };
}

HdrLinearLight
hdr_linear_light_for (HdrNormalization normalization, const HdrColorimetry *signal)
{
  HdrLinearLight light = hdr_linear_light_new (normalization);

  /* SDR stays on its own primaries: on wider ones, halves would lose its darkest components. */
  light.primaries = signal->transfer == HDR_TRANSFER_SDR ? signal->primaries : hdr_primaries_bt2020;
  light.has_origin = true;
  light.origin = signal->transfer;
  return light;
}

static void
to_cones (const HdrMatrix *bradford, HdrChromaticity point, double cones[3])
{
  cones[0] = point.x / point.y;
  cones[1] = 1;
  cones[2] = (1 - point.x - point.y) / point.y;
  hdr_matrix_apply (bradford, cones);
}

/* XYZ to XYZ by the Bradford transform, so that `neutral` becomes D65. */
static HdrMatrix
adaptation (HdrChromaticity neutral)
{
  const HdrMatrix bradford = { {
      { 0.8951, 0.2664, -0.1614 },
      { -0.7502, 1.7135, 0.0367 },
      { 0.0389, -0.0685, 1.0296 },
  } };
  double from[3], to[3];

  to_cones (&bradford, neutral, from);
  to_cones (&bradford, hdr_white_d65, to);

  const HdrMatrix gains = hdr_matrix_diagonal (to[0] / from[0], to[1] / from[1], to[2] / from[2]);

  return hdr_matrix_then (hdr_matrix_then (bradford, gains), hdr_matrix_invert (bradford));
}

static bool
is_d65 (HdrChromaticity point)
{
  return fabs (point.x - hdr_white_d65.x) < 1e-4 && fabs (point.y - hdr_white_d65.y) < 1e-4;
}

static bool
is_plain_d65 (const HdrLinearLight *light)
{
  return is_d65 (light->white) && is_d65 (light->neutral);
}

static HdrMatrix
to_primaries (const HdrLinearLight *light, const HdrPrimaries *primaries)
{
  if (is_plain_d65 (light))
    return hdr_primaries_convert (&light->primaries, primaries);

  const HdrMatrix to_xyz = hdr_primaries_to_xyz (&light->primaries, light->white);

  return hdr_matrix_then (hdr_matrix_then (to_xyz, adaptation (light->neutral)),
      hdr_matrix_invert (hdr_primaries_to_xyz (primaries, hdr_white_d65)));
}

bool
hdr_linear_light_is_usable (const HdrLinearLight *light)
{
  const HdrMatrix matrix = to_primaries (light, &hdr_primaries_bt2020);

  for (int i = 0; i < 9; i++)
    if (!(fabs (matrix.m[i / 3][i % 3]) < 100))
      return false;
  return light->white.y > 0 && light->neutral.y > 0 &&
      fabs (hdr_matrix_determinant (matrix)) > 1e-3;
}

static double
sdr_gamma (const HdrLinearLight *light)
{
  return light->is_scene ? HDR_SDR_SCENE_GAMMA : HDR_SDR_DISPLAY_GAMMA;
}

/* The file's number for SDR white, which is mapped directly (BT.2408 5.1). */
static double
reference_white (const HdrLinearLight *light)
{
  return light->is_scene ? 1 : HDR_REFERENCE_WHITE / light->unit;
}

/* The file's number for 1 cd/m2, or for scene light of 1. */
static double
light_scale (const HdrLinearLight *light, HdrTransfer transfer)
{
  return 1 / (light->is_scene ? hdr_scene_light_for (transfer, HDR_REFERENCE_WHITE) : light->unit);
}

void
hdr_linear_light_add_encoding (HdrRecipe *recipe, const HdrColorimetry *signal, bool is_subsampled,
    const HdrLinearLight *light)
{
  const bool is_pq = signal->transfer == HDR_TRANSFER_PQ;

  if (is_subsampled && signal->encoding != HDR_ENCODING_ICTCP)
    hdr_add_limited_rgb (
        recipe, signal->encoding, HDR_SIGNAL_MIN, is_pq ? HDR_EXTENDED_PQ_MAX : HDR_SIGNAL_MAX);
  else
    hdr_stages_to_rgb (recipe, signal, HDR_SUB_BLACKS_PRESERVE);

  if (signal->transfer == HDR_TRANSFER_SDR) {
    hdr_recipe_add_curve (recipe, hdr_curve_power (sdr_gamma (light)));
    hdr_recipe_add_scale (recipe, reference_white (light));
    return;
  }
  if (is_pq) {
    hdr_extended_pq_add_decoding (recipe, light->is_scene);
    hdr_recipe_add_matrix (recipe, hdr_primaries_convert (&signal->primaries, &light->primaries));
  } else if (light->is_scene) {
    hdr_stages_to_scene (recipe, signal);
  } else {
    hdr_stages_to_light (recipe, signal, hdr_display_reference (signal->transfer));
  }
  hdr_recipe_add_scale (recipe, light_scale (light, signal->transfer));
}

/* The R'G'B' signal that the light is first coded as. PQ holds any display light; scene light goes
 * by way of HLG, unless PQ is wanted. */
static HdrColorimetry
first_signal (const HdrLinearLight *light, bool returns_to_origin, HdrTransfer target)
{
  HdrColorimetry first = { HDR_TRANSFER_PQ, hdr_primaries_bt2020, HDR_ENCODING_RGB };

  if (returns_to_origin)
    first.transfer = target;
  else if (light->is_scene && target != HDR_TRANSFER_PQ)
    first.transfer = HDR_TRANSFER_HLG;
  if (first.transfer == HDR_TRANSFER_SDR && is_plain_d65 (light) &&
      hdr_primaries_are_usable (&light->primaries))
    first.primaries = light->primaries;
  return first;
}

void
hdr_linear_light_add_decoding (HdrRecipe *recipe, const HdrLinearLight *light,
    const HdrLinearOptions *options, const HdrColorimetry *signal)
{
  const bool returns_to_origin =
      light->has_origin && light->origin == signal->transfer && options->gain == 1;
  const HdrColorimetry first = first_signal (light, returns_to_origin, signal->transfer);
  const double least = options->sub_blacks == HDR_SUB_BLACKS_CLIP ? 0 : HDR_SIGNAL_MIN;
  HdrMapOptions map = hdr_map_defaults;

  hdr_recipe_add_matrix (recipe, to_primaries (light, &first.primaries));
  hdr_recipe_add_scale (recipe, options->gain);
  if (first.transfer == HDR_TRANSFER_SDR) {
    hdr_recipe_add_scale (recipe, 1 / reference_white (light));
    hdr_recipe_add_curve (recipe, hdr_curve_power (1 / sdr_gamma (light)));
  } else {
    hdr_recipe_add_scale (recipe, 1 / light_scale (light, first.transfer));
    if (returns_to_origin && first.transfer == HDR_TRANSFER_PQ)
      hdr_extended_pq_add_encoding (recipe, light->is_scene);
    else if (light->is_scene)
      hdr_stages_from_scene (recipe, &first);
    else
      hdr_stages_from_light (recipe, &first, hdr_display_reference (first.transfer));
  }
  /* Only light that was a super-white becomes one again. */
  hdr_recipe_add_clamp (recipe, least, returns_to_origin ? HDR_SIGNAL_MAX : 1);

  map.method = light->is_scene ? HDR_METHOD_SCENE_LIGHT : HDR_METHOD_HYBRID_LINEAR;
  map.source_peak = options->source_peak;
  hdr_map_recipe (recipe, &map, &first, signal);
}
