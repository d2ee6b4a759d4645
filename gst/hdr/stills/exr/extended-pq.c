/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Both directions pass through V of the reference OOTF, where display light is 100 V^2.4. */
#include "hdr/stills/exr/extended-pq.h"

#include <math.h>
#include <stddef.h>

#include "color/transfer.h"

/* BT.2100 Table 4 */
#define M1 (2610.0 / 16384)
#define M2 (2523.0 / 32)
#define C1 (3424.0 / 4096)
#define C2 (2413.0 / 128)
#define C3 (2392.0 / 128)

/* PQ is smooth as a function of this power of V, so that few cubic pieces fit it. */
#define ROOT 0.3

static double
v_from_signal (double signal, const double *args)
{
  const double p = pow (signal, 1 / M2);
  const double light = HDR_PQ_PEAK * pow (fmax (p - C1, 0) / (C2 - C3 * p), 1 / M1);

  return pow (light / HDR_SDR_PEAK, 1 / HDR_SDR_DISPLAY_GAMMA);
}

static double
signal_from_root (double root, const double *args)
{
  const double y = pow (pow (root, HDR_SDR_DISPLAY_GAMMA / ROOT) * HDR_SDR_PEAK / HDR_PQ_PEAK, M1);

  return pow ((C1 + C2 * y) / (1 + C3 * y), M2);
}

static double
v_from_scene (double scene, const double *args)
{
  return hdr_pq_camera_curve (scene);
}

static double
scene_from_v (double v, const double *args)
{
  return hdr_pq_inverse_camera_curve (v);
}

void
hdr_extended_pq_add_decoding (HdrRecipe *recipe, bool is_scene)
{
  hdr_recipe_add_curve (recipe, hdr_curve_spline (v_from_signal, NULL, 0, HDR_EXTENDED_PQ_MAX));
  if (is_scene) {
    HdrCurve camera =
        hdr_curve_spline (scene_from_v, NULL, 0, v_from_signal (HDR_EXTENDED_PQ_MAX, NULL));

    hdr_curve_add_break (&camera, hdr_pq_camera_curve (HDR_PQ_CAMERA_TOE));
    hdr_recipe_add_curve (recipe, camera);
  } else {
    hdr_recipe_add_curve (recipe, hdr_curve_power (HDR_SDR_DISPLAY_GAMMA));
    hdr_recipe_add_scale (recipe, HDR_SDR_PEAK);
  }
}

void
hdr_extended_pq_add_encoding (HdrRecipe *recipe, bool is_scene)
{
  const double top = v_from_signal (HDR_EXTENDED_PQ_MAX, NULL);

  if (is_scene) {
    HdrCurve camera = hdr_curve_spline (v_from_scene, NULL, 0, hdr_pq_inverse_camera_curve (top));

    hdr_curve_add_break (&camera, HDR_PQ_CAMERA_TOE);
    hdr_recipe_add_curve (recipe, camera);
  } else {
    hdr_recipe_add_scale (recipe, 1 / HDR_SDR_PEAK);
    hdr_recipe_add_curve (recipe, hdr_curve_power (1 / HDR_SDR_DISPLAY_GAMMA));
  }
  hdr_recipe_add_curve (recipe, hdr_curve_power (ROOT));
  hdr_recipe_add_curve (recipe, hdr_curve_spline (signal_from_root, NULL, 0, pow (top, ROOT)));
}
