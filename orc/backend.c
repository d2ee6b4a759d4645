/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The ORC back end. Table look-ups, splines, fine curves, and the bit layouts of v210 and UYVP need
 * a gather or a shuffle that ORC lacks, and keep their C kernels. */
#include <glib.h>
#include <stdatomic.h>

#include "kernels/backends.h"
#include "executable-memory.h"
#include "program.h"

const HdrOrcPart *const hdr_orc_parts[] = { &hdr_orc_rows, &hdr_orc_tiles, &hdr_orc_matrix,
  &hdr_orc_curves, &hdr_orc_power, &hdr_orc_colours, &hdr_orc_gamut, &hdr_orc_totals,
  &hdr_orc_halving, &hdr_orc_doubling, NULL };

/* Only the targets that the programs were written for: each treats zero and NaN differently.
 * ORC's AVX target is not used. In 0.4.41 it turns single precision into double once a program
 * needs nine registers, and a processor that could run it has the AVX2 back end. */
OrcTarget *
hdr_orc_native_target (void)
{
  orc_init ();

  /* ORC's default is a target that this processor can run, and whatever runs AVX runs SSE. */
  OrcTarget *best = orc_target_get_default ();
  const char *name = best ? orc_target_get_name (best) : "";

  if (g_str_has_prefix (name, "avx"))
    return orc_target_get_by_name ("sse");
  return g_str_equal (name, "sse") || g_str_equal (name, "neon") ? best : NULL;
}

/* All or nothing: a program that ORC emulates is many times slower than the C kernel. */
static bool
compile_for_this_processor (void)
{
  OrcTarget *target = hdr_orc_native_target ();

  if (!target)
    return false;
  for (const HdrOrcPart *const *part = hdr_orc_parts; *part; part++)
    for (HdrOrcProgram *const *program = (*part)->programs; *program; program++)
      if (!hdr_orc_compile (*program, target, orc_target_get_default_flags (target)) ||
          !hdr_orc_verify (*program))
        return false;
  return true;
}

bool
hdr_kernels_init_orc (HdrKernels *kernels)
{
  static gsize tried;
  static atomic_bool compiled; /* ThreadSanitizer cannot see the ordering inside GLib */

  if (g_once_init_enter (&tried)) {
    compiled = G_BYTE_ORDER == G_LITTLE_ENDIAN && hdr_orc_has_executable_memory () &&
        compile_for_this_processor ();
    g_once_init_leave (&tried, 1);
  }
  if (!compiled)
    return false;
  for (const HdrOrcPart *const *part = hdr_orc_parts; *part; part++)
    (*part)->install (kernels);
  return true;
}
