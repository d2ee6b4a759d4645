/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Where colour bars lie on a vectorscope. */
#pragma once

#include "hdr/scope/scatter.h"

#define SCOPE_N_BARS 6 /* round the circle: red, yellow, green, cyan, blue, magenta */

typedef enum {
  SCOPE_BARS_OWN,         /* of the signal's own primaries */
  SCOPE_BARS_709_DISPLAY, /* SDR bars, with their display light kept (BT.2408 5.1.1) */
  SCOPE_BARS_709_SCENE,   /* SDR bars, with their scene light kept (5.1.4); for HLG and S-Log3 */
} ScopeBars;

/* Cb and Cr, or Ct and Cp. `level` is 1 for 100% bars. */
ScopePoint scope_target (const HdrColorimetry *signal, ScopeBars bars, int bar, double level);
/* The direction of skin tones, in radians: 123 degrees in BT.709, and that colour's in others. */
double scope_skin_angle (const HdrColorimetry *signal);
/* Whether the signal is HDR or BT.2020, so that BT.709's colours lie within its own. */
gboolean scope_signal_is_wide (const HdrColorimetry *signal);
