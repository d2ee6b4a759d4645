/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* How each back end fills in the table of kernels. */
#pragma once

#include "kernels/kernels.h"

void hdr_kernels_init_c_tiles (HdrKernels *kernels);
void hdr_kernels_init_c_steps (HdrKernels *kernels);
void hdr_kernels_init_c_tables (HdrKernels *kernels);
void hdr_kernels_init_c_gamut (HdrKernels *kernels);

/* False if ORC cannot generate code on this machine. */
bool hdr_kernels_init_orc (HdrKernels *kernels);
void hdr_kernels_init_avx2 (HdrKernels *kernels);
void hdr_kernels_init_avx2_formulas (HdrKernels *kernels);
void hdr_kernels_init_avx2_pieces (HdrKernels *kernels);
void hdr_kernels_init_avx2_powers (HdrKernels *kernels);
void hdr_kernels_init_avx2_rows (HdrKernels *kernels);
void hdr_kernels_init_avx2_tables (HdrKernels *kernels);
void hdr_kernels_init_avx512 (HdrKernels *kernels);
void hdr_kernels_init_avx512_curves (HdrKernels *kernels);

void hdr_avx2_prepare_formulas (HdrStep *steps, int n_steps);
void hdr_avx2_prepare_powers (HdrStep *steps, int n_steps);
void hdr_avx2_prepare_tables (HdrStep *steps, int n_steps);

/* The vector kernels call these for the end of a row. */
extern const HdrRowKernels hdr_c_rows;
extern const HdrHalvingKernels hdr_c_halving;
extern const HdrDoublingKernels hdr_c_doubling;
void hdr_c_total_light (HdrLightTotals *totals, const float *const rgb[3], int n,
    const float weights[3], float threshold);

/* For a back end that can pick among 32 pieces cheaply. */
#define HDR_LAYOUTS_OF_32                                                                          \
  {                                                                                                \
    [HDR_CURVE_HLG_DECODE] = { HDR_WARP_LINEAR, 32, 3 },                                           \
    [HDR_CURVE_HLG_ENCODE] = { HDR_WARP_ROOT, 32, 3 },                                             \
    [HDR_CURVE_PQ_DECODE] = { HDR_WARP_ROOT, 32, 3, true },                                        \
    [HDR_CURVE_PQ_ENCODE] = { HDR_WARP_OCTAVE, 32, 4 },                                            \
    [HDR_CURVE_SPLINE] = { HDR_WARP_KNOTS, 32, 3 },                                                \
  }

#define HDR_DEFINE_PIECE_KERNEL(name, layout)                                                      \
  static void name (const HdrStep *step, HdrTile *tile, int n)                                     \
  {                                                                                                \
    run_pieces (step, tile, n, layout);                                                            \
  }

/* Given `layouts` and an inline run_pieces (), defines a kernel for each curve, compiled for its
 * own layout, and install_piece_kernels (). */
#define HDR_DEFINE_PIECE_KERNELS()                                                                 \
  HDR_DEFINE_PIECE_KERNEL (hlg_decode, layouts[HDR_CURVE_HLG_DECODE])                              \
  HDR_DEFINE_PIECE_KERNEL (hlg_encode, layouts[HDR_CURVE_HLG_ENCODE])                              \
  HDR_DEFINE_PIECE_KERNEL (pq_decode, layouts[HDR_CURVE_PQ_DECODE])                                \
  HDR_DEFINE_PIECE_KERNEL (pq_encode, layouts[HDR_CURVE_PQ_ENCODE])                                \
  HDR_DEFINE_PIECE_KERNEL (spline, layouts[HDR_CURVE_SPLINE])                                      \
  HDR_DEFINE_PIECE_KERNEL (fine_hlg_decode, hdr_fine_layouts[HDR_CURVE_HLG_DECODE])                \
  HDR_DEFINE_PIECE_KERNEL (fine_pq_decode, hdr_fine_layouts[HDR_CURVE_PQ_DECODE])                  \
  HDR_DEFINE_PIECE_KERNEL (fine_pq_encode, hdr_fine_layouts[HDR_CURVE_PQ_ENCODE])                  \
  static void install_piece_kernels (HdrKernels *kernels)                                          \
  {                                                                                                \
    kernels->steps[HDR_OP_HLG_DECODE] = hlg_decode;                                                \
    kernels->steps[HDR_OP_HLG_ENCODE] = hlg_encode;                                                \
    kernels->steps[HDR_OP_PQ_DECODE] = pq_decode;                                                  \
    kernels->steps[HDR_OP_PQ_ENCODE] = pq_encode;                                                  \
    kernels->steps[HDR_OP_SPLINE] = spline;                                                        \
    kernels->steps[HDR_OP_FINE_HLG_DECODE] = fine_hlg_decode;                                      \
    kernels->steps[HDR_OP_FINE_PQ_DECODE] = fine_pq_decode;                                        \
    kernels->steps[HDR_OP_FINE_PQ_ENCODE] = fine_pq_encode;                                        \
    for (int kind = 0; kind < HDR_N_CURVE_KINDS; kind++)                                           \
      kernels->layouts[kind] = layouts[kind];                                                      \
  }                                                                                                \
  static void install_piece_kernels (HdrKernels *kernels)
