/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Any signal to any other (BT.2408 sections 5 and 7.6). */
#pragma once

#include "methods/method.h"

typedef enum {
  HDR_HIGHLIGHTS_KNEE,
  HDR_HIGHLIGHTS_CLIP,
  HDR_HIGHLIGHTS_DYNAMIC,
} HdrHighlights;

typedef struct {
  HdrMethod method;
  double reference_white; /* cd/m2 */
  HdrHighlights highlights;
  double sdr_white, sdr_peak; /* percent */
  double highlight_desaturation;
  int expand; /* a boolean, as wide as GLib's */
  HdrGamut gamut;
  double source_peak; /* cd/m2; 0 if unknown */
  HdrSubBlacks sub_blacks;
} HdrMapOptions;

extern const HdrMapOptions hdr_map_defaults;

/* Appends the whole conversion, from the components of `in` to those of `out`. It adds nothing if
 * there is nothing to do. Dynamic highlights get the static knee here. */
void hdr_map_recipe (HdrRecipe *recipe, const HdrMapOptions *options, const HdrColorimetry *in,
    const HdrColorimetry *out);

/* Whether this is a down-mapping by a method that leaves highlights to the knee. If so, it is made
 * of the three pieces below, which a caller can also put together around a knee of its own. */
bool hdr_map_has_knee (const HdrMapOptions *options, HdrTransfer in, HdrTransfer out);
/* From the components of `in` to SDR R'G'B' before any knee, where reference white is 1. */
void hdr_map_add_levels (HdrRecipe *recipe, const HdrMapOptions *options, const HdrColorimetry *in,
    const HdrColorimetry *out);
HdrKnee hdr_map_static_knee (
    const HdrMapOptions *options, const HdrColorimetry *hdr, const HdrColorimetry *sdr);
/* From those levels, through the knee, to the components of `out`. */
void hdr_map_add_highlights (
    HdrRecipe *recipe, const HdrMapOptions *options, HdrKnee knee, const HdrColorimetry *out);
