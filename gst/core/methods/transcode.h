/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* HDR to HDR (BT.2408 section 6 and Annex 5). */
#pragma once

#include "methods/signal-stages.h"

typedef enum {
  HDR_LIMIT_AUTO,
  HDR_LIMIT_CLIP,
  HDR_LIMIT_MAX_RGB,
  HDR_LIMIT_RGB,
  HDR_LIMIT_YRGB,
  HDR_LIMIT_YCBCR,
  HDR_LIMIT_ICTCP,
} HdrLimit;

/* Luminances in cd/m2. */
typedef struct {
  double peak;
  HdrLimit limit;
  double source_peak; /* 0 if unknown */
  double source_black, black;
  double gain;
  HdrSubBlacks sub_blacks;
} HdrTranscodeOptions;

extern const HdrTranscodeOptions hdr_transcode_defaults;

/* The limit that applies to these signals; HDR_LIMIT_AUTO if nothing is limited. */
HdrLimit hdr_transcode_limit (const HdrTranscodeOptions *options, HdrTransfer in, HdrTransfer out);

/* Appends the whole conversion, from the components of `in` to those of `out`. It adds nothing if
 * there is nothing to do. */
void hdr_transcode_recipe (HdrRecipe *recipe, const HdrTranscodeOptions *options,
    const HdrColorimetry *in, const HdrColorimetry *out);
