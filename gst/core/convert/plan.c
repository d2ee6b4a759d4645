/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "convert/plan.h"

#include <float.h>
#include <glib.h>
#include <math.h>

#include "kernels/fit.h"

/* On the legaliser's matrix, so that single precision never takes an illegal colour for legal. */
#define SAFETY_FACTOR (1 + 1e-6)

static HdrStep *
add_step (HdrPlan *plan, HdrOp op)
{
  g_assert (plan->n_steps < HDR_PLAN_MAX_STEPS);

  HdrStep *step = &plan->steps[plan->n_steps++];

  *step = (HdrStep){ op, plan->kernels->steps[op], HDR_NO_BOUNDS };
  return step;
}

static HdrStep *
last_step (HdrPlan *plan)
{
  return plan->n_steps > 0 ? &plan->steps[plan->n_steps - 1] : NULL;
}

static void
narrow (float to[3], const double from[3])
{
  for (int c = 0; c < 3; c++)
    to[c] = (float) CLAMP (from[c], -FLT_MAX, FLT_MAX);
}

/* Pivoting helps a matrix that mixes RGB. It would only cost precision on one that scales each
 * component, and time on one that already spreads luma evenly. */
static bool
wants_pivot (const HdrMatrix *matrix)
{
  const double (*m)[3] = matrix->m;
  const double tolerance = 1e-9 * fabs (m[0][0]);
  const double mixing = fabs (m[0][1]) + fabs (m[0][2]) + fabs (m[1][0]) + fabs (m[1][2]) +
      fabs (m[2][0]) + fabs (m[2][1]);

  return mixing > tolerance && fabs (m[1][0] - m[0][0]) + fabs (m[2][0] - m[0][0]) > tolerance;
}

static bool
is_from_ycbcr (const HdrStage *stage)
{
  const double (*m)[3] = stage->affine.matrix.m, *offset = stage->affine.offset;
  const double departure = fabs (m[1][0] - m[0][0]) + fabs (m[2][0] - m[0][0]) + fabs (m[0][1]) +
      fabs (m[2][2]) + fabs (offset[0]) + fabs (offset[1]) + fabs (offset[2]);

  return departure < 1e-9 * fabs (m[0][0]);
}

static void
add_matrix (HdrPlan *plan, const HdrStage *stage)
{
  HdrMatrixStep *step = &add_step (plan, HDR_OP_MATRIX)->matrix;
  HdrMatrix matrix = stage->affine.matrix;

  step->from_ycbcr = is_from_ycbcr (stage);
  step->pivoted = wants_pivot (&matrix);
  for (int row = 0; row < 3; row++) {
    if (step->pivoted)
      matrix.m[row][1] += matrix.m[row][0] + matrix.m[row][2];
    narrow (step->m[row], matrix.m[row]);
  }
  narrow (step->offset, stage->affine.offset);
  step->keeps_greys = step->pivoted &&
      fabs (matrix.m[0][1] - matrix.m[1][1]) + fabs (matrix.m[2][1] - matrix.m[1][1]) +
              fabs (stage->affine.offset[0]) + fabs (stage->affine.offset[1]) +
              fabs (stage->affine.offset[2]) <
          1e-9 * fabs (matrix.m[1][1]);
}

static bool
is_even_clamp (const HdrClampStep *clamp)
{
  return clamp->min[0] == clamp->min[1] && clamp->min[0] == clamp->min[2] &&
      clamp->max[0] == clamp->max[1] && clamp->max[0] == clamp->max[2];
}

/* Matrices and knees can clamp their own result, which saves a pass. */
static void
add_clamp (HdrPlan *plan, const HdrStage *stage)
{
  HdrStep *last = last_step (plan);
  HdrClampStep clamp;

  narrow (clamp.min, stage->clamp.min);
  narrow (clamp.max, stage->clamp.max);
  if (last && last->op == HDR_OP_MATRIX && !last->matrix.clips_gamut) {
    last->matrix.clamped = true;
    last->matrix.clamp = clamp;
    last->matrix.from_ycbcr &= is_even_clamp (&clamp);
  } else if (last && last->op == HDR_OP_KNEE && is_even_clamp (&clamp)) {
    last->knee.min = clamp.min[0];
    last->knee.max = clamp.max[0];
  } else {
    add_step (plan, HDR_OP_CLAMP)->clamp = clamp;
  }
}

/* The most by which rounding the results of this matrix can change one of its inputs. */
static double
rounding_reach (HdrMatrix to_codes)
{
  const HdrMatrix back = hdr_matrix_invert (to_codes);
  double reach = 0;

  for (int c = 0; c < 3; c++)
    reach = fmax (reach, (fabs (back.m[c][0]) + fabs (back.m[c][1]) + fabs (back.m[c][2])) / 2);
  return reach;
}

/* Returns false if the stage is no output clamp, or if rounding needs no room. `to_codes` is the
 * plan's last stage, which follows. */
static bool
add_colour_clamp (HdrPlan *plan, const HdrStage *stage, const HdrStage *to_codes)
{
  if (stage->kind != HDR_STAGE_CLAMP || stage->clamp.rounded_max == 0 ||
      to_codes->kind != HDR_STAGE_MATRIX)
    return false;

  const float min = (float) stage->clamp.min[0], max = (float) stage->clamp.max[0];
  const float colour_max =
      (float) (stage->clamp.rounded_max - rounding_reach (to_codes->affine.matrix));
  HdrStep *last = last_step (plan);

  if (colour_max >= max)
    return false;
  if (plan->kernels->shortcuts.knee_clamps_colours && last && last->op == HDR_OP_KNEE) {
    add_clamp (plan, stage);
    last->knee.colour_max = colour_max;
  } else {
    last = add_step (plan, HDR_OP_COLOUR_CLAMP);
    last->colour_clamp.min = min;
    last->colour_clamp.colour_max = colour_max;
    last->colour_clamp.max = max;
  }
  return true;
}

static void
add_soft_gamut (HdrPlan *plan, const HdrSoftGamut *soft)
{
  HdrStep *step = add_step (plan, HDR_OP_SOFT_GAMUT);
  const double slope = (soft->wide - soft->narrow) / (soft->to - soft->from);

  step->soft_gamut.slope = (float) slope;
  step->soft_gamut.offset = (float) (soft->narrow - slope * soft->from);
  step->soft_gamut.narrow = (float) soft->narrow;
  step->soft_gamut.wide = (float) soft->wide;
}

static void
add_gamut_clip (HdrPlan *plan)
{
  HdrStep *last = last_step (plan);

  if (plan->kernels->shortcuts.matrix_clips_gamut && last && last->op == HDR_OP_MATRIX &&
      last->matrix.keeps_greys && !last->matrix.clamped)
    last->matrix.clips_gamut = true;
  else
    add_step (plan, HDR_OP_GAMUT_CLIP);
}

static void
add_curve (HdrPlan *plan, const HdrCurve *curve, int first_plane, int n_planes)
{
  static const HdrOp fine_ops[HDR_N_CURVE_KINDS] = {
    [HDR_CURVE_HLG_DECODE] = HDR_OP_FINE_HLG_DECODE,
    [HDR_CURVE_PQ_DECODE] = HDR_OP_FINE_PQ_DECODE,
    [HDR_CURVE_PQ_ENCODE] = HDR_OP_FINE_PQ_ENCODE,
  };
  const HdrOp op =
      curve->is_fine ? fine_ops[curve->kind] : (HdrOp) (HDR_OP_POWER + (int) curve->kind);
  const HdrPieceLayout layout =
      (curve->is_fine ? hdr_fine_layouts : plan->kernels->layouts)[curve->kind];
  HdrCurveStep *step = &add_step (plan, op)->curve;

  step->first_plane = first_plane;
  step->n_planes = n_planes;
  step->in_scale = (float) curve->in_scale;
  step->out_scale = (float) curve->out_scale;
  if (curve->kind == HDR_CURVE_POWER)
    hdr_fit_power (&step->power, curve->args[0], hdr_curve_evaluate (curve, 1));
  else if (layout.n_pieces > 0)
    hdr_fit_pieces (&step->pieces, curve, layout);
}

static void
add_gamma (HdrPlan *plan, const HdrStage *stage)
{
  HdrStep *step = add_step (plan, HDR_OP_GAMMA);

  narrow (step->gamma.weights, stage->gamma.weights);
  hdr_fit_power (&step->gamma.power, stage->gamma.gamma - 1, stage->gamma.scale);
}

static void
add_gain (HdrPlan *plan, const HdrGain *gain)
{
  HdrStep *norm = add_step (plan, HDR_OP_NORM);

  norm->norm.largest = gain->norm == HDR_NORM_LARGEST;
  narrow (norm->norm.weights, gain->weights);
  for (int i = 0; i < gain->n_curves; i++)
    add_curve (plan, &gain->curves[i], HDR_PLANE_MAPPED_NORM, 1);
  add_step (plan, HDR_OP_GAIN)->shrink_chroma = gain->shrink_chroma;
}

static void
add_knee (HdrPlan *plan, const HdrStage *stage)
{
  HdrStep *step = add_step (plan, HDR_OP_KNEE);

  step->knee.start = (float) stage->knee.curve.start;
  step->knee.bend = (float) stage->knee.curve.bend;
  step->knee.desaturation = (float) stage->knee.desaturation;
  step->knee.min = -FLT_MAX;
  step->knee.max = step->knee.colour_max = FLT_MAX;
}

static void
add_stage (HdrPlan *plan, const HdrStage *stage)
{
  switch (stage->kind) {
    case HDR_STAGE_MATRIX:
      add_matrix (plan, stage);
      break;
    case HDR_STAGE_CLAMP:
      add_clamp (plan, stage);
      break;
    case HDR_STAGE_CURVE:
      add_curve (plan, &stage->curve, 0, 3);
      break;
    case HDR_STAGE_GAMMA:
      add_gamma (plan, stage);
      break;
    case HDR_STAGE_GAIN:
      add_gain (plan, &stage->gain);
      break;
    case HDR_STAGE_GAMUT_CLIP:
      add_gamut_clip (plan);
      break;
    case HDR_STAGE_DESATURATE:
      narrow (add_step (plan, HDR_OP_DESATURATE)->weights, stage->weights);
      break;
    case HDR_STAGE_HINGE:
      add_step (plan, HDR_OP_HINGE)->slope = (float) stage->slope;
      break;
    case HDR_STAGE_KNEE:
      add_knee (plan, stage);
      break;
    case HDR_STAGE_SOFT_GAMUT:
      add_soft_gamut (plan, &stage->soft_gamut);
      break;
    case HDR_STAGE_LEGALIZE: /* hdr_plan_init () takes it off the end */
      g_assert_not_reached ();
    case HDR_STAGE_TABLE_1D:
      add_step (plan, HDR_OP_TABLE_1D)->table = stage->lookup.table;
      break;
    case HDR_STAGE_TABLE_3D: {
      const bool is_trilinear = stage->lookup.interpolation == HDR_INTERPOLATION_TRILINEAR;

      add_step (plan, is_trilinear ? HDR_OP_TRILINEAR : HDR_OP_TETRAHEDRAL)->table =
          stage->lookup.table;
      break;
    }
  }
}

static void
add_stages (HdrPlan *plan, const HdrRecipe *recipe, bool rounds_ycbcr)
{
  HdrBounds bounds = HDR_NO_BOUNDS;

  for (int i = 0; i < recipe->n_stages; i++) {
    const HdrStage *stage = &recipe->stages[i];
    const int first = plan->n_steps;

    if (!rounds_ycbcr || i != recipe->n_stages - 2 || !add_colour_clamp (plan, stage, stage + 1))
      add_stage (plan, stage);
    if (plan->n_steps > first)
      plan->steps[first].input = bounds;
    bounds = hdr_bounds_after (stage, bounds);
  }
}

static HdrQuantization
quantization_of (HdrCoding coding, int component)
{
  if (!coding.format || coding.format->packing == HDR_PACKING_FLOATS)
    return (HdrQuantization){ 1, 0, -FLT_MAX, FLT_MAX };
  return hdr_coding_quantization (coding, component);
}

static HdrLegalCodes
legal_codes (const HdrLegalRange *range, HdrCoding coding)
{
  const HdrQuantization luma = hdr_quantization (coding.format->depth, coding.range, false);
  const HdrQuantization chroma = hdr_quantization (coding.format->depth, coding.range, true);
  const HdrMatrix to_rgb = hdr_matrix_invert (hdr_ycbcr_from_rgb (range->encoding));
  const double k = SAFETY_FACTOR * luma.scale / chroma.scale;
  HdrLegalCodes legal = { (float) (k * to_rgb.m[0][2]), (float) (k * to_rgb.m[1][1]),
    (float) (k * to_rgb.m[1][2]), (float) (k * to_rgb.m[2][1]),
    (float) ceil (luma.zero + luma.scale * range->min - 1e-6),
    (float) floor (luma.zero + luma.scale * range->max + 1e-6) };

  /* Rounding widens B' - R' most, and one more code leaves room for a whole luma. */
  legal.widest = legal.max - legal.min - (legal.r_from_cr + legal.b_from_cb) / 2 - 1;
  return legal;
}

HdrPlan *
hdr_plan_new (void)
{
  return g_aligned_alloc0 (1, sizeof (HdrPlan), HDR_ALIGN);
}

void
hdr_plan_free (HdrPlan *plan)
{
  g_aligned_free (plan);
}

void
hdr_plan_init (
    HdrPlan *plan, const HdrKernels *kernels, const HdrRecipe *recipe, HdrCoding in, HdrCoding out)
{
  HdrMatrix from_codes = { 0 }, to_codes = { 0 };
  HdrRecipe whole = HDR_RECIPE_INIT;
  const bool rounds = out.format && out.format->packing != HDR_PACKING_FLOATS;
  int n_stages = recipe->n_stages;

  plan->kernels = kernels;
  plan->dither = false;
  plan->n_steps = 0;
  for (int c = 0; c < 3; c++) {
    const HdrQuantization source = quantization_of (in, c), target = quantization_of (out, c);

    from_codes.m[c][c] = 1 / source.scale;
    to_codes.m[c][c] = target.scale;
    plan->in_zero[c] = (float) source.zero;
    plan->out[c] =
        (HdrQuantizer){ (float) target.zero + 0.5f, (float) target.min, (float) target.max };
  }

  plan->legalizes = n_stages > 0 && recipe->stages[n_stages - 1].kind == HDR_STAGE_LEGALIZE;
  if (plan->legalizes) {
    g_assert (rounds);
    plan->legal = legal_codes (&recipe->stages[--n_stages].legal, out);
  }

  hdr_recipe_add_matrix (&whole, from_codes);
  for (int i = 0; i < n_stages; i++)
    hdr_recipe_add_stage (&whole, &recipe->stages[i]);
  hdr_recipe_add_matrix (&whole, to_codes);
  add_stages (plan, &whole, rounds && !out.format->is_rgb);
  if (kernels->prepare)
    kernels->prepare (plan->steps, plan->n_steps);
}
