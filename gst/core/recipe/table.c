/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "recipe/table.h"

#include <math.h>

/* The cell that holds x, and how far into it x lies. */
static int
locate (const HdrTable *table, double x, double *fraction)
{
  const double position = fmin (fmax (x, 0), 1) * (table->size - 1);
  const int cell = (int) fmin (position, table->size - 2);

  *fraction = position - cell;
  return cell;
}

void
hdr_table_evaluate_1d (const HdrTable *table, double rgb[3])
{
  for (int c = 0; c < 3; c++) {
    double t;
    const HdrTableNode *node = table->nodes + locate (table, rgb[c], &t);

    rgb[c] = (1 - t) * node[0].value[c] + t * node[1].value[c];
  }
}

/* The weight of a cell's corner, whose bits say on which axes it lies at the far side. */
static double
corner_weight (HdrInterpolation interpolation, const double t[3], int corner)
{
  double product = 1, least_far = 1, most_near = 0;

  for (int axis = 0; axis < 3; axis++) {
    if (corner >> axis & 1) {
      product *= t[axis];
      least_far = fmin (least_far, t[axis]);
    } else {
      product *= 1 - t[axis];
      most_near = fmax (most_near, t[axis]);
    }
  }
  return interpolation == HDR_INTERPOLATION_TRILINEAR ? product : fmax (least_far - most_near, 0);
}

void
hdr_table_evaluate_3d (const HdrTable *table, HdrInterpolation interpolation, double rgb[3])
{
  const int step[3] = { 1, table->size, table->size * table->size };
  const HdrTableNode *origin = table->nodes;
  double t[3];

  for (int axis = 0; axis < 3; axis++) {
    origin += step[axis] * locate (table, rgb[axis], &t[axis]);
    rgb[axis] = 0;
  }
  for (int corner = 0; corner < 8; corner++) {
    const HdrTableNode *node =
        origin + (corner & 1) * step[0] + (corner >> 1 & 1) * step[1] + (corner >> 2) * step[2];
    const double weight = corner_weight (interpolation, t, corner);

    for (int c = 0; c < 3; c++)
      rgb[c] += weight * node->value[c];
  }
}
