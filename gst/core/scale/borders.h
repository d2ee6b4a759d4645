/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The opaque black around a scaled picture. */
#pragma once

#include "scale/pass.h"

/* Paints the borders in the `parts` of output row y, and moves `row` to where the picture starts.
 * It returns false if the row is all border. */
bool hdr_paint_borders (
    const HdrScalerSetup *setup, const HdrScalePass *pass, HdrRowParts parts, int y, HdrRow *row);
