/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A vision engineer's controls (BT.2408 7.10, 5.4). The Report gives no formulas; these are the
 * project's own. */
#pragma once

#include "methods/signal-stages.h"

typedef struct {
  double exposure;   /* stops */
  double gains[3];   /* factors on linear R, G and B */
  double saturation; /* a factor; 0 is grey */
  double hue;        /* degrees, from red towards yellow */
  double contrast;   /* 1 changes nothing */
  double black;      /* percent of signal */
} HdrPaintOptions;

/* The defaults change nothing. */
extern const HdrPaintOptions hdr_paint_defaults;

bool hdr_paint_is_neutral (const HdrPaintOptions *options);

/* Appends the whole conversion between two encodings of one signal, which has the same transfer and
 * primaries in both. It adds nothing if there is nothing to do. */
void hdr_paint_recipe (HdrRecipe *recipe, const HdrPaintOptions *options, const HdrColorimetry *in,
    const HdrColorimetry *out);
