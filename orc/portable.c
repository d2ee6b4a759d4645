/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "portable.h"

/* A float's bits are nearly its logarithm, so these give 1 / x within 5.1%, and 1 / sqrt (x) within
 * 3.5%. Each of Newton's steps then doubles the good digits. */
#define RECIPROCAL_BITS 0x7ef311c7u /* minus x */
#define ROOT_BITS 0x5f375a86u       /* minus x / 2 */
#define NEWTON_STEPS 3

Value
hdr_orc_divide (Value x, Value y)
{
  HdrOrcBuilder *b = hdr_orc_builder_of (x);

  if (!hdr_orc_is_for_neon (b))
    return hdr_orc_op ("divf", x, y);

  Value inverse = hdr_orc_op ("subl", hdr_orc_constant (b, RECIPROCAL_BITS), y);

  for (int i = 0; i < NEWTON_STEPS; i++)
    inverse = multiply (subtract (number (b, 2), multiply (inverse, y)), inverse);
  return multiply (inverse, x);
}

Value
hdr_orc_root (Value x)
{
  HdrOrcBuilder *b = hdr_orc_builder_of (x);

  if (!hdr_orc_is_for_neon (b))
    return hdr_orc_op ("sqrtf", x, NULL);

  /* A mean halves x with no shift, and so with one constant fewer. */
  Value inverse = with_bits ("avgul", with_bits ("xorl", x, ~SIGN_BIT), 2 * ROOT_BITS - ~SIGN_BIT);
  Value half = multiply (x, number (b, 0.5f));

  for (int i = 0; i < NEWTON_STEPS; i++) {
    Value excess = multiply (multiply (inverse, half), inverse);

    inverse = multiply (subtract (number (b, 1.5f), excess), inverse);
  }
  return multiply (inverse, x);
}

/* As integers, NaNs lie above infinity or below zero. */
Value
hdr_orc_at_least (Value x, Value lo)
{
  if (!hdr_orc_is_for_neon (hdr_orc_builder_of (x)))
    return maximum (x, lo);
  return maximum_int (hdr_orc_op ("andnl", with_bits ("cmpgtsl", x, EXPONENT_BITS), x), lo);
}
