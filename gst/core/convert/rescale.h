/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A change of range, depth or layout alone. Each sample then depends on itself only, so rows go
 * from codes to codes with no tile between. */
#pragma once

#include "kernels/loops.h"
#include "convert/worker.h"

/* out = quantised (((in & used_bits) - zero) scale + offset) */
typedef struct {
  uint16_t used_bits;
  float zero, scale, offset;
  HdrQuantizer quantizer;
} HdrRescaling;

typedef struct {
  void (*rescale) (uint16_t *out, const uint16_t *in, int n, const HdrRescaling *how);
} HdrRescaleLoops;

HDR_DECLARE_LOOPS (HdrRescaleLoops, hdr_rescale_loops)

bool hdr_plan_only_rescales (const HdrPlan *plan, const HdrFrame *in, const HdrFrame *out);
/* The frames are the slice's views. `end_chroma` is where its 4:2:0 chroma rows end. */
void hdr_rescale_slice (HdrWorker *worker, const HdrPlan *plan, const HdrFrame *in,
    const HdrFrame *out, HdrSlice slice, int end_chroma);
