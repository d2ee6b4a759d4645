/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Makes fields, from progressive pictures or from fields of the other kind. A field is 0 for the
 * top and 1 for the bottom. */
#pragma once

#include "picture/coding.h"
#include "rows/stage.h"

/* The size and scan of one field of a progressive picture. It has no memory. */
HdrFrame hdr_field_shape (const HdrFrame *frame, int field);
/* One field of a progressive source, through the vertical filter of taps.h. */
HdrRowStage *hdr_interlace_stage (HdrRowStage *source, int field, HdrRange range);
/* The source is one field. Moving the whole picture by a line, up (-1) or down (1), makes it the
 * other field, which `shape` describes. */
HdrRowStage *hdr_swap_field_stage (HdrRowStage *source, const HdrFrame *shape, int direction);
