/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Bars that survive a down-mapping (BT.2408 7.9), in a layout of the project's own. */
#pragma once

#include "patterns/pattern.h"

/* A labelled row for each of three methods, which that method turns into 75% BT.709 bars. */
void hdr_pattern_add_conversion (HdrPattern *pattern);
