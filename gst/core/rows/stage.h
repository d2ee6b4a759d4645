/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The row pipeline. A stage is a picture whose rows are made when they are pulled, from rows that
 * it pulls from the stage before it. A slice's function builds a chain of stages, and ends it with
 * something that uses the rows:
 *
 *   HdrRowStage *rows = hdr_unpack_stage (slice, kernels, in);
 *
 *   rows = hdr_scale_stage (rows, scaler);
 *   rows = hdr_convert_stage (rows, plan, out);
 *   hdr_pack_rows (rows, out);
 *
 * Stages live in the slice's memory, and are not freed. Any row may be pulled, in any order and
 * also outside the slice, and its codes are always the same. Going from top to bottom is fastest.
 */
#pragma once

#include "rows/engine.h"

/* The `luma_lead` of a stage that is fastest when all of a slice's luma comes before its chroma. */
#define HDR_PLANE_BY_PLANE HDR_MAX_DIMENSION

typedef struct HdrRowStage HdrRowStage;

typedef void (*HdrPullFunc) (HdrRowStage *stage, HdrRowParts parts, int y, const HdrRow *row);

/* A stage's own struct starts with this one. */
struct HdrRowStage {
  HdrPullFunc pull;
  HdrRowStage *source; /* NULL in the first stage */
  HdrSlice *slice;
  const HdrKernels *kernels;
  /* The format, size and scan of the rows. Only the first stage has `data`, which lets the second
   * read the picture where it lies. */
  HdrFrame frame;
  /* It writes nothing beyond the ends of a row, so it can write straight into a picture. */
  bool needs_no_margins;
  /* A hint for 4:2:0: chroma row j costs least just after luma row 2j + luma_lead. */
  int luma_lead;
};

/* Allocates a zeroed struct of `size` bytes that starts with a stage. `shape` describes its rows.
 */
void *hdr_row_stage_new (HdrRowStage *source, size_t size, HdrPullFunc pull, const HdrFrame *shape);

/* Fills `row`, which has margins, with the `parts` of row y. Without 4:2:0, a stage may fill both
 * luma and chroma when it is asked for one. 4:2:0 chroma is pulled alone, and `y` then counts its
 * own rows. The alpha of a format that has none is opaque. */
void hdr_pull_row (HdrRowStage *stage, HdrRowParts parts, int y, const HdrRow *row);
/* Like hdr_pull_row () into `space`, but it returns the picture's own memory where it can. That is
 * not to be changed, has no margins, and may have bits set above the format's depth. */
HdrRow hdr_peek_row (HdrRowStage *stage, HdrRowParts parts, int y, const HdrRow *space);
/* Pulls row y of luma, with the row of chroma that covers it. */
void hdr_pull_pixels (HdrRowStage *stage, int y, const HdrRow *row);

/* The first stage of every chain: the rows of hdr_slice_view () of `picture`. */
HdrRowStage *hdr_unpack_stage (HdrSlice *slice, const HdrKernels *kernels, const HdrFrame *picture);

/* Pulls the slice's rows into `picture`, which has the stage's format and size. A slice of 4:2:0
 * starts on an even row. */
void hdr_pack_rows (HdrRowStage *stage, const HdrFrame *picture);
/* The same, for a chain that starts from `picture` itself and changes each row where it lies, as
 * blending does. Bits that hold no sample are left as they were. */
void hdr_repack_rows (HdrRowStage *stage, const HdrFrame *picture);
