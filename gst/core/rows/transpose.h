/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Makes rows of the columns of a progressive picture. */
#pragma once

#include "rows/stage.h"

/* The size and siting that come out. The format is still that of `in`. */
HdrFrame hdr_transpose_shape (const HdrFrame *in);
/* The subsampling is transposed too, so 4:2:2 comes out with chroma on every other row, for
 * hdr_upsample_stage (). A source without memory is pulled whole for every strip of columns. */
HdrRowStage *hdr_transpose_stage (HdrRowStage *source);
