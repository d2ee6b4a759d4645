/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Notices when more than a few pixels of PQ pictures pass a given light, for almost no work. It
 * reads all of the first picture. After that it reads other rows of each, until they add up to a
 * whole picture. */
#pragma once

#include "color/colorimetry.h"
#include "convert/scan.h"

typedef struct HdrCeiling HdrCeiling;

HdrCeiling *hdr_ceiling_new (void);
void hdr_ceiling_free (HdrCeiling *ceiling);
/* `light` is in cd/m2, and is compared with each pixel's largest component. */
void hdr_ceiling_set (HdrCeiling *ceiling, const HdrKernels *kernels, const HdrFormat *format,
    const HdrColorimetry *signal, double light);
bool hdr_ceiling_is_passed (HdrCeiling *ceiling, HdrEngine *engine, const HdrFrame *picture);
