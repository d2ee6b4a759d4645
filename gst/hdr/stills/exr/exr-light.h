/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Between a signal and the linear light of a floating-point file (BT.2100 Table 10, BT.2408 7.13).
 */
#pragma once

#include "methods/signal-stages.h"

typedef enum {
  HDR_NORMALIZATION_REFERENCE_WHITE,
  HDR_NORMALIZATION_NITS,
  HDR_NORMALIZATION_SCENE,
} HdrNormalization;

/* What a file's numbers stand for. */
typedef struct {
  bool is_scene; /* 1.0 is diffuse white in the scene */
  double unit;   /* otherwise, the cd/m2 that 1.0 is displayed at */
  HdrPrimaries primaries;
  HdrChromaticity white;   /* of R = G = B */
  HdrChromaticity neutral; /* of what should look neutral */
  bool has_origin;
  HdrTransfer origin; /* the signal that the light was decoded from */
} HdrLinearLight;

/* BT.709 light with no known origin. */
HdrLinearLight hdr_linear_light_new (HdrNormalization normalization);
/* The light that a signal is stored as. */
HdrLinearLight hdr_linear_light_for (HdrNormalization normalization, const HdrColorimetry *signal);
/* False if the chromaticities span no colour space. */
bool hdr_linear_light_is_usable (const HdrLinearLight *light);

/* From the signal's components to the light that hdr_linear_light_for () gave. */
void hdr_linear_light_add_encoding (HdrRecipe *recipe, const HdrColorimetry *signal,
    bool is_subsampled, const HdrLinearLight *light);

typedef struct {
  double gain;
  double source_peak; /* cd/m2 after the gain; 0 if unknown */
  HdrSubBlacks sub_blacks;
} HdrLinearOptions;

/* From finite light to the signal's components. Towards the light's origin this undoes the
 * encoding; any other signal is made as hdr_map_recipe () would make it. */
void hdr_linear_light_add_decoding (HdrRecipe *recipe, const HdrLinearLight *light,
    const HdrLinearOptions *options, const HdrColorimetry *signal);
