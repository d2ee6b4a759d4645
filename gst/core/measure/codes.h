/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A picture as rows of codes, for the measures that need no light. */
#pragma once

#include "convert/engine.h"
#include "rows/packing.h"

typedef struct {
  const HdrKernels *kernels;
  HdrEngine *engine;
  HdrFrame frame;
  HdrRange range;
  const HdrRow *rows; /* room for each of the engine's threads */
} HdrCodes;

/* Row `y`, valid until the thread reads another. Subsampled chroma is that of the nearest row of
 * the same field, and keeps its own width. `parts` includes luma. */
HdrRow hdr_codes_read (const HdrCodes *picture, int y, HdrRowParts parts, int thread);
HdrQuantization hdr_codes_quantization (const HdrCodes *picture, int component);
