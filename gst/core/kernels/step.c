/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "kernels/step.h"

const char *
hdr_op_name (HdrOp op)
{
  static const char *const names[HDR_N_OPS] = {
    [HDR_OP_MATRIX] = "matrix",
    [HDR_OP_CLAMP] = "clamp",
    [HDR_OP_POWER] = "power",
    [HDR_OP_HLG_DECODE] = "hlg_decode",
    [HDR_OP_HLG_ENCODE] = "hlg_encode",
    [HDR_OP_PQ_DECODE] = "pq_decode",
    [HDR_OP_PQ_ENCODE] = "pq_encode",
    [HDR_OP_SPLINE] = "spline",
    [HDR_OP_FINE_HLG_DECODE] = "fine_hlg_decode",
    [HDR_OP_FINE_PQ_DECODE] = "fine_pq_decode",
    [HDR_OP_FINE_PQ_ENCODE] = "fine_pq_encode",
    [HDR_OP_GAMMA] = "gamma",
    [HDR_OP_NORM] = "key",
    [HDR_OP_GAIN] = "gain",
    [HDR_OP_GAMUT_CLIP] = "gamut_clip",
    [HDR_OP_DESATURATE] = "desaturate",
    [HDR_OP_HINGE] = "hinge",
    [HDR_OP_KNEE] = "knee",
    [HDR_OP_SOFT_GAMUT] = "soft_gamut",
    [HDR_OP_COLOUR_CLAMP] = "colour_clamp",
    [HDR_OP_TABLE_1D] = "table_1d",
    [HDR_OP_TETRAHEDRAL] = "tetrahedral",
    [HDR_OP_TRILINEAR] = "trilinear",
  };

  return names[op];
}

void
hdr_matrix_step_scale (HdrMatrixStep *matrix, float scale)
{
  for (int row = 0; row < 3; row++) {
    for (int c = 0; c < 3; c++)
      matrix->m[row][c] *= scale;
    matrix->offset[row] *= scale;
    matrix->clamp.min[row] *= scale;
    matrix->clamp.max[row] *= scale;
  }
}
