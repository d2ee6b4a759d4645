/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The highlight knee of the HDR to SDR mapping. BT.2408 leaves its shape open; this one is the
 * project's own: f(v) = v up to `start`, then start + (v - start) / (1 + bend (v - start)). */
#pragma once

/* Levels are SDR signal. On input, reference white is 1. */
typedef struct {
  double start, bend;
  double top, peak; /* f(top) = peak */
} HdrKnee;

#define HDR_KNEE_MIN_TOP 1.75

/* The knee through f(1) = white and f(top) = peak. `top` is raised to HDR_KNEE_MIN_TOP. */
HdrKnee hdr_knee_solve (double white, double peak, double top);
double hdr_knee_apply (const HdrKnee *knee, double v);
/* The inverse; levels above the knee's peak give its top. */
double hdr_knee_undo (const HdrKnee *knee, double level);
