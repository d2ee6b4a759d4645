/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A picture at another size, as 4:4:4 codes of the same depth. Each pixel is the average of a box
 * of the source's, which is enough for a monitor's preview. */
#pragma once

#include "rows/stage.h"

typedef struct HdrThumbnail HdrThumbnail;

/* From pictures `source_width` wide. */
HdrThumbnail *hdr_thumbnail_new (
    const HdrKernels *kernels, const HdrFormat *format, int source_width, int width, int height);
void hdr_thumbnail_free (HdrThumbnail *thumbnail);
/* Makes the rows that start in the slice, which counts the rows of the whole frame. */
void hdr_thumbnail_read (const HdrThumbnail *thumbnail, HdrRowStage *source);
/* It holds the picture once every slice has been read. */
const HdrFrame *hdr_thumbnail_frame (const HdrThumbnail *thumbnail);
