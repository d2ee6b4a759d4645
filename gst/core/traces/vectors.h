/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The colour differences of a picture, for a vectorscope: Cb and Cr, or Ct and Cp. R'G'B' is read
 * as Y'CbCr. A picture of over a million chroma samples is read on evenly spaced rows. */
#pragma once

#include "color/colorimetry.h"
#include "traces/area.h"
#include "traces/density.h"

#define HDR_VECTORS_MAX_PLOTS 2

typedef struct HdrVectors HdrVectors;

/* The signal whose second and third components are plotted. */
HdrColorimetry hdr_vectors_signal (HdrColorimetry signal);

/* The plots outlive the result. */
HdrVectors *hdr_vectors_new (const HdrKernels *kernels, const HdrFormat *format,
    HdrColorimetry signal, const HdrScatter *const plots[], int n_plots);
void hdr_vectors_free (HdrVectors *vectors);
/* The slice counts the rows of the whole frame. */
void hdr_vectors_read (const HdrVectors *vectors, HdrRowStage *source, const HdrRect *area);
/* How many samples the slices of a picture give. */
double hdr_vectors_total (const HdrFrame *frame, const HdrRect *area);
