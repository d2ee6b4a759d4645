/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* 3x3 matrices that act on column vectors. */
#pragma once

#include <stdbool.h>

typedef struct {
  double m[3][3];
} HdrMatrix;

HdrMatrix hdr_matrix_diagonal (double a, double b, double c);
/* The matrix that applies `first`, then `second`. */
HdrMatrix hdr_matrix_then (HdrMatrix first, HdrMatrix second);
/* The determinant must not be 0. */
HdrMatrix hdr_matrix_invert (HdrMatrix matrix);
double hdr_matrix_determinant (HdrMatrix matrix);
void hdr_matrix_apply (const HdrMatrix *matrix, double vector[3]);
/* True if the matrix only multiplies all three components by m[0][0]. */
bool hdr_matrix_is_scalar (const HdrMatrix *matrix);
