/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* How late a feed's frames have come, over the last few seconds. A frame's delay is the time of its
 * arrival less its timestamp. All times are in nanoseconds. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define HDR_ARRIVALS_WINDOW INT64_C (500000000)
#define HDR_ARRIVALS_WINDOWS 5

/* The least delay in a window follows the sender's clock, and the most shows the jitter. */
typedef struct {
  int64_t least, most;
} HdrDelays;

/* All zero is empty. */
typedef struct {
  HdrDelays windows[HDR_ARRIVALS_WINDOWS]; /* the newest first */
  int n_windows;

  /*< private >*/
  HdrDelays open;
  int64_t open_until;
  bool is_open;
} HdrArrivals;

/* True if this frame is the first after a window, which has then become windows[0]. */
bool hdr_arrivals_add (HdrArrivals *arrivals, int64_t now, int64_t delay);
/* The longest delay that has been seen in at least `n` of the windows, or INT64_MIN. */
int64_t hdr_arrivals_worst (const HdrArrivals *arrivals, int n);
/* The shortest delay in the windows, or INT64_MAX. */
int64_t hdr_arrivals_best (const HdrArrivals *arrivals);
/* Whether the delay has grown by more than 2% of the time twice running, which neither a clock's
 * error nor the jitter explains. */
bool hdr_arrivals_fall_behind (const HdrArrivals *arrivals);
