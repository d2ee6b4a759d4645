/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Writes a pattern into a picture of any integer format. */
#pragma once

#include "rows/packing.h"
#include "patterns/pattern.h"

/* Paints at least rows `top` up to `bottom`. `row` is scratch space of the picture's width.
 *
 * Edges are not filtered. Subsampled chroma is that of the first pixel it serves, so that every
 * sample is one of the pattern's own values. */
void hdr_pattern_paint (const HdrPattern *pattern, const HdrKernels *kernels, const HdrFrame *frame,
    const HdrRow *row, int top, int bottom);
