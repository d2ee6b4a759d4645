/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "measure/timeline.h"

#include <glib.h>
#include <stdlib.h>

/* A smaller step is taken for unevenness, a larger one for a break. */
#define BREAK HDR_SECOND
/* Times beyond these are taken for damage. They keep all sums far from overflow. */
#define MAX_TIME (INT64_MAX / 2)
#define MAX_DURATION (HDR_SECOND * 3600 * 24 * 7)
#define MIN_CLAIM (HDR_SECOND / 250)
/* The longest that a frame is placed for, in any stream and in one that keeps to its frame rate. */
#define MAX_STEP (HDR_SECOND / 10)
#define MAX_STEADY_STEP HDR_SECOND
/* After the first of these, repeats grow longer, so that a jump of days costs little work. */
#define MAX_FINE_REPEATS 9000
#define MAX_REPEATS 10000

static int64_t
duration_or_zero (uint64_t duration)
{
  return duration <= MAX_DURATION ? (int64_t) duration : 0;
}

/* Pulldown shows a frame for one and a half periods, and that is still one frame. */
static bool
is_one_period (int64_t time, int64_t period)
{
  return time < period * 7 / 4;
}

static bool
contradicts (int64_t spacing, int64_t stated)
{
  return stated > 0 && llabs (spacing - stated) > stated / 4;
}

static int64_t
trusted_claim (const HdrTimeline *timeline)
{
  return timeline->claims_are_wrong ? 0 : timeline->claim;
}

int64_t
hdr_timeline_expected_spacing (const HdrTimeline *timeline)
{
  return MAX (
      timeline->period > 0 ? timeline->period : trusted_claim (timeline), timeline->spacing);
}

/* From the start of the last frame to that of `next`. It has to have a timestamp. */
static int64_t
spacing_to (const HdrTimeline *timeline, const HdrFrameTime *next)
{
  return (int64_t) next->start - (timeline->frame_start - timeline->offset);
}

static bool
comes_later (const HdrTimeline *timeline, const HdrFrameTime *next)
{
  return next && next->start <= MAX_TIME &&
      spacing_to (timeline, next) > timeline->start - timeline->frame_start &&
      spacing_to (timeline, next) <= MAX_TIME - timeline->frame_start;
}

static bool
is_gap (const HdrTimeline *timeline, const HdrFrameTime *next, int64_t spacing)
{
  const int64_t delay = spacing - hdr_timeline_expected_spacing (timeline);

  return next->follows_gap || spacing > MAX_DURATION || (next->discont && delay > BREAK) ||
      (next->max_hold > 0 && delay > 0 && (uint64_t) delay > next->max_hold);
}

/* How long the last frame lasted. Its own duration counts only where no frame follows it. */
static int64_t
length_of_last (const HdrTimeline *timeline, const HdrFrameTime *next)
{
  const int64_t placed = timeline->start + timeline->duration - timeline->frame_start;
  const int64_t claimed = MAX (placed, trusted_claim (timeline));

  if (!next || next->start > MAX_TIME)
    return claimed;
  if (!comes_later (timeline, next))
    return placed;

  const int64_t spacing = spacing_to (timeline, next);

  if (!is_gap (timeline, next, spacing))
    return spacing;
  return MIN (spacing, next->max_hold > 0 ? placed : claimed);
}

bool
hdr_timeline_repeat (HdrTimeline *timeline, const HdrFrameTime *next, HdrPlacement *place)
{
  if (!timeline->started)
    return false;

  const int64_t period = timeline->repeat_period, length = length_of_last (timeline, next);
  const int64_t start = timeline->start + timeline->duration;
  const int64_t left = timeline->frame_start + length - start;
  int64_t count = (left + period / 2) / period;

  if (timeline->n_repeats >= MAX_FINE_REPEATS)
    count = MIN (count, MAX_REPEATS - timeline->n_repeats);
  if (count <= 0 || is_one_period (length, period))
    return false;
  *place = (HdrPlacement){ start, left / count, .held_time = start - timeline->frame_start };
  timeline->start = place->start;
  timeline->duration = place->duration;
  timeline->n_repeats++;
  return true;
}

/* Notes what the spacing of two frames shows of the stream. */
static void
learn_spacing (HdrTimeline *timeline, const HdrFrameTime *time, int64_t spacing)
{
  const bool after_gap = is_gap (timeline, time, spacing);

  if (!after_gap || spacing < timeline->claim)
    timeline->claims_are_wrong |= contradicts (spacing, timeline->claim);
  if (!after_gap) {
    timeline->rate_is_wrong |= contradicts (spacing, timeline->period);
    timeline->spacing = spacing;
  }
}

/* Starts a frame at `start`, and gives it a duration that holds until the next frame is known. */
static void
start_frame (HdrTimeline *timeline, const HdrFrameTime *time, int64_t start)
{
  const int64_t claim = duration_or_zero (time->duration), period = duration_or_zero (time->period);

  if (period != timeline->period)
    timeline->claims_are_wrong = timeline->rate_is_wrong = false;

  const bool is_steady = period > 0 && !timeline->rate_is_wrong && !contradicts (period, claim);
  const int64_t longest = is_steady ? MAX_STEADY_STEP : MAX_STEP;
  const bool has_period = period > 0 && period <= longest;
  const bool has_claim =
      claim >= MIN_CLAIM && claim <= longest && (!has_period || is_one_period (claim, period));

  timeline->started = true;
  timeline->start = timeline->frame_start = start;
  timeline->claim = claim;
  timeline->period = period;
  timeline->n_repeats = 0;
  timeline->repeat_period = has_period ? period : has_claim ? claim : HDR_DEFAULT_PERIOD;
  if (has_claim)
    timeline->duration = claim;
  else if (!has_period && timeline->spacing > 0 && timeline->spacing <= longest)
    timeline->duration = timeline->spacing;
  else
    timeline->duration = timeline->repeat_period;
}

HdrPlacement
hdr_timeline_place (HdrTimeline *timeline, const HdrFrameTime *time)
{
  HdrPlacement place = { .start = timeline->start + timeline->duration };

  if (place.start > MAX_TIME) {
    *timeline = (HdrTimeline){ 0 };
    place = (HdrPlacement){ .rewound = true };
  }

  if (timeline->started) {
    place.correction = timeline->frame_start + length_of_last (timeline, time) - place.start;
    place.start += place.correction;
  }
  if (timeline->started && time->start <= MAX_TIME) {
    const int64_t spacing = spacing_to (timeline, time);

    if (comes_later (timeline, time)) {
      place.start = timeline->frame_start + spacing;
      learn_spacing (timeline, time, spacing);
    } else {
      place.rewound = spacing < -BREAK || (spacing < 0 && time->discont);
    }
  }
  if (time->start <= MAX_TIME)
    timeline->offset = place.start - (int64_t) time->start;
  start_frame (timeline, time, place.start);
  place.duration = timeline->duration;
  return place;
}

void
hdr_timeline_skip (HdrTimeline *timeline, int64_t time)
{
  timeline->started = false;
  timeline->duration += MIN (time, MAX_DURATION);
}
