/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Tells a black picture, and one that has not changed, from a sample of its rows. Both are judged
 * on signal levels, so the display does not matter. */
#pragma once

#include "picture/coding.h"
#include "picture/rect.h"
#include "rows/stage.h"

/* Both detectors take a picture in three steps: begin, add each slice of hdr_frame_slicing (), and
 * ask for the result. The area has pixels. */

/* It begins as all zeros, but for the first two fields. */
typedef struct {
  HdrCoding coding;
  HdrRect area;
  int64_t n_lit[HDR_MAX_THREADS][3];
} HdrBlackDetector;

void hdr_black_detector_add (HdrBlackDetector *detector, HdrRowStage *source);
bool hdr_black_detector_result (const HdrBlackDetector *detector);

typedef struct HdrFreezeDetector HdrFreezeDetector;

HdrFreezeDetector *hdr_freeze_detector_new (void);
void hdr_freeze_detector_free (HdrFreezeDetector *detector);
/* It allocates only when the picture's width or format changes. */
void hdr_freeze_detector_begin (
    HdrFreezeDetector *detector, const HdrFrame *picture, HdrRange range, HdrRect area);
void hdr_freeze_detector_add (HdrFreezeDetector *detector, HdrRowStage *source);
/* Whether the picture is the same as the last that was not, but for a codec's refreshing. Call it
 * once for each picture. */
bool hdr_freeze_detector_result (HdrFreezeDetector *detector);
/* The last picture is shown once more. */
void hdr_freeze_detector_repeat (HdrFreezeDetector *detector);
