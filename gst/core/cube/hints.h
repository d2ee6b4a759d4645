/* SPDX-License-Identifier: LGPL-2.1-or-later */
#pragma once

#include "cube/cube.h"

/* The signals in a LUT's name or title, such as "HLG2PQ", "Rec709_to_HLG" or "Warm PQ". */
HdrCubeHints hdr_cube_hints_from_name (const char *name);
