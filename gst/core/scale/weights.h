/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The taps of each method, for an axis whose ratio is exactly 2 or a half. */
#pragma once

#include "scale/resampler.h"

/* For the even and the odd outputs. When halving, they are the same. */
void hdr_twofold_find_taps (HdrTwofoldTaps phases[2], HdrScaleMethod method, const HdrAxis *axis);
/* Halving, followed by the vertical interlace filter, for row y of the `height` halved rows. */
HdrTwofoldTaps hdr_twofold_fold_taps (const HdrTwofoldTaps *halving, int y, int height);
