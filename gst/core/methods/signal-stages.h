/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The stages at either end of a recipe: between a signal's components, R'G'B' and light. */
#pragma once

#include "color/colorimetry.h"
#include "recipe/recipe.h"

typedef enum {
  HDR_SUB_BLACKS_PRESERVE,
  HDR_SUB_BLACKS_CLIP,
} HdrSubBlacks;

typedef enum {
  HDR_LEGALIZE_NONE,
  HDR_LEGALIZE_R103,
  HDR_LEGALIZE_NOMINAL,
} HdrLegalize;

/* The display that turns HLG or SDR into light. PQ is absolute and ignores it. */
typedef struct {
  double peak, black, surround; /* cd/m2 */
} HdrDisplay;

/* 1000 cd/m2 for HLG and 100 for SDR, with a black of 0, in the reference surround. */
HdrDisplay hdr_display_reference (HdrTransfer transfer);

/* Y'CbCr, ICtCp or R'G'B' to R'G'B' in the signal's own primaries, clamped to the signal range.
 * S-Log3 becomes HLG. */
void hdr_stages_to_rgb (HdrRecipe *recipe, const HdrColorimetry *signal, HdrSubBlacks sub_blacks);
void hdr_stages_from_rgb (HdrRecipe *recipe, const HdrColorimetry *signal);
/* Between two encodings of one signal. It adds nothing if there is nothing to do. */
void hdr_stages_recode (HdrRecipe *recipe, const HdrColorimetry *in, const HdrColorimetry *out,
    HdrSubBlacks sub_blacks);
/* Ends a recipe whose output is the components of `signal`, which is not ICtCp. */
void hdr_stages_legalize (HdrRecipe *recipe, const HdrColorimetry *signal, HdrLegalize legalize);

/* R'G'B' to display light in cd/m2, on BT.2020 primaries. */
void hdr_stages_to_light (HdrRecipe *recipe, const HdrColorimetry *signal, HdrDisplay display);
/* The inverse, for a display with a black of 0. Colours beyond narrower primaries are clipped. */
void hdr_stages_from_light (HdrRecipe *recipe, const HdrColorimetry *signal, HdrDisplay display);

/* HLG or PQ R'G'B' to the scene light of BT.2100 (0..1), on BT.2020 primaries, and back. */
void hdr_stages_to_scene (HdrRecipe *recipe, const HdrColorimetry *signal);
void hdr_stages_from_scene (HdrRecipe *recipe, const HdrColorimetry *signal);
/* The scene light of a grey that the reference display shows at `luminance`. */
double hdr_scene_light_for (HdrTransfer transfer, double luminance);
