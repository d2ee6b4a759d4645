/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The widest vectors that this file is compiled for, and operations that are alike in all. */
#pragma once

/* Loops over components and coefficients must unroll for their vectors to stay in registers. */
#define UNROLLED_FOR(...) _Pragma ("GCC unroll 8") for (__VA_ARGS__)
#define UNROLLED_TWICE_FOR(...) _Pragma ("GCC unroll 2") for (__VA_ARGS__)

#if HDR_X86_LANES == 16
#include "kernels/x86/vector-avx512.h"
#else
#include "kernels/x86/vector-avx2.h"
#endif

#define MANTISSA_BITS 23

typedef struct {
  Floats c[3];
} Pixels;

INLINE Floats
to_floats (Ints x)
{
  return __builtin_convertvector(x, Floats);
}

/* Towards zero. */
INLINE Ints
to_ints (Floats x)
{
  return __builtin_convertvector(x, Ints);
}

INLINE Floats
magnitude (Floats x)
{
  return (Floats) ((Bits) x & INT32_MAX);
}

INLINE Floats
clamp (Floats x, Floats min, Floats max)
{
  return minimum (maximum (x, min), max);
}

INLINE Pixels
splat_each (const float values[3])
{
  return (Pixels){ { splat (values[0]), splat (values[1]), splat (values[2]) } };
}

INLINE Pixels
load_pixels (const HdrTile *tile, int i)
{
  return (Pixels){ { load (tile->plane[0] + i), load (tile->plane[1] + i),
      load (tile->plane[2] + i) } };
}

INLINE void
store_pixels (HdrTile *tile, int i, Pixels p)
{
  UNROLLED_FOR (int c = 0; c < 3; c++)
    store (tile->plane[c] + i, p.c[c]);
}

INLINE Pixels
magnitudes (Pixels p)
{
  return (Pixels){ { magnitude (p.c[0]), magnitude (p.c[1]), magnitude (p.c[2]) } };
}

INLINE Floats
dot (Pixels weights, Pixels p)
{
  return mul_add (weights.c[2], p.c[2], mul_add (weights.c[1], p.c[1], weights.c[0] * p.c[0]));
}

INLINE Floats
smallest (Pixels p)
{
  return minimum (minimum (p.c[0], p.c[1]), p.c[2]);
}

INLINE Floats
largest (Pixels p)
{
  return maximum (maximum (p.c[0], p.c[1]), p.c[2]);
}
