/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What the files that make a layer share. */
#pragma once

#include "blend/layer.h"

static inline uint8_t *
hdr_layer_cells_at (const HdrLayer *layer, int y)
{
  return layer->cells + (size_t) (y / HDR_CELL_HEIGHT) * layer->n_columns;
}

/* Component `c` of a pixel that lies in `cached`. */
static inline uint16_t *
hdr_layer_cache_at (const HdrLayer *layer, int c, int y, int x)
{
  const HdrRect *area = &layer->cached;

  return layer->cache + (4 * (size_t) (y - area->y) + c) * area->width + (x - area->x);
}

/* Gives the layer a size, with every cell set or every cell clear. */
void hdr_layer_reset_cells (HdrLayer *layer, int width, int height, bool is_set);
/* Sets the cells in which `n` codes of row y, `per_cell` to a cell, are not `clear`. It overwrites
 * the codes. */
void hdr_layer_mark_cells (
    const HdrLayer *layer, int y, uint16_t *codes, int n, int per_cell, uint16_t clear);
/* Call this once the cells are marked. */
void hdr_layer_find_bounds (HdrLayer *layer);

/* The picture's rows with their key. `view` is the picture from column `origin` on, or one field
 * of that. */
HdrRowStage *hdr_layer_source_stage (
    const HdrLayer *layer, HdrSlice *slice, const HdrFrame *view, int origin);
/* Brings such rows to the programme's signal. */
HdrRowStage *hdr_layer_convert_stage (const HdrLayer *layer, HdrRowStage *source);
