/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "kernels/x86/doubling-kernels.h"
#include "kernels/x86/halving-kernels.h"
#include "kernels/x86/pixel-kernels.h"
#include "kernels/x86/shortcut-kernels.h"
#include "kernels/x86/tile-kernels.h"

void
hdr_kernels_init_avx512 (HdrKernels *kernels)
{
  install_tile_kernels (kernels);
  install_pixel_kernels (kernels);
  hdr_kernels_init_avx512_curves (kernels);
  install_shortcuts (kernels);
  install_halving_kernels (kernels);
  install_doubling_kernels (kernels);
  kernels->prepare = hdr_avx2_prepare_tables;
}
