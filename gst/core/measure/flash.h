/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Harmful flashing (BT.1702): how much of the picture has changed back and forth seven times within
 * the last second. */
#pragma once

#include "color/colorimetry.h"
#include "picture/rect.h"
#include "rows/engine.h"

/* Flashing is harmful over more than this percentage of the picture. */
#define HDR_FLASH_ALLOWED_AREA 25.0

typedef struct HdrFlashDetector HdrFlashDetector;

HdrFlashDetector *hdr_flash_detector_new (void);
void hdr_flash_detector_free (HdrFlashDetector *detector);
/* Call it before the first picture, and when the signal changes. What has been seen is kept. */
void hdr_flash_detector_configure (HdrFlashDetector *detector, const HdrKernels *kernels,
    const HdrFormat *format, const HdrColorimetry *signal, bool is_srgb);
/* The next picture does not follow the last. */
void hdr_flash_detector_restart (HdrFlashDetector *detector);
/* Takes a progressive picture or one field, shown at `time` in nanoseconds. Returns the percentage
 * of `area` that is flashing. */
double hdr_flash_detector_add (HdrFlashDetector *detector, HdrEngine *engine,
    const HdrFrame *picture, HdrRect area, int64_t time);
/* The same percentage at a later `time`, if the last picture is still shown then. */
double hdr_flash_detector_hold (HdrFlashDetector *detector, int64_t time);
