/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "interlace/taps.h"

#define Sum int16_t
#define NAME(name) name##_16
#include "interlace/taps-template.h"

#define Sum int32_t
#define NAME(name) name##_32
#include "interlace/taps-template.h"

static void
filter_row (uint16_t *restrict out, const HdrTapsInput *in, HdrInterlaceMode mode, int n)
{
  if (in->max < 1 << 10)
    taps_16 (out, in, mode, n);
  else
    taps_32 (out, in, mode, n);
}

HDR_DEFINE_LOOPS (HdrTaps, hdr_taps) = { filter_row };
