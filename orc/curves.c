/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The PQ and HLG curves of BT.2100. ORC cannot pick among pieces, so each curve is one formula. The
 * standard's own would take two or three times the operations of these fits, whose shapes are
 * chosen so that scales fold away and few operations wait in line. The numbers are in
 * kernels/formulas.h. */
#include <math.h>

#include "portable.h"

enum {
  IN_SCALE,
  TOP,
  OUT_SCALE,
  JOINT
};

/* NaN counts as the top. */
static Value
scaled_and_clamped (HdrOrcBuilder *b, Value size)
{
  return minimum_int (multiply (size, param (b, IN_SCALE)), param (b, TOP));
}

/* Changes x in output 0 to f (min (in_scale |x|, top)), with the sign of x. */
static void
mirror (HdrOrcBuilder *b, Value (*f) (HdrOrcBuilder *b, Value x))
{
  Value x = hdr_orc_load_output (b, 0), size = magnitude (x);
  Value y = f (b, scaled_and_clamped (b, size));

  hdr_orc_store (0, xor_bits (xor_bits (x, size), y));
}

static void
run_curve (
    const HdrOrcProgram *program, const HdrCurveStep *curve, HdrTile *tile, int n, HdrOrcArgs *args)
{
  for (int c = 0; c < curve->n_planes; c++) {
    args->out[0] = tile->plane[curve->first_plane + c];
    hdr_orc_run (program, n, args);
  }
}

HDR_ORC_PROGRAM (root_of_signal)
{
  Value signal = scaled_and_clamped (b, magnitude (input (b, 0)));

  hdr_orc_store (0, hdr_orc_root (hdr_orc_root (signal)));
}

HDR_ORC_PROGRAM (from_pq)
{
  Value t = input (b, 0), sign = with_bits ("andl", hdr_orc_load_output (b, 0), SIGN_BIT);
  Value ratio =
      hdr_orc_divide (multiply (PRODUCT (t, pq_decode_above), t), PRODUCT (t, pq_decode_below));

  hdr_orc_store (0, multiply (square (square (ratio)), xor_bits (sign, param (b, 0))));
}

static void
pq_decode (const HdrStep *step, HdrTile *tile, int n)
{
  const HdrCurveStep *curve = &step->curve;
  float *roots = tile->plane[HDR_PLANE_SPARE];

  for (int c = 0; c < curve->n_planes; c++) {
    float *plane = tile->plane[curve->first_plane + c];

    HDR_ORC_RUN (root_of_signal, n, .out = { roots }, .in = { plane },
        .params = { [IN_SCALE] = curve->in_scale, [TOP] = 1 });
    HDR_ORC_RUN (from_pq, n, .out = { plane }, .in = { roots },
        .params = { curve->out_scale * PQ_DECODE_SCALE });
  }
}

/* The variable of the formula below: log2 of the light, scaled, and shifted by parameter 0. */
HDR_ORC_PROGRAM (octaves_of_light)
{
  Value x = input (b, 0);
  Value exponent = hdr_orc_op ("convlf", with_bits ("andl", x, EXPONENT_BITS), NULL);
  Value whole = multiply (exponent, number (b, PQ_ENCODE_UNIT / (1 << MANTISSA_WIDTH)));

  hdr_orc_store (0, subtract (add (whole, param (b, 0)), PRODUCT (mantissa (x), log2_factors)));
}

/* Parameters 0 and 1 are the scale and its negative. It is far smaller than any light that shows,
 * so the light itself, clamped between the two, is the scale with the light's sign, or 0 for black.
 */
HDR_ORC_PROGRAM (to_pq)
{
  Value v = clamp (input (b, 0), number (b, PQ_ENCODE_MIN), number (b, PQ_ENCODE_MAX));
  Value bend = hdr_orc_divide (multiply (add_number (v, PQ_ENCODE_C), number (b, PQ_ENCODE_B)),
      add_number (square (v), PQ_ENCODE_D));
  Value root = add (bend, add_number (v, PQ_ENCODE_A));
  Value scale =
      hdr_orc_op ("minul", minimum_int (hdr_orc_load_output (b, 0), param (b, 0)), param (b, 1));

  hdr_orc_store (0, multiply (square (square (square (root))), scale));
}

static void
pq_encode (const HdrStep *step, HdrTile *tile, int n)
{
  const HdrCurveStep *curve = &step->curve;
  const double shift =
      PQ_ENCODE_UNIT * (log2 ((double) curve->in_scale) + PQ_ENCODE_CENTRE - EXPONENT_BIAS);
  const float scale = curve->out_scale * PQ_ENCODE_SCALE;
  float *octaves = tile->plane[HDR_PLANE_SPARE];

  for (int c = 0; c < curve->n_planes; c++) {
    float *plane = tile->plane[curve->first_plane + c];

    HDR_ORC_RUN (
        octaves_of_light, n, .out = { octaves }, .in = { plane }, .params = { (float) shift });
    HDR_ORC_RUN (to_pq, n, .out = { plane }, .in = { octaves }, .params = { scale, -scale });
  }
}

/* The square of the toe carries on above the joint, and what the exponential adds is fitted. */
static Value
hlg_scene (HdrOrcBuilder *b, Value signal)
{
  Value upper = maximum_int (signal, param (b, JOINT));
  Value excess =
      multiply (square (PRODUCT (upper, hlg_decode_factors)), subtract (upper, param (b, JOINT)));

  return multiply (add (square (excess), square (signal)), param (b, OUT_SCALE));
}

HDR_ORC_PROGRAM (from_hlg)
{
  mirror (b, hlg_scene);
}

static void
hlg_decode (const HdrStep *step, HdrTile *tile, int n)
{
  const HdrCurveStep *curve = &step->curve;
  const float unit = HLG_DECODE_UNIT;

  run_curve (&from_hlg, curve, tile, n,
      &(HdrOrcArgs){ .params = {
                         [IN_SCALE] = curve->in_scale * unit,
                         [TOP] = HLG_DECODE_TOP * unit,
                         [OUT_SCALE] = curve->out_scale / (3 * unit * unit),
                         [JOINT] = unit / 2,
                     } });
}

/* The toe, clamped at the joint, plus what the logarithm adds beyond. The light arrives scaled so
 * that the two share one scale. */
static Value
hlg_signal (HdrOrcBuilder *b, Value light)
{
  Value root = hdr_orc_root (light);
  Value toe = minimum_int (root, param (b, JOINT)), beyond = subtract (root, toe);
  Value above = multiply (PRODUCT (beyond, hlg_encode_above), beyond);

  return multiply (
      add (hdr_orc_divide (above, PRODUCT (beyond, hlg_encode_below)), toe), param (b, OUT_SCALE));
}

HDR_ORC_PROGRAM (to_hlg)
{
  mirror (b, hlg_signal);
}

static void
hlg_encode (const HdrStep *step, HdrTile *tile, int n)
{
  const HdrCurveStep *curve = &step->curve;
  const float unit = 3 / (HLG_ENCODE_SCALE * HLG_ENCODE_SCALE);

  run_curve (&to_hlg, curve, tile, n,
      &(HdrOrcArgs){ .params = {
                         [IN_SCALE] = curve->in_scale * unit,
                         [TOP] = (float) HDR_CURVE_HLG_MAX_SCENE * unit,
                         [OUT_SCALE] = curve->out_scale * HLG_ENCODE_SCALE,
                         [JOINT] = 0.5f / HLG_ENCODE_SCALE,
                     } });
}

static void
install (HdrKernels *kernels)
{
  kernels->steps[HDR_OP_HLG_DECODE] = hlg_decode;
  kernels->steps[HDR_OP_HLG_ENCODE] = hlg_encode;
  kernels->steps[HDR_OP_PQ_DECODE] = pq_decode;
  kernels->steps[HDR_OP_PQ_ENCODE] = pq_encode;
  for (HdrCurveKind kind = HDR_CURVE_HLG_DECODE; kind <= HDR_CURVE_PQ_ENCODE; kind++)
    kernels->layouts[kind].n_pieces = 0;
}

const HdrOrcPart hdr_orc_curves = { install,
  HDR_ORC_PROGRAMS (&root_of_signal, &from_pq, &octaves_of_light, &to_pq, &from_hlg, &to_hlg) };
