/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The waveforms of R', G' and B', side by side in one HdrLevels.
 *
 * The picture is read in cells two pixels wide and a few rows high. One pixel of a cell is counted,
 * and so are its minimum and its maximum, more lightly, so that no excursion is missed. Values
 * beyond the widest span of levels are counted at its ends. */
#pragma once

#include "traces/waveform.h"

typedef struct HdrParade HdrParade;

/* For pictures `width` wide. Each third of `levels` has at most a column for each pair of pixels.
 * It outlives the result. */
HdrParade *hdr_parade_new (const HdrKernels *kernels, const HdrFormat *format,
    HdrColorimetry signal, int width, const HdrLevels *levels);
void hdr_parade_free (HdrParade *parade);
/* Returns what the counts of a column add up to, for each pair of pixels in its width. */
double hdr_parade_measure (
    HdrParade *parade, HdrEngine *engine, const HdrFrame *frame, const HdrRect *area);
