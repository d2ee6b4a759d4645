/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Finds the picture between letterbox or pillarbox bars.
 *
 * Darkness alone proves nothing: bars are taken only where the picture ends in a straight, sharp
 * edge on both sides, and given up only when they fill with picture. In between, as in a dark
 * scene or a fade, the area stays. */
#pragma once

#include "picture/coding.h"
#include "picture/rect.h"
#include "rows/stage.h"

typedef struct HdrAreaFinder HdrAreaFinder;

HdrAreaFinder *hdr_area_finder_new (void);
void hdr_area_finder_free (HdrAreaFinder *finder);
/* The area in force for this picture. `time`, in nanoseconds, only runs forward. It reads a few
 * pictures a second, and starts afresh, which allocates, when their size changes. */
HdrRect hdr_area_finder_add (HdrAreaFinder *finder, HdrEngine *engine, const HdrKernels *kernels,
    const HdrFrame *picture, HdrRange range, int64_t time);
