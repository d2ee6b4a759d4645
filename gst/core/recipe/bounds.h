/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The range of the values at each point of a plan, which lets a kernel leave cases out. */
#pragma once

#include <math.h>

#include "recipe/recipe.h"

/* Every component lies within these, apart from rounding. Either end may be infinite. */
typedef struct {
  float min, max;
} HdrBounds;

#define HDR_NO_BOUNDS ((HdrBounds){ -INFINITY, INFINITY })

/* The largest magnitude. */
static inline double
hdr_bounds_magnitude (HdrBounds bounds)
{
  return fmaxf (fabsf (bounds.min), fabsf (bounds.max));
}

/* The bounds of a stage's output, or HDR_NO_BOUNDS if they are not known. */
HdrBounds hdr_bounds_after (const HdrStage *stage, HdrBounds input);
