/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "program.h"

#include <glib.h>

/* ORC heeds ORC_CODE=backup only for a program that has a backup. This one never runs: the C back
 * end is the backup. */
static void
no_backup (OrcExecutor *executor)
{
  g_assert_not_reached ();
}

bool
hdr_orc_compile (HdrOrcProgram *program, OrcTarget *target, unsigned target_flags)
{
  OrcProgram *source = hdr_orc_build (program->name, program->build, target, &program->traits);

  orc_program_set_backup_function (source, no_backup);

  /* Without FAST_NAN, each minf and maxf is four SSE instructions. */
  const OrcCompileResult result =
      orc_program_compile_full (source, target, target_flags | ORC_TARGET_FAST_NAN);

  program->code = ORC_COMPILE_RESULT_IS_SUCCESSFUL (result) ? orc_program_take_code (source) : NULL;
  orc_program_free (source);
  return program->code != NULL;
}

/* Fills in the executor as the code that orcc writes does. */
int
hdr_orc_execute (
    OrcExecutorFunc function, const HdrOrcProgram *program, int n, const HdrOrcArgs *args)
{
  OrcExecutor executor;

  executor.program = NULL;
  executor.n = n;
  executor.accumulators[0] = 0;
  executor.arrays[ORC_VAR_A2] = program->code;
  for (int i = 0; i < ORC_MAX_DEST_VARS; i++) {
    executor.arrays[ORC_VAR_D1 + i] = args->out[i];
    executor.params[ORC_VAR_D1 + i] = 0;
  }
  for (int i = 0; i < ORC_MAX_SRC_VARS; i++) {
    executor.arrays[ORC_VAR_S1 + i] = (void *) args->in[i];
    executor.params[ORC_VAR_S1 + i] = n * (int) sizeof (float);
  }
  for (int i = 0; i < ORC_MAX_PARAM_VARS; i++)
    executor.params[ORC_VAR_P1 + i] = args->int_params[i];
  for (int i = 0; i < program->traits.n_extra_constants; i++)
    executor.params[ORC_VAR_P8 - i] = (int) program->traits.extra_constants[i];
  ORC_EXECUTOR_M (&executor) = args->n_rows;
  function (&executor);
  return executor.accumulators[0];
}

int
hdr_orc_run (const HdrOrcProgram *program, int n, const HdrOrcArgs *args)
{
  return hdr_orc_execute (program->code->exec, program, n, args);
}
