/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A summary of how bright a picture is, and where, for dynamic highlights. Levels are SDR signal
 * before any knee, where reference white is 1. */
#pragma once

#include "convert/scan.h"

#define HDR_SURVEY_BINS 256
#define HDR_SURVEY_TOP 4 /* levels are clamped to this: about 5600 cd/m2 */
#define HDR_SURVEY_COLUMNS 16
#define HDR_SURVEY_ROWS 9
#define HDR_SURVEY_BLOCKS (HDR_SURVEY_COLUMNS * HDR_SURVEY_ROWS)

/* Whole numbers, so that the order in which threads add them does not matter. */
typedef struct {
  uint64_t count, sum;
} HdrTally;

typedef struct {
  HdrTally bins[HDR_SURVEY_BINS];     /* by level */
  HdrTally blocks[HDR_SURVEY_BLOCKS]; /* by place */
} HdrSurvey;

typedef struct {
  HdrPlan plan; /* from the picture's codes to levels; the caller makes it */
  HdrSurvey by_thread[HDR_MAX_THREADS];
} HdrSurveyor;

/* Samples every other pixel of at least 128 rows, or of all if there are fewer. */
void hdr_survey_take (
    HdrSurvey *survey, HdrSurveyor *surveyor, HdrEngine *engine, const HdrFrame *frame);

/* Leaves out the brightest `skip` of the picture, and gives the mean of ln (level / floor) over the
 * next `share`. Levels below `floor` count as 0. */
double hdr_survey_excess (const HdrSurvey *survey, double floor, double skip, double share);

/* The relative change of level that at least `share` of the blocks have undergone. Blocks that are
 * black in both pictures, such as letterbox bars, do not count. */
double hdr_survey_change (const HdrSurvey *a, const HdrSurvey *b, double share);
/* The mean distance that levels must move to turn one histogram into the other. Motion within the
 * picture adds nothing to it. */
double hdr_survey_shift (const HdrSurvey *a, const HdrSurvey *b);
