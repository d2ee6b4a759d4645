/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Brightness over time, in a fixed number of steps that grow with the programme. Starts as zeros.
 */
#pragma once

#include <gst/gst.h>

#define HISTORY_STEPS 1024

/* In cd/m2. */
typedef struct {
  guint64 n_frames;
  gdouble least, most, sum; /* of the frames' means */
  gdouble peak;
} Step;

typedef struct {
  Step steps[HISTORY_STEPS];
  GstClockTime step_time, end;
} History;

void history_add (
    History *history, GstClockTime time, GstClockTime duration, gdouble mean, gdouble peak);
