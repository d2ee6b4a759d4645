/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Powers, and gamma on luminance. For x = 2^k m with 1 <= m < 2,
 *
 *     scale x^e  =  2^k  *  scale 2^(k (e - 1))  *  m^e
 *
 * The first factor is x without its mantissa, and brings the sign and an exact zero. The second
 * comes from one program, and the third, which is the plan's polynomial, from another. */
#include <glib.h>
#include <math.h>

#include "coefficients.h"
#include "portable.h"

enum {
  LOWEST,
  HIGHEST,
  SLOPE,
  INTERCEPT
};

/* The second factor. Its log2 is worked out in fixed point, laid out as a float is: the whole part
 * falls in the exponent's bits, and the fraction in the mantissa's. */
HDR_ORC_PROGRAM (octave_factor)
{
  Value octave =
      with_bits ("shrul", with_bits ("andl", input (b, 0), EXPONENT_BITS), MANTISSA_WIDTH);
  Value held = lesser_int (greater_int (octave, param (b, LOWEST)), param (b, HIGHEST));
  Value logarithm = add_ints (hdr_orc_op ("mulll", held, param (b, SLOPE)), param (b, INTERCEPT));
  Value fraction = mantissa (logarithm);

  hdr_orc_store (
      0, multiply (PRODUCT (fraction, exp2_factors), with_bits ("andl", logarithm, EXPONENT_BITS)));
}

static int32_t
to_fixed_point (double x)
{
  return (int32_t) (uint32_t) llrint (x * (1 << MANTISSA_WIDTH));
}

/* Leaves the choice of input to the caller. */
static HdrOrcArgs
octave_args (const HdrPower *power, float *factors)
{
  /* The polynomial is below 2^8, and the factor must stay a normal float. */
  const double least = 1.5, most = 2 * EXPONENT_BIAS - 8;
  const double slope =
      rint ((power->exponent - 1.0) * (1 << MANTISSA_WIDTH)) / (1 << MANTISSA_WIDTH);
  const double scale = MAX (power->scale * (double) EXP2_SCALE, DBL_MIN);
  const double intercept = log2 (scale) + EXPONENT_BIAS * (1 - slope);
  double lowest = 0, highest = 255;

  if (slope != 0) {
    lowest = ceil (((slope > 0 ? least : most) - intercept) / slope);
    highest = floor (((slope > 0 ? most : least) - intercept) / slope);
  }
  return (HdrOrcArgs){ .out = { factors },
    .int_params = { (int32_t) CLAMP (lowest, 0, 255), (int32_t) CLAMP (highest, 0, 255),
        to_fixed_point (slope), to_fixed_point (intercept) } };
}

/* Input 0 is the octave's factor; the parameters are the polynomial. */
static Value
power_of (HdrOrcBuilder *b, Value x)
{
  Value t = subtract (mantissa (x), hdr_orc_constant (b, ONE_BITS));
  Value polynomial = param (b, HDR_POWER_DEGREE);

  for (int k = HDR_POWER_DEGREE - 1; k >= 0; k--)
    polynomial = add (multiply (polynomial, t), param (b, k));
  return multiply (polynomial, multiply (with_bits ("andl", x, ~MANTISSA_BITS), input (b, 0)));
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
  Value root = hdr_orc_root (lesser_int (size, number (b, FLT_MAX)));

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

  HdrOrcArgs first = octave_args (p, tile->plane[HDR_PLANE_SPARE]);
  HdrOrcArgs second = polynomial_args (p, tile->plane[HDR_PLANE_SPARE]);

  for (int c = 0; c < step->curve.n_planes; c++) {
    first.in[0] = second.out[0] = planes[c];
    hdr_orc_run (&octave_factor, n, &first);
    hdr_orc_run (&finish_power, n, &second);
  }
}

HDR_ORC_PROGRAM (luminance)
{
  hdr_orc_store (0, weighted_sum (magnitudes (input_pixel (b))));
}

HDR_ORC_PROGRAM (finish_gamma)
{
  Value gain = power_of (b, input (b, 1));

  for (int c = 0; c < 3; c++)
    hdr_orc_store (c, multiply (hdr_orc_load_output (b, c), gain));
}

static void
gamma_on_luminance (const HdrStep *step, HdrTile *tile, int n)
{
  const float *weights = step->gamma.weights;
  float *factors = tile->plane[HDR_PLANE_SPARE], *luminances = tile->plane[HDR_PLANE_SPARE + 1];
  HdrOrcArgs first = octave_args (&step->gamma.power, factors);
  HdrOrcArgs second = polynomial_args (&step->gamma.power, factors);

  first.in[0] = second.in[1] = luminances;
  for (int c = 0; c < 3; c++)
    second.out[c] = tile->plane[c];
  HDR_ORC_RUN (luminance, n, .out = { luminances }, .in = { PIXEL_PLANES (tile) },
      .params = { weights[0], weights[1], weights[2] });
  hdr_orc_run (&octave_factor, n, &first);
  hdr_orc_run (&finish_gamma, n, &second);
}

static void
install (HdrKernels *kernels)
{
  kernels->steps[HDR_OP_POWER] = power;
  kernels->steps[HDR_OP_GAMMA] = gamma_on_luminance;
}

const HdrOrcPart hdr_orc_power = { install,
  HDR_ORC_PROGRAMS (
      &octave_factor, &finish_power, &signed_square, &signed_root, &luminance, &finish_gamma) };
