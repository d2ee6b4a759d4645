/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "kernels/backends.h"

#include <glib.h>

static HdrKernels tables[HDR_N_BACKENDS];
static bool available[HDR_N_BACKENDS];

#define NAME(id, name, ...) name,

const char *
hdr_backend_name (HdrBackend backend)
{
  static const char *const names[HDR_N_BACKENDS] = { HDR_BACKENDS (NAME) };

  return names[backend];
}

static bool
init_backend (HdrBackend backend, HdrKernels *kernels)
{
  kernels->row = hdr_c_rows;
  kernels->halving = hdr_c_halving;
  kernels->doubling = hdr_c_doubling;
  hdr_kernels_init_c_tiles (kernels);
  hdr_kernels_init_c_steps (kernels);
  hdr_kernels_init_c_tables (kernels);
  hdr_kernels_init_c_gamut (kernels);
  kernels->backend = backend;
  kernels->name = hdr_backend_name (backend);

  if (backend == HDR_BACKEND_ORC)
    return hdr_kernels_init_orc (kernels);
#if HAVE_X86
  const bool has_avx2 = __builtin_cpu_supports ("avx2") && __builtin_cpu_supports ("fma");
  const bool has_avx512 = has_avx2 && __builtin_cpu_supports ("avx512f") &&
      __builtin_cpu_supports ("avx512bw") && __builtin_cpu_supports ("avx512dq") &&
      __builtin_cpu_supports ("avx512vl");

  if ((backend == HDR_BACKEND_AVX2 && has_avx2) || (backend == HDR_BACKEND_AVX512 && has_avx512)) {
    hdr_kernels_init_avx2_rows (kernels);
    hdr_kernels_init_avx2_tables (kernels);
    (backend == HDR_BACKEND_AVX2 ? hdr_kernels_init_avx2 : hdr_kernels_init_avx512) (kernels);
    return true;
  }
#endif
  return backend == HDR_BACKEND_C;
}

const HdrKernels *
hdr_kernels_get (HdrBackend backend)
{
  static gsize tried[HDR_N_BACKENDS];

  if (g_once_init_enter (&tried[backend])) {
    available[backend] = init_backend (backend, &tables[backend]);
    g_once_init_leave (&tried[backend], 1);
  }
  return available[backend] ? &tables[backend] : NULL;
}

const HdrKernels *
hdr_kernels_choose (const char **refused)
{
  const char *wanted = g_getenv ("GST_HDR_BACKEND");
  const HdrKernels *kernels = NULL;

  for (HdrBackend backend = 0; backend < HDR_N_BACKENDS; backend++)
    if (g_strcmp0 (wanted, hdr_backend_name (backend)) == 0)
      kernels = hdr_kernels_get (backend);
  if (refused)
    *refused = !kernels && wanted && *wanted ? wanted : NULL;
  for (int backend = HDR_N_BACKENDS - 1; !kernels; backend--)
    kernels = hdr_kernels_get (backend);
  return kernels;
}
