/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Keeps a scaled PQ picture from being much brighter than its source. PQ is so steep that a sharp
 * filter's overshoot doubles the light at an edge, and where chroma is subsampled any filter can
 * give one colour's luma another's chroma.
 *
 * Chroma is held within the source's samples under the filter's main lobe. Then luma is lowered
 * until neither it nor the largest of R', G' and B' is more than a little above theirs. The slope
 * of an edge, its undershoot and fine texture stay as they were. */
#pragma once

#include "scale/scaler.h"

/* `scaled` is the scaler's stage. Its source's rows are pulled a second time. */
HdrRowStage *hdr_ringing_stage (HdrRowStage *scaled, const HdrScaler *scaler);
