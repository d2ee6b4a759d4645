/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Operations whose opcodes cannot be trusted on 64-bit NEON:
 *
 *   divf, sqrtf     do not compile in ORC 0.4.41; in 0.4.33 the root of 0 is NaN
 *   maxf, minf      give NaN for NaN, where SSE gives the second operand
 *   cmpeqf          compares only the first lane in 0.4.33; use cmpeql
 *   cmpltf, cmplef  have no rule; use exceeds_int () */
#pragma once

#include "expressions.h"

/* For 1e-37 < |y| < 1e37. On NEON, this and the next may be two units out in the last place. */
Value hdr_orc_divide (Value x, Value y);
/* The square root of a finite x >= 0. */
Value hdr_orc_root (Value x);
/* The maximum of the two, and `lo` if x is NaN. `lo` is not negative. */
Value hdr_orc_at_least (Value x, Value lo);
