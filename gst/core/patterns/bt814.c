/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "patterns/bt814.h"

/* 10-bit codes. */
enum {
  SDR_HIGHER = 940,
  HDR_HIGHER = 399,
  LIGHTER = 80,
  DARKER = 48,
};

enum {
  N_STRIPES = 20,
  STRIPES_TOP = 345,
  STRIPE_HEIGHT = 10,
};

static void
add_code (HdrPattern *pattern, HdrBox box, int code)
{
  hdr_pattern_add_scaled (pattern, box, hdr_signal_grey (hdr_narrow_level (code)));
}

void
hdr_pattern_add_pluge (HdrPattern *pattern)
{
  const bool is_sdr = pattern->canvas.color.transfer == HDR_TRANSFER_SDR;

  add_code (pattern, (HdrBox){ 888, 468, 1032, 612 }, is_sdr ? SDR_HIGHER : HDR_HIGHER);
  add_code (pattern, (HdrBox){ 1320, 324, 1608, 468 }, LIGHTER);
  add_code (pattern, (HdrBox){ 1320, 612, 1608, 756 }, DARKER);
  for (int n = 0; n < N_STRIPES; n++) {
    const int top = STRIPES_TOP + 2 * STRIPE_HEIGHT * n;

    add_code (pattern, (HdrBox){ 312, top, 600, top + STRIPE_HEIGHT },
        n < N_STRIPES / 2 ? LIGHTER : DARKER);
  }
}
