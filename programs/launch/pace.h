/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Whether an element keeps up, from its `stats` over the last few seconds. */
#pragma once

#include "common/json.h"

#define PACE_SAMPLES 4

typedef struct {
  gint64 time; /* as g_get_monotonic_time () */
  guint64 frames, dropped;
  GstClockTime total_time;
} PaceSample;

/* Starts as all zeros. */
typedef struct {
  PaceSample samples[PACE_SAMPLES]; /* the newest first */

  gboolean has_stats;   /* otherwise the rest is zero */
  gdouble frame_rate;   /* measured, in frames a second */
  gdouble nominal_rate; /* of the caps, or 0 */
  gdouble frame_time;   /* in seconds; NAN if the element does no work on pictures */
  gboolean is_idle, is_behind;
} Pace;

/* The element's `stats`, or NULL if it has none. */
GstStructure *pace_read_stats (GstElement *element);
/* Call once a second. */
void pace_update (Pace *pace, GstElement *element);
/* The part of a frame's period that the element takes, or NAN. */
gdouble pace_load (const Pace *pace);
JsonObject *pace_describe (const Pace *pace);
