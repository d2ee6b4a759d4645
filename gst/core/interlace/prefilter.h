/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Filters progressive pictures of any integer format so that they can be interlaced. */
#pragma once

#include "convert/engine.h"
#include "interlace/taps.h"

typedef struct HdrPrefilter HdrPrefilter;

/* Scratch space for pictures of this width, on an engine with this many threads. */
HdrPrefilter *hdr_prefilter_new (const HdrKernels *kernels, int width, int n_threads);
void hdr_prefilter_free (HdrPrefilter *prefilter);

typedef struct {
  HdrInterlaceMode mode;
  HdrRange range;
  /* All of one format and size. The vertical filter needs only HDR_TAPS_NOW. */
  const HdrFrame *in[HDR_TAPS_FRAMES];
  const HdrFrame *out;
} HdrPrefilterJob;

/* Alpha is copied. It allocates nothing, and gives the same result on any number of threads. */
void hdr_prefilter_run (HdrPrefilter *prefilter, HdrEngine *engine, const HdrPrefilterJob *job);
