/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Operations on 16-bit values. A program that has no wider value works on twice as many at once. */
#pragma once

#include "expressions.h"

DEFINE_BINARY (add_words, "addw")
DEFINE_BINARY (subtract_words, "subw")
DEFINE_BINARY (multiply_low, "mullw")
DEFINE_BINARY (multiply_high, "mulhsw")

static inline Value
word_input (HdrOrcBuilder *b, int index)
{
  return hdr_orc_load_input (b, index, 2);
}

static inline Value
word_param (HdrOrcBuilder *b, int index)
{
  return hdr_orc_param (b, index, 2);
}

/* The limits are the last two parameters. */
#define PARAM_MIN 6
#define PARAM_MAX 7

static inline Value
clamp_to_params (Value x)
{
  HdrOrcBuilder *b = hdr_orc_builder_of (x);

  return hdr_orc_op (
      "minsw", hdr_orc_op ("maxsw", x, word_param (b, PARAM_MIN)), word_param (b, PARAM_MAX));
}
