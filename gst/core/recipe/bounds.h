/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* How far values can reach at each point of a plan, which lets a kernel leave cases out. */
#pragma once

#include <math.h>

#include "recipe/recipe.h"

/* Holds every component, but for rounding. Either end may be infinite. */
typedef struct {
  float min, max;
} HdrBounds;

#define HDR_NO_BOUNDS ((HdrBounds){ -INFINITY, INFINITY })

/* The largest magnitude. */
static inline double
hdr_bounds_reach (HdrBounds bounds)
{
  return fmaxf (fabsf (bounds.min), fabsf (bounds.max));
}

HdrBounds hdr_bounds_after (const HdrStage *stage, HdrBounds input);
