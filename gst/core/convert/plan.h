/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A plan is a recipe made ready for one back end and one pair of formats: curves fitted, code
 * scales folded in, kernels chosen. It is plain data, and making one allocates nothing. */
#pragma once

#include "kernels/kernels.h"
#include "picture/coding.h"
#include "recipe/recipe.h"

#define HDR_PLAN_MAX_STEPS 40

typedef struct {
  const HdrKernels *kernels;
  float in_zero[3]; /* the code of black, or of no colour difference */
  HdrQuantizer out[3];
  bool dither; /* ordered; false unless the caller sets it */
  bool legalizes;
  HdrLegalCodes legal;
  int n_steps;
  HdrStep steps[HDR_PLAN_MAX_STEPS];
} HdrPlan;

/* A plan is too large and too strictly aligned to be part of a GObject. */
HdrPlan *hdr_plan_new (void);
void hdr_plan_free (HdrPlan *plan);

void hdr_plan_init (
    HdrPlan *plan, const HdrKernels *kernels, const HdrRecipe *recipe, HdrCoding in, HdrCoding out);
