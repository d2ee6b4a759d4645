/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "history.h"

static Step
merge (Step a, Step b)
{
  if (a.n_frames == 0 || b.n_frames == 0)
    return a.n_frames > 0 ? a : b;
  return (Step){ a.n_frames + b.n_frames, MIN (a.least, b.least), MAX (a.most, b.most),
    a.sum + b.sum, MAX (a.peak, b.peak) };
}

static void
double_the_steps (History *history)
{
  Step *steps = history->steps;

  for (gsize i = 0; i < HISTORY_STEPS; i++)
    steps[i] = i < HISTORY_STEPS / 2 ? merge (steps[2 * i], steps[2 * i + 1]) : (Step){ 0 };
  history->step_time *= 2;
}

void
history_add (History *history, GstClockTime time, GstClockTime duration, gdouble mean, gdouble peak)
{
  if (history->step_time == 0)
    history->step_time = GST_MSECOND;
  while (time / history->step_time >= HISTORY_STEPS)
    double_the_steps (history);

  Step *step = &history->steps[time / history->step_time];

  *step = merge (*step, (Step){ 1, mean, mean, mean, peak });
  history->end = MAX (history->end, time + duration);
}
