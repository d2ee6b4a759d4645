/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/stills/limited-rgb.h"

void
hdr_add_limited_rgb (HdrRecipe *recipe, HdrEncoding encoding, double low, double high)
{
  const HdrMatrix to_ycbcr = hdr_ycbcr_from_rgb (encoding);
  const HdrMatrix flip = hdr_matrix_diagonal (-1, -1, -1);
  const double span = high - low;

  /* The desaturation stage works at zero, so each bound is moved there in turn. */
  hdr_recipe_add_affine (recipe, hdr_matrix_invert (to_ycbcr), (double[]){ -low, -low, -low });
  hdr_recipe_add_desaturate (recipe, to_ycbcr.m[0]);
  hdr_recipe_add_affine (recipe, flip, (double[]){ span, span, span });
  hdr_recipe_add_desaturate (recipe, to_ycbcr.m[0]);
  hdr_recipe_add_affine (recipe, flip, (double[]){ high, high, high });
}
