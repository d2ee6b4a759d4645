/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* How a library outside the engine has inner loops of its own for each back end.
 *
 * It writes them once, in a file that its meson.build adds to `loop_sources`. That file is compiled
 * for every instruction set, so all in it is static but one struct of functions:
 *
 *   blend.h   HDR_DECLARE_LOOPS (HdrBlendLoops, hdr_blend_loops)
 *   blend.c   HDR_DEFINE_LOOPS (HdrBlendLoops, hdr_blend_loops) = { over, fade };
 *   a user    hdr_blend_loops_for (kernels)->over (...)
 *
 * The loops are plain C for the compiler to vectorise. Where that is not enough, code under
 * `#if HDR_X86_LANES` may use kernels/x86/vector.h. */
#pragma once

#include <glib.h>

#include "kernels/kernels.h"

#ifndef HDR_INSTRUCTION_SET
#define HDR_INSTRUCTION_SET baseline
#define HDR_X86_LANES 0 /* floats in a vector: 8 with AVX2, and 16 with AVX-512 */
#endif

#define HDR_LOOPS_ADDRESS(id, label, set, name) &G_PASTE (name##_, set),

#define HDR_DECLARE_LOOPS(Type, name)                                                              \
  extern const Type name##_baseline, name##_avx2, name##_avx512;                                   \
  static inline const Type *name##_for (const HdrKernels *kernels)                                 \
  {                                                                                                \
    static const Type *const tables[] = { HDR_BACKENDS (HDR_LOOPS_ADDRESS, name) };                \
                                                                                                   \
    return tables[kernels->backend];                                                               \
  }

#define HDR_DEFINE_LOOPS(Type, name) const Type G_PASTE (name##_, HDR_INSTRUCTION_SET)
