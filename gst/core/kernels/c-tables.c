/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The C kernels for look-up tables. */
#include <glib.h>

#include "kernels/backends.h"

/* One node, in the compiler's portable vector type. */
typedef float Node __attribute__ ((vector_size (16), may_alias));

typedef struct {
  float fraction;
  int step; /* nodes to the next along this axis */
} Axis;

/* The cell that holds x, and how far into it x lies. */
static inline int
locate (int size, float x, float *fraction)
{
  const float raised = MAX (x, 0), position = MIN (raised, 1) * (size - 1);
  const int cell = MIN ((int) position, size - 2);

  *fraction = position - cell;
  return cell;
}

static inline const Node *
locate_pixel (const HdrTable *table, const HdrTile *tile, int i, Axis axes[3])
{
  const Node *origin = (const Node *) table->nodes;

  for (int c = 0, step = 1; c < 3; c++, step *= table->size) {
    axes[c].step = step;
    origin += step * locate (table->size, tile->plane[c][i], &axes[c].fraction);
  }
  return origin;
}

static inline void
store_pixel (HdrTile *tile, int i, Node value)
{
  for (int c = 0; c < 3; c++)
    tile->plane[c][i] = value[c];
}

static void
table_1d (const HdrStep *step, HdrTile *restrict tile, int n)
{
  for (int c = 0; c < 3; c++) {
    for (int i = 0; i < n; i++) {
      float t;
      const HdrTableNode *node =
          step->table.nodes + locate (step->table.size, tile->plane[c][i], &t);

      tile->plane[c][i] = node[0].value[c] + t * (node[1].value[c] - node[0].value[c]);
    }
  }
}

static inline void
order (Axis *first, Axis *second)
{
  const Axis a = *first, b = *second;
  const bool swap = b.fraction > a.fraction;

  *first = swap ? b : a;
  *second = swap ? a : b;
}

/* Walks from the cell's near corner to its far one, along the largest fraction first. */
static void
tetrahedral (const HdrStep *step, HdrTile *restrict tile, int n)
{
  for (int i = 0; i < n; i++) {
    Axis axes[3];
    const Node *node = locate_pixel (&step->table, tile, i, axes);
    Node value = *node;

    order (&axes[0], &axes[1]);
    order (&axes[1], &axes[2]);
    order (&axes[0], &axes[1]);
    for (int a = 0; a < 3; a++) {
      value += axes[a].fraction * (node[axes[a].step] - node[0]);
      node += axes[a].step;
    }
    store_pixel (tile, i, value);
  }
}

static inline Node
mix (Node a, Node b, float t)
{
  return a + t * (b - a);
}

static inline Node
bilinear (const Node *node, const Axis axes[2])
{
  const Node *next = node + axes[1].step;

  return mix (mix (node[0], node[1], axes[0].fraction), mix (next[0], next[1], axes[0].fraction),
      axes[1].fraction);
}

static void
trilinear (const HdrStep *step, HdrTile *restrict tile, int n)
{
  for (int i = 0; i < n; i++) {
    Axis axes[3];
    const Node *node = locate_pixel (&step->table, tile, i, axes);

    store_pixel (tile, i,
        mix (bilinear (node, axes), bilinear (node + axes[2].step, axes), axes[2].fraction));
  }
}

void
hdr_kernels_init_c_tables (HdrKernels *kernels)
{
  kernels->steps[HDR_OP_TABLE_1D] = table_1d;
  kernels->steps[HDR_OP_TETRAHEDRAL] = tetrahedral;
  kernels->steps[HDR_OP_TRILINEAR] = trilinear;
}
