/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A recipe says what happens to one pixel, as a short list of general stages in double precision.
 *
 * Its input and output are three normalised components: R'G'B', or Y' (0..1) and two colour
 * differences (-0.5..0.5). Stages are simplified as they are added: matrices and gains fold
 * together, and a curve cancels its inverse. A recipe is plain data; start from HDR_RECIPE_INIT. */
#pragma once

#include "color/knee.h"
#include "color/matrix.h"
#include "engine/curve.h"
#include "engine/table.h"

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
} HdrStageKind;

/* The magnitude that a gain stage measures. */
typedef enum {
  HDR_KEY_WEIGHTED, /* the weighted sum of the components' absolute values */
  HDR_KEY_LARGEST,  /* the largest absolute value */
} HdrKey;

#define HDR_GAIN_MAX_CURVES 3

/* Multiplies the pixel by f (key) / key, where f is `curves` in turn. */
typedef struct {
  HdrKey key;
  double weights[3];
  HdrCurve curves[HDR_GAIN_MAX_CURVES];
  int n_curves;
  bool shrink_chroma; /* components 1 and 2 take the smaller of the ratio and its reciprocal */
} HdrGain;

typedef struct {
  HdrStageKind kind;
  union {
    struct {
      HdrMatrix matrix;
      double offset[3];
    } affine;
    struct {
      double min[3], max[3];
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

void hdr_recipe_add_stage (HdrRecipe *recipe, const HdrStage *stage);

void hdr_recipe_add_matrix (HdrRecipe *recipe, HdrMatrix matrix);
/* matrix * pixel + offset */
void hdr_recipe_add_affine (HdrRecipe *recipe, HdrMatrix matrix, const double offset[3]);
void hdr_recipe_add_scale (HdrRecipe *recipe, double scale);
/* Either bound may be infinite. */
void hdr_recipe_add_clamp (HdrRecipe *recipe, double min, double max);
/* The curve, on each component. */
void hdr_recipe_add_curve (HdrRecipe *recipe, HdrCurve curve);
/* Gamma on luminance: pixel * Y^(gamma - 1), with Y the weighted sum of absolute values. */
void hdr_recipe_add_gamma (HdrRecipe *recipe, const double weights[3], double gamma);
void hdr_recipe_add_gain (HdrRecipe *recipe, const HdrGain *gain);
/* Raises negative components to 0, or to the largest if all are negative: greys are kept. */
void hdr_recipe_add_gamut_clip (HdrRecipe *recipe);
/* Moves a colour towards the grey of its luminance until no component is negative. */
void hdr_recipe_add_desaturate (HdrRecipe *recipe, const double weights[3]);
/* Adds slope * max (component 2, 0) to component 0. */
void hdr_recipe_add_hinge (HdrRecipe *recipe, double slope);
/* The knee on each component (weight `desaturation`), mixed with the knee on the largest. */
void hdr_recipe_add_knee (HdrRecipe *recipe, HdrKnee knee, double desaturation);
void hdr_recipe_add_table_1d (HdrRecipe *recipe, HdrTable table);
void hdr_recipe_add_table_3d (HdrRecipe *recipe, HdrTable table, HdrInterpolation interpolation);

/* Runs the recipe on one pixel in double precision: what every back end approximates. */
void hdr_recipe_evaluate (const HdrRecipe *recipe, double pixel[3]);
