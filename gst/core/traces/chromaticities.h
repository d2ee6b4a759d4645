/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Where the colours of a picture lie in CIE 1976 u'v', and how many are outside some gamuts.
 * Negative R'G'B' is kept. It reads every other pixel, on at most 540 evenly spaced rows. */
#pragma once

#include "traces/area.h"
#include "traces/density.h"
#include "methods/signal-stages.h"

#define HDR_N_GAMUTS 3

/* BT.709, P3 and BT.2020. */
extern const HdrPrimaries *const hdr_gamuts[HDR_N_GAMUTS];

typedef struct {
  double outside[HDR_N_GAMUTS]; /* percent of the area */
  double n_samples;             /* with those too dark to have a colour */
} HdrGamutShares;

typedef struct HdrChromaticities HdrChromaticities;

/* The plot outlives the result. */
HdrChromaticities *hdr_chromaticities_new (const HdrKernels *kernels, const HdrFormat *format,
    HdrColorimetry signal, HdrDisplay display, const HdrScatter *plot);
void hdr_chromaticities_free (HdrChromaticities *chromaticities);
HdrGamutShares hdr_chromaticities_measure (HdrChromaticities *chromaticities, HdrEngine *engine,
    const HdrFrame *frame, const HdrRect *area);
