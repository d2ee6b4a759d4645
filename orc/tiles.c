/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Between rows of codes and a tile. */
#include <glib.h>

#include "engine/backends.h"
#include "portable.h"

enum {
  OFFSET,
  EVEN_SCALE,
  ODD_SCALE
};

static Value
code_input (HdrOrcBuilder *b, int index)
{
  return hdr_orc_op ("convuwl", hdr_orc_load_input (b, index, 2), NULL);
}

static void
dequantize (HdrOrcBuilder *b, Value even, Value odd)
{
  const Value codes[2] = { even, odd };

  for (int i = 0; i < 2; i++) {
    Value value = hdr_orc_op ("convlf", codes[i], NULL);

    hdr_orc_store (i, add (multiply (value, param (b, EVEN_SCALE + i)), param (b, OFFSET)));
  }
}

HDR_ORC_PROGRAM (from_full)
{
  Value pair = input (b, 0);

  dequantize (b, with_bits ("andl", pair, 0xffff), with_bits ("shrul", pair, 16));
}

static void
load_full (float *even, float *odd, const uint16_t *codes, int n, const HdrDequantizer *dequantizer)
{
  HDR_ORC_RUN (from_full, n, .out = { even, odd }, .in = { codes },
      .params = { dequantizer->offset, dequantizer->scale, dequantizer->scale });
}

HDR_ORC_PROGRAM (from_cosited)
{
  Value own = code_input (b, 0);

  dequantize (b, own, add_ints (code_input (b, 1), own));
}

static void
load_cosited (
    float *even, float *odd, const uint16_t *codes, int n, const HdrDequantizer *dequantizer)
{
  HDR_ORC_RUN (from_cosited, n, .out = { even, odd }, .in = { codes, codes + 1 },
      .params = { dequantizer->offset, dequantizer->scale, dequantizer->scale / 2 });
}

HDR_ORC_PROGRAM (from_centered)
{
  Value own = code_input (b, 0), thrice = add_ints (add_ints (own, own), own);

  dequantize (b, add_ints (code_input (b, 1), thrice), add_ints (code_input (b, 2), thrice));
}

static void
load_centered (
    float *even, float *odd, const uint16_t *codes, int n, const HdrDequantizer *dequantizer)
{
  HDR_ORC_RUN (from_centered, n, .out = { even, odd }, .in = { codes, codes - 1, codes + 1 },
      .params = { dequantizer->offset, dequantizer->scale / 4, dequantizer->scale / 4 });
}

enum {
  BIAS,
  LEAST,
  MOST
};

/* The code, in the low 16 bits. NaN becomes the least code.
 *
 * ORC's convfl is seven SSE instructions. Adding 2^23 - 1/2 instead rounds down to a whole number,
 * provided that the value is at least 1/2 and is not itself whole: its last bit is set for that. */
static Value
quantize (HdrOrcBuilder *b, Value value)
{
  Value raised = hdr_orc_at_least (add (value, param (b, BIAS)), param (b, LEAST));
  Value held = lesser_int (raised, param (b, MOST));

  return add_number (with_bits ("orl", held, 1), 0x1p23f - 0.5f);
}

#define QUANTIZER_PARAMS(quantizer)                                                                \
  .params = { (quantizer)->bias, MAX ((quantizer)->min, 0.5f), (quantizer)->max }

HDR_ORC_PROGRAM (to_full)
{
  Value even = quantize (b, input (b, 0)), odd = quantize (b, input (b, 1));

  hdr_orc_store (0, or_bits (with_bits ("andl", even, 0xffff), with_bits ("shll", odd, 16)));
}

static void
store_full (
    uint16_t *codes, const float *even, const float *odd, int n, const HdrQuantizer *quantizer)
{
  if ((uintptr_t) codes % 4 == 0)
    HDR_ORC_RUN (to_full, n, .out = { codes }, .in = { even, odd }, QUANTIZER_PARAMS (quantizer));
  else
    hdr_kernels_get (HDR_BACKEND_C)->tile.store_full (codes, even, odd, n, quantizer);
}

HDR_ORC_PROGRAM (to_half)
{
  hdr_orc_store (0, hdr_orc_op ("convlw", quantize (b, input (b, 0)), NULL));
}

static void
store_half (uint16_t *codes, const float *values, int n, const HdrQuantizer *quantizer)
{
  HDR_ORC_RUN (to_half, n, .out = { codes }, .in = { values }, QUANTIZER_PARAMS (quantizer));
}

static void
install (HdrKernels *kernels)
{
  kernels->tile.load_full = load_full;
  kernels->tile.load_cosited = load_cosited;
  kernels->tile.load_centered = load_centered;
  kernels->tile.store_full = store_full;
  kernels->tile.store_half = store_half;
}

const HdrOrcPart hdr_orc_tiles = { install,
  HDR_ORC_PROGRAMS (&from_full, &from_cosited, &from_centered, &to_full, &to_half) };
