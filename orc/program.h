/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* An ORC program: compiled once for the process, then run from any thread. */
#pragma once

#include "builder.h"
#include "kernels/kernels.h"

typedef struct {
  const char *name;
  HdrOrcBuildFunc build;
  OrcCode *code;
  HdrOrcTraits traits;
} HdrOrcProgram;

/* Defines a program; the body that follows describes it to the builder `b`. */
#define HDR_ORC_PROGRAM(program)                                                                   \
  static void build_##program (HdrOrcBuilder *b);                                                  \
  static HdrOrcProgram program = { #program, build_##program };                                    \
  static void build_##program (HdrOrcBuilder *b)

/* Defines a program that a shared function describes, when it is given these further arguments. */
#define HDR_ORC_VARIANT(program, function, ...)                                                    \
  HDR_ORC_PROGRAM (program)                                                                        \
  {                                                                                                \
    function (b, __VA_ARGS__);                                                                     \
  }

/* Each array must be aligned to the size of its elements. */
typedef struct {
  void *out[ORC_MAX_DEST_VARS];
  const void *in[ORC_MAX_SRC_VARS];
  union {
    float params[ORC_MAX_PARAM_VARS];
    int32_t int_params[ORC_MAX_PARAM_VARS];
  };
  /* With hdr_orc_use_rows (): the inputs hold this many rows of n floats, one after the other, and
   * the outputs hold one, which all rows share. */
  int n_rows;
} HdrOrcArgs;

/* The target to use on this processor, or NULL if there is none. */
OrcTarget *hdr_orc_native_target (void);

/* Sets the program's code and traits, if machine code comes out; ORC_DEBUG=2 prints why not. Code
 * must pass hdr_orc_verify () before it is used. */
bool hdr_orc_compile (HdrOrcProgram *program, OrcTarget *target, unsigned target_flags);

/* Whether the machine code gives what ORC's emulator gives, on some ordinary numbers. */
bool hdr_orc_verify (const HdrOrcProgram *program);

/* Runs over `n` elements, and returns the sum of a program that accumulates. On x86, ORC leaves the
 * thread flushing denormals; the engine puts the mode back after each slice. */
int hdr_orc_run (const HdrOrcProgram *program, int n, const HdrOrcArgs *args);
/* The same, by the code's own function or by orc_executor_emulate (). */
int hdr_orc_execute (
    OrcExecutorFunc function, const HdrOrcProgram *program, int n, const HdrOrcArgs *args);

#define HDR_ORC_RUN(program, n, ...) hdr_orc_run (&(program), n, &(HdrOrcArgs){ __VA_ARGS__ })

/* One file's programs, and the kernels that are made of them. */
typedef struct {
  void (*install) (HdrKernels *kernels);
  HdrOrcProgram *const *programs; /* ends with NULL */
} HdrOrcPart;

#define HDR_ORC_PROGRAMS(...) ((HdrOrcProgram *const[]){ __VA_ARGS__, NULL })

extern const HdrOrcPart hdr_orc_rows, hdr_orc_tiles, hdr_orc_matrix, hdr_orc_curves, hdr_orc_power,
    hdr_orc_colours, hdr_orc_gamut, hdr_orc_totals, hdr_orc_halving, hdr_orc_doubling;
extern const HdrOrcPart *const hdr_orc_parts[]; /* all of them, then NULL */
