/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The grey patterns, whose layouts are the project's own. Levels are signal: 1 is 100%. */
#pragma once

#include <stdint.h>

#include "patterns/pattern.h"

/* Above, the greys of BT.2408 Table 1. Below, the two ends of each range of Table 2. */
void hdr_pattern_add_levels (HdrPattern *pattern);
/* A centred window of the picture's shape, which covers the fraction `area` of it. */
void hdr_pattern_add_window (HdrPattern *pattern, double level, double area);
/* From the lowest code that video may take, on the left, to the highest. */
void hdr_pattern_add_full_ramp (HdrPattern *pattern);
/* A square near the bottom edge that is further to the right in each frame. */
void hdr_pattern_add_marker (HdrPattern *pattern, uint64_t frame_number);
/* A square near the top right corner, black or at reference white, in a black border. */
void hdr_pattern_add_flash (HdrPattern *pattern, bool is_lit);
