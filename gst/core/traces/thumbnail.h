/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A picture at another size, as 4:4:4 codes of the same depth. Each pixel is the average of a box
 * of the source's, which is enough for a monitor's preview. */
#pragma once

#include "traces/band.h"

typedef struct HdrThumbnail HdrThumbnail;

/* From pictures `source_width` wide, on an engine with up to `n_threads` threads. */
HdrThumbnail *hdr_thumbnail_new (const HdrKernels *kernels, const HdrFormat *format,
    int source_width, int width, int height, int n_threads);
void hdr_thumbnail_free (HdrThumbnail *thumbnail);
void hdr_thumbnail_read (const HdrThumbnail *thumbnail, const HdrBand *band);
/* It holds the picture once every band has been read. */
const HdrFrame *hdr_thumbnail_frame (const HdrThumbnail *thumbnail);
