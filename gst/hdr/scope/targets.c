/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/scope/targets.h"

#include <math.h>

#include "traces/vectors.h"

/* From SDR R'G'B' to the signal's, with SDR's white at reference white. */
static void
add_mapping (HdrRecipe *recipe, const HdrColorimetry *signal, ScopeBars bars)
{
  const gboolean is_scene = bars == SCOPE_BARS_709_SCENE;

  hdr_recipe_add_curve (
      recipe, hdr_curve_power (is_scene ? HDR_SDR_SCENE_GAMMA : HDR_SDR_DISPLAY_GAMMA));
  hdr_recipe_add_matrix (
      recipe, hdr_primaries_convert (&hdr_primaries_bt709, &hdr_primaries_bt2020));
  if (is_scene) {
    hdr_recipe_add_scale (recipe, hdr_scene_light_for (signal->transfer, HDR_REFERENCE_WHITE));
    hdr_stages_from_scene (recipe, signal);
  } else {
    hdr_recipe_add_scale (
        recipe, signal->transfer == HDR_TRANSFER_SDR ? HDR_SDR_PEAK : HDR_REFERENCE_WHITE);
    hdr_stages_from_light (recipe, signal, hdr_display_reference (signal->transfer));
  }
}

/* S-Log3 is scene light, with SDR's white at 100% reflectance. */
static void
map_to_slog3 (const HdrColorimetry *signal, double pixel[3])
{
  const HdrMatrix matrix = hdr_primaries_convert (&hdr_primaries_bt709, &signal->camera_primaries);

  for (int c = 0; c < 3; c++)
    pixel[c] = pow (pixel[c], HDR_SDR_SCENE_GAMMA);
  hdr_matrix_apply (&matrix, pixel);
  for (int c = 0; c < 3; c++)
    pixel[c] = scope_slog3_level (signal, pixel[c]);
}

static ScopePoint
place_of (const HdrColorimetry *signal, ScopeBars bars, const double color[3], double level)
{
  const HdrColorimetry plotted = hdr_vectors_signal (*signal);
  double pixel[3] = { level * color[0], level * color[1], level * color[2] };
  HdrRecipe recipe = HDR_RECIPE_INIT;

  if (bars != SCOPE_BARS_OWN && signal->is_slog3)
    map_to_slog3 (signal, pixel);
  else if (bars != SCOPE_BARS_OWN)
    add_mapping (&recipe, &plotted, bars);
  hdr_stages_from_rgb (&recipe, &plotted);
  hdr_recipe_evaluate (&recipe, pixel);
  return (ScopePoint){ pixel[1], pixel[2] };
}

ScopePoint
scope_target (const HdrColorimetry *signal, ScopeBars bars, int bar, double level)
{
  static const double colors[SCOPE_N_BARS][3] = { { 1, 0, 0 }, { 1, 1, 0 }, { 0, 1, 0 },
    { 0, 1, 1 }, { 0, 0, 1 }, { 1, 0, 1 } };

  return place_of (signal, bars, colors[bar], level);
}

double
scope_skin_angle (const HdrColorimetry *signal)
{
  static const double skin[3] = { 0.732, 0.571, 0.499 };
  const ScopePoint place = place_of (signal, SCOPE_BARS_709_DISPLAY, skin, 1.0);

  return atan2 (place.y, place.x);
}

gboolean
scope_signal_is_wide (const HdrColorimetry *signal)
{
  return signal->transfer != HDR_TRANSFER_SDR ||
      hdr_primaries_equal (&signal->primaries, &hdr_primaries_bt2020);
}
