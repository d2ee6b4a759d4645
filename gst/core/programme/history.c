/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "programme/history.h"

#include <glib.h>
#include <math.h>

static void
move_to (HdrHistory *history, int64_t latest)
{
  /* A frame that outlasts the start of the next can take the history a little too far. */
  const int64_t from = MIN (history->latest, latest), to = MAX (history->latest, latest);

  for (int64_t i = MAX (from + 1, to - HDR_HISTORY_STEPS + 1); i <= to; i++)
    history->steps[i % HDR_HISTORY_STEPS] = (HdrHistoryStep){ 0 };
  history->latest = latest;
}

void
hdr_history_add (HdrHistory *history, const HdrStatus *status)
{
  const HdrPlacement *place = &status->place;
  const int64_t first = place->start / HDR_HISTORY_STEP_TIME;
  const int64_t last = (place->start + place->duration - 1) / HDR_HISTORY_STEP_TIME;
  const double mean = status->light.mean;

  move_to (history, last);
  for (int64_t i = MAX (first, last - HDR_HISTORY_STEPS + 1); i <= last; i++) {
    HdrHistoryStep *step = &history->steps[i % HDR_HISTORY_STEPS];

    step->least = step->has_frames ? fmin (step->least, mean) : mean;
    step->most = fmax (step->most, mean);
    step->short_term = status->short_term;
    step->has_frames = true;
    step->has_jump |= i == first && status->alarms & 1u << HDR_ALARM_JUMP;
  }
}

const HdrHistoryStep *
hdr_history_step (const HdrHistory *history, int age)
{
  return &history->steps[(history->latest + HDR_HISTORY_STEPS - age) % HDR_HISTORY_STEPS];
}
