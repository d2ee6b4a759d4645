/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A frame synchroniser's decisions: when each frame is due, and which one each tick shows.
 *
 * A frame's place is its time on the output. That is its timestamp, so that it stays with its
 * sound, unless the times at which frames arrive show that the timestamps are wrong. All times are
 * in nanoseconds. `now` is the timestamp of a frame that would be just on time. */
#pragma once

#include "sync/arrivals.h"

/* A timestamp that is further out than this has jumped. */
#define HDR_SCHEDULE_JUMP INT64_C (800000000)
#define HDR_NO_TIMESTAMP INT64_MIN

/* The caller keeps this up to date. */
typedef struct {
  int64_t period, input_period; /* of a frame; more than 0 */
  int64_t latency;              /* how late a frame may be */
  int64_t lead;                 /* how early a frame may be, owing to the latency upstream */
  bool is_live;                 /* the input comes at its own pace */
} HdrTiming;

/* What makes the input cannot keep up, and should skip frames. */
typedef struct {
  int64_t backlog; /* how much time to skip after the latest frame; usually 0 */
  int64_t usual_delay, last_delay, until;
  int n_rises;
} HdrOverload;

/* All zero is the start of a stream. */
typedef struct {
  bool has_input;
  bool is_believed; /* the timestamps are on the output's time line */
  int64_t offset;   /* a frame's place less its timestamp */
  int64_t last_place;
  HdrArrivals arrivals;

  bool has_phase;
  int64_t phase; /* the places of the frames that are shown less their ticks, smoothed */

  HdrOverload overload;
} HdrSchedule;

/* How long after its time a tick is sent. */
static inline int64_t
hdr_timing_delay (const HdrTiming *timing)
{
  return timing->latency + timing->period / 2;
}

/* The place of a frame that has just arrived. */
int64_t hdr_schedule_place (
    HdrSchedule *schedule, const HdrTiming *timing, int64_t timestamp, int64_t now);

/* A tick shows the newest frame whose place is no later than the tick's time plus this. */
int64_t hdr_schedule_reach (const HdrSchedule *schedule, const HdrTiming *timing);
/* Call this when a tick shows a frame for the first time. */
void hdr_schedule_show (
    HdrSchedule *schedule, const HdrTiming *timing, int64_t tick, int64_t place);
