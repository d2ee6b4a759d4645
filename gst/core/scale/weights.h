/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The taps of each method, for an axis whose ratio is exactly 2 or a half. */
#pragma once

#include <glib.h>

#include "scale/resampler.h"

/* Which of `n` samples stands in for sample i, which may be beyond an edge. */
static inline int
hdr_mirror (int i, int n)
{
  const int mirrored = i < 0 ? -1 - i : i >= n ? 2 * n - 1 - i : i;

  return CLAMP (mirrored, 0, n - 1);
}

/* For the even and the odd outputs. When halving, they are the same. */
void hdr_twofold_find_taps (HdrTwofoldTaps phases[2], HdrScaleMethod method, const HdrAxis *axis);
/* For halved row y, where the filter passes an edge. zimg adds each mirrored row's weight to the
 * real row's before it rounds them, and samples that round otherwise could add up to 2 codes. */
HdrTwofoldTaps hdr_twofold_find_edge_taps (HdrScaleMethod method, const HdrAxis *axis, int y);
/* Halving, followed by the vertical interlace filter, for row y of the `height` halved rows. */
HdrTwofoldTaps hdr_twofold_fold_taps (const HdrTwofoldTaps *halving, int y, int height);
