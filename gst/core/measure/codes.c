/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "measure/codes.h"

#include <glib.h>

HdrRow
hdr_codes_read (const HdrCodes *picture, int y, HdrRowParts parts, int thread)
{
  const int y_sub = picture->frame.format->y_sub;
  HdrFrame view = picture->frame;
  HdrRow row = picture->rows[thread];

  row.codes[HDR_ALPHA] = NULL;
  hdr_row_unpack (picture->kernels, &view, y, y_sub ? HDR_ROW_LUMA : parts, &row);
  if (!y_sub || !(parts & HDR_ROW_CHROMA))
    return row;

  if (view.scan == HDR_SCAN_INTERLEAVED) {
    view = hdr_frame_field (&view, y % 2);
    y /= 2;
  }
  y = MIN (y >> y_sub, hdr_frame_plane_height (&view, 1) - 1);
  hdr_row_unpack (picture->kernels, &view, y, HDR_ROW_CHROMA, &row);
  return row;
}

HdrQuantization
hdr_codes_quantization (const HdrCodes *picture, int component)
{
  const HdrFormat *format = picture->frame.format;

  return hdr_quantization (format->depth, picture->range, component > 0 && !format->is_rgb);
}
