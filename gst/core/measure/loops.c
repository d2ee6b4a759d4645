/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "config.h"

#define HDR_LOOPS hdr_loops_c
#include "measure/loops-body.h"

const HdrLoops *
hdr_loops_for (const HdrKernels *kernels)
{
#if HAVE_X86
  if (kernels->backend == HDR_BACKEND_AVX512)
    return &hdr_loops_avx512;
  if (kernels->backend == HDR_BACKEND_AVX2)
    return &hdr_loops_avx2;
#endif
  return &hdr_loops_c;
}
