/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "sync/arrivals.h"

#include <glib.h>
#include <string.h>

bool
hdr_arrivals_add (HdrArrivals *arrivals, int64_t now, int64_t delay)
{
  const bool closes = arrivals->is_open && now >= arrivals->open_until;

  if (closes) {
    memmove (
        arrivals->windows + 1, arrivals->windows, sizeof arrivals->windows - sizeof (HdrDelays));
    arrivals->windows[0] = arrivals->open;
    arrivals->n_windows = MIN (arrivals->n_windows + 1, HDR_ARRIVALS_WINDOWS);
  }
  if (closes || !arrivals->is_open) {
    arrivals->is_open = true;
    arrivals->open = (HdrDelays){ delay, delay };
    arrivals->open_until = now + HDR_ARRIVALS_WINDOW;
  }
  arrivals->open.least = MIN (arrivals->open.least, delay);
  arrivals->open.most = MAX (arrivals->open.most, delay);
  return closes;
}

int64_t
hdr_arrivals_worst (const HdrArrivals *arrivals, int n)
{
  int64_t worst = INT64_MIN;

  for (int i = 0; i < arrivals->n_windows; i++) {
    int n_as_bad = 0;

    for (int j = 0; j < arrivals->n_windows; j++)
      n_as_bad += arrivals->windows[j].most >= arrivals->windows[i].most;
    if (n_as_bad >= n)
      worst = MAX (worst, arrivals->windows[i].most);
  }
  return worst;
}

int64_t
hdr_arrivals_best (const HdrArrivals *arrivals)
{
  int64_t best = INT64_MAX;

  for (int i = 0; i < arrivals->n_windows; i++)
    best = MIN (best, arrivals->windows[i].least);
  return best;
}

bool
hdr_arrivals_fall_behind (const HdrArrivals *arrivals)
{
  const HdrDelays *windows = arrivals->windows;
  const int64_t step = HDR_ARRIVALS_WINDOW / 50;

  return arrivals->n_windows >= 3 && windows[0].least - windows[1].least > step &&
      windows[1].least - windows[2].least > step && windows[0].least > windows[2].most;
}
