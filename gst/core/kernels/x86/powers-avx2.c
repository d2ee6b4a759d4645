/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Powers in AVX2: a polynomial in the mantissa, times factors that the exponent's bits look up.
 * The look-ups are half of the cost, so a step whose input is bounded uses fewer octaves. */
#include <float.h>
#include <glib.h>
#include <math.h>

#include "kernels/fit.h"
#include "kernels/x86/unroll-avx2.h"

/* The largest errors, in a signal and in light, that leaving out the lowest octaves may cause. */
#define SIGNAL_LOST 1e-5
#define LIGHT_LOST 1e-12

typedef enum {
  ALL_OCTAVES,
  OCTAVES_64, /* the lowest eight, and all below them, give zero */
  WITHIN_64,  /* the same, for an input that `unit` has brought between WITHIN_MIN and 2 */
  OCTAVES_16, /* x times x^(exponent - 1), whose octave is clamped at the lowest */
} Range;

/* Both end at 2, so their exponent bits need no offset: the look-ups count modulo 64 and 16. */
#define WITHIN_MIN 0x1p-63f
#define FIRST_OF_16 (-15)

typedef struct {
  float factors[3][LANES]; /* by each field of the octave, lowest first */
  float polynomial[HDR_POWER_DEGREE];
  int32_t lowest; /* the exponent bits of the first octave */
  float unit;
} Power;
DECLARE_TERMS (Power);

/* Motzkin's form of a quartic takes two multiplications, where Horner's takes three. */
INLINE bool
has_motzkin_form (Range range)
{
  return range == OCTAVES_64 || range == WITHIN_64;
}

INLINE void
of_mantissa (Range range, const Power *power, const Floats x[UNROLL], Floats y[UNROLL])
{
  const float *k = power->polynomial;
  Floats m[UNROLL];

  EACH_VECTOR m[j] = range == WITHIN_64 ? mantissa_below_two (x[j]) : mantissa (x[j]);
  if (!has_motzkin_form (range)) {
    evaluate_monic (k, HDR_POWER_DEGREE, m, y);
  } else {
    EACH_VECTOR y[j] = mul_add (m[j] + splat (k[0]), m[j], splat (k[1]));
    EACH_VECTOR y[j] = mul_add (y[j] + (m[j] + splat (k[2])), y[j], splat (k[3]));
  }
}

INLINE void
power_in (Range range, const Power *power, const Floats x[UNROLL], Floats y[UNROLL])
{
  const Floats low = load_unaligned (power->factors[0]),
               middle = load_unaligned (power->factors[1]);

  of_mantissa (range, power, x, y);
  EACH_VECTOR
  {
    Ints octave = (Ints) x[j] >> MANTISSA_BITS;

    if (range == OCTAVES_64)
      octave = (Ints) _mm256_subs_epu8 ((__m256i) octave, _mm256_set1_epi32 (power->lowest));
    if (range == OCTAVES_16)
      octave = (Ints) _mm256_max_epu8 ((__m256i) octave, _mm256_set1_epi32 (power->lowest));
    if (range == OCTAVES_64 || range == WITHIN_64)
      y[j] *= one_of_eight (low, octave) * one_of_eight (middle, octave >> 3);
    else if (range == OCTAVES_16)
      y[j] *= one_of_four (low, octave) * x[j] * one_of_four (middle, octave >> 2);
    else
      y[j] = y[j] * one_of_four (low, octave) *
          (one_of_eight (middle, octave >> 2) *
              one_of_eight (load_unaligned (power->factors[2]), octave >> 5));
  }
}

#define DEFINE_POWER(name, range)                                                                  \
  INLINE void name##_formula (const void *terms, const Floats x[UNROLL], Floats y[UNROLL])         \
  {                                                                                                \
    power_in (range, terms, x, y);                                                                 \
  }                                                                                                \
  static void name (const HdrStep *step, HdrTile *tile, int n)                                     \
  {                                                                                                \
    const Power terms = *TERMS_OF (const Power, step);                                             \
                                                                                                   \
    run_formula (&step->curve, tile, n, name##_formula, &terms, (range) != OCTAVES_16);            \
  }

DEFINE_POWER (power, ALL_OCTAVES)
DEFINE_POWER (power_64, OCTAVES_64)
DEFINE_POWER (power_16, OCTAVES_16)

/* Where `only_gain`, the gain is left in the norm plane for a later step to apply. */
INLINE void
run_gamma (
    const HdrStep *step, HdrTile *tile, int n, Range range, bool has_negatives, bool only_gain)
{
  const Power terms = *TERMS_OF (const Power, step);
  const Floats lo = splat (range == WITHIN_64 ? WITHIN_MIN : 0);
  Pixels weights = splat_each (step->gamma.weights);

  UNROLLED_FOR (int c = 0; c < 3; c++)
    weights.c[c] *= splat (range == WITHIN_64 ? terms.unit : 1);
  for (int i = 0; i < n; i += UNROLL * LANES) {
    Floats luminance[UNROLL], factor[UNROLL];

    EACH_VECTOR
    {
      const Pixels p = load_pixels (tile, i + j * LANES);

      luminance[j] = lo;
      UNROLLED_FOR (int c = 0; c < 3; c++)
        luminance[j] =
            mul_add (weights.c[c], has_negatives ? magnitude (p.c[c]) : p.c[c], luminance[j]);
    }
    power_in (range, &terms, luminance, factor);
    if (only_gain) {
      EACH_VECTOR store (tile->plane[HDR_PLANE_NORM] + i + j * LANES, factor[j]);
      continue;
    }
    UNROLLED_FOR (int c = 0; c < 3; c++) {
      float *values = tile->plane[c] + i;

      EACH_VECTOR store (values + j * LANES, load (values + j * LANES) * factor[j]);
    }
  }
}

static void
gamma_on_luminance (const HdrStep *step, HdrTile *tile, int n)
{
  run_gamma (step, tile, n, ALL_OCTAVES, true, false);
}

static void
gamma_64 (const HdrStep *step, HdrTile *tile, int n)
{
  if (step->input.min < 0)
    run_gamma (step, tile, n, WITHIN_64, true, false);
  else
    run_gamma (step, tile, n, WITHIN_64, false, false);
}

/* The next three are the main steps of a down-mapping: gamma, a change of primaries with its clip,
 * and a root. The gain commutes with the second, so it is applied last, when it can carry the sign.
 * All components of a clipped pixel have the same sign. */
static void
gain_for_root (const HdrStep *step, HdrTile *tile, int n)
{
  run_gamma (step, tile, n, WITHIN_64, true, true);
}

static void
primaries_for_root (const HdrStep *step, HdrTile *tile, int n)
{
  const float unit = TERMS_OF (const Power, step)->unit;
  const float (*m)[3] = step->matrix.m, grey = m[1][1] / unit;
  const Pixels from_red = splat_each ((float[]){ m[0][0] / grey, m[1][0] / grey, m[2][0] / grey });
  const Pixels from_blue = splat_each ((float[]){ m[0][2] / grey, m[1][2] / grey, m[2][2] / grey });
  float *gain = tile->plane[HDR_PLANE_NORM];

  for (int i = 0; i < n; i += LANES) {
    Pixels p = load_pixels (tile, i);
    const Floats red = p.c[0] - p.c[1], green = p.c[1] * splat (unit), blue = p.c[2] - p.c[1];

    UNROLLED_FOR (int c = 0; c < 3; c++)
      p.c[c] = mul_add (from_blue.c[c], blue, mul_add (from_red.c[c], red, green));

    const Floats hi = largest (p), lo = maximum (-hi, splat (WITHIN_MIN));

    store (gain + i, mirror (load (gain + i), hi));
    UNROLLED_FOR (int c = 0; c < 3; c++)
      store (tile->plane[c] + i, maximum (p.c[c], lo));
  }
}

static void
root_with_gain (const HdrStep *step, HdrTile *tile, int n)
{
  const Power terms = *TERMS_OF (const Power, step);
  const float *gain = tile->plane[HDR_PLANE_NORM];

  for (int c = 0; c < 3; c++) {
    float *values = tile->plane[c];
    HdrChunk ahead = hdr_prefetch_take (&tile->prefetch, n / (2 * LANES));

    for (int i = 0; i < n; i += UNROLL * LANES) {
      Floats x[UNROLL], y[UNROLL];

      hdr_prefetch_advance (&ahead);
      hdr_prefetch_advance (&ahead);
      EACH_VECTOR x[j] = load (values + i + j * LANES);
      power_in (WITHIN_64, &terms, x, y);
      EACH_VECTOR store (values + i + j * LANES, y[j] * load (gain + i + j * LANES));
    }
  }
}

static float
saturate (double x)
{
  return fabs (x) < FLT_MIN ? 0 : (float) CLAMP (x, -FLT_MAX, FLT_MAX);
}

/* False if rounding would show, as it does when the exponent is nearly whole. */
static bool
to_motzkin_form (float k[4], const double a[4])
{
  const double alpha = (a[3] - 1) / 2, sum = a[2] - alpha * (alpha + 1), beta = a[1] - alpha * sum;
  const double gamma = sum - 2 * beta, delta = a[0] - beta * (beta + gamma);

  k[0] = (float) alpha;
  k[1] = (float) beta;
  k[2] = (float) gamma;
  k[3] = (float) delta;
  return fabs (beta) * (fabs (beta) + fabs (gamma)) < 30 * fabs (1 + a[0] + a[1] + a[2] + a[3]);
}

/* For scale x^exponent, with octave 0 starting at 2^first. Only ALL_OCTAVES cannot fail. */
static bool
fill_terms (Power *terms, Range range, double exponent, double scale, int first)
{
  static const int field_bits[][3] = {
    [ALL_OCTAVES] = { 2, 3, 3 },
    [OCTAVES_64] = { 3, 3 },
    [WITHIN_64] = { 3, 3 },
    [OCTAVES_16] = { 2, 2 },
  };
  const int n_fields = range == ALL_OCTAVES ? 3 : 2;
  HdrPower fit;

  hdr_fit_power (&fit, exponent, 1);

  /* A whole exponent has no fourth power to divide by, and one this small does no harm. */
  const double last = fit.of_mantissa[HDR_POWER_DEGREE], leading = fabs (last) > 1e-8 ? last : 1e-8;

  double monic[HDR_POWER_DEGREE];

  for (int k = 0; k < HDR_POWER_DEGREE; k++) {
    monic[k] = fit.of_mantissa[k] / leading;
    terms->polynomial[k] = (float) monic[k];
  }
  if (has_motzkin_form (range) && !to_motzkin_form (terms->polynomial, monic))
    return false;
  terms->lowest = first + EXPONENT_BIAS;
  terms->unit = ldexpf (WITHIN_MIN, -first);

  /* The lower fields are centred on 1, so that no product leaves the floats' range early. */
  for (int field = 0, step = 1; field < n_fields; field++) {
    const int size = 1 << field_bits[range][field];
    const bool is_last = field == n_fields - 1;
    const int origin = is_last ? first : -step * size / 2;
    const double gain = is_last ? scale : field == 0 ? leading : 1;

    for (int i = 0; i < LANES; i++)
      terms->factors[field][i] = saturate (gain * exp2 (exponent * (origin + i % size * step)));
    if (is_last && range != OCTAVES_16)
      terms->factors[field][0] = 0;
    first -= is_last ? 0 : origin;
    step *= size;
  }
  return true;
}

/* An n for which 2^n is above every input, with room for rounding. Too large to use if there is
 * none. */
static int
top_octave (double reach)
{
  return reach > 0x1p-40 && reach < 0x1p40 ? (int) ceil (log2 (1.01 * reach)) : EXPONENT_BIAS;
}

static void
prepare_power (HdrStep *step)
{
  const double exponent = step->curve.power.exponent, scale = step->curve.power.scale;
  const int top = top_octave (hdr_bounds_magnitude (step->input));
  Power *terms = TERMS_OF (Power, step);

  if (exponent >= 2 && top <= 1 && fill_terms (terms, OCTAVES_16, exponent - 1, scale, FIRST_OF_16))
    step->run = power_16;
  else if (exponent > 0.4 && top <= 12 && scale * exp2 (exponent * (top - 56)) < SIGNAL_LOST &&
      fill_terms (terms, OCTAVES_64, exponent, scale, top - 64))
    step->run = power_64;
  else
    fill_terms (terms, ALL_OCTAVES, exponent, scale, -EXPONENT_BIAS);
}

static int
top_of_luminance (const HdrStep *step)
{
  const float *w = step->gamma.weights;

  if (w[0] < 0 || w[1] < 0 || w[2] < 0)
    return EXPONENT_BIAS;
  return top_octave (hdr_bounds_magnitude (step->input) * (w[0] + w[1] + w[2]));
}

static void
prepare_gamma (HdrStep *step)
{
  const double exponent = step->gamma.power.exponent, scale = step->gamma.power.scale;
  const int top = top_of_luminance (step);
  Power *terms = TERMS_OF (Power, step);

  if (top <= 12 && scale * exp2 ((exponent + 1) * (top - 56)) < LIGHT_LOST &&
      fill_terms (terms, WITHIN_64, exponent, scale, top - 64))
    step->run = gamma_64;
  else
    fill_terms (terms, ALL_OCTAVES, exponent, scale, -EXPONENT_BIAS);
}

static bool
prepare_down_mapping (HdrStep steps[3])
{
  if (steps[0].op != HDR_OP_GAMMA || steps[1].op != HDR_OP_MATRIX || !steps[1].matrix.clips_gamut ||
      steps[2].op != HDR_OP_POWER)
    return false;

  const HdrPower *gamma = &steps[0].gamma.power, *root = &steps[2].curve.power;
  const float (*m)[3] = steps[1].matrix.m;
  const double scale = root->scale * pow ((double) gamma->scale * m[1][1], root->exponent);
  const double exponent = (double) gamma->exponent * root->exponent;
  double spread = 0;

  for (int c = 0; c < 3; c++)
    spread = fmax (spread, 1 + 2 * (fabsf (m[c][0]) + fabsf (m[c][2])) / m[1][1]);

  /* A component that is lost may belong to the brightest pixel. */
  const int top =
      MAX (top_of_luminance (steps), top_octave (spread * hdr_bounds_magnitude (steps->input)));
  const double lost = scale * exp2 (exponent * top + (double) root->exponent * (top - 56));

  if (m[1][1] <= 0 || exponent < 0 || top > 12 || !(lost < SIGNAL_LOST) ||
      !fill_terms (TERMS_OF (Power, &steps[0]), WITHIN_64, exponent, scale, top - 64) ||
      !fill_terms (TERMS_OF (Power, &steps[2]), WITHIN_64, root->exponent, 1, top - 64))
    return false;
  TERMS_OF (Power, &steps[1])->unit = TERMS_OF (Power, &steps[2])->unit;
  steps[0].run = gain_for_root;
  steps[1].run = primaries_for_root;
  steps[2].run = root_with_gain;
  return true;
}

void
hdr_avx2_prepare_powers (HdrStep *steps, int n_steps)
{
  for (int i = 0; i < n_steps; i++) {
    if (i + 2 < n_steps && prepare_down_mapping (&steps[i]))
      i += 2;
    else if (steps[i].op == HDR_OP_POWER)
      prepare_power (&steps[i]);
    else if (steps[i].op == HDR_OP_GAMMA)
      prepare_gamma (&steps[i]);
  }
}

void
hdr_kernels_init_avx2_powers (HdrKernels *kernels)
{
  kernels->steps[HDR_OP_POWER] = power;
  kernels->steps[HDR_OP_GAMMA] = gamma_on_luminance;
}
