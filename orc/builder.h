/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Writes ORC programs as C expressions. Unlike a .orc file, this lets programs share formulas, and
 * lets the back end choose the compiler's flags and learn whether machine code came out.
 *
 * Stores happen in the order written, and a load sees the array as it was at that line. Everything
 * else is computed when a store first needs it. ORC does not spill: on SSE, a program's constants,
 * parameters and live values must fit 16 registers. */
#pragma once

#include <orc/orc.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct HdrOrcBuilder HdrOrcBuilder;
typedef struct HdrOrcNode *HdrOrcValue;
typedef void (*HdrOrcBuildFunc) (HdrOrcBuilder *b);

/* What the builder found out about a program, which is needed to run it. */
typedef struct {
  bool has_word_params, uses_rows;
  /* Constants beyond ORC's eight travel as parameters, from the last one down. */
  int n_extra_constants;
  uint32_t extra_constants[ORC_MAX_PARAM_VARS];
} HdrOrcTraits;

/* The program that `build` describes, not yet compiled. */
OrcProgram *hdr_orc_build (
    const char *name, HdrOrcBuildFunc build, OrcTarget *target, HdrOrcTraits *traits);

/* Arrays and parameters are numbered as in HdrOrcArgs. Sizes are in bytes. */
HdrOrcValue hdr_orc_load_input (HdrOrcBuilder *b, int index, int size);
HdrOrcValue hdr_orc_load_output (HdrOrcBuilder *b, int index);
HdrOrcValue hdr_orc_load_output_word (HdrOrcBuilder *b, int index);
HdrOrcValue hdr_orc_param (HdrOrcBuilder *b, int index, int size);
HdrOrcValue hdr_orc_constant (HdrOrcBuilder *b, uint32_t bits);
void hdr_orc_store (int index, HdrOrcValue value);
/* Sums 32-bit integers into the run's result. */
void hdr_orc_accumulate (HdrOrcValue value);
/* Makes the program run over HdrOrcArgs.n_rows rows. */
void hdr_orc_use_rows (HdrOrcBuilder *b);

/* Any ORC opcode with one result; `y` is NULL if it has one operand. See portable.h for those that
 * cannot be trusted. */
HdrOrcValue hdr_orc_op (const char *opcode, HdrOrcValue x, HdrOrcValue y);

HdrOrcBuilder *hdr_orc_builder_of (HdrOrcValue value);
bool hdr_orc_is_for_neon (const HdrOrcBuilder *b);
