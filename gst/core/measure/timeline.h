/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Lays frames on a time line that only runs forward, whatever their timestamps do. Times are in
 * nanoseconds. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define HDR_TIME_NONE UINT64_MAX
#define HDR_SECOND INT64_C (1000000000)
/* Containers round timestamps, some to a millisecond. */
#define HDR_TIME_ROUNDING (HDR_SECOND / 1000)

/* What the stream says of a frame. Any of the times may be HDR_TIME_NONE. */
typedef struct {
  uint64_t start, duration;
  uint64_t period; /* of the stream's frame rate */
  bool discont;    /* something is missing between the last frame and this one */
} HdrFrameTime;

typedef struct {
  int64_t start, duration;
  /* To add to the last frame's duration, now that this frame shows where it ended. */
  int64_t correction;
  bool rewound; /* the stream has gone back to another place */
} HdrPlacement;

/* Starts as all zeros. */
typedef struct {
  bool started, duration_guessed;
  int64_t start, duration; /* of the last frame */
  int64_t spacing;         /* between the last two frames */
  int64_t offset;          /* from the stream's time to ours */
} HdrTimeline;

HdrPlacement hdr_timeline_place (HdrTimeline *timeline, const HdrFrameTime *time);
