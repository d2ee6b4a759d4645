/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "programme/window.h"

static unsigned
slot (const HdrWindow *window, unsigned index)
{
  return (window->first + index) % HDR_WINDOW_CAPACITY;
}

void
hdr_window_clear (HdrWindow *window)
{
  window->first = window->count = 0;
  window->last_value = 0.0;
}

/* The oldest entry can still be in the window if that has just been made longer. */
static void
make_room (HdrWindow *window, int64_t window_start)
{
  const HdrWindowEntry *oldest = &window->entries[slot (window, 0)];
  HdrWindowEntry *next = &window->entries[slot (window, 1)];

  if (oldest->end > window_start) {
    next->start = oldest->start;
    next->weight += oldest->weight;
    next->sum += oldest->sum;
  }
  window->first = slot (window, 1);
  window->count--;
}

void
hdr_window_add (HdrWindow *window, int64_t start, int64_t duration, double value, int64_t length)
{
  const int64_t grain = length / (HDR_WINDOW_CAPACITY / 2);
  HdrWindowEntry *last = &window->entries[slot (window, window->count - 1)];

  if (window->count > 0 && start - last->start < grain && duration < grain) {
    last->end = start;
  } else {
    if (window->count == HDR_WINDOW_CAPACITY)
      make_room (window, start - length);
    window->entries[slot (window, window->count++)] = (HdrWindowEntry){ start, start };
  }
  window->last_value = value;
  hdr_window_extend (window, duration);
}

void
hdr_window_extend (HdrWindow *window, int64_t by)
{
  HdrWindowEntry *last = &window->entries[slot (window, window->count - 1)];

  if (window->count == 0)
    return;
  last->end += by;
  last->weight += (double) by;
  last->sum += (double) by * window->last_value;
}

/* Summed afresh each time: a running total would drift. */
double
hdr_window_mean (const HdrWindow *window, int64_t length)
{
  const int64_t from = window->entries[slot (window, window->count - 1)].end - length;
  double weight = 0.0, sum = 0.0;

  for (unsigned i = window->count; i > 0; i--) {
    const HdrWindowEntry *entry = &window->entries[slot (window, i - 1)];
    double part = 1.0;

    if (entry->end <= from)
      break;
    if (entry->start < from)
      part = (double) (entry->end - from) / (double) (entry->end - entry->start);
    weight += part * entry->weight;
    sum += part * entry->sum;
  }
  return weight > 0.0 ? sum / weight : window->last_value;
}
