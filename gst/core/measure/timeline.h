/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Lays frames on a time line that only runs forward, whatever their timestamps do. Times are in
 * nanoseconds.
 *
 * A frame lasts until the next one starts, which is not known when it is measured. So it is placed
 * for one period of the stream at most. If it turns out to have lasted longer, the rest is laid out
 * as the repeats that a copy at a constant rate would have. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define HDR_TIME_NONE UINT64_MAX
#define HDR_SECOND INT64_C (1000000000)
/* Containers round timestamps, some to a millisecond. */
#define HDR_TIME_ROUNDING (HDR_SECOND / 1000)
/* For a stream that gives no frame rate. */
#define HDR_DEFAULT_PERIOD (HDR_SECOND / 25)

/* What the stream says of a frame. `start`, `duration` and `period` may be HDR_TIME_NONE. */
typedef struct {
  uint64_t start, duration;
  uint64_t period; /* of the stream's frame rate */
  /* It is marked as a discontinuity. Frames that were skipped for being late cause that too, so the
   * last frame still covers a short hole. */
  bool discont;
  bool follows_gap;  /* there was no picture between the last frame and this one */
  uint64_t max_hold; /* a frame that is later than this follows a gap; 0 is no limit */
} HdrFrameTime;

typedef struct {
  int64_t start, duration;
  /* To add to the last placement's duration, now that this one shows where it ended. */
  int64_t correction;
  bool rewound;      /* the stream has gone back to another place */
  int64_t held_time; /* for a repeat, the time since its frame started; otherwise 0 */
} HdrPlacement;

/* Starts as all zeros. */
typedef struct {
  bool started;
  int64_t start, duration; /* of the last frame or repeat */
  int64_t offset;          /* from the stream's time to ours */

  /* Of the last frame. `claim` and `period` are 0 if it had none. */
  int64_t frame_start, claim, period;
  int64_t repeat_period;
  int n_repeats;

  int64_t spacing;                      /* between the last two frames, or 0 */
  bool claims_are_wrong, rate_is_wrong; /* the timestamps have contradicted them */
} HdrTimeline;

/* Places one more repeat of the last frame, if it lasted that long. `next` is the frame that
 * follows, or NULL at the end of the stream. A frame gets a bounded number of repeats. */
bool hdr_timeline_repeat (HdrTimeline *timeline, const HdrFrameTime *next, HdrPlacement *place);
HdrPlacement hdr_timeline_place (HdrTimeline *timeline, const HdrFrameTime *time);
/* Has the next frame start `time` after the end of the last, whatever its timestamp. */
void hdr_timeline_skip (HdrTimeline *timeline, int64_t time);
/* How long after the last frame the next one is likely to start. */
int64_t hdr_timeline_expected_spacing (const HdrTimeline *timeline);
