/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What each stage means, in double precision. */
#include "recipe/recipe.h"

#include <math.h>

static double
largest (const double pixel[3])
{
  return fmax (fmax (pixel[0], pixel[1]), pixel[2]);
}

static double
smallest (const double pixel[3])
{
  return fmin (fmin (pixel[0], pixel[1]), pixel[2]);
}

static double
clamp (double x, double min, double max)
{
  return fmin (fmax (x, min), max);
}

static double
dot (const double a[3], const double b[3])
{
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static double
measure (HdrNorm norm, const double weights[3], const double pixel[3])
{
  const double magnitude[3] = { fabs (pixel[0]), fabs (pixel[1]), fabs (pixel[2]) };

  return norm == HDR_NORM_LARGEST ? largest (magnitude) : dot (weights, magnitude);
}

static void
apply_gamma (const HdrStage *stage, double pixel[3])
{
  const double y = measure (HDR_NORM_WEIGHTED, stage->gamma.weights, pixel);
  const double gain = y > 0 ? stage->gamma.scale * pow (y, stage->gamma.gamma - 1) : 0;

  for (int c = 0; c < 3; c++)
    pixel[c] *= gain;
}

static void
apply_gain (const HdrGain *gain, double pixel[3])
{
  const double norm = fmax (measure (gain->norm, gain->weights, pixel), HDR_MIN_NORM);
  double mapped = norm;

  for (int i = 0; i < gain->n_curves; i++)
    mapped = hdr_curve_evaluate (&gain->curves[i], mapped);
  for (int c = 0; c < 3; c++)
    pixel[c] *= c > 0 && gain->shrink_chroma && mapped > norm ? norm / mapped : mapped / norm;
}

static void
apply_gamut_clip (double pixel[3])
{
  const double lo = fmin (largest (pixel), 0);

  for (int c = 0; c < 3; c++)
    pixel[c] = fmax (pixel[c], lo);
}

static void
apply_desaturate (const double weights[3], double pixel[3])
{
  const double y = dot (weights, pixel), lo = smallest (pixel);

  if (lo >= 0)
    return;
  for (int c = 0; c < 3; c++)
    pixel[c] = y > 0 ? y * (pixel[c] - lo) / (y - lo) : y;
}

static void
apply_soft_gamut (const HdrSoftGamut *soft, double pixel[3])
{
  const double m = largest (pixel),
               along = clamp ((m - soft->from) / (soft->to - soft->from), 0, 1);
  const double w = soft->narrow + along * (soft->wide - soft->narrow);

  for (int c = 0; c < 3; c++)
    pixel[c] = m > 0 ? (pixel[c] + hypot (pixel[c], w * m)) / (1 + hypot (1, w)) : m;
}

static void
apply_legalizer (const HdrLegalRange *range, double pixel[3])
{
  const HdrMatrix from_rgb = hdr_ycbcr_from_rgb (range->encoding);
  const HdrMatrix to_rgb = hdr_matrix_invert (from_rgb);

  /* A plan legalises codes, which have already met the ends of their own range. */
  for (int c = 0; c < 3; c++) {
    const HdrQuantization codes =
        hdr_quantization (10, range->coding, c > 0 && range->encoding != HDR_ENCODING_RGB);

    pixel[c] = clamp (
        pixel[c], (codes.min - codes.zero) / codes.scale, (codes.max - codes.zero) / codes.scale);
  }
  hdr_matrix_apply (&to_rgb, pixel);

  const double low = smallest (pixel), span = largest (pixel) - low;
  const double new_low = clamp (low, range->min, range->max);
  const double new_span = clamp (low + span, range->min, range->max) - new_low;

  for (int c = 0; c < 3; c++)
    pixel[c] = new_low + (span > 0 ? (pixel[c] - low) * new_span / span : 0);
  hdr_matrix_apply (&from_rgb, pixel);
}

static void
apply_knee (const HdrKnee *knee, double desaturation, double pixel[3])
{
  const double m = fmax (largest (pixel), knee->start), gain = hdr_knee_apply (knee, m) / m;

  for (int c = 0; c < 3; c++)
    pixel[c] =
        desaturation * hdr_knee_apply (knee, pixel[c]) + (1 - desaturation) * pixel[c] * gain;
}

static void
apply_stage (const HdrStage *stage, double pixel[3])
{
  switch (stage->kind) {
    case HDR_STAGE_MATRIX:
      hdr_matrix_apply (&stage->affine.matrix, pixel);
      for (int c = 0; c < 3; c++)
        pixel[c] += stage->affine.offset[c];
      break;
    case HDR_STAGE_CLAMP:
      for (int c = 0; c < 3; c++)
        pixel[c] = clamp (pixel[c], stage->clamp.min[c], stage->clamp.max[c]);
      break;
    case HDR_STAGE_CURVE:
      for (int c = 0; c < 3; c++)
        pixel[c] = hdr_curve_evaluate (&stage->curve, pixel[c]);
      break;
    case HDR_STAGE_GAMMA:
      apply_gamma (stage, pixel);
      break;
    case HDR_STAGE_GAIN:
      apply_gain (&stage->gain, pixel);
      break;
    case HDR_STAGE_GAMUT_CLIP:
      apply_gamut_clip (pixel);
      break;
    case HDR_STAGE_DESATURATE:
      apply_desaturate (stage->weights, pixel);
      break;
    case HDR_STAGE_HINGE:
      pixel[0] += stage->slope * fmax (pixel[2], 0);
      break;
    case HDR_STAGE_KNEE:
      apply_knee (&stage->knee.curve, stage->knee.desaturation, pixel);
      break;
    case HDR_STAGE_TABLE_1D:
      hdr_table_evaluate_1d (&stage->lookup.table, pixel);
      break;
    case HDR_STAGE_TABLE_3D:
      hdr_table_evaluate_3d (&stage->lookup.table, stage->lookup.interpolation, pixel);
      break;
    case HDR_STAGE_SOFT_GAMUT:
      apply_soft_gamut (&stage->soft_gamut, pixel);
      break;
    case HDR_STAGE_LEGALIZE:
      apply_legalizer (&stage->legal, pixel);
      break;
  }
}

void
hdr_recipe_evaluate (const HdrRecipe *recipe, double pixel[3])
{
  for (int i = 0; i < recipe->n_stages; i++)
    apply_stage (&recipe->stages[i], pixel);
}
