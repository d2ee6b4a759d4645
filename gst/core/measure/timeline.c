/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "measure/timeline.h"

#define DEFAULT_PERIOD (HDR_SECOND / 25)
/* A smaller step is taken for unevenness, a larger one for a break. */
#define BREAK HDR_SECOND
/* Times beyond these are taken for damage. They keep all sums far from overflow. */
#define MAX_TIME (INT64_MAX / 2)
#define MAX_DURATION (HDR_SECOND * 3600 * 24 * 7)

static bool
is_duration (uint64_t duration)
{
  return duration > 0 && duration <= MAX_DURATION;
}

/* A frame gives way to the next. One that had no duration also lasts until the next. */
static int64_t
correction_for (const HdrTimeline *timeline, const HdrFrameTime *time, int64_t spacing)
{
  const bool is_gap =
      time->discont || !is_duration (spacing) || (is_duration (time->period) && spacing > BREAK);

  if (spacing < timeline->duration || (timeline->duration_guessed && !is_gap))
    return spacing - timeline->duration;
  return 0;
}

HdrPlacement
hdr_timeline_place (HdrTimeline *timeline, const HdrFrameTime *time)
{
  HdrPlacement place = { .start = timeline->start + timeline->duration };

  if (place.start > MAX_TIME) {
    *timeline = (HdrTimeline){ 0 };
    place = (HdrPlacement){ .rewound = true };
  }

  if (time->start <= MAX_TIME) {
    const int64_t spacing = (int64_t) time->start - (timeline->start - timeline->offset);

    if (timeline->started && spacing > 0 && spacing <= MAX_TIME - timeline->start) {
      place.start = timeline->start + spacing;
      place.correction = correction_for (timeline, time, spacing);
      timeline->spacing = timeline->duration + place.correction;
    } else if (timeline->started) {
      place.rewound = spacing < -BREAK || (spacing < 0 && time->discont);
    }
    timeline->offset = place.start - (int64_t) time->start;
  }

  timeline->duration_guessed = !is_duration (time->duration);
  if (!timeline->duration_guessed)
    place.duration = (int64_t) time->duration;
  else if (is_duration (time->period))
    place.duration = (int64_t) time->period;
  else
    place.duration = timeline->spacing > 0 ? timeline->spacing : DEFAULT_PERIOD;

  timeline->started = true;
  timeline->start = place.start;
  timeline->duration = place.duration;
  return place;
}
