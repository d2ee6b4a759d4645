/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Matrices and clamps. A program has eight parameters, too few for any matrix, so the three shapes
 * that are commonest in plans have a program each, and the rest go row by row. */
#include <math.h>

#include "expressions.h"

HDR_ORC_PROGRAM (clamp_pixels)
{
  for (int c = 0; c < 3; c++)
    hdr_orc_store (c, clamp (hdr_orc_load_output (b, c), param (b, c), param (b, 3 + c)));
}

static void
clamp_planes (const HdrClampStep *limits, HdrTile *tile, int n)
{
  const float *min = limits->min, *max = limits->max;

  HDR_ORC_RUN (clamp_pixels, n, .out = { PIXEL_PLANES (tile) },
      .params = { min[0], min[1], min[2], max[0], max[1], max[2] });
}

static void
clamp_step (const HdrStep *step, HdrTile *tile, int n)
{
  clamp_planes (&step->clamp, tile, n);
}

static bool
is_even (float a, float b, float c)
{
  return a == b && a == c;
}

/* Inverting and folding matrices leaves rounding where a zero belongs. */
static bool
is_negligible (float entry, float beside)
{
  return fabsf (entry) <= 1e-10f * fabsf (beside);
}

/* Y'CbCr to R'G'B', and its clamp. */
HDR_ORC_PROGRAM (spread_luma)
{
  const Pixel p = output_pixel (b);
  Value luma = multiply (p.c[0], param (b, 0));
  const Value rgb[3] = {
    add (multiply (p.c[2], param (b, 1)), luma),
    add (add (multiply (p.c[1], param (b, 2)), luma), multiply (p.c[2], param (b, 3))),
    add (multiply (p.c[1], param (b, 4)), luma),
  };

  for (int c = 0; c < 3; c++)
    hdr_orc_store (c, clamp (rgb[c], param (b, 5), param (b, 6)));
}

static bool
spreads_luma (const HdrMatrixStep *p)
{
  const float (*m)[3] = p->m, *min = p->clamp.min, *max = p->clamp.max;

  return !p->pivoted && is_even (m[0][0], m[1][0], m[2][0]) && is_negligible (m[0][1], m[0][0]) &&
      is_negligible (m[2][2], m[0][0]) &&
      (!p->clamped || (is_even (min[0], min[1], min[2]) && is_even (max[0], max[1], max[2])));
}

/* A pivoted matrix whose middle column is parameter 6 in its first `n_grey_rows` rows, then 0. */
static void
mix_differences (HdrOrcBuilder *b, int n_grey_rows)
{
  const Pixel p = output_pixel (b);
  Value first = subtract (p.c[0], p.c[1]), last = subtract (p.c[2], p.c[1]);
  Value grey = multiply (p.c[1], param (b, 6));

  for (int row = 0; row < 3; row++) {
    Value sum = add (multiply (first, param (b, 2 * row)), multiply (last, param (b, 2 * row + 1)));

    hdr_orc_store (row, row < n_grey_rows ? add (sum, grey) : sum);
  }
}

/* R'G'B' to Y'CbCr */
HDR_ORC_PROGRAM (gather_luma)
{
  mix_differences (b, 1);
}

/* From one set of primaries to another. */
HDR_ORC_PROGRAM (keep_grey)
{
  mix_differences (b, 3);
}

static const HdrOrcProgram *
program_for_differences (const HdrMatrixStep *p)
{
  const float (*m)[3] = p->m;

  if (!p->pivoted)
    return NULL;
  if (is_negligible (m[1][1], m[0][1]) && is_negligible (m[2][1], m[0][1]))
    return &gather_luma;
  return is_even (m[0][1], m[1][1], m[2][1]) ? &keep_grey : NULL;
}

HDR_ORC_PROGRAM (scale_planes)
{
  for (int c = 0; c < 3; c++)
    hdr_orc_store (c, add (multiply (hdr_orc_load_output (b, c), param (b, c)), param (b, 3 + c)));
}

static bool
is_diagonal (const HdrMatrixStep *p)
{
  for (int row = 0; row < 3; row++)
    for (int column = 0; column < 3; column++)
      if (row != column && !is_negligible (p->m[row][column], p->m[row][row]))
        return false;
  return !p->pivoted;
}

HDR_ORC_PROGRAM (pivot)
{
  Value middle = input (b, 0);

  for (int i = 0; i < 2; i++)
    hdr_orc_store (i, subtract (hdr_orc_load_output (b, i), middle));
}

/* The row's three entries and its offset are the four parameters from `first`. */
static Value
row_times (Pixel p, int first)
{
  HdrOrcBuilder *b = hdr_orc_builder_of (p.c[0]);
  Value sum = multiply (p.c[0], param (b, first));

  for (int c = 1; c < 3; c++)
    sum = add (sum, multiply (p.c[c], param (b, first + c)));
  return add (sum, param (b, first + 3));
}

HDR_ORC_PROGRAM (first_row)
{
  hdr_orc_store (0, row_times (input_pixel (b), 0));
}

HDR_ORC_PROGRAM (other_rows)
{
  const Pixel p = output_pixel (b);

  hdr_orc_store (1, row_times (p, 0));
  hdr_orc_store (2, row_times (p, 4));
  hdr_orc_store (0, input (b, 0));
}

#define ROW(p, row) (p)->m[row][0], (p)->m[row][1], (p)->m[row][2], (p)->offset[row]

static void
multiply_by_rows (const HdrMatrixStep *p, HdrTile *tile, int n)
{
  float *spare = tile->plane[HDR_PLANE_SPARE];

  if (p->pivoted)
    HDR_ORC_RUN (pivot, n, .out = { tile->plane[0], tile->plane[2] }, .in = { tile->plane[1] });
  HDR_ORC_RUN (
      first_row, n, .out = { spare }, .in = { PIXEL_PLANES (tile) }, .params = { ROW (p, 0) });
  HDR_ORC_RUN (other_rows, n, .out = { PIXEL_PLANES (tile) }, .in = { spare },
      .params = { ROW (p, 1), ROW (p, 2) });
}

static void
matrix (const HdrStep *step, HdrTile *tile, int n)
{
  const HdrMatrixStep *p = &step->matrix;
  const float (*m)[3] = p->m, *offset = p->offset;
  const bool is_linear = offset[0] == 0 && offset[1] == 0 && offset[2] == 0;
  const HdrOrcProgram *differences = is_linear ? program_for_differences (p) : NULL;

  if (is_linear && spreads_luma (p)) {
    HDR_ORC_RUN (spread_luma, n, .out = { PIXEL_PLANES (tile) },
        .params = { m[0][0], m[0][2], m[1][1], m[1][2], m[2][1],
            p->clamped ? p->clamp.min[0] : -INFINITY, p->clamped ? p->clamp.max[0] : INFINITY });
    return;
  }
  if (differences) {
    HDR_ORC_RUN (*differences, n, .out = { PIXEL_PLANES (tile) },
        .params = { m[0][0], m[0][2], m[1][0], m[1][2], m[2][0], m[2][2], m[0][1] });
  } else if (is_diagonal (p)) {
    HDR_ORC_RUN (scale_planes, n, .out = { PIXEL_PLANES (tile) },
        .params = { m[0][0], m[1][1], m[2][2], offset[0], offset[1], offset[2] });
  } else {
    multiply_by_rows (p, tile, n);
  }
  if (p->clamped)
    clamp_planes (&p->clamp, tile, n);
}

static void
install (HdrKernels *kernels)
{
  kernels->steps[HDR_OP_MATRIX] = matrix;
  kernels->steps[HDR_OP_CLAMP] = clamp_step;
}

const HdrOrcPart hdr_orc_matrix = { install,
  HDR_ORC_PROGRAMS (&clamp_pixels, &spread_luma, &gather_luma, &keep_grey, &scale_planes, &pivot,
      &first_row, &other_rows) };
