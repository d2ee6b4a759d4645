/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* How often each level of Y' (or I, of ICtCp) occurs in each column of a picture.
 *
 * A tall picture is read in groups of rows. The middle row of a group is counted, and so are the
 * minimum and the maximum value of each column, so that no excursion is missed. */
#pragma once

#include "color/colorimetry.h"
#include "traces/area.h"
#include "traces/density.h"

/* The widest span of signal levels. It holds every narrow-range code. */
#define HDR_WAVEFORM_MIN (-0.08)
#define HDR_WAVEFORM_MAX 1.10

/* The counts of a waveform or a parade. Row 0 is the top. */
typedef struct {
  HdrDensity density;
  double min, max; /* the signal levels at the bottom and the top */
} HdrLevels;

/* The row of a signal level, which may lie beyond the plot. */
int hdr_levels_row (const HdrLevels *levels, double signal);
/* The weights that make Y', or I, of a signal's three components. */
void hdr_luma_weights (const HdrColorimetry *signal, float weights[3]);

typedef struct HdrWaveform HdrWaveform;

/* For pictures `width` wide. `levels` is no wider, and outlives the result. */
HdrWaveform *hdr_waveform_new (const HdrKernels *kernels, const HdrFormat *format,
    HdrColorimetry signal, int width, const HdrLevels *levels);
void hdr_waveform_free (HdrWaveform *waveform);
/* The slice counts the rows of the whole frame. */
void hdr_waveform_read (const HdrWaveform *waveform, HdrRowStage *source, const HdrRect *area);
/* What the counts of a column add up to, for each pixel of its width. */
double hdr_waveform_total (const HdrWaveform *waveform, const HdrRect *area);
