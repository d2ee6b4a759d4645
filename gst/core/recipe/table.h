/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Look-up tables, as the table stages read them. */
#pragma once

typedef enum {
  HDR_INTERPOLATION_TETRAHEDRAL,
  HDR_INTERPOLATION_TRILINEAR,
} HdrInterpolation;

typedef struct {
  _Alignas(16) float value[4]; /* R, G, B and padding, so that a node is one vector load */
} HdrTableNode;

/* `size` nodes (1D), or size^3 with red fastest (3D), evenly spread over inputs 0..1. Inputs beyond
 * that are clamped. The size is at least 2. The nodes belong to the caller, and must outlive
 * every recipe and plan that uses them. */
typedef struct {
  int size;
  const HdrTableNode *nodes;
} HdrTable;

void hdr_table_evaluate_1d (const HdrTable *table, double rgb[3]);
void hdr_table_evaluate_3d (const HdrTable *table, HdrInterpolation interpolation, double rgb[3]);
