/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Released versions of ORC have compiled float opcodes wrongly and reported success. The ORC that a
 * user has may be one that was never tried, so each program is checked before it is used.
 */
#include <math.h>
#include <orc/orcdebug.h>
#include <string.h>

#include "kernels/denormals.h"
#include "program.h"

#define LENGTH 64
#define N_ROWS 2
#define TAIL 3 /* elements after the last whole vector */

/* The emulator need not round as the processor does. */
#define TOLERANCE 1e-4f

/* Programs on integers take the floats' bits. */
typedef union {
  _Alignas(HDR_ALIGN) float values[N_ROWS * LENGTH];
  uint32_t bits[N_ROWS * LENGTH];
} Array;

typedef struct {
  Array out[ORC_MAX_DEST_VARS];
  int sum;
} Result;

/* Numbers of either sign and many sizes, up to 30. */
static void
fill (Array *arrays, int n_arrays, uint32_t seed)
{
  for (int a = 0; a < n_arrays; a++) {
    for (int i = 0; i < N_ROWS * LENGTH; i++) {
      seed = seed * 1664525 + 1013904223;

      const float x = (float) (seed >> 8) / (1 << 24) * 1.5f - 0.5f;

      arrays[a].values[i] = 30 * x * x * x;
    }
  }
}

static void
try_out (Result *result, OrcExecutorFunc function, const HdrOrcProgram *program)
{
  Array in[ORC_MAX_SRC_VARS];
  HdrOrcArgs args = { .params = { 0.75f, 1, 20, 3, 25, 1.5f, 28, 2 }, .n_rows = N_ROWS };

  /* The first may be a shift, and the last two are limits. */
  static const int32_t words[ORC_MAX_PARAM_VARS] = { 3, 0x3ff, 20011, -9001, 12345, -777, -900,
    9000 };

  if (program->traits.has_word_params)
    memcpy (args.int_params, words, sizeof words);
  fill (in, ORC_MAX_SRC_VARS, 1);
  fill (result->out, ORC_MAX_DEST_VARS, 2);
  for (int i = 0; i < ORC_MAX_SRC_VARS; i++)
    args.in[i] = &in[i];
  for (int i = 0; i < ORC_MAX_DEST_VARS; i++)
    args.out[i] = &result->out[i];
  result->sum = hdr_orc_execute (
      function, program, program->traits.uses_rows ? LENGTH : LENGTH + TAIL, &args);
}

static bool
agree (const Array *actual, const Array *expected, float tolerance)
{
  for (int i = 0; i < N_ROWS * LENGTH; i++) {
    const float error = fabsf (actual->values[i] - expected->values[i]);

    if (actual->bits[i] != expected->bits[i] && !(error < tolerance * fabsf (expected->values[i])))
      return false;
  }
  return true;
}

bool
hdr_orc_verify (const HdrOrcProgram *program)
{
  const HdrFloatMode mode = hdr_flush_denormals ();
  Result actual, expected;

  try_out (&actual, program->code->exec, program);
  try_out (&expected, orc_executor_emulate, program);

  bool agrees = actual.sum == expected.sum;

  for (int i = 0; i < ORC_MAX_DEST_VARS; i++)
    agrees &=
        agree (&actual.out[i], &expected.out[i], program->traits.has_word_params ? 0 : TOLERANCE);
  hdr_restore_float_mode (mode);
  if (!agrees)
    ORC_WARNING ("program %s was compiled wrongly", program->name);
  return agrees;
}
