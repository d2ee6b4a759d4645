/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Fuzzes the reader of .cube and .vlt files, with their comments and titles. A refusal must be well
 * formed, and a table must give finite results. */
#include <math.h>

#include "cube/extrapolate.h"
#include "cube/reader.h"
#include "cube/stages.h"
#include "fuzz.h"

static void
check_results_are_finite (const HdrCube *cube)
{
  static const double levels[] = { -0.25, 0, 0.4, 1, 1.25 };
  const size_t n_levels = G_N_ELEMENTS (levels);
  HdrRecipe recipe = HDR_RECIPE_INIT;

  hdr_cube_add_stages (&recipe, cube, &(HdrCubeOptions){ 0 });
  for (size_t i = 0; i < n_levels * n_levels; i++) {
    double rgb[3] = { levels[i % n_levels], levels[i / n_levels], levels[i % n_levels] };

    hdr_recipe_evaluate (&recipe, rgb);
    g_assert_true (isfinite (rgb[0] + rgb[1] + rgb[2]));
  }
}

bool
fuzz_input (const uint8_t *data, size_t size)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (HdrCube) cube = hdr_cube_read ((const char *) data, size, "fuzz.cube", NULL, &error);

  if (!cube) {
    g_assert_error (error, HDR_CUBE_ERROR, HDR_CUBE_ERROR_INVALID);
    g_assert_true (g_str_has_prefix (error->message, "fuzz.cube:"));
    g_assert_true (g_str_is_ascii (error->message));
    return false;
  }
  g_assert_no_error (error);
  check_results_are_finite (cube);
  g_assert_true (hdr_cube_extrapolate (cube, NULL));
  check_results_are_finite (cube);
  return true;
}
