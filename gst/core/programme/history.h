/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The last minute of a programme's brightness, in equal steps of time. */
#pragma once

#include "programme/programme.h"

#define HDR_HISTORY_STEPS 300
#define HDR_HISTORY_STEP_TIME (HDR_SECOND / 5)

/* Luminances in cd/m2. */
typedef struct {
  bool has_frames, has_jump;
  double least, most; /* of the frames' means */
  double short_term;
} HdrHistoryStep;

/* Starts as all zeros. */
typedef struct {
  HdrHistoryStep steps[HDR_HISTORY_STEPS];
  int64_t latest; /* in steps from the start of the time line */
} HdrHistory;

void hdr_history_add (HdrHistory *history, const HdrStatus *status);
/* `age` is below HDR_HISTORY_STEPS, and 0 is the latest. */
const HdrHistoryStep *hdr_history_step (const HdrHistory *history, int age);
