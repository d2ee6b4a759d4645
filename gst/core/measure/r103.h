/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* EBU R 103: how much of a picture is outside the preferred signal range. */
#pragma once

#include "color/colorimetry.h"
#include "convert/engine.h"
#include "picture/region.h"

/* A picture is in error when more than this percentage of it is out of range. */
#define HDR_R103_ALLOWED_AREA 1.0

typedef struct HdrR103 HdrR103;

/* For pictures up to this size, on an engine with up to `n_threads` threads. */
HdrR103 *hdr_r103_new (const HdrKernels *kernels, const HdrFormat *format, HdrColorimetry signal,
    int width, int height, int n_threads);
void hdr_r103_free (HdrR103 *r103);
/* The percentage of the region's pixels whose filtered R', G', B' or Y' is out of range. The
 * filters read nothing outside its area. */
double hdr_r103_measure (
    HdrR103 *r103, HdrEngine *engine, const HdrFrame *frame, const HdrRegion *region);
