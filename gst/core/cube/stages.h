/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A .cube file as part of a recipe. */
#pragma once

#include "cube/cube.h"
#include "recipe/recipe.h"

/* A scale left at auto is the file's own, or nominal if the file names none. */
typedef struct {
  HdrCubeScale input_scale, output_scale;
  HdrInterpolation interpolation;
} HdrCubeOptions;

/* Never auto. */
HdrCubeScale hdr_cube_chosen_scale (HdrCubeScale asked, const HdrCubeSide *side);

/* Appends the file's tables, from R'G'B' to R'G'B'. The cube must outlive the recipe. */
void hdr_cube_add_stages (HdrRecipe *recipe, const HdrCube *cube, const HdrCubeOptions *options);

/* Whether a scale falls back to nominal although the file seems to be Type III. */
bool hdr_cube_scale_is_doubtful (const HdrCube *cube, const HdrCubeOptions *options);
