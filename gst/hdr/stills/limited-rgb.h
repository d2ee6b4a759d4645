/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Y'CbCr to R'G'B' within bounds, for files that must give the Y'CbCr back. */
#pragma once

#include "color/encoding.h"
#include "recipe/recipe.h"

/* Interpolated chroma at a sharp edge can make a colour beyond low..high. Such a pixel loses
 * saturation and keeps its luma, which clipping would change. Not for ICtCp. */
void hdr_add_limited_rgb (HdrRecipe *recipe, HdrEncoding encoding, double low, double high);
