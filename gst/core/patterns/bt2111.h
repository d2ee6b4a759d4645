/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The colour bars of ITU-R BT.2111. */
#pragma once

#include "patterns/pattern.h"

/* The standard has narrow-range HLG and both ranges of PQ, at 10 and 12 bits. SDR and full-range
 * HLG take the same layout, and other depths the nearest codes. */
void hdr_pattern_add_bt2111 (HdrPattern *pattern);
