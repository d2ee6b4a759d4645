/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Dynamic highlights: a down-mapping whose curve follows the picture (BT.2408 7.2 and Annex 10).
 * The Report gives no method; this one is the project's own.
 *
 * One number sets the curve. The excess is the logarithm of how far the picture's large bright
 * areas lie above reference white, in SDR signal. At 0 the curve is the static knee. */
#pragma once

#include "methods/cuts.h"
#include "methods/map.h"

typedef struct {
  double tracked; /* the measured excess, at a limited speed */
  double excess;  /* in force */
  double hold;    /* seconds before it may fall */
} HdrAdaptation;

/* All zero is the state before the first picture. */
typedef struct {
  HdrCuts cuts;
  HdrAdaptation now, before_cut;
  double since_cut; /* seconds */
} HdrDynamic;

/* The excess for the picture that `survey` describes. `elapsed` is the time since the last, in
 * seconds. */
double hdr_dynamic_follow (HdrDynamic *dynamic, const HdrSurvey *survey, double elapsed);

/* As hdr_map_recipe (), for signals and options for which hdr_map_has_knee (). */
void hdr_dynamic_recipe (HdrRecipe *recipe, const HdrMapOptions *options, double excess,
    const HdrColorimetry *in, const HdrColorimetry *out);
