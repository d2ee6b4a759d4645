/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* One row of any integer format, to and from planar 16-bit codes. */
#pragma once

#include "kernels/kernels.h"
#include "picture/format.h"

/* The samples that a row needs before its first and after its last, for kernels to run over. */
#define HDR_ROW_MARGIN 64

/* Codes at the format's own depth and subsampling. Alpha is always scaled to 16 bits. */
typedef struct {
  uint16_t *codes[4];
} HdrRow;

typedef enum {
  HDR_ROW_LUMA = 1 << 0,   /* component 0 */
  HDR_ROW_CHROMA = 1 << 1, /* components 1 and 2 */
  HDR_ROW_ALPHA = 1 << 2,
  HDR_ROW_COLOR = HDR_ROW_LUMA | HDR_ROW_CHROMA,
} HdrRowParts;

/* Loops over those of the components 0 to 2 that `parts` has. */
#define FOR_EACH_COMPONENT(c, parts)                                                               \
  for (int c = HDR_ROW_LUMA & (parts) ? 0 : 1; c < (HDR_ROW_CHROMA & (parts) ? 3 : 1); c++)

/* The parts of the colour that have the same rows as `part`: both, except in 4:2:0. */
static inline HdrRowParts
hdr_parts_with (const HdrFormat *format, HdrRowParts part)
{
  return format->y_sub ? part : HDR_ROW_COLOR;
}

/* The number of samples of component `c` in a row. */
static inline int
hdr_component_width (const HdrFrame *frame, int c)
{
  return c == 1 || c == 2 ? hdr_format_chroma_width (frame->format, frame->width) : frame->width;
}

/* The samples that hold `n` codes and their margins. */
static inline size_t
hdr_row_length (int n)
{
  return (n / HDR_ROW_MARGIN + 3) * HDR_ROW_MARGIN;
}

/* A zeroed row on the heap, with margins, for any format. */
HdrRow hdr_row_alloc (int width);
void hdr_row_free (HdrRow *row);

/* The component's row in the picture itself, if that is an array of native words. Otherwise NULL.
 */
uint16_t *hdr_row_in_place (const HdrFrame *frame, int c, int y);
/* Points the colour `parts` of `row` into the picture, if they are plain codes there. Otherwise it
 * returns false, and leaves `row` alone. */
bool hdr_row_point_into (HdrRow *row, const HdrFrame *frame, HdrRowParts parts, int y);

/* 4:2:0 chroma is taken alone, and `y` then counts its own rows. Unused bits of a sample are
 * ignored on reading, and zero on writing. Of a picture of floats, only the alpha can be unpacked.
 */
void hdr_row_unpack (
    const HdrKernels *kernels, const HdrFrame *frame, int y, HdrRowParts parts, const HdrRow *row);
/* Alpha is always packed with luma. It is opaque if codes[HDR_ALPHA] is NULL. */
void hdr_row_pack (
    const HdrKernels *kernels, const HdrFrame *frame, int y, HdrRowParts parts, const HdrRow *row);

/* Alpha alone. A format without it reads as opaque. Y410's cannot be written alone. */
void hdr_row_unpack_alpha (
    const HdrKernels *kernels, const HdrFrame *frame, int y, uint16_t *alpha);
void hdr_row_pack_alpha (const HdrFrame *frame, int y, const uint16_t *alpha);
