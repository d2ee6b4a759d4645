/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Times kernels on one tile's worth of pixels, in the first-level cache. Nothing here runs unless
 * GST_HDR_TIME_KERNELS is set. */
#pragma once

#include <glib.h>

#include "picture/format.h"
#include "kernels/kernels.h"

typedef struct {
  char label[64];
  int n_calls;
  gint64 start, best; /* ns */
} KernelTimer;

/* Repeats the statement that follows, which works on HDR_TILE_PIXELS, and prints its best time. */
#define TIME_KERNEL(kernels, ...)                                                                  \
  for (KernelTimer timer = kernel_timer_start (__VA_ARGS__); kernel_timer_next (&timer, kernels);)
KernelTimer kernel_timer_start (const char *format, ...) G_GNUC_PRINTF (1, 2);
gboolean kernel_timer_next (KernelTimer *timer, const HdrKernels *kernels);

void time_format (const HdrKernels *kernels, const HdrFormat *format);
/* Loads, stores, blends, totals and the shortcuts. */
void time_tile_kernels (const HdrKernels *kernels);
void time_step (const HdrKernels *kernels, const HdrStep *step, const HdrTile *input);
