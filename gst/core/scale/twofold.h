/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Scales by exactly a half or exactly two, with the kernels of kernels/twofold.h. It follows zimg
 * in the order of the two directions, in clipping between them, and in mirroring at the edges. */
#pragma once

#include "scale/scaler.h"

/* Whether both directions have such a ratio, and the kernels take the format. */
bool hdr_twofold_suits (const HdrKernels *kernels, const HdrScalerSetup *setup);
/* With HDR_NO_FIELD it makes all rows. Otherwise it makes those of one field, through the vertical
 * interlace filter, and the scaler must halve a progressive picture and add no borders. */
HdrRowStage *hdr_twofold_stage (HdrRowStage *source, const HdrScaler *scaler, int field);
