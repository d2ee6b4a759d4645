/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The operations in which the programs are written. Values are 32 bits wide. */
#pragma once

#include <string.h>

#include "kernels/formulas.h"
#include "program.h"

typedef HdrOrcValue Value;

#define SIGN_BIT 0x80000000u
#define EXPONENT_BITS 0x7f800000u
#define MANTISSA_BITS 0x007fffffu
#define MANTISSA_WIDTH 23
#define EXPONENT_BIAS 127
#define ONE_BITS ((uint32_t) EXPONENT_BIAS << MANTISSA_WIDTH)

#define DEFINE_BINARY(name, opcode)                                                                \
  static inline Value name (Value x, Value y)                                                      \
  {                                                                                                \
    return hdr_orc_op (opcode, x, y);                                                              \
  }

DEFINE_BINARY (add, "addf")
DEFINE_BINARY (subtract, "subf")
DEFINE_BINARY (multiply, "mulf")
DEFINE_BINARY (minimum, "minf")
DEFINE_BINARY (maximum, "maxf")
DEFINE_BINARY (and_bits, "andl")
DEFINE_BINARY (or_bits, "orl")
DEFINE_BINARY (xor_bits, "xorl")
DEFINE_BINARY (add_ints, "addl")
/* These three also order floats, unless both are negative. NaN is then beyond infinity on every
 * processor, whereas minf and maxf drop it on SSE and keep it on NEON. */
DEFINE_BINARY (minimum_int, "minsl")
DEFINE_BINARY (maximum_int, "maxsl")
DEFINE_BINARY (exceeds_int, "cmpgtsl") /* -1 or 0 */

static inline Value
input (HdrOrcBuilder *b, int index)
{
  return hdr_orc_load_input (b, index, 4);
}

static inline Value
param (HdrOrcBuilder *b, int index)
{
  return hdr_orc_param (b, index, 4);
}

static inline Value
number (HdrOrcBuilder *b, float value)
{
  uint32_t bits;

  memcpy (&bits, &value, sizeof bits);
  return hdr_orc_constant (b, bits);
}

/* An integer opcode with a constant second operand. */
static inline Value
with_bits (const char *opcode, Value x, uint32_t bits)
{
  return hdr_orc_op (opcode, x, hdr_orc_constant (hdr_orc_builder_of (x), bits));
}

static inline Value
add_number (Value x, float value)
{
  return add (x, number (hdr_orc_builder_of (x), value));
}

static inline Value
square (Value x)
{
  return multiply (x, x);
}

static inline Value
magnitude (Value x)
{
  return with_bits ("andl", x, ~SIGN_BIT);
}

/* 1 <= mantissa < 2 */
static inline Value
mantissa (Value x)
{
  return with_bits ("orl", with_bits ("andl", x, MANTISSA_BITS), ONE_BITS);
}

static inline Value
clamp (Value x, Value min, Value max)
{
  return minimum (maximum (x, min), max);
}

typedef struct {
  Value c[3];
} Pixel;

/* The pixel in outputs 0..2, for a program that changes it in place. */
static inline Pixel
output_pixel (HdrOrcBuilder *b)
{
  return (Pixel){ { hdr_orc_load_output (b, 0), hdr_orc_load_output (b, 1),
      hdr_orc_load_output (b, 2) } };
}

static inline Pixel
input_pixel (HdrOrcBuilder *b)
{
  return (Pixel){ { input (b, 0), input (b, 1), input (b, 2) } };
}

static inline Pixel
magnitudes (Pixel p)
{
  return (Pixel){ { magnitude (p.c[0]), magnitude (p.c[1]), magnitude (p.c[2]) } };
}

static inline Value
smallest (Pixel p)
{
  return minimum (minimum (p.c[0], p.c[1]), p.c[2]);
}

static inline Value
largest (Pixel p)
{
  return maximum (maximum (p.c[0], p.c[1]), p.c[2]);
}

/* The weights are parameters 0..2. */
static inline Value
weighted_sum (Pixel p)
{
  HdrOrcBuilder *b = hdr_orc_builder_of (p.c[0]);

  return add (add (multiply (p.c[0], param (b, 0)), multiply (p.c[1], param (b, 1))),
      multiply (p.c[2], param (b, 2)));
}

/* A polynomial as the product of its factors. That takes as many operations as Horner's rule, but
 * they wait less on one another, and nothing cancels. */
static inline Value
product (Value x, const HdrFactor *factors, int n_factors)
{
  Value result = NULL;

  for (int i = 0; i < n_factors; i++) {
    Value factor = add_number (x, factors[i].shift);

    if (factors[i].lift != 0)
      factor = add_number (square (factor), factors[i].lift);
    result = result ? multiply (result, factor) : factor;
  }
  return result;
}

#define PRODUCT(x, factors) product (x, factors, sizeof (factors) / sizeof *(factors))

#define PIXEL_PLANES(tile) (tile)->plane[0], (tile)->plane[1], (tile)->plane[2]
