/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "sync/schedule.h"

#include <glib.h>

/* The phase moves by this fraction of each frame's error. */
#define SMOOTHING 16
#define OVERLOAD_TIME (HDR_ARRIVALS_WINDOWS * HDR_ARRIVALS_WINDOW)

/* What one repeat or one drop is worth. */
static int64_t
slip_of (const HdrTiming *timing)
{
  return MIN (timing->period, timing->input_period);
}

/* After a slip, the phase must go back this far before it slips the other way. */
static int64_t
hysteresis_of (const HdrTiming *timing)
{
  return MIN (timing->latency, timing->period / 2);
}

/* Between rates such as 50 and 60, frames fall on every part of a tick and there is no one phase.
 */
static bool
rates_match (const HdrTiming *timing)
{
  const int64_t slip = slip_of (timing), rest = MAX (timing->period, timing->input_period) % slip;

  return MIN (rest, slip - rest) < slip / 50;
}

static bool
is_too_early (const HdrSchedule *schedule, const HdrTiming *timing, int64_t place, int64_t now)
{
  const int64_t expected =
      schedule->has_input ? MAX (now, schedule->last_place + timing->input_period) : now;

  return place - expected > HDR_SCHEDULE_JUMP + timing->lead;
}

static bool
is_too_late (const HdrTiming *timing, int64_t place, int64_t now)
{
  return now - place > HDR_SCHEDULE_JUMP + timing->latency;
}

/* Frames that are late but in order were held up on the way, and may yet catch up. */
static bool
has_jumped (const HdrSchedule *schedule, const HdrTiming *timing, int64_t place, int64_t now)
{
  return is_too_early (schedule, timing, place, now) ||
      (is_too_late (timing, place, now) && place <= schedule->last_place);
}

/* Takes up the timestamps afresh, at the start and after a jump. */
static void
anchor (HdrSchedule *schedule, const HdrTiming *timing, int64_t timestamp, int64_t now)
{
  const int64_t next = schedule->last_place + timing->input_period;
  /* If the input has not paused, this frame follows the last with no repeat or drop. */
  const bool follows = schedule->has_input && now - next < timing->latency;

  schedule->is_believed =
      !is_too_early (schedule, timing, timestamp, now) && !is_too_late (timing, timestamp, now);
  schedule->offset = schedule->is_believed ? 0 : (follows ? next : now) - timestamp;
  schedule->has_phase &= follows;
  schedule->arrivals = (HdrArrivals){ 0 };
  schedule->overload = (HdrOverload){ 0 };
}

/* Whether frames that come well ahead of their places should go out sooner. Demuxers and jitter
 * buffers deliver early all the time, and their timestamps are right. A sender whose clock is fast
 * creeps ahead. */
static bool
should_hasten (const HdrSchedule *schedule, const HdrTiming *timing)
{
  const HdrArrivals *arrivals = &schedule->arrivals;
  const int64_t slip = slip_of (timing);
  const int64_t early = schedule->offset - arrivals->windows[0].least;
  const int64_t early_before = schedule->offset - arrivals->windows[1].least;

  if (schedule->is_believed && schedule->offset > 0)
    return early > 0;
  if (!timing->is_live || early <= slip)
    return false;
  if (!schedule->is_believed)
    return arrivals->n_windows == HDR_ARRIVALS_WINDOWS &&
        schedule->offset - hdr_arrivals_worst (arrivals, 1) > slip;
  return arrivals->n_windows > 1 && early_before <= slip && early - early_before < slip;
}

/* With a longer delay than this, a frame is about to miss its tick. */
static int64_t
delay_limit (const HdrSchedule *schedule, const HdrTiming *timing)
{
  const int64_t phase =
      schedule->has_phase ? schedule->phase : hdr_schedule_reach (schedule, timing);

  return schedule->offset + hdr_timing_delay (timing) - phase - hysteresis_of (timing) / 2;
}

/* The offset moves by whole frames, so that the phase is kept. */
static bool
allow_for (HdrSchedule *schedule, const HdrTiming *timing, int64_t delay)
{
  const int64_t slip = slip_of (timing), limit = delay_limit (schedule, timing);

  if (delay > limit)
    schedule->offset += (delay - limit + slip - 1) / slip * slip;
  return delay > limit;
}

/* One hitch does not move the offset. */
static void
follow_arrivals (HdrSchedule *schedule, const HdrTiming *timing)
{
  const int64_t slip = slip_of (timing);
  const int64_t safe = delay_limit (schedule, timing) - slip - hysteresis_of (timing) / 2;

  if (!allow_for (schedule, timing, hdr_arrivals_worst (&schedule->arrivals, 2)) &&
      hdr_arrivals_worst (&schedule->arrivals, 1) < safe && should_hasten (schedule, timing))
    schedule->offset -= slip;
}

/* The time to skip after a frame that came with this delay. Frames are skipped only while the delay
 * grows from each to the next, and only for as long as skipping brings it down. */
static int64_t
measure_backlog (HdrSchedule *schedule, const HdrTiming *timing, int64_t delay, int64_t now)
{
  HdrOverload *overload = &schedule->overload;
  const bool has_helped =
      overload->backlog > 0 && delay < overload->last_delay - slip_of (timing) / 2;

  if (now >= overload->until && hdr_arrivals_fall_behind (&schedule->arrivals)) {
    overload->usual_delay = hdr_arrivals_best (&schedule->arrivals);
    if (schedule->is_believed)
      overload->usual_delay = MAX (overload->usual_delay, 0);
    overload->until = now + OVERLOAD_TIME;
  } else if (has_helped) {
    overload->until = now + OVERLOAD_TIME;
  }
  overload->n_rises = delay > overload->last_delay ? overload->n_rises + 1 : 0;
  overload->last_delay = delay;

  const int64_t backlog = delay - overload->usual_delay;

  return now < overload->until && overload->n_rises >= 2 &&
          backlog > MAX (timing->latency, slip_of (timing))
      ? backlog
      : 0;
}

int64_t
hdr_schedule_place (HdrSchedule *schedule, const HdrTiming *timing, int64_t timestamp, int64_t now)
{
  if (timestamp == HDR_NO_TIMESTAMP)
    timestamp = timing->is_live || !schedule->has_input
        ? now
        : schedule->last_place + timing->input_period - schedule->offset;
  if (!schedule->has_input || has_jumped (schedule, timing, timestamp + schedule->offset, now))
    anchor (schedule, timing, timestamp, now);
  if (hdr_arrivals_add (&schedule->arrivals, now, now - timestamp))
    follow_arrivals (schedule, timing);
  /* The first frame was only a guess at the delay: it may have been the last of a burst. */
  if (!schedule->is_believed && schedule->arrivals.n_windows < HDR_ARRIVALS_WINDOWS)
    allow_for (schedule, timing, now - timestamp);
  schedule->overload.backlog = measure_backlog (schedule, timing, now - timestamp, now);
  schedule->has_input = true;
  return schedule->last_place = timestamp + schedule->offset;
}

/* Once the phase is known, the line runs midway between two frames, where jitter cannot cross it.
 */
int64_t
hdr_schedule_reach (const HdrSchedule *schedule, const HdrTiming *timing)
{
  return schedule->has_phase ? schedule->phase + slip_of (timing) / 2
                             : (timing->period + hysteresis_of (timing)) / 2;
}

void
hdr_schedule_show (HdrSchedule *schedule, const HdrTiming *timing, int64_t tick, int64_t place)
{
  const int64_t slip = slip_of (timing), phase = place - tick;

  schedule->has_phase &= rates_match (timing);
  /* A frame that missed its own tick says nothing of the phase. */
  if (!rates_match (timing) || phase <= hdr_schedule_reach (schedule, timing) - timing->period)
    return;
  schedule->phase += (phase - schedule->phase) / (schedule->has_phase ? SMOOTHING : 1);
  schedule->has_phase = true;
  if (schedule->phase > timing->period / 2 + hysteresis_of (timing))
    schedule->phase -= slip;
  else if (schedule->phase < -timing->period / 2)
    schedule->phase += slip;
}
