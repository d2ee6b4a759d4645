/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The PLUGE of ITU-R BT.814, Annex 2. */
#pragma once

#include "patterns/pattern.h"

/* The canvas is narrow range: the darker patches lie below black. */
void hdr_pattern_add_pluge (HdrPattern *pattern);
