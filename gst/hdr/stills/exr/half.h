/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* IEEE 754 half floats. Integer arithmetic, since the engine's threads flush denormals. */
#pragma once

#include <stdint.h>

#define HDR_HALF_MAX 65504.0f

typedef union {
  float value;
  uint32_t bits;
} HdrFloatBits;

static inline float
hdr_float_from_half (uint16_t half)
{
  const uint32_t magnitude = half & 0x7fffu;
  HdrFloatBits result = { .bits = (magnitude << 13) + ((127 - 15) << 23) };

  if (magnitude < 0x0400)
    result.value = (float) magnitude * 0x1p-24f;
  else if (magnitude >= 0x7c00)
    result.bits |= 0x7f800000;
  result.bits |= (half & 0x8000u) << 16;
  return result.value;
}

/* Rounds to nearest, and to even. Anything beyond the finite halves becomes the largest. */
static inline uint16_t
hdr_half_from_float (float value)
{
  HdrFloatBits magnitude = { value };
  const uint32_t sign = magnitude.bits >> 16 & 0x8000;

  magnitude.bits &= 0x7fffffff;
  if (!(magnitude.value < HDR_HALF_MAX))
    return sign | 0x7bff;
  if (magnitude.value < 0x1p-14f) {
    magnitude.value += 0.5f; /* whose last place is worth the least half */
    return sign | (magnitude.bits & 0x7ff);
  }
  return sign | (magnitude.bits - ((127 - 15) << 23) + 0xfff + (magnitude.bits >> 13 & 1)) >> 13;
}
