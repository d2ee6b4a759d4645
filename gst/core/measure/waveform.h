/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* How often each level of Y' (or I, of ICtCp) occurs in each column of a picture.
 *
 * A tall picture is read in groups of rows. The middle row of a group is counted, and so are the
 * least and the greatest value of each column, so that no excursion is missed. */
#pragma once

#include "color/colorimetry.h"
#include "engine/engine.h"

/* The signal levels at the bottom and the top. They hold every narrow-range code. */
#define HDR_WAVEFORM_MIN (-0.08)
#define HDR_WAVEFORM_MAX 1.10

typedef struct HdrWaveform HdrWaveform;

/* For pictures `width` wide. `n_columns` is at most that. */
HdrWaveform *hdr_waveform_new (const HdrKernels *kernels, const HdrFormat *format,
    HdrColorimetry signal, int width, int n_columns, int n_levels, int n_threads);
void hdr_waveform_free (HdrWaveform *waveform);
/* Returns the number of samples that it took for each pixel of the width. */
double hdr_waveform_measure (HdrWaveform *waveform, HdrEngine *engine, const HdrFrame *frame);
/* The count of each column at one level, where level 0 is the top. Counts stop at UINT16_MAX. */
const uint16_t *hdr_waveform_counts (const HdrWaveform *waveform, int level);
/* For each column, 1 over the number of pixels in its width. */
const float *hdr_waveform_gains (const HdrWaveform *waveform);
/* The level at which a signal of 0..1 is counted. */
int hdr_waveform_level (int n_levels, double signal);
