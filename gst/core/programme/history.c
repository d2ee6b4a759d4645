/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "programme/history.h"

#include <glib.h>
#include <math.h>

static const struct {
  int n_steps;
  int64_t step_time;
} spans[] = {
  [HDR_HISTORY_MINUTE] = { HDR_HISTORY_STEPS, HDR_HISTORY_STEP_TIME },
  [HDR_HISTORY_TEN_MINUTES] = { 600, HDR_SECOND },
  [HDR_HISTORY_WHOLE] = { HDR_HISTORY_MAX_STEPS, HDR_SECOND / 1000 },
};

int
hdr_history_n_steps (const HdrHistory *history)
{
  return spans[history->span].n_steps;
}

int64_t
hdr_history_step_time (const HdrHistory *history)
{
  return spans[history->span].step_time << history->n_doublings;
}

static HdrHistoryStep
merge (HdrHistoryStep a, HdrHistoryStep b)
{
  if (!a.has_frames || !b.has_frames)
    return a.has_frames ? a : b;
  return (HdrHistoryStep){ true, a.has_jump || b.has_jump, a.n_frames + b.n_frames,
    fmin (a.min, b.min), fmax (a.max, b.max), a.sum + b.sum, fmax (a.peak, b.peak), b.short_term };
}

static void
grow_to (HdrHistory *history, int64_t time)
{
  const int64_t n_steps = hdr_history_n_steps (history);
  HdrHistoryStep *steps = history->steps;

  while (time / hdr_history_step_time (history) >= n_steps) {
    for (int64_t i = 0; i < n_steps; i++)
      steps[i] = i < n_steps / 2 ? merge (steps[2 * i], steps[2 * i + 1]) : (HdrHistoryStep){ 0 };
    history->n_doublings++;
    history->latest /= 2;
  }
  history->latest = MAX (history->latest, time / hdr_history_step_time (history));
}

/* It can move backwards, after a frame whose duration ran past the start of the next. */
static void
scroll_to (HdrHistory *history, int64_t time)
{
  const int n_steps = hdr_history_n_steps (history);
  const int64_t latest = time / hdr_history_step_time (history);
  const int64_t from = MIN (history->latest, latest), to = MAX (history->latest, latest);

  for (int64_t i = MAX (from + 1, to - n_steps + 1); i <= to; i++)
    history->steps[i % n_steps] = (HdrHistoryStep){ 0 };
  history->latest = latest;
}

void
hdr_history_add (HdrHistory *history, const HdrStatus *status)
{
  const int64_t end = status->place.start + (status->place.duration - 1);
  const double mean = status->light.mean;

  if (history->span == HDR_HISTORY_WHOLE)
    grow_to (history, end);
  else
    scroll_to (history, end);

  const int n_steps = hdr_history_n_steps (history);
  const int64_t first = status->place.start / hdr_history_step_time (history);
  const int64_t last = end / hdr_history_step_time (history);

  for (int64_t i = MAX (first, last - n_steps + 1); i <= last; i++) {
    const HdrHistoryStep frame = { true, i == first && status->alarms & 1u << HDR_ALARM_JUMP, 1,
      mean, mean, mean, status->light.peak, status->short_term };

    history->steps[i % n_steps] = merge (history->steps[i % n_steps], frame);
  }
}

const HdrHistoryStep *
hdr_history_step (const HdrHistory *history, int age)
{
  const int n_steps = hdr_history_n_steps (history);

  return &history->steps[(history->latest + n_steps - age) % n_steps];
}
