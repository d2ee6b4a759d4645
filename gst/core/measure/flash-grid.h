/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The light at 240x144 points of a picture, on the displays that BT.1702 assumes. The points are
 * grouped in 16x9 blocks. */
#pragma once

#include "color/colorimetry.h"
#include "convert/scan.h"
#include "picture/rect.h"

#define HDR_GRID_BLOCKS_ACROSS 16
#define HDR_GRID_BLOCKS_DOWN 9
#define HDR_GRID_BLOCKS (HDR_GRID_BLOCKS_ACROSS * HDR_GRID_BLOCKS_DOWN)
#define HDR_GRID_BLOCK_WIDTH 15
#define HDR_GRID_BLOCK_HEIGHT 16
#define HDR_GRID_BLOCK_POINTS (HDR_GRID_BLOCK_WIDTH * HDR_GRID_BLOCK_HEIGHT)

typedef struct HdrFlashGrid HdrFlashGrid;

/* Which of a block's points, row by row, lie in the area. */
typedef struct {
  int32_t is_inside[HDR_GRID_BLOCK_POINTS];
  int n_inside;
} HdrGridCoverage;

HdrFlashGrid *hdr_flash_grid_new (void);
void hdr_flash_grid_free (HdrFlashGrid *grid);
void hdr_flash_grid_configure (HdrFlashGrid *grid, const HdrKernels *kernels,
    const HdrFormat *format, const HdrColorimetry *signal, bool is_srgb);
/* Shows `visit` each block as a span, in cd/m2 on BT.709 primaries. Its `y` is the block's number,
 * `even` the upper half of the points and `odd` the lower. The picture is progressive or one
 * field. */
void hdr_flash_grid_scan (HdrFlashGrid *grid, HdrEngine *engine, const HdrFrame *picture,
    HdrRect area, HdrSpanFunc visit, void *user_data);
/* For the picture that is being scanned, or was last. */
const HdrGridCoverage *hdr_flash_grid_coverage (const HdrFlashGrid *grid, int block);
