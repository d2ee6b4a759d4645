/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* One row of any integer format, to and from planar 16-bit codes. */
#pragma once

#include "picture/format.h"
#include "kernels/kernels.h"

/* Samples that a row needs before its first and after its last, for kernels to run over. */
#define HDR_ROW_MARGIN 64

/* Codes at the format's own depth and subsampling. Alpha is always scaled to 16 bits. */
typedef struct {
  uint16_t *codes[4];
} HdrRow;

typedef enum {
  HDR_ROW_LUMA = 1 << 0,   /* component 0, and alpha */
  HDR_ROW_CHROMA = 1 << 1, /* components 1 and 2 */
  HDR_ROW_ALL = HDR_ROW_LUMA | HDR_ROW_CHROMA,
} HdrRowParts;

/* Zeroed, aligned and with margins. */
HdrRow hdr_row_alloc (int width);
void hdr_row_free (HdrRow *row);
size_t hdr_row_memory (int width);

/* The component's row in the picture itself, if that is a plain array of native words; else NULL.
 */
uint16_t *hdr_row_in_place (const HdrFrame *frame, int c, int y);

/* Only 4:2:0 formats take one part at a time, and they must: `y` then counts that part's own rows.
 * Unused bits of a sample are ignored on reading and zero on writing. With codes[HDR_ALPHA] NULL,
 * alpha is skipped on reading and opaque on writing. */
void hdr_row_unpack (
    const HdrKernels *kernels, const HdrFrame *frame, int y, HdrRowParts parts, const HdrRow *row);
void hdr_row_pack (
    const HdrKernels *kernels, const HdrFrame *frame, int y, HdrRowParts parts, const HdrRow *row);

/* Alpha alone, in 16 bits. A format without it reads as opaque. Y410's cannot be written alone. */
void hdr_row_unpack_alpha (
    const HdrKernels *kernels, const HdrFrame *frame, int y, uint16_t *alpha);
void hdr_row_pack_alpha (const HdrFrame *frame, int y, const uint16_t *alpha);
