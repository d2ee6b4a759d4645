/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The part of a picture from pixel (x, y) to its bottom right. Subsampled chroma starts at the
 * sample that covers that pixel, as with GStreamer's videocrop. */
#pragma once

#include "picture/rect.h"
#include "rows/stage.h"

/* Makes `part` a view of it. False if x falls inside a group of pixels that are packed together;
 * `part` then has only its format and size, and needs memory and a copy. */
bool hdr_frame_crop (const HdrFrame *whole, int x, int y, HdrFrame *part);
void hdr_frame_copy_out (const HdrFrame *whole, int x, int y, const HdrFrame *part);
void hdr_frame_copy_in (const HdrFrame *whole, int x, int y, const HdrFrame *part);

/* A view of the whole groups of pixels, and whole chroma sites, that hold columns `start` to
 * `end` - 1. It begins at column `*origin`. */
HdrFrame hdr_frame_columns (const HdrFrame *frame, int start, int end, int *origin);

/* A `part` of a progressive source, which starts on a whole chroma sample. It is the source itself
 * if that is all of it, and a first stage with memory if it can be a view of the source's. */
HdrRowStage *hdr_crop_stage (HdrRowStage *source, HdrRect part);
