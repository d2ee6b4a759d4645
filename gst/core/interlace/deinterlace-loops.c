/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "interlace/deinterlace-loops.h"

#define Sum int16_t
#define NAME(name) name##_16
#include "interlace/deinterlace-template.h"

#define Sum int32_t
#define NAME(name) name##_32
#include "interlace/deinterlace-template.h"

static void
keep (uint16_t *restrict out, const HdrDeinterlaceInput *in, int n)
{
  const uint16_t *line = in->lines[HDR_FIELD_PRESENT][HDR_DEINTERLACE_LINES];
  const uint16_t used_bits = in->used_bits;

  for (int x = 0; x < n; x++)
    out[x] = line[x] & used_bits;
}

static void
interpolate (uint16_t *restrict out, const HdrDeinterlaceInput *in, int n)
{
  if (in->used_bits < 1 << 10)
    interpolate_16 (out, in, n);
  else
    interpolate_32 (out, in, n);
}

static void
adapt_one_sided (uint16_t *restrict out, const HdrDeinterlaceInput *in, int n)
{
  if (in->used_bits < 1 << 10)
    adapt_one_sided_16 (out, in, n);
  else
    adapt_one_sided_32 (out, in, n);
}

static void
adapt (uint16_t *restrict out, const HdrDeinterlaceInput *in, int n)
{
  if (in->used_bits < 1 << 10)
    adapt_16 (out, in, n);
  else
    adapt_32 (out, in, n);
}

HDR_DEFINE_LOOPS (
    HdrDeinterlaceLoops, hdr_deinterlace_loops) = { keep, interpolate, adapt_one_sided, adapt };
