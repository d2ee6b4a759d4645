/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The deinterlacer's work on one row of one component. Every back end gives the same codes. */
#pragma once

#include <stdint.h>

#include "kernels/loops.h"
#include "kernels/prefetch.h"

/* The fields, in time order. The second and the fourth have the line that is to be made. */
enum {
  HDR_FIELD_EARLIER,
  HDR_FIELD_PREVIOUS,
  HDR_FIELD_PRESENT,
  HDR_FIELD_NEXT,
  HDR_FIELD_LATER,
  HDR_N_FIELDS,
};

/* The most lines of the frame that the filter reads on either side. */
#define HDR_DEINTERLACE_LINES 3
/* The loops go through a line in blocks of this many samples. */
#define HDR_DEINTERLACE_BLOCK 32

typedef struct {
  /* By line of the frame, from top to bottom. A field has only every other one. */
  const uint16_t *lines[HDR_N_FIELDS][2 * HDR_DEINTERLACE_LINES + 1];
  uint16_t used_bits;
  uint16_t min, max;            /* overshoot stops at these codes */
  HdrChunk ahead[HDR_N_FIELDS]; /* memory to fetch for the next line; the size is a block's */
} HdrDeinterlaceInput;

typedef void (*HdrDeinterlaceFunc) (uint16_t *out, const HdrDeinterlaceInput *in, int n);

typedef struct {
  HdrDeinterlaceFunc keep;            /* copies the present field's own line */
  HdrDeinterlaceFunc interpolate;     /* reads only the present field */
  HdrDeinterlaceFunc adapt_one_sided; /* the previous and the next field are the same one */
  HdrDeinterlaceFunc adapt;
} HdrDeinterlaceLoops;

HDR_DECLARE_LOOPS (HdrDeinterlaceLoops, hdr_deinterlace_loops)
