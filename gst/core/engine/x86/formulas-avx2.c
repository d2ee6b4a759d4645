/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The AVX2 curves that are each one formula. A permute across lanes can cost as much as four
 * multiplications, so these beat any table. A curve's scales are folded into its terms. */
#include <glib.h>
#include <math.h>

#include "color/transfer.h"
#include "engine/formulas.h"
#include "engine/x86/vector.h"

#define EXPONENT_BIAS 127
#define MAX_TERMS 6

/* A formula is too long a chain for the processor to overlap with the next, so each operation is
 * written out for four vectors. */
#define WAYS 4
#define EACH_WAY UNROLLED_FOR (int w = 0; w < WAYS; w++)

typedef void (*Formula) (const void *terms, const Floats x[WAYS], Floats y[WAYS]);

/* The formula gets the values with their signs, and gives magnitudes. */
INLINE void
run_formula (const HdrCurveStep *curve, HdrTile *tile, int n, Formula formula, const void *terms)
{
  for (int c = 0; c < curve->n_planes; c++) {
    float *values = tile->plane[curve->first_plane + c];
    HdrChunk ahead = hdr_prefetch_take (&tile->prefetch, n / (2 * LANES));

    for (int i = 0; i < n; i += WAYS * LANES) {
      Floats x[WAYS], y[WAYS];

      hdr_prefetch_advance (&ahead);
      hdr_prefetch_advance (&ahead);
      EACH_WAY x[w] = load (values + i + w * LANES);
      formula (terms, x, y);
      EACH_WAY store (values + i + w * LANES, mirror (y[w], x[w]));
    }
  }
}

typedef struct {
  Floats term[MAX_TERMS];
} Polynomial;

/* out_scale p (in_scale x) */
INLINE Polynomial
scaled_polynomial (const float *terms, int n_terms, float in_scale, float out_scale)
{
  Polynomial p = { 0 };

  UNROLLED_FOR (int k = 0; k < n_terms; k++) {
    p.term[k] = splat (terms[k] * out_scale);
    out_scale *= in_scale;
  }
  return p;
}

INLINE void
evaluate (const Floats *terms, int n_terms, const Floats x[WAYS], Floats y[WAYS])
{
  EACH_WAY y[w] = terms[n_terms - 1];
  UNROLLED_FOR (int k = n_terms - 2; k >= 0; k--)
    EACH_WAY y[w] = mul_add (y[w], x[w], terms[k]);
}

#define POWER_TERMS (HDR_POWER_DEGREE + 1)

typedef struct {
  Floats high, middle, low;
  Polynomial of_mantissa;
} Power;

INLINE Power
load_power (const HdrPower *power)
{
  return (Power){ load_unaligned (power->by_fields[0]), load_unaligned (power->by_fields[1]),
    load_unaligned (power->by_fields[2]),
    scaled_polynomial (power->of_mantissa, POWER_TERMS, 1, 1) };
}

INLINE void
power_of (const void *terms, const Floats x[WAYS], Floats y[WAYS])
{
  const Power *power = terms;
  Floats m[WAYS], factor[WAYS];

  EACH_WAY m[w] = mantissa (x[w]);
  evaluate (power->of_mantissa.term, POWER_TERMS, m, y);
  EACH_WAY factor[w] = one_of_eight (power->middle, (Ints) x[w] >> (MANTISSA_BITS + 2));
  EACH_WAY y[w] *= one_of_four (power->low, (Ints) x[w] >> MANTISSA_BITS);
  EACH_WAY factor[w] *= one_of_eight (power->high, (Ints) x[w] >> (MANTISSA_BITS + 5));
  EACH_WAY y[w] *= factor[w];
}

static void
power (const HdrStep *step, HdrTile *tile, int n)
{
  const Power loaded = load_power (&step->curve.power);

  run_formula (&step->curve, tile, n, power_of, &loaded);
}

static void
gamma_on_luminance (const HdrStep *step, HdrTile *tile, int n)
{
  const Power loaded = load_power (&step->gamma.power);
  const Pixels weights = splat_each (step->gamma.weights);

  for (int i = 0; i < n; i += WAYS * LANES) {
    Floats luminance[WAYS], factor[WAYS];

    EACH_WAY luminance[w] = dot (weights, magnitudes (load_pixels (tile, i + w * LANES)));
    power_of (&loaded, luminance, factor);
    UNROLLED_FOR (int c = 0; c < 3; c++) {
      float *values = tile->plane[c] + i;

      EACH_WAY store (values + w * LANES, load (values + w * LANES) * factor[w]);
    }
  }
}

#define HLG_DECODE_TERMS ((int) G_N_ELEMENTS (hlg_decode_terms))

typedef struct {
  Floats top, joint, toe;
  Polynomial excess;
} HlgDecoder;

INLINE void
hlg_scene (const void *terms, const Floats x[WAYS], Floats y[WAYS])
{
  const HlgDecoder *d = terms;
  Floats s[WAYS];

  EACH_WAY s[w] = lesser_positive (magnitude (x[w]), d->top);
  evaluate (d->excess.term, HLG_DECODE_TERMS, s, y);
  EACH_WAY y[w] *= y[w];
  EACH_WAY y[w] *= greater_positive (s[w], d->joint) - d->joint;
  EACH_WAY y[w] = mul_add (y[w], y[w], s[w] * d->toe * s[w]);
}

static void
hlg_decode (const HdrStep *step, HdrTile *tile, int n)
{
  const float in = step->curve.in_scale, toe = step->curve.out_scale * in * in / 3;
  const HlgDecoder decoder = { splat (HLG_DECODE_TOP / in), splat (0.5f / in), splat (toe),
    scaled_polynomial (hlg_decode_terms, HLG_DECODE_TERMS, in, sqrtf (sqrtf (toe))) };

  run_formula (&step->curve, tile, n, hlg_scene, &decoder);
}

#define PQ_DECODE_TERMS ((int) G_N_ELEMENTS (pq_decode_above_terms))

typedef struct {
  Floats top;
  Polynomial above, below;
} PqDecoder;

INLINE void
pq_light (const void *terms, const Floats x[WAYS], Floats y[WAYS])
{
  const PqDecoder *d = terms;
  Floats s[WAYS], below[WAYS];

  EACH_WAY s[w] = lesser_positive (magnitude (x[w]), d->top);
  evaluate (d->above.term, PQ_DECODE_TERMS, s, y);
  evaluate (d->below.term, PQ_DECODE_TERMS, s, below);
  EACH_WAY y[w] = y[w] * s[w] / below[w];
  EACH_WAY y[w] *= y[w];
}

static void
pq_decode (const HdrStep *step, HdrTile *tile, int n)
{
  const float in = step->curve.in_scale, root = in * sqrtf (step->curve.out_scale);
  const PqDecoder decoder = { splat (1 / in),
    scaled_polynomial (pq_decode_above_terms, PQ_DECODE_TERMS, in, root),
    scaled_polynomial (pq_decode_below_terms, PQ_DECODE_TERMS, in, 1) };

  run_formula (&step->curve, tile, n, pq_light, &decoder);
}

#define ARCH_TERMS ((int) G_N_ELEMENTS (log2_arch_terms))

/* scale log2 (x) + shift. A float's bits are its logarithm, but for an arch over each octave. */
typedef struct {
  Floats per_bit, shift;
  Polynomial arch;
} Logarithm;

INLINE Logarithm
scaled_logarithm (float scale, double shift)
{
  return (Logarithm){ splat (scale / (1 << MANTISSA_BITS)),
    splat ((float) (shift + scale * ((double) log2_arch_terms[0] - EXPONENT_BIAS))),
    scaled_polynomial (log2_arch_terms, ARCH_TERMS, 1, scale) };
}

INLINE void
logarithm_of (const Logarithm *log, const Floats x[WAYS], Floats y[WAYS])
{
  Floats m[WAYS];

  EACH_WAY m[w] = mantissa (x[w]);
  evaluate (log->arch.term + 1, ARCH_TERMS - 1, m, y);
  EACH_WAY y[w] = mul_add (y[w], m[w], mul_add (to_floats ((Ints) x[w]), log->per_bit, log->shift));
}

typedef struct {
  Floats top, joint, foot, toe;
  Logarithm upper;
} HlgEncoder;

/* BT.2100 Table 5. The toe's root lies above the logarithm, which is held at their joint. */
INLINE void
hlg_signal (const void *terms, const Floats x[WAYS], Floats y[WAYS])
{
  const HlgEncoder *e = terms;
  Floats light[WAYS], roots[WAYS];

  EACH_WAY light[w] = magnitude (x[w]);
  EACH_WAY roots[w] = square_root (light[w] * e->toe);
  EACH_WAY light[w] = greater_positive (lesser_positive (light[w], e->top), e->joint) - e->foot;
  logarithm_of (&e->upper, light, y);
  EACH_WAY y[w] = lesser_positive (roots[w], y[w]);
}

static void
hlg_encode (const HdrStep *step, HdrTile *tile, int n)
{
  const float in = step->curve.in_scale, out = step->curve.out_scale, joint = 1 / (12 * in);
  const HlgEncoder encoder = { splat ((float) HDR_CURVE_HLG_MAX_SCENE / in), splat (joint),
    splat ((float) HDR_HLG_B * joint), splat (3 * in * out * out),
    scaled_logarithm (
        out * (float) (HDR_HLG_A * G_LN2), out * (HDR_HLG_A * logf (12 * in) + HDR_HLG_C)) };

  run_formula (&step->curve, tile, n, hlg_signal, &encoder);
}

typedef struct {
  Floats least, top, a, b, bc, d;
  Logarithm v;
} PqEncoder;

INLINE void
pq_signal (const void *terms, const Floats x[WAYS], Floats y[WAYS])
{
  const PqEncoder *e = terms;
  Floats light[WAYS], v[WAYS];

  EACH_WAY light[w] = greater_positive (lesser_positive (magnitude (x[w]), e->top), e->least);
  logarithm_of (&e->v, light, v);
  EACH_WAY y[w] = mul_add (v[w], e->b, e->bc) / mul_add (v[w], v[w], e->d);
  EACH_WAY y[w] += v[w] + e->a;
  UNROLLED_FOR (int k = 0; k < 3; k++)
    EACH_WAY y[w] *= y[w];
  /* Zero stays zero. */
  EACH_WAY y[w] = (Floats) _mm256_sign_epi32 ((__m256i) y[w], (__m256i) magnitude (x[w]));
}

static void
pq_encode (const HdrStep *step, HdrTile *tile, int n)
{
  const float in = step->curve.in_scale;
  const float g = sqrtf (sqrtf (sqrtf (step->curve.out_scale))) * powf (PQ_ENCODE_SCALE, 0.125f);
  const float least = exp2f (PQ_ENCODE_LEAST / PQ_ENCODE_UNIT - PQ_ENCODE_CENTRE);
  const float unit = g * PQ_ENCODE_UNIT, b = g * g * PQ_ENCODE_B;
  const PqEncoder encoder = { splat (least / in), splat (1 / in), splat (g * PQ_ENCODE_A),
    splat (b), splat (b * g * PQ_ENCODE_C), splat (g * g * PQ_ENCODE_D),
    scaled_logarithm (unit, unit * ((double) log2f (in) + PQ_ENCODE_CENTRE)) };

  run_formula (&step->curve, tile, n, pq_signal, &encoder);
}

void
hdr_kernels_init_avx2_formulas (HdrKernels *kernels)
{
  kernels->steps[HDR_OP_POWER] = power;
  kernels->steps[HDR_OP_GAMMA] = gamma_on_luminance;
  kernels->steps[HDR_OP_HLG_DECODE] = hlg_decode;
  kernels->steps[HDR_OP_HLG_ENCODE] = hlg_encode;
  kernels->steps[HDR_OP_PQ_DECODE] = pq_decode;
  kernels->steps[HDR_OP_PQ_ENCODE] = pq_encode;
  for (HdrCurveKind kind = HDR_CURVE_HLG_DECODE; kind <= HDR_CURVE_PQ_ENCODE; kind++)
    kernels->layouts[kind].n_pieces = 0;
}
