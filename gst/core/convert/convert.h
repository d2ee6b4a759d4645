/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Runs a plan on rows, to make the rows of another picture. */
#pragma once

#include "convert/plan.h"
#include "rows/stage.h"

/* The plan was made for the formats of the source and of `out`, which has the source's size and
 * describes the whole frame. If `out` has memory, that is fetched into the cache ahead of packing.
 * A picture of floats is read or written only by this stage, at one end of a chain. */
HdrRowStage *hdr_convert_stage (HdrRowStage *source, const HdrPlan *plan, const HdrFrame *out);
/* Unpacks, converts and packs. The two frames have the same size and scan. */
void hdr_convert_picture (
    HdrEngine *engine, const HdrPlan *plan, const HdrFrame *in, const HdrFrame *out);
