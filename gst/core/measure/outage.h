/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Tells a black picture, and one that has not changed, from a sample of its rows. Both are judged
 * on signal levels, so the display does not matter. The rules are our own. */
#pragma once

#include "measure/codes.h"
#include "picture/rect.h"

bool hdr_picture_is_black (const HdrCodes *picture, HdrRect area);

typedef struct HdrFreezeDetector HdrFreezeDetector;

HdrFreezeDetector *hdr_freeze_detector_new (void);
void hdr_freeze_detector_free (HdrFreezeDetector *detector);
/* Whether the picture is the same as the last that was not, but for a codec's refreshing. It
 * allocates only when the picture's width or format changes. */
bool hdr_freeze_detector_add (HdrFreezeDetector *detector, const HdrCodes *picture, HdrRect area);
