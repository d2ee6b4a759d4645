/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Building recipes, and simplifying them on the way. */
#include "recipe/recipe.h"

#include <glib.h>
#include <math.h>
#include <string.h>

static const double no_offset[3] = { 0, 0, 0 };

static bool
is_one (double x)
{
  return fabs (x - 1) < 1e-12;
}

static void
append (HdrRecipe *recipe, HdrStage stage)
{
  g_assert (recipe->n_stages < HDR_RECIPE_MAX_STAGES);
  recipe->stages[recipe->n_stages++] = stage;
}

/* The stage `depth` from the end (0 is the last), if it is of this kind. */
static HdrStage *
peek (HdrRecipe *recipe, int depth, HdrStageKind kind)
{
  if (depth >= recipe->n_stages)
    return NULL;

  HdrStage *stage = &recipe->stages[recipe->n_stages - 1 - depth];

  return stage->kind == kind ? stage : NULL;
}

static HdrStage
pop (HdrRecipe *recipe)
{
  return recipe->stages[--recipe->n_stages];
}

static bool
is_plain_scale (const HdrMatrix *matrix, const double offset[3])
{
  return hdr_matrix_is_scalar (matrix) && matrix->m[0][0] > 0 &&
      fabs (offset[0]) + fabs (offset[1]) + fabs (offset[2]) < 1e-12;
}

/* Takes a plain scale off the end, for the next stage to absorb. */
static double
pop_scale (HdrRecipe *recipe)
{
  const HdrStage *last = peek (recipe, 0, HDR_STAGE_MATRIX);

  if (!last || !is_plain_scale (&last->affine.matrix, last->affine.offset))
    return 1;
  return pop (recipe).affine.matrix.m[0][0];
}

/* Moves a scale back through the stages that it commutes with, into one that can absorb it. */
static bool
absorb_scale (HdrRecipe *recipe, int index, double scale)
{
  if (index < 0)
    return false;

  HdrStage *stage = &recipe->stages[index];

  switch (stage->kind) {
    case HDR_STAGE_MATRIX:
      stage->affine.matrix =
          hdr_matrix_then (stage->affine.matrix, hdr_matrix_diagonal (scale, scale, scale));
      for (int c = 0; c < 3; c++)
        stage->affine.offset[c] *= scale;
      return true;
    case HDR_STAGE_CURVE:
      stage->curve.out_scale *= scale;
      return true;
    case HDR_STAGE_GAMMA:
      stage->gamma.scale *= scale;
      return true;
    case HDR_STAGE_CLAMP:
      if (!absorb_scale (recipe, index - 1, scale))
        return false;
      for (int c = 0; c < 3; c++) {
        stage->clamp.min[c] *= scale;
        stage->clamp.max[c] *= scale;
      }
      stage->clamp.rounded_max *= scale;
      return true;
    case HDR_STAGE_GAMUT_CLIP:
    case HDR_STAGE_DESATURATE:
      return absorb_scale (recipe, index - 1, scale);
    default:
      return false;
  }
}

void
hdr_recipe_add_affine (HdrRecipe *recipe, HdrMatrix matrix, const double offset[3])
{
  HdrStage stage = { HDR_STAGE_MATRIX, .affine = { matrix } };

  if (peek (recipe, 0, HDR_STAGE_MATRIX)) {
    stage = pop (recipe);
    stage.affine.matrix = hdr_matrix_then (stage.affine.matrix, matrix);
    hdr_matrix_apply (&matrix, stage.affine.offset);
  }
  for (int c = 0; c < 3; c++)
    stage.affine.offset[c] += offset[c];

  if (is_plain_scale (&stage.affine.matrix, stage.affine.offset)) {
    const double scale = stage.affine.matrix.m[0][0];

    if (is_one (scale) || absorb_scale (recipe, recipe->n_stages - 1, scale))
      return;
  }
  append (recipe, stage);
}

void
hdr_recipe_add_matrix (HdrRecipe *recipe, HdrMatrix matrix)
{
  hdr_recipe_add_affine (recipe, matrix, no_offset);
}

void
hdr_recipe_add_scale (HdrRecipe *recipe, double scale)
{
  hdr_recipe_add_matrix (recipe, hdr_matrix_diagonal (scale, scale, scale));
}

static void
tighten (HdrStage *first, const HdrStage *second)
{
  for (int c = 0; c < 3; c++) {
    first->clamp.min[c] = CLAMP (first->clamp.min[c], second->clamp.min[c], second->clamp.max[c]);
    first->clamp.max[c] = CLAMP (first->clamp.max[c], second->clamp.min[c], second->clamp.max[c]);
  }
  first->clamp.rounded_max = second->clamp.rounded_max;
}

/* A ceiling on PQ's light is a ceiling on its signal, where there is a clamp already. */
static bool
clamp_signal_instead (HdrRecipe *recipe, HdrStage stage)
{
  const HdrStage *decode = peek (recipe, 0, HDR_STAGE_CURVE);
  HdrStage *earlier = peek (recipe, 1, HDR_STAGE_CLAMP);
  HdrCurve inverse = hdr_curve_standard (HDR_CURVE_PQ_ENCODE);

  if (!decode || !earlier || decode->curve.kind != HDR_CURVE_PQ_DECODE)
    return false;
  inverse.in_scale = 1 / decode->curve.out_scale;
  inverse.out_scale = 1 / decode->curve.in_scale;
  for (int c = 0; c < 3; c++) {
    if (isfinite (stage.clamp.min[c]))
      return false;
    stage.clamp.max[c] = hdr_curve_evaluate (&inverse, stage.clamp.max[c]);
  }
  tighten (earlier, &stage);
  return true;
}

static void
add_clamp_stage (HdrRecipe *recipe, HdrStage stage)
{
  HdrStage *last = peek (recipe, 0, HDR_STAGE_CLAMP);

  if (last)
    tighten (last, &stage);
  else if (!clamp_signal_instead (recipe, stage))
    append (recipe, stage);
}

static HdrStage
even_clamp (double min, double max)
{
  return (HdrStage){ HDR_STAGE_CLAMP, .clamp = { { min, min, min }, { max, max, max } } };
}

void
hdr_recipe_add_clamp (HdrRecipe *recipe, double min, double max)
{
  add_clamp_stage (recipe, even_clamp (min, max));
}

void
hdr_recipe_add_output_clamp (HdrRecipe *recipe, double min, double max, double rounded_max)
{
  HdrStage stage = even_clamp (min, max);

  stage.clamp.rounded_max = rounded_max;
  add_clamp_stage (recipe, stage);
}

static bool
undoes (const HdrCurve *second, const HdrStage *first)
{
  static const HdrCurveKind inverse[HDR_N_CURVE_KINDS] = {
    [HDR_CURVE_POWER] = HDR_N_CURVE_KINDS,
    [HDR_CURVE_HLG_DECODE] = HDR_CURVE_HLG_ENCODE,
    [HDR_CURVE_HLG_ENCODE] = HDR_CURVE_HLG_DECODE,
    [HDR_CURVE_PQ_DECODE] = HDR_CURVE_PQ_ENCODE,
    [HDR_CURVE_PQ_ENCODE] = HDR_CURVE_PQ_DECODE,
    [HDR_CURVE_SPLINE] = HDR_N_CURVE_KINDS,
  };

  return first && inverse[first->curve.kind] == second->kind &&
      is_one (first->curve.out_scale * second->in_scale);
}

/* A curve and its inverse, with or without a clamp between them, are equivalent to a clamp. */
static bool
cancel_curve (HdrRecipe *recipe, const HdrCurve *curve)
{
  const bool has_clamp = peek (recipe, 0, HDR_STAGE_CLAMP) != NULL;

  if (!undoes (curve, peek (recipe, has_clamp, HDR_STAGE_CURVE)))
    return false;

  HdrStage clamp = has_clamp ? pop (recipe) : even_clamp (-INFINITY, INFINITY);
  const HdrCurve first = pop (recipe).curve;
  const double reach = hdr_curve_evaluate (&first, INFINITY);

  for (int c = 0; c < 3; c++) {
    clamp.clamp.min[c] = hdr_curve_evaluate (curve, fmax (clamp.clamp.min[c], -reach));
    clamp.clamp.max[c] = hdr_curve_evaluate (curve, fmin (clamp.clamp.max[c], reach));
  }
  hdr_recipe_add_scale (recipe, first.in_scale * curve->out_scale);
  add_clamp_stage (recipe, clamp);
  return true;
}

static void
add_power (HdrRecipe *recipe, const HdrCurve *curve)
{
  const HdrStage *last = peek (recipe, 0, HDR_STAGE_CURVE);
  HdrCurve power = hdr_curve_power (curve->args[0]);

  power.out_scale = hdr_curve_evaluate (curve, 1);
  if (last && last->curve.kind == HDR_CURVE_POWER) {
    const HdrCurve first = pop (recipe).curve;

    power.out_scale = hdr_curve_evaluate (&power, first.out_scale);
    power.args[0] *= first.args[0];
  }
  if (is_one (power.args[0]))
    hdr_recipe_add_scale (recipe, power.out_scale);
  else
    append (recipe, (HdrStage){ HDR_STAGE_CURVE, .curve = power });
}

void
hdr_recipe_add_curve (HdrRecipe *recipe, HdrCurve curve)
{
  curve.in_scale *= pop_scale (recipe);
  if (curve.kind == HDR_CURVE_POWER)
    add_power (recipe, &curve);
  else if (!cancel_curve (recipe, &curve))
    append (recipe, (HdrStage){ HDR_STAGE_CURVE, .curve = curve });
}

static bool
same_weights (const double a[3], const double b[3])
{
  return a[0] == b[0] && a[1] == b[1] && a[2] == b[2];
}

void
hdr_recipe_add_gamma (HdrRecipe *recipe, const double weights[3], double gamma)
{
  HdrStage stage = { HDR_STAGE_GAMMA, .gamma = { .gamma = gamma } };

  memcpy (stage.gamma.weights, weights, sizeof stage.gamma.weights);
  stage.gamma.scale = pow (pop_scale (recipe), gamma);

  const HdrStage *last = peek (recipe, 0, HDR_STAGE_GAMMA);

  if (last && same_weights (last->gamma.weights, weights)) {
    stage.gamma.scale *= pow (last->gamma.scale, gamma);
    stage.gamma.gamma *= pop (recipe).gamma.gamma;
  }
  if (is_one (stage.gamma.gamma))
    hdr_recipe_add_scale (recipe, stage.gamma.scale);
  else
    append (recipe, stage);
}

void
hdr_recipe_add_gain (HdrRecipe *recipe, const HdrGain *gain)
{
  append (recipe, (HdrStage){ HDR_STAGE_GAIN, .gain = *gain });
}

void
hdr_recipe_add_gamut_clip (HdrRecipe *recipe)
{
  append (recipe, (HdrStage){ HDR_STAGE_GAMUT_CLIP });
}

void
hdr_recipe_add_desaturate (HdrRecipe *recipe, const double weights[3])
{
  append (recipe,
      (HdrStage){ HDR_STAGE_DESATURATE, .weights = { weights[0], weights[1], weights[2] } });
}

void
hdr_recipe_add_soft_gamut (HdrRecipe *recipe, HdrSoftGamut soft)
{
  append (recipe, (HdrStage){ HDR_STAGE_SOFT_GAMUT, .soft_gamut = soft });
}

void
hdr_recipe_add_hinge (HdrRecipe *recipe, double slope)
{
  append (recipe, (HdrStage){ HDR_STAGE_HINGE, .slope = slope });
}

void
hdr_recipe_add_knee (HdrRecipe *recipe, HdrKnee knee, double desaturation)
{
  append (recipe, (HdrStage){ HDR_STAGE_KNEE, .knee = { knee, desaturation } });
}

void
hdr_recipe_add_table_1d (HdrRecipe *recipe, HdrTable table)
{
  append (recipe, (HdrStage){ HDR_STAGE_TABLE_1D, .lookup = { table } });
}

void
hdr_recipe_add_table_3d (HdrRecipe *recipe, HdrTable table, HdrInterpolation interpolation)
{
  append (recipe, (HdrStage){ HDR_STAGE_TABLE_3D, .lookup = { table, interpolation } });
}

void
hdr_recipe_add_legalizer (HdrRecipe *recipe, HdrLegalRange range)
{
  g_assert (range.encoding != HDR_ENCODING_ICTCP);
  append (recipe, (HdrStage){ HDR_STAGE_LEGALIZE, .legal = range });
}

void
hdr_recipe_add_stage (HdrRecipe *recipe, const HdrStage *stage)
{
  switch (stage->kind) {
    case HDR_STAGE_MATRIX:
      hdr_recipe_add_affine (recipe, stage->affine.matrix, stage->affine.offset);
      break;
    case HDR_STAGE_CLAMP:
      add_clamp_stage (recipe, *stage);
      break;
    case HDR_STAGE_CURVE:
      hdr_recipe_add_curve (recipe, stage->curve);
      break;
    default:
      append (recipe, *stage);
      break;
  }
}
