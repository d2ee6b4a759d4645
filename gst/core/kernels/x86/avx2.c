/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "kernels/x86/doubling-kernels.h"
#include "kernels/x86/halving-kernels.h"
#include "kernels/x86/pixel-kernels.h"
#include "kernels/x86/shortcut-kernels.h"
#include "kernels/x86/tile-kernels.h"

/* The formulas first, since they may hand a scale to a power. */
static void
prepare (HdrStep *steps, int n_steps)
{
  hdr_avx2_prepare_formulas (steps, n_steps);
  hdr_avx2_prepare_powers (steps, n_steps);
  hdr_avx2_prepare_tables (steps, n_steps);
}

void
hdr_kernels_init_avx2 (HdrKernels *kernels)
{
  install_tile_kernels (kernels);
  install_pixel_kernels (kernels);
  hdr_kernels_init_avx2_formulas (kernels);
  hdr_kernels_init_avx2_pieces (kernels);
  hdr_kernels_init_avx2_powers (kernels);
  install_shortcuts (kernels);
  install_halving_kernels (kernels);
  install_doubling_kernels (kernels);
  kernels->prepare = prepare;
}
