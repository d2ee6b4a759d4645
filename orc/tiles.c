/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Between rows of codes and a tile. */
#include <glib.h>

#include "kernels/backends.h"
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
  MIN_CODE,
  MAX_CODE,
  ROW /* and the next two */
};

/* The code, in the low 16 bits. NaN becomes the least code.
 *
 * ORC's convfl is seven SSE instructions. Adding 2^23 - 1/2 instead rounds down to a whole number,
 * provided that the value is at least 1/2 and is not itself whole: its last bit is set for that. */
static Value
quantize (HdrOrcBuilder *b, Value value)
{
  Value raised = hdr_orc_at_least (add (value, param (b, BIAS)), param (b, MIN_CODE));
  Value clamped = minimum_int (raised, param (b, MAX_CODE));

  return add_number (with_bits ("orl", clamped, 1), 0x1p23f - 0.5f);
}

#define QUANTIZER_PARAMS(quantizer)                                                                \
  .params = { (quantizer)->bias, MAX ((quantizer)->min, 0.5f), (quantizer)->max }

static void
store_pair (HdrOrcBuilder *b, Value even, Value odd)
{
  Value low = with_bits ("andl", quantize (b, even), 0xffff);

  hdr_orc_store (0, or_bits (low, with_bits ("shll", quantize (b, odd), 16)));
}

HDR_ORC_PROGRAM (to_full)
{
  store_pair (b, input (b, 0), input (b, 1));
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

/* A row of a pivoted matrix, on the pixel in the three inputs from `first`. */
static Value
pivoted_row (HdrOrcBuilder *b, int first)
{
  Value middle = input (b, first + 1);
  Value left = multiply (subtract (input (b, first), middle), param (b, ROW));
  Value right = multiply (subtract (input (b, first + 2), middle), param (b, ROW + 2));

  return add (add (left, right), multiply (middle, param (b, ROW + 1)));
}

HDR_ORC_PROGRAM (row_to_full)
{
  store_pair (b, pivoted_row (b, 0), pivoted_row (b, 3));
}

HDR_ORC_PROGRAM (row_to_half)
{
  hdr_orc_store (0, hdr_orc_op ("convlw", quantize (b, pivoted_row (b, 0)), NULL));
}

static void
store_ycbcr (uint16_t *const codes[3], const HdrTile *tile, int n, const HdrQuantizer quantizers[3],
    const HdrMatrixStep *matrix)
{
  _Alignas(HDR_ALIGN) uint16_t aligned[HDR_TILE_PIXELS];
  const bool luma_is_unaligned = codes[0] && (uintptr_t) codes[0] % 4 != 0;

  for (int c = codes[0] ? 0 : 1; c < (codes[1] ? 3 : 1); c++) {
    HdrOrcArgs args = {
      .out = { c == 0 && luma_is_unaligned ? aligned : codes[c] },
      .in = { PIXEL_PLANES (tile), tile->plane[0] + n, tile->plane[1] + n, tile->plane[2] + n },
      QUANTIZER_PARAMS (&quantizers[c]),
    };

    args.params[BIAS] += matrix->offset[c];
    memcpy (&args.params[ROW], matrix->m[c], sizeof matrix->m[c]);
    hdr_orc_run (c == 0 ? &row_to_full : &row_to_half, n, &args);
  }
  if (luma_is_unaligned)
    memcpy (codes[0], aligned, 2 * n * sizeof *aligned);
}

static void
install (HdrKernels *kernels)
{
  kernels->tile.load_full = load_full;
  kernels->tile.load_cosited = load_cosited;
  kernels->tile.load_centered = load_centered;
  kernels->tile.store_full = store_full;
  kernels->tile.store_half = store_half;
  kernels->shortcuts.store_ycbcr = store_ycbcr;
}

const HdrOrcPart hdr_orc_tiles = { install,
  HDR_ORC_PROGRAMS (
      &from_full, &from_cosited, &from_centered, &to_full, &to_half, &row_to_full, &row_to_half) };
