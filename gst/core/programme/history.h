/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A programme's brightness in equal steps of time, in a fixed amount of memory. Luminances are in
 * cd/m2, and times in nanoseconds. */
#pragma once

#include "programme/programme.h"

/* The steps of HDR_HISTORY_MINUTE. */
#define HDR_HISTORY_STEPS 300
#define HDR_HISTORY_STEP_TIME (HDR_SECOND / 5)

#define HDR_HISTORY_MAX_STEPS 1024

typedef enum {
  HDR_HISTORY_MINUTE,      /* the last minute, in fifths of a second */
  HDR_HISTORY_TEN_MINUTES, /* the last ten minutes, in seconds */
  HDR_HISTORY_WHOLE,       /* all from time 0, in steps that double in length as it grows */
} HdrHistorySpan;

/* All zeros if no frame fell in it. */
typedef struct {
  bool has_frames, has_jump;
  uint64_t n_frames;
  double min, max, sum; /* of the frames' means */
  double peak;
  double short_term; /* at the last frame */
} HdrHistoryStep;

/* Starts as all zeros but for `span`. */
typedef struct {
  HdrHistorySpan span;
  int64_t latest; /* the number of the newest step; step 0 starts at time 0 */

  /*< private >*/
  int n_doublings;
  HdrHistoryStep steps[HDR_HISTORY_MAX_STEPS];
} HdrHistory;

/* Adds a frame to each step that it overlaps. Reads `place`, `light`, `short_term` and `alarms`.
 * The start must not be negative, and the duration must be positive. */
void hdr_history_add (HdrHistory *history, const HdrStatus *status);

/* How many steps are held, and the length of each. */
int hdr_history_n_steps (const HdrHistory *history);
int64_t hdr_history_step_time (const HdrHistory *history);
/* `age` is from 0, the newest, to hdr_history_n_steps () - 1. */
const HdrHistoryStep *hdr_history_step (const HdrHistory *history, int age);
