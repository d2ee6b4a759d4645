/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What the AVX2 curves share.
 *
 * Each is a short pass of its own, with its constants in registers. Joining passes into one loop
 * is slower, because two curves do not fit in sixteen registers. */
#pragma once

#include "kernels/x86/vector.h"

#define EXPONENT_BIAS 127

/* A formula is too long a chain for the processor to overlap with the next, so each operation is
 * written out for four vectors. */
#define UNROLL 4
#define EACH_VECTOR UNROLLED_FOR (int j = 0; j < UNROLL; j++)

/* A step's own constants, as a struct of floats. */
#define TERMS_OF(Type, step) ((Type *) (step)->terms)
#define DECLARE_TERMS(Type)                                                                        \
  _Static_assert(sizeof (Type) <= sizeof ((HdrStep){ 0 }).terms, #Type " must fit in a step")

typedef void (*Formula) (const void *terms, const Floats x[UNROLL], Floats y[UNROLL]);

/* With `mirrored`, the formula gives magnitudes. `terms` must be a copy on the stack, which no
 * store can alias. */
INLINE void
run_formula (const HdrCurveStep *curve, HdrTile *tile, int n, Formula formula, const void *terms,
    bool mirrored)
{
  for (int c = 0; c < curve->n_planes; c++) {
    float *values = tile->plane[curve->first_plane + c];
    HdrChunk ahead = hdr_prefetch_take (&tile->prefetch, n / (2 * LANES));

    for (int i = 0; i < n; i += UNROLL * LANES) {
      Floats x[UNROLL], y[UNROLL];

      hdr_prefetch_advance (&ahead);
      hdr_prefetch_advance (&ahead);
      EACH_VECTOR x[j] = load (values + i + j * LANES);
      formula (terms, x, y);
      EACH_VECTOR store (
          values + i + j * LANES, mirrored ? mirror (y[j], load (values + i + j * LANES)) : y[j]);
    }
  }
}

/* Terms start with the constant. */
INLINE void
evaluate (const float *terms, int n_terms, const Floats x[UNROLL], Floats y[UNROLL])
{
  EACH_VECTOR y[j] = splat (terms[n_terms - 1]);
  UNROLLED_FOR (int k = n_terms - 2; k >= 0; k--)
    EACH_VECTOR y[j] = mul_add (y[j], x[j], splat (terms[k]));
}

/* The same with a last term of 1, left out. That trades a multiplication for an addition, which
 * Zen has other ports for. */
INLINE void
evaluate_monic (const float *terms, int n_terms, const Floats x[UNROLL], Floats y[UNROLL])
{
  EACH_VECTOR y[j] = x[j] + splat (terms[n_terms - 1]);
  UNROLLED_FOR (int k = n_terms - 2; k >= 0; k--)
    EACH_VECTOR y[j] = mul_add (y[j], x[j], splat (terms[k]));
}
