/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A mean over the last stretch of time, weighted by duration, in fixed memory. Times are in
 * nanoseconds. */
#pragma once

#include <stdint.h>

#define HDR_WINDOW_CAPACITY 4096

/* One frame; or, in a window too long for that, several in a row. */
typedef struct {
  int64_t start, end;
  double weight, sum; /* the time that has a value, and the value's integral over it */
} HdrWindowEntry;

/* Starts as all zeros. */
typedef struct {
  HdrWindowEntry entries[HDR_WINDOW_CAPACITY];
  unsigned first, count;
  double last_value;
} HdrWindow;

void hdr_window_clear (HdrWindow *window);
/* `start` is not before the end of the last value. `length` is the window's. */
void hdr_window_add (
    HdrWindow *window, int64_t start, int64_t duration, double value, int64_t length);
/* Adds `by`, which may be negative, to the last value's duration. */
void hdr_window_extend (HdrWindow *window, int64_t by);
/* Over `length` up to the end of the last value. Time with no value does not count. */
double hdr_window_mean (const HdrWindow *window, int64_t length);
