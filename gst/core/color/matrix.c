/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "color/matrix.h"

#include <math.h>

HdrMatrix
hdr_matrix_diagonal (double a, double b, double c)
{
  return (HdrMatrix){ { { a, 0, 0 }, { 0, b, 0 }, { 0, 0, c } } };
}

HdrMatrix
hdr_matrix_then (HdrMatrix first, HdrMatrix second)
{
  HdrMatrix product = { 0 };

  for (int row = 0; row < 3; row++)
    for (int column = 0; column < 3; column++)
      for (int k = 0; k < 3; k++)
        product.m[row][column] += second.m[row][k] * first.m[k][column];
  return product;
}

static double
cofactor (const HdrMatrix *matrix, int row, int column)
{
  const double *a = matrix->m[(row + 1) % 3], *b = matrix->m[(row + 2) % 3];

  return a[(column + 1) % 3] * b[(column + 2) % 3] - a[(column + 2) % 3] * b[(column + 1) % 3];
}

double
hdr_matrix_determinant (HdrMatrix matrix)
{
  double determinant = 0;

  for (int column = 0; column < 3; column++)
    determinant += matrix.m[0][column] * cofactor (&matrix, 0, column);
  return determinant;
}

HdrMatrix
hdr_matrix_invert (HdrMatrix matrix)
{
  const double determinant = hdr_matrix_determinant (matrix);
  HdrMatrix inverse;

  for (int row = 0; row < 3; row++)
    for (int column = 0; column < 3; column++)
      inverse.m[column][row] = cofactor (&matrix, row, column) / determinant;
  return inverse;
}

void
hdr_matrix_apply (const HdrMatrix *matrix, double vector[3])
{
  const double a = vector[0], b = vector[1], c = vector[2];

  for (int row = 0; row < 3; row++)
    vector[row] = matrix->m[row][0] * a + matrix->m[row][1] * b + matrix->m[row][2] * c;
}

bool
hdr_matrix_is_scalar (const HdrMatrix *matrix)
{
  const double scale = matrix->m[0][0];

  for (int row = 0; row < 3; row++)
    for (int column = 0; column < 3; column++)
      if (fabs (matrix->m[row][column] - (row == column ? scale : 0)) > 1e-12 * fabs (scale))
        return false;
  return true;
}
