/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The one list of back ends, slowest first. */
#pragma once

#include "config.h"

/* X (ID, name, instruction set of its loops, ...). The sets are those of gst/core/meson.build. */
#define HDR_BACKENDS(X, ...)                                                                       \
  X (C, "c", baseline, __VA_ARGS__)                                                                \
  X (ORC, "orc", baseline, __VA_ARGS__)                                                            \
  X (AVX2, "avx2", HDR_ON_X86 (avx2), __VA_ARGS__)                                                 \
  X (AVX512, "avx512", HDR_ON_X86 (avx512), __VA_ARGS__)

#if HAVE_X86
#define HDR_ON_X86(set) set
#else
#define HDR_ON_X86(set) baseline
#endif

#define HDR_BACKEND_ID(id, ...) HDR_BACKEND_##id,

typedef enum {
  HDR_BACKENDS (HDR_BACKEND_ID) HDR_N_BACKENDS,
} HdrBackend;
