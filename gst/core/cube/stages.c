/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "cube/stages.h"

/* Takes `min` to 0 and `max` to 1. */
static void
add_normalisation (HdrRecipe *recipe, const double min[3], const double max[3])
{
  double gain[3], offset[3];

  for (int c = 0; c < 3; c++) {
    gain[c] = 1 / (max[c] - min[c]);
    offset[c] = -min[c] * gain[c];
  }
  hdr_recipe_add_affine (recipe, hdr_matrix_diagonal (gain[0], gain[1], gain[2]), offset);
}

/* Adds the inverse of the linear function `at`. */
static void
add_inverse (HdrRecipe *recipe, double (*at) (HdrCubeScale, double), HdrCubeScale scale)
{
  double min = at (scale, 0), max = at (scale, 1);

  add_normalisation (recipe, (double[]){ min, min, min }, (double[]){ max, max, max });
}

HdrCubeScale
hdr_cube_chosen_scale (HdrCubeScale asked, const HdrCubeSide *side)
{
  HdrCubeScale scale = asked == HDR_CUBE_SCALE_AUTO ? side->scale : asked;

  return scale == HDR_CUBE_SCALE_AUTO ? HDR_CUBE_SCALE_NOMINAL : scale;
}

void
hdr_cube_add_stages (HdrRecipe *recipe, const HdrCube *cube, const HdrCubeOptions *options)
{
  const HdrCubeTable *curves = &cube->table_1d, *lattice = &cube->table_3d;

  add_inverse (
      recipe, hdr_cube_scale_decode, hdr_cube_chosen_scale (options->input_scale, &cube->input));
  if (curves->size > 0) {
    add_normalisation (recipe, curves->min, curves->max);
    hdr_recipe_add_table_1d (recipe, (HdrTable){ curves->size, curves->nodes });
  }
  if (lattice->size > 0) {
    add_normalisation (recipe, lattice->min, lattice->max);
    hdr_recipe_add_table_3d (
        recipe, (HdrTable){ lattice->size, lattice->nodes }, options->interpolation);
  }
  add_inverse (
      recipe, hdr_cube_scale_encode, hdr_cube_chosen_scale (options->output_scale, &cube->output));
}

bool
hdr_cube_scale_is_doubtful (const HdrCube *cube, const HdrCubeOptions *options)
{
  bool file_says =
      cube->input.scale != HDR_CUBE_SCALE_AUTO || cube->output.scale != HDR_CUBE_SCALE_AUTO;

  /* A nominal table with a domain beyond 0..1 covers the same signals as a Type III table. */
  return cube->mentions_type_iii && !file_says && !cube->has_wide_domain &&
      (options->input_scale == HDR_CUBE_SCALE_AUTO || options->output_scale == HDR_CUBE_SCALE_AUTO);
}
