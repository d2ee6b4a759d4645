/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "rows/orient.h"

#include <string.h>

#include "rows/flip.h"
#include "rows/transpose.h"
#include "rows/upsample.h"

static bool
becomes_444 (const HdrFormat *format, HdrOrientation orientation)
{
  return orientation.transposes && format->x_sub != format->y_sub;
}

HdrFrame
hdr_orient_shape (const HdrFrame *in, HdrOrientation orientation, HdrFormat *format)
{
  HdrFrame shape = orientation.transposes ? hdr_transpose_shape (in) : *in;

  *format =
      becomes_444 (in->format, orientation) ? hdr_format_planar (in->format, 0, 0) : *in->format;
  shape.format = format;
  memset (shape.data, 0, sizeof shape.data);
  if (orientation.flips_y)
    shape.chroma_height = 0;
  return shape;
}

HdrRowStage *
hdr_orient_stage (HdrRowStage *source, HdrOrientation orientation)
{
  HdrRowStage *rows = orientation.transposes ? hdr_transpose_stage (source) : source;

  if (becomes_444 (source->frame.format, orientation))
    rows = hdr_upsample_stage (rows);
  if (orientation.flips_x)
    rows = hdr_flip_x_stage (rows);
  return orientation.flips_y ? hdr_flip_y_stage (rows) : rows;
}
