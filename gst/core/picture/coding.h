/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* How a picture stores its components as codes. */
#pragma once

#include "color/encoding.h"
#include "picture/format.h"

/* With no format, the components are plain floats. */
typedef struct {
  const HdrFormat *format;
  HdrRange range;
} HdrCoding;

/* The codes of component `c`, from 0 to 2. The format is one of integers. */
static inline HdrQuantization
hdr_coding_quantization (HdrCoding coding, int c)
{
  return hdr_quantization (coding.format->depth, coding.range, c > 0 && !coding.format->is_rgb);
}
