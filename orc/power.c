/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Powers, and gamma on luminance. For x = 2^k m with 1 <= m < 2,
 *
 *     scale x^e  =  2^k  *  scale 2^(k (e - 1))  *  m^e
 *
 * The first factor is x without its mantissa, and brings the sign and an exact zero. The second
 * comes from one program, and the third, which is the plan's polynomial, from another. */
#include <glib.h>
#include <math.h>

#include "portable.h"

enum {
  LOWEST,
  HIGHEST,
  SLOPE,
  INTERCEPT
};

/* 2^(slope octave + intercept). The logarithm is worked out in fixed point, laid out as a float is:
 * its whole part falls in the exponent's bits, and its fraction in the mantissa's. */
static Value
factor_of (HdrOrcBuilder *b, Value octave)
{
  Value logarithm = add_ints (hdr_orc_op ("mulll", octave, param (b, SLOPE)), param (b, INTERCEPT));

  return multiply (
      PRODUCT (mantissa (logarithm), exp2_factors), with_bits ("andl", logarithm, EXPONENT_BITS));
}

/* The second factor. Most powers keep it within the floats' range without a clamp. */
static void
store_octave_factor (HdrOrcBuilder *b, bool clamps)
{
  Value octave =
      with_bits ("shrul", with_bits ("andl", input (b, 0), EXPONENT_BITS), MANTISSA_WIDTH);

  if (clamps)
    octave = minimum_int (maximum_int (octave, param (b, LOWEST)), param (b, HIGHEST));
  hdr_orc_store (0, factor_of (b, octave));
}

HDR_ORC_VARIANT (octave_factor, store_octave_factor, true)
HDR_ORC_VARIANT (unclamped_octave_factor, store_octave_factor, false)

/* The first two factors together, for an x >= 0 whose power cannot leave the floats' range. */
HDR_ORC_PROGRAM (mild_octave_factor)
{
  hdr_orc_store (0, factor_of (b, with_bits ("shrul", input (b, 0), MANTISSA_WIDTH)));
}

static int32_t
to_fixed_point (double x)
{
  return (int32_t) (uint32_t) llrint (x * (1 << MANTISSA_WIDTH));
}

/* For the factor scale 2^(k exponent). Leaves the choice of input to the caller. */
static HdrOrcArgs
octave_args (const HdrPower *power, double exponent, float *factors)
{
  /* The polynomial is below 2^8, and the factor must stay a normal float. */
  const double lo = 1.5, hi = 2 * EXPONENT_BIAS - 8;
  const double slope = rint (exponent * (1 << MANTISSA_WIDTH)) / (1 << MANTISSA_WIDTH);
  const double scale = MAX (power->scale * (double) EXP2_SCALE, DBL_MIN);
  const double intercept = log2 (scale) + EXPONENT_BIAS * (1 - slope);
  double lowest = 0, highest = 255;

  if (slope != 0) {
    lowest = ceil (((slope > 0 ? lo : hi) - intercept) / slope);
    highest = floor (((slope > 0 ? hi : lo) - intercept) / slope);
  }
  return (HdrOrcArgs){ .out = { factors },
    .int_params = { (int32_t) CLAMP (lowest, 0, 255), (int32_t) CLAMP (highest, 0, 255),
        to_fixed_point (slope), to_fixed_point (intercept) } };
}

static bool
needs_clamp (const HdrOrcArgs *octave)
{
  return octave->int_params[LOWEST] != 0 || octave->int_params[HIGHEST] != 255;
}

/* The third factor, whose polynomial is the parameters, times input 0. */
static Value
with_mantissa_factor (HdrOrcBuilder *b, Value x)
{
  Value t = subtract (mantissa (x), hdr_orc_constant (b, ONE_BITS));
  Value polynomial = param (b, HDR_POWER_DEGREE);

  for (int k = HDR_POWER_DEGREE - 1; k >= 0; k--)
    polynomial = add (multiply (polynomial, t), param (b, k));
  return multiply (polynomial, input (b, 0));
}

static Value
power_of (HdrOrcBuilder *b, Value x)
{
  return multiply (with_mantissa_factor (b, x), with_bits ("andl", x, ~MANTISSA_BITS));
}

static HdrOrcArgs
polynomial_args (const HdrPower *power, const float *factors)
{
  HdrOrcArgs args = { .in = { factors } };

  G_STATIC_ASSERT (sizeof power->polynomial <= sizeof args.params);
  memcpy (args.params, power->polynomial, sizeof power->polynomial);
  return args;
}

HDR_ORC_PROGRAM (finish_power)
{
  hdr_orc_store (0, power_of (b, hdr_orc_load_output (b, 0)));
}

/* Scene light is the square of an SDR signal, which needs none of the above. */
HDR_ORC_PROGRAM (signed_square)
{
  Value x = hdr_orc_load_output (b, 0);

  hdr_orc_store (0, multiply (multiply (magnitude (x), param (b, 0)), x));
}

HDR_ORC_PROGRAM (signed_root)
{
  Value x = hdr_orc_load_output (b, 0), size = magnitude (x);
  Value root = hdr_orc_root (minimum_int (size, number (b, FLT_MAX)));

  hdr_orc_store (0, xor_bits (multiply (root, param (b, 0)), xor_bits (x, size)));
}

static void
power (const HdrStep *step, HdrTile *tile, int n)
{
  const HdrPower *p = &step->curve.power;
  float (*planes)[HDR_TILE_PIXELS] = &tile->plane[step->curve.first_plane];

  if (p->exponent == 2 || p->exponent == 0.5f) {
    const HdrOrcProgram *program = p->exponent == 2 ? &signed_square : &signed_root;

    for (int c = 0; c < step->curve.n_planes; c++)
      HDR_ORC_RUN (*program, n, .out = { planes[c] }, .params = { p->scale });
    return;
  }

  HdrOrcArgs first = octave_args (p, p->exponent - 1.0, tile->plane[HDR_PLANE_SPARE]);
  HdrOrcArgs second = polynomial_args (p, tile->plane[HDR_PLANE_SPARE]);

  for (int c = 0; c < step->curve.n_planes; c++) {
    first.in[0] = second.out[0] = planes[c];
    hdr_orc_run (needs_clamp (&first) ? &octave_factor : &unclamped_octave_factor, n, &first);
    hdr_orc_run (&finish_power, n, &second);
  }
}

HDR_ORC_PROGRAM (luminance)
{
  hdr_orc_store (0, weighted_sum (magnitudes (input_pixel (b))));
}

static void
apply_gain (HdrOrcBuilder *b, Value gain)
{
  for (int c = 0; c < 3; c++)
    hdr_orc_store (c, multiply (hdr_orc_load_output (b, c), gain));
}

HDR_ORC_PROGRAM (finish_gamma)
{
  apply_gain (b, power_of (b, input (b, 1)));
}

HDR_ORC_PROGRAM (finish_mild_gamma)
{
  apply_gain (b, with_mantissa_factor (b, input (b, 1)));
}

static void
gamma_on_luminance (const HdrStep *step, HdrTile *tile, int n)
{
  const HdrPower *p = &step->gamma.power;
  const float *weights = step->gamma.weights;
  float *factors = tile->plane[HDR_PLANE_SPARE], *luminances = tile->plane[HDR_PLANE_SPARE + 1];
  HdrOrcArgs first = octave_args (p, p->exponent, factors), second = polynomial_args (p, factors);
  /* The usual case. Only black has no luminance, so any finite gain will do for it. */
  const bool is_mild = !needs_clamp (&first) && weights[0] > 0 && weights[1] > 0 && weights[2] > 0;

  if (!is_mild)
    first = octave_args (p, p->exponent - 1.0, factors);
  first.in[0] = second.in[1] = luminances;
  for (int c = 0; c < 3; c++)
    second.out[c] = tile->plane[c];
  HDR_ORC_RUN (luminance, n, .out = { luminances }, .in = { PIXEL_PLANES (tile) },
      .params = { weights[0], weights[1], weights[2] });
  hdr_orc_run (is_mild ? &mild_octave_factor : &octave_factor, n, &first);
  hdr_orc_run (is_mild ? &finish_mild_gamma : &finish_gamma, n, &second);
}

static void
install (HdrKernels *kernels)
{
  kernels->steps[HDR_OP_POWER] = power;
  kernels->steps[HDR_OP_GAMMA] = gamma_on_luminance;
}

const HdrOrcPart hdr_orc_power = { install,
  HDR_ORC_PROGRAMS (&octave_factor, &unclamped_octave_factor, &finish_power, &signed_square,
      &signed_root, &luminance, &finish_gamma, &mild_octave_factor, &finish_mild_gamma) };
