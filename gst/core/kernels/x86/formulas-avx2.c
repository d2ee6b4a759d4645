/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The AVX2 curves of HLG and PQ, each one formula of formulas.h. A permute across lanes can cost as
 * much as four multiplications, so these beat any table. A curve's scales are folded into its terms
 * when the plan is made. */
#include <glib.h>
#include <math.h>
#include <string.h>

#include "color/transfer.h"
#include "kernels/formulas.h"
#include "kernels/x86/unroll-avx2.h"

#define DEFINE_CURVE(name, Terms, formula)                                                         \
  DECLARE_TERMS (Terms);                                                                           \
  static void name (const HdrStep *step, HdrTile *tile, int n)                                     \
  {                                                                                                \
    const Terms terms = *TERMS_OF (const Terms, step);                                             \
                                                                                                   \
    run_formula (&step->curve, tile, n, formula, &terms, true);                                    \
  }

/* The terms of out_scale p (in_scale x). */
static void
scale_terms (float *scaled, const float *terms, int n_terms, double in_scale, double out_scale)
{
  for (int k = 0; k < n_terms; k++)
    scaled[k] = (float) (terms[k] * out_scale * pow (in_scale, k));
}

/* In the formula's own units, from a signal of -1/2 to the top. */
INLINE void
hlg_squares (const void *unused, const Floats s[UNROLL], Floats y[UNROLL])
{
  evaluate_monic (hlg_squares_terms, G_N_ELEMENTS (hlg_squares_terms) - 1, s, y);
  EACH_VECTOR y[j] = mul_add (y[j], y[j], splat (-HLG_SQUARES_DROP));
  EACH_VECTOR y[j] = maximum (y[j], splat (0));
  EACH_VECTOR y[j] = mul_add (y[j], y[j], s[j] * magnitude (s[j]));
}

static void
hlg_decode_unscaled (const HdrStep *step, HdrTile *tile, int n)
{
  run_formula (&step->curve, tile, n, hlg_squares, NULL, false);
}

typedef struct {
  float in, out;
} HlgDecoder;

INLINE void
hlg_scene (const void *terms, const Floats x[UNROLL], Floats y[UNROLL])
{
  const HlgDecoder *d = terms;
  Floats s[UNROLL];

  EACH_VECTOR s[j] =
      minimum (magnitude (x[j]) * splat (d->in), splat (HLG_DECODE_TOP * HLG_SQUARES_UNIT));
  hlg_squares (NULL, s, y);
  EACH_VECTOR y[j] *= splat (d->out);
}

DEFINE_CURVE (hlg_decode, HlgDecoder, hlg_scene)

/* Makes a matrix or a gamma step multiply its input by `scale` first. */
static void
scale_input (HdrStep *step, float scale)
{
  step->input = (HdrBounds){ step->input.min / scale, step->input.max / scale };
  if (step->op == HDR_OP_GAMMA)
    step->gamma.power.scale *= powf (scale, step->gamma.power.exponent + 1);
  else
    for (int i = 0; i < 9; i++)
      step->matrix.m[i / 3][i % 3] *= scale;
}

/* Between a clamped matrix and a step that can take its scale, the bare formula is enough. */
static void
prepare_hlg_decode (HdrStep *step, bool has_neighbours)
{
  const float in = step->curve.in_scale;
  const HlgDecoder decoder = { in * HLG_SQUARES_UNIT,
    step->curve.out_scale / (3 * HLG_SQUARES_UNIT * HLG_SQUARES_UNIT) };

  *TERMS_OF (HlgDecoder, step) = decoder;
  if (has_neighbours && step[-1].op == HDR_OP_MATRIX &&
      (step[1].op == HDR_OP_GAMMA || step[1].op == HDR_OP_MATRIX) &&
      in * step->input.min >= -0.5f && in * step->input.max <= HLG_DECODE_TOP) {
    hdr_matrix_step_scale (&step[-1].matrix, decoder.in);
    scale_input (&step[1], decoder.out);
    step->run = hlg_decode_unscaled;
  }
}

#define PQ_DECODE_TERMS ((int) G_N_ELEMENTS (pq_decode_above_terms))

typedef struct {
  float top, above[PQ_DECODE_TERMS], below[PQ_DECODE_TERMS];
} PqDecoder;

INLINE void
pq_light (const void *terms, const Floats x[UNROLL], Floats y[UNROLL])
{
  const PqDecoder *d = terms;
  Floats s[UNROLL], below[UNROLL];

  EACH_VECTOR s[j] = minimum (magnitude (x[j]), splat (d->top));
  evaluate (d->above, PQ_DECODE_TERMS, s, y);
  evaluate_monic (d->below, PQ_DECODE_TERMS - 1, s, below);
  EACH_VECTOR y[j] = y[j] * s[j] / below[j];
  EACH_VECTOR y[j] *= y[j];
}

DEFINE_CURVE (pq_decode, PqDecoder, pq_light)

static void
prepare_pq_decode (HdrStep *step)
{
  const double in = step->curve.in_scale, common = pow (in, 1 - PQ_DECODE_TERMS);
  PqDecoder *d = TERMS_OF (PqDecoder, step);

  d->top = (float) (1 / in);
  scale_terms (d->above, pq_decode_above_terms, PQ_DECODE_TERMS, in,
      common * in * sqrt ((double) step->curve.out_scale));
  scale_terms (d->below, pq_decode_below_terms, PQ_DECODE_TERMS, in, common);
}

#define ARCH_TERMS ((int) G_N_ELEMENTS (log2_arch_terms))

/* scale log2 (x) + shift. A float's bits are its logarithm, apart from an arch-shaped error in each
 * octave. */
typedef struct {
  float per_bit, arch[ARCH_TERMS];
} Logarithm;

static Logarithm
scaled_logarithm (double scale, double shift)
{
  Logarithm log = { (float) (scale / (1 << MANTISSA_BITS)) };

  scale_terms (log.arch, log2_arch_terms, ARCH_TERMS, 1, scale);
  log.arch[0] = (float) (shift + scale * ((double) log2_arch_terms[0] - EXPONENT_BIAS));
  return log;
}

/* For x below 2. */
INLINE void
logarithm_of (const Logarithm *log, const Floats x[UNROLL], Floats y[UNROLL])
{
  Floats m[UNROLL];

  EACH_VECTOR m[j] = mantissa_below_two (x[j]);
  evaluate (log->arch + 1, ARCH_TERMS - 1, m, y);
  EACH_VECTOR y[j] = mul_add (
      y[j], m[j], mul_add (to_floats ((Ints) x[j]), splat (log->per_bit), splat (log->arch[0])));
}

typedef struct {
  float top, joint, unit, foot, toe;
  Logarithm upper;
} HlgEncoder;

/* BT.2100 Table 5. The toe's root lies above the logarithm, whose input is clamped at their joint.
 */
INLINE void
encode_hlg (const HlgEncoder *e, const Floats x[UNROLL], Floats y[UNROLL], bool is_scaled)
{
  Floats light[UNROLL], roots[UNROLL];

  EACH_VECTOR light[j] = magnitude (x[j]);
  EACH_VECTOR roots[j] = square_root (light[j] * splat (is_scaled ? e->toe : 1));
  if (is_scaled)
    EACH_VECTOR light[j] = minimum (light[j], splat (e->top));
  EACH_VECTOR light[j] =
      mul_add (maximum (light[j], splat (e->joint)), splat (e->unit), splat (-e->foot));
  logarithm_of (&e->upper, light, y);
  EACH_VECTOR y[j] = minimum (roots[j], y[j]);
}

INLINE void
hlg_signal (const void *terms, const Floats x[UNROLL], Floats y[UNROLL])
{
  encode_hlg (terms, x, y, true);
}

INLINE void
hlg_signal_unscaled (const void *terms, const Floats x[UNROLL], Floats y[UNROLL])
{
  encode_hlg (terms, x, y, false);
}

DEFINE_CURVE (hlg_encode, HlgEncoder, hlg_signal)
DEFINE_CURVE (hlg_encode_unscaled, HlgEncoder, hlg_signal_unscaled)

/* If a gamma step comes before, it applies the toe's scale. */
static void
prepare_hlg_encode (HdrStep *step, bool has_neighbour)
{
  const double out = step->curve.out_scale;
  double in = step->curve.in_scale;

  if (has_neighbour && step[-1].op == HDR_OP_GAMMA &&
      in * hdr_bounds_magnitude (step->input) <= HDR_CURVE_HLG_MAX_SCENE) {
    step[-1].gamma.power.scale *= (float) (3 * in * out * out);
    in = 1 / (3 * out * out);
    step->run = hlg_encode_unscaled;
  }

  const double joint = 1 / (12 * in), unit = in / HDR_CURVE_HLG_MAX_SCENE;

  *TERMS_OF (HlgEncoder, step) = (HlgEncoder){ (float) (HDR_CURVE_HLG_MAX_SCENE / in),
    (float) joint, (float) unit, (float) (HDR_HLG_B * joint * unit), (float) (3 * in * out * out),
    scaled_logarithm (
        out * HDR_HLG_A * G_LN2, out * (HDR_HLG_A * log (12 * in / unit) + HDR_HLG_C)) };
}

typedef struct {
  float top, per_bit, arch[ARCH_TERMS - 1];
  float g, ga, gb, gbc, d;
} PqEncoder;
DECLARE_TERMS (PqEncoder);

/* Gives -v, whose arch has a last term of 1. Below its least light, the formula stays within 1.1e-5
 * of black, and so needs no clamp. */
INLINE void
pq_octaves (const PqEncoder *e, const float *values, float *v, int n, HdrChunk ahead, bool clamps)
{
  for (int i = 0; i < n; i += UNROLL * LANES) {
    Floats light[UNROLL], m[UNROLL], y[UNROLL];

    hdr_prefetch_advance (&ahead);
    hdr_prefetch_advance (&ahead);
    EACH_VECTOR light[j] = magnitude (load (values + i + j * LANES));
    if (clamps)
      EACH_VECTOR light[j] = minimum (light[j], splat (e->top));
    EACH_VECTOR m[j] = mantissa (light[j]);
    evaluate_monic (e->arch, ARCH_TERMS - 1, m, y);
    EACH_VECTOR store (
        v + i + j * LANES, mul_add (to_floats ((Ints) light[j]), splat (e->per_bit), y[j]));
  }
}

INLINE void
pq_signal (const PqEncoder *e, float *values, const float *octaves, int n)
{
  for (int i = 0; i < n; i += UNROLL * LANES) {
    Floats v[UNROLL], y[UNROLL];

    EACH_VECTOR v[j] = load (octaves + i + j * LANES);
    EACH_VECTOR y[j] =
        mul_add (v[j], splat (e->gb), splat (e->gbc)) / mul_add (v[j], v[j], splat (e->d));
    EACH_VECTOR y[j] += mul_add (v[j], splat (e->g), splat (e->ga));
    UNROLLED_FOR (int k = 0; k < 3; k++)
      EACH_VECTOR y[j] *= y[j];
    EACH_VECTOR
    {
      const Floats x = load (values + i + j * LANES);
      const __m256i zero_for_zero = _mm256_sign_epi32 ((__m256i) y[j], (__m256i) magnitude (x));

      store (values + i + j * LANES, mirror ((Floats) zero_for_zero, x));
    }
  }
}

/* In two passes, since the processor cannot look far enough ahead to overlap one chain so long. */
static void
pq_encode (const HdrStep *step, HdrTile *tile, int n)
{
  const PqEncoder terms = *TERMS_OF (const PqEncoder, step);
  float *octaves = tile->plane[HDR_PLANE_SPARE];

  for (int c = 0; c < step->curve.n_planes; c++) {
    float *values = tile->plane[step->curve.first_plane + c];
    const HdrChunk ahead = hdr_prefetch_take (&tile->prefetch, n / (2 * LANES));

    if (step->input.max <= terms.top && step->input.min >= -terms.top)
      pq_octaves (&terms, values, octaves, n, ahead, false);
    else
      pq_octaves (&terms, values, octaves, n, ahead, true);
    pq_signal (&terms, values, octaves, n);
  }
}

static void
prepare_pq_encode (HdrStep *step)
{
  const double in = step->curve.in_scale, unit = -PQ_ENCODE_UNIT;
  const double g = pow ((double) step->curve.out_scale * PQ_ENCODE_SCALE, 0.125);
  const Logarithm v = scaled_logarithm (unit, unit * (log2 (in) + PQ_ENCODE_CENTRE));
  PqEncoder *e = TERMS_OF (PqEncoder, step);

  *e = (PqEncoder){ (float) (1 / in), v.per_bit, { 0 }, (float) -g, (float) (g * PQ_ENCODE_A),
    (float) (-g * PQ_ENCODE_B), (float) (g * PQ_ENCODE_B * PQ_ENCODE_C), PQ_ENCODE_D };
  memcpy (e->arch, v.arch, sizeof e->arch);
}

void
hdr_avx2_prepare_formulas (HdrStep *steps, int n_steps)
{
  for (int i = 0; i < n_steps; i++) {
    if (steps[i].op == HDR_OP_HLG_DECODE)
      prepare_hlg_decode (&steps[i], i > 0 && i < n_steps - 1);
    else if (steps[i].op == HDR_OP_HLG_ENCODE)
      prepare_hlg_encode (&steps[i], i > 0);
    else if (steps[i].op == HDR_OP_PQ_DECODE)
      prepare_pq_decode (&steps[i]);
    else if (steps[i].op == HDR_OP_PQ_ENCODE)
      prepare_pq_encode (&steps[i]);
  }
}

void
hdr_kernels_init_avx2_formulas (HdrKernels *kernels)
{
  kernels->steps[HDR_OP_HLG_DECODE] = hlg_decode;
  kernels->steps[HDR_OP_HLG_ENCODE] = hlg_encode;
  kernels->steps[HDR_OP_PQ_DECODE] = pq_decode;
  kernels->steps[HDR_OP_PQ_ENCODE] = pq_encode;
  for (HdrCurveKind kind = HDR_CURVE_HLG_DECODE; kind <= HDR_CURVE_PQ_ENCODE; kind++)
    kernels->layouts[kind].n_pieces = 0;
}
