/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A recipe says what happens to one pixel, as a short list of general stages in double precision.
 *
 * Its input and output are three normalised components: R'G'B', or Y' (0..1) and two colour
 * differences (-0.5..0.5). Stages are simplified as they are added: matrices and gains fold
 * together, and a curve cancels its inverse. A recipe is plain data; start from HDR_RECIPE_INIT. */
#pragma once

#include "color/encoding.h"
#include "color/knee.h"
#include "color/matrix.h"
#include "recipe/curve.h"
#include "recipe/table.h"

/* The smallest divisor. It keeps ratios finite, and gives them their limit at zero. */
#define HDR_MIN_NORM 1e-20

typedef enum {
  HDR_STAGE_MATRIX,
  HDR_STAGE_CLAMP,
  HDR_STAGE_CURVE,
  HDR_STAGE_GAMMA,
  HDR_STAGE_GAIN,
  HDR_STAGE_GAMUT_CLIP,
  HDR_STAGE_DESATURATE,
  HDR_STAGE_HINGE,
  HDR_STAGE_KNEE,
  HDR_STAGE_TABLE_1D,
  HDR_STAGE_TABLE_3D,
  HDR_STAGE_SOFT_GAMUT,
  HDR_STAGE_LEGALIZE,
} HdrStageKind;

/* The norm by which a gain stage measures a pixel. */
typedef enum {
  HDR_NORM_WEIGHTED, /* the weighted sum of the components' absolute values */
  HDR_NORM_LARGEST,  /* the largest absolute value */
} HdrNorm;

#define HDR_GAIN_MAX_CURVES 3

/* Multiplies the pixel by f (norm) / norm, where f is `curves` in turn. */
typedef struct {
  HdrNorm norm;
  double weights[3];
  HdrCurve curves[HDR_GAIN_MAX_CURVES];
  int n_curves;
  bool shrink_chroma; /* components 1 and 2 take the smaller of the ratio and its reciprocal */
} HdrGain;

/* With m the largest component, each x becomes (x + sqrt (x^2 + (w m)^2)) / (1 + sqrt (1 + w^2)).
 * The width w goes from `narrow` to `wide`, at most 0.15, as m goes from `from` to `to`. */
typedef struct {
  double narrow, wide, from, to;
} HdrSoftGamut;

/* The range of Y', R', G' and B' for components in `encoding`, which is not ICtCp. */
typedef struct {
  HdrEncoding encoding;
  HdrRange coding;
  double min, max;
} HdrLegalRange;

typedef struct {
  HdrStageKind kind;
  union {
    struct {
      HdrMatrix matrix;
      double offset[3];
    } affine;
    struct {
      double min[3], max[3];
      double rounded_max; /* 0, or as hdr_recipe_add_output_clamp () says */
    } clamp;
    HdrCurve curve;
    struct {
      double weights[3], gamma, scale;
    } gamma;
    HdrGain gain;
    double weights[3]; /* desaturate */
    double slope;      /* hinge */
    struct {
      HdrKnee curve;
      double desaturation;
    } knee;
    struct {
      HdrTable table;
      HdrInterpolation interpolation;
    } lookup;
    HdrSoftGamut soft_gamut;
    HdrLegalRange legal;
  };
} HdrStage;

#define HDR_RECIPE_MAX_STAGES 32

typedef struct {
  int n_stages;
  HdrStage stages[HDR_RECIPE_MAX_STAGES];
} HdrRecipe;

#define HDR_RECIPE_INIT                                                                            \
  {                                                                                                \
    .n_stages = 0                                                                                  \
  }

/* Each of these appends a stage. A recipe must never exceed HDR_RECIPE_MAX_STAGES. */
void hdr_recipe_add_stage (HdrRecipe *recipe, const HdrStage *stage);

void hdr_recipe_add_matrix (HdrRecipe *recipe, HdrMatrix matrix);
/* matrix * pixel + offset */
void hdr_recipe_add_affine (HdrRecipe *recipe, HdrMatrix matrix, const double offset[3]);
void hdr_recipe_add_scale (HdrRecipe *recipe, double scale);
/* Either bound may be infinite. */
void hdr_recipe_add_clamp (HdrRecipe *recipe, double min, double max);
/* The clamp on R'G'B' before the last matrix. Rounding Y'CbCr can lift a colour's R'G'B' by 1.4
 * codes, so a plan clamps colours far enough below `rounded_max` to stay within it. Greys are
 * clamped at `max`. */
void hdr_recipe_add_output_clamp (HdrRecipe *recipe, double min, double max, double rounded_max);
/* The curve, on each component. */
void hdr_recipe_add_curve (HdrRecipe *recipe, HdrCurve curve);
/* Gamma on luminance: pixel * Y^(gamma - 1), with Y the weighted sum of absolute values. */
void hdr_recipe_add_gamma (HdrRecipe *recipe, const double weights[3], double gamma);
void hdr_recipe_add_gain (HdrRecipe *recipe, const HdrGain *gain);
/* Raises negative components to 0, or to the largest if all are negative: greys are kept. */
void hdr_recipe_add_gamut_clip (HdrRecipe *recipe);
/* Moves a colour towards the grey of its luminance until no component is negative. */
void hdr_recipe_add_desaturate (HdrRecipe *recipe, const double weights[3]);
/* Bends components that near zero, so that none reaches it. Greys are kept. */
void hdr_recipe_add_soft_gamut (HdrRecipe *recipe, HdrSoftGamut soft);
/* Adds slope * max (component 2, 0) to component 0. */
void hdr_recipe_add_hinge (HdrRecipe *recipe, double slope);
/* The knee on each component (weight `desaturation`), mixed with the knee on the largest. */
void hdr_recipe_add_knee (HdrRecipe *recipe, HdrKnee knee, double desaturation);
void hdr_recipe_add_table_1d (HdrRecipe *recipe, HdrTable table);
void hdr_recipe_add_table_3d (HdrRecipe *recipe, HdrTable table, HdrInterpolation interpolation);
/* Clips the largest and the smallest of R', G' and B' to the range, and moves the third so that hue
 * is kept. It must be the last stage: a plan applies it to the rounded codes (legalizer.h). */
void hdr_recipe_add_legalizer (HdrRecipe *recipe, HdrLegalRange range);

/* Runs the recipe on one pixel in double precision: what every back end approximates. */
void hdr_recipe_evaluate (const HdrRecipe *recipe, double pixel[3]);
