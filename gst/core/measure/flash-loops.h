/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Follows points of a picture from frame to frame, and finds the changes that count towards a flash
 * (BT.1702). */
#pragma once

#include "kernels/loops.h"

/* The points that one call can follow. */
#define HDR_FLASH_POINTS 240

/* The two kinds of change, which are counted apart. */
typedef enum {
  HDR_FLASH_LUMINANCE,
  HDR_FLASH_RED,
  HDR_N_FLASH_KINDS,
} HdrFlashKind;

/* 1 is a change to brighter or to red, -1 the opposite, and 0 none. */
typedef struct {
  int32_t of[HDR_N_FLASH_KINDS][HDR_FLASH_POINTS];
} HdrFlashChanges;

/* What each point's next change is measured from. */
typedef struct {
  /* Luminance since the last change. One is infinite: no second change goes the same way. */
  float lowest[HDR_FLASH_POINTS], highest[HDR_FLASH_POINTS];
  float uncertainty[HDR_FLASH_POINTS]; /* a smaller difference is no change; the caller sets it */
  /* In u'v', the reddest colour since a change to red, or the least red since one from it. */
  float u[HDR_FLASH_POINTS], v[HDR_FLASH_POINTS];
  int32_t is_red[HDR_FLASH_POINTS];
} HdrFlashTracks;

static inline float
hdr_flash_luminance (float r, float g, float b)
{
  return 0.212639f * r + 0.715169f * g + 0.072192f * b;
}

typedef struct {
  /* Moves the `n` points from `first` on to this light, in cd/m2 on BT.709 primaries. With
   * `restart`, they have no past. */
  void (*follow) (HdrFlashTracks *tracks, HdrFlashChanges *changes, int first,
      const float *const rgb[3], int n, bool restart);
} HdrFlashLoops;

HDR_DECLARE_LOOPS (HdrFlashLoops, hdr_flash_loops)
