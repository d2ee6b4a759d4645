/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "cube/extrapolate.h"

#include <math.h>
#include <stdlib.h>

#define MARGIN 0.1

static void
look_up (const HdrCubeTable *table, int dimensions, double rgb[3])
{
  HdrTable view = { table->size, table->nodes };

  if (dimensions == 1)
    hdr_table_evaluate_1d (&view, rgb);
  else
    hdr_table_evaluate_3d (&view, HDR_INTERPOLATION_TETRAHEDRAL, rgb);
}

/* Follows the line from `position` through the table's nearest node. Going axis by axis instead
 * would tint greys, whose line is the diagonal. */
static HdrTableNode
node_at (const HdrCubeTable *table, int dimensions, const int position[3])
{
  int last = table->size - 1, nearest[3], steps = 0;
  double inner[3];

  for (int c = 0; c < 3; c++) {
    nearest[c] = CLAMP (position[c], 0, last);
    steps = MAX (steps, abs (position[c] - nearest[c]));
  }
  int row = dimensions == 1 ? 0 : nearest[2] * table->size + nearest[1];
  HdrTableNode node = table->nodes[row * table->size + nearest[0]];
  if (steps == 0)
    return node;

  for (int c = 0; c < 3; c++)
    inner[c] = (nearest[c] - (double) (position[c] - nearest[c]) / steps) / last;
  look_up (table, dimensions, inner);
  for (int c = 0; c < 3; c++)
    node.value[c] += (float) (steps * (node.value[c] - inner[c]));
  return node;
}

static bool
widen (HdrCubeTable *table, int dimensions, GError **error)
{
  if (table->size == 0)
    return true;

  int margin = (int) ceil (MARGIN * (table->size - 1));
  HdrCubeTable wide = { .size = table->size + 2 * margin };
  if (!hdr_cube_table_allocate (&wide, dimensions, error))
    return false;
  for (int c = 0; c < 3; c++) {
    double width = (table->max[c] - table->min[c]) * margin / (table->size - 1);

    wide.min[c] = table->min[c] - width;
    wide.max[c] = table->max[c] + width;
  }
  for (size_t n = 0, n_nodes = hdr_cube_n_nodes (wide.size, dimensions); n < n_nodes; n++) {
    int position[3] = { (int) n, (int) n, (int) n };

    if (dimensions == 3)
      hdr_cube_node_position (wide.size, n, position);
    for (int c = 0; c < 3; c++)
      position[c] -= margin;
    wide.nodes[n] = node_at (table, dimensions, position);
  }
  free (table->nodes);
  *table = wide;
  return true;
}

bool
hdr_cube_extrapolate (HdrCube *cube, GError **error)
{
  return widen (&cube->table_1d, 1, error) && widen (&cube->table_3d, 3, error);
}
