/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "convert/requantize.h"

/* In the order of a load, a matrix and a store, so that ties round as they do there. */
static void
requantize (uint16_t *restrict out, const uint16_t *restrict in, int n, const HdrRequantizing *how)
{
  const HdrRequantizing h = *how;

  for (int i = 0; i < n; i++) {
    const float value = ((float) (uint16_t) (in[i] & h.used_bits) - h.zero) * h.scale + h.offset;
    const float biased = value + h.quantizer.bias;
    const float raised = biased > h.quantizer.min ? biased : h.quantizer.min;

    out[i] = (uint16_t) (int32_t) (raised < h.quantizer.max ? raised : h.quantizer.max);
  }
}

HDR_DEFINE_LOOPS (HdrRequantizeLoops, hdr_requantize_loops) = { requantize };
