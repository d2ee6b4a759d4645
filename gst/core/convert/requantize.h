/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A change of range, depth or layout alone. Each sample then depends on itself only, so rows go
 * from codes to codes with no tile between. */
#pragma once

#include "convert/plan.h"
#include "kernels/loops.h"
#include "rows/stage.h"

/* out = quantised (((in & used_bits) - zero) scale + offset) */
typedef struct {
  uint16_t used_bits;
  float zero, scale, offset;
  HdrQuantizer quantizer;
} HdrRequantizing;

typedef struct {
  void (*requantize) (uint16_t *out, const uint16_t *in, int n, const HdrRequantizing *how);
} HdrRequantizeLoops;

HDR_DECLARE_LOOPS (HdrRequantizeLoops, hdr_requantize_loops)

/* Both frames are progressive or one field. */
bool hdr_plan_only_requantizes (const HdrPlan *plan, const HdrFrame *in, const HdrFrame *out);
/* For such a plan, in place of the full conversion. */
HdrRowStage *hdr_requantize_stage (HdrRowStage *source, const HdrPlan *plan, const HdrFrame *out);
