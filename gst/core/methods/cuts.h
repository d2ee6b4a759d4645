/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Finds cuts from one picture to the next, without looking ahead. */
#pragma once

#include "methods/survey.h"

typedef enum {
  HDR_SHOT_CONTINUES,
  HDR_SHOT_STARTS,   /* the first picture, or the first after a cut */
  HDR_SHOT_FLICKERS, /* another cut so soon after the last that both may be one flash */
  HDR_SHOT_RESUMES,  /* it was a flash: the shot from before HDR_SHOT_STARTS is back */
} HdrShot;

#define HDR_CUTS_HISTORY 5

/* All zero is a detector that has seen nothing. */
typedef struct {
  bool has_previous;
  HdrSurvey previous, before_cut;
  double resume_time; /* seconds left in which the shot of `before_cut` can resume */
  double changes[HDR_CUTS_HISTORY], shifts[HDR_CUTS_HISTORY]; /* of the latest pictures */
} HdrCuts;

/* `elapsed` is the time since the previous picture, in seconds. */
HdrShot hdr_cuts_next (HdrCuts *cuts, const HdrSurvey *survey, double elapsed);
