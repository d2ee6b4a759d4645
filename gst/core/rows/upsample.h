/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Gives every row its own chroma. */
#pragma once

#include "rows/stage.h"

/* Makes 4:2:2 of 4:2:0, which is progressive or one field, by linear interpolation. The format that
 * comes out is hdr_format_planar ()'s. Any other source is returned as it is. */
HdrRowStage *hdr_upsample_stage (HdrRowStage *source);
