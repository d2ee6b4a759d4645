/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Finds the memory that the kernels of kernels/twofold.h prefetch. No result depends on it. */
#pragma once

#include "rows/packing.h"

/* For one component. */
typedef struct {
  HdrRowsAhead first_row;
  uintptr_t last_output;
} HdrLookout;

/* The source may be a stage's frame, which has no memory. */
HdrLookout hdr_lookout_of (const HdrFrame *source, HdrRowParts parts, int c);
/* Call one of these for each row that is made in `codes`. Source row y is the next to be read. */
HdrRowsAhead hdr_lookout_for_halving (HdrLookout *lookout, int y, const uint16_t *codes);
/* The row has `n` codes. Two rows are made before a source row is read, and this may be the second.
 */
HdrRowsAhead hdr_lookout_for_doubling (
    HdrLookout *lookout, int y, const uint16_t *codes, int n, bool is_second);
