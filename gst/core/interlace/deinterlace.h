/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Makes a progressive frame of a field, with the help of the fields around it. The field's own rows
 * are kept, and a still comes out exactly. deinterlace-template.h has the filter. */
#pragma once

#include "picture/coding.h"
#include "rows/stage.h"

/* Fields on either side of the present one. */
#define HDR_DEINTERLACE_REACH 2
#define HDR_DEINTERLACE_FIELDS (2 * HDR_DEINTERLACE_REACH + 1)

/* The `fields` are in time order, of alternate parity and of one integer format. The middle one is
 * the present field, and any other may be NULL. It uses the present field alone unless it has a
 * field of the other parity, and two of one parity in which to see motion. `shape` describes the
 * frame that comes out. */
HdrRowStage *hdr_deinterlace_stage (
    HdrRowStage *const fields[HDR_DEINTERLACE_FIELDS], const HdrFrame *shape, HdrRange range);
