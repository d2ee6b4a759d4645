/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "interlace/taps-inline.h"

void
hdr_taps_c (uint16_t *restrict out, const HdrTapsInput *in, HdrInterlaceMode mode, int n)
{
  run_taps (out, in, mode, n);
}
