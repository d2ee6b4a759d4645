/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* EBU R 103: how much of a picture is outside the preferred signal range. */
#pragma once

#include "color/colorimetry.h"
#include "picture/region.h"
#include "rows/stage.h"

/* A picture is in error when more than this percentage of it is out of range. */
#define HDR_R103_ALLOWED_AREA 1.0

typedef struct HdrR103 HdrR103;

HdrR103 *hdr_r103_new (const HdrKernels *kernels, const HdrFormat *format, HdrColorimetry signal);
void hdr_r103_free (HdrR103 *r103);
/* How many of the region's pixels in the slice have a filtered R', G', B' or Y' that is out of
 * range. An interleaved frame comes field by field. The filters read nothing outside the area. */
int64_t hdr_r103_count (const HdrR103 *r103, HdrRowStage *source, const HdrRegion *region);
