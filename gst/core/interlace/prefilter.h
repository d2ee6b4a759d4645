/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Filters progressive pictures of any integer format so that they can be interlaced. */
#pragma once

#include "interlace/taps.h"
#include "picture/coding.h"
#include "rows/stage.h"

/* The sources have one format and size. The vertical filter needs only HDR_TAPS_NOW, and the others
 * may then be NULL. Alpha is not filtered. */
HdrRowStage *hdr_prefilter_stage (
    HdrRowStage *const sources[HDR_TAPS_FRAMES], HdrInterlaceMode mode, HdrRange range);

typedef struct {
  HdrInterlaceMode mode;
  HdrRange range;
  const HdrFrame *in[HDR_TAPS_FRAMES]; /* as the stage's sources */
  const HdrFrame *out;
} HdrPrefilterJob;

/* Unpacks, filters and packs. */
void hdr_prefilter_picture (
    HdrEngine *engine, const HdrKernels *kernels, const HdrPrefilterJob *job);
