/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "methods/cuts.h"

#include <math.h>
#include <string.h>

/* A cut changes most of the picture. Graphics, a door that opens and a local flash do not, and
 * what they leave alone must not jump. */
#define CUT_SHARE 0.6
#define CUT_CHANGE 0.05
/* A pan changes most of the picture too, but frame after frame, and moves the histogram little. So
 * a cut must stand out from the latest pictures by this ratio, either as a wholly new picture or as
 * a jump of the histogram. */
#define CUT_RATIO 3.0
#define NEW_PICTURE_CHANGE 0.12
#define JUMP_SHIFT 0.04
/* What a fast pan can bring into the picture in one frame, for each unit of its change. */
#define PAN_SHIFT 0.5
#define FLASH_SECONDS 0.25

/* The median, which a cut or a flash among the latest pictures does not raise. */
static double
usual (const double history[HDR_CUTS_HISTORY])
{
  double median = 0;

  for (int i = 0; i < HDR_CUTS_HISTORY; i++) {
    int n_smaller = 0;

    for (int j = 0; j < HDR_CUTS_HISTORY; j++)
      n_smaller += history[j] < history[i];
    if (n_smaller <= HDR_CUTS_HISTORY / 2)
      median = fmax (median, history[i]);
  }
  return median;
}

static void
remember (double history[HDR_CUTS_HISTORY], double value)
{
  memmove (&history[1], &history[0], (HDR_CUTS_HISTORY - 1) * sizeof *history);
  history[0] = value;
}

static HdrShot
classify (const HdrCuts *cuts, const HdrSurvey *survey, double change, double shift)
{
  const bool may_resume = cuts->resume_time > 0;

  if (change < CUT_CHANGE)
    return HDR_SHOT_CONTINUES;
  if (may_resume && hdr_survey_change (&cuts->before_cut, survey, CUT_SHARE) < change / 2 &&
      hdr_survey_shift (&cuts->before_cut, survey) < shift / 2)
    return HDR_SHOT_RESUMES;

  const double motion = usual (cuts->changes);

  if (change > fmax (CUT_RATIO * fmax (motion, cuts->changes[0]), NEW_PICTURE_CHANGE) ||
      shift > CUT_RATIO * usual (cuts->shifts) + JUMP_SHIFT + PAN_SHIFT * motion)
    return may_resume ? HDR_SHOT_FLICKERS : HDR_SHOT_STARTS;
  return HDR_SHOT_CONTINUES;
}

HdrShot
hdr_cuts_next (HdrCuts *cuts, const HdrSurvey *survey, double elapsed)
{
  HdrShot shot = HDR_SHOT_STARTS;

  if (cuts->has_previous) {
    const double change = hdr_survey_change (&cuts->previous, survey, CUT_SHARE);
    const double shift = hdr_survey_shift (&cuts->previous, survey);

    cuts->resume_time = fmax (cuts->resume_time - elapsed, 0);
    shot = classify (cuts, survey, change, shift);
    remember (cuts->changes, change);
    remember (cuts->shifts, shift);
    if (shot == HDR_SHOT_STARTS) {
      cuts->before_cut = cuts->previous;
      cuts->resume_time = FLASH_SECONDS;
    } else if (shot == HDR_SHOT_RESUMES) {
      cuts->resume_time = 0;
    }
  }
  cuts->previous = *survey;
  cuts->has_previous = true;
  return shot;
}
