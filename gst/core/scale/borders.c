/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scale/borders.h"

static uint16_t
black_code (const HdrScalerSetup *setup, int c)
{
  const HdrQuantization codes =
      hdr_coding_quantization ((HdrCoding){ setup->format, setup->range }, c);
  const bool is_chroma = c > 0 && !setup->format->is_rgb;

  return (uint16_t) hdr_quantize (&codes, is_chroma ? 0 : setup->black);
}

static uint16_t *
paint_component (const HdrScalerSetup *setup, int c, bool has_picture, uint16_t *codes)
{
  const HdrScaleGeometry *geometry = &setup->geometry;
  const HdrFormat *format = setup->format;
  const uint16_t black = c == HDR_ALPHA ? UINT16_MAX : black_code (setup, c);
  const int left = has_picture ? hdr_scale_width_of (format, c, geometry->x) : 0;
  const int right = has_picture ? left + hdr_scale_width_of (format, c, geometry->width) : 0;

  for (int x = 0; x < left; x++)
    codes[x] = black;
  for (int x = right, end = hdr_scale_width_of (format, c, geometry->out_width); x < end; x++)
    codes[x] = black;
  return codes + left;
}

bool
hdr_paint_borders (
    const HdrScalerSetup *setup, const HdrScalePass *pass, HdrRowParts parts, int y, HdrRow *row)
{
  const bool has_picture = y >= pass->top && y < pass->bottom;

  if (has_picture && setup->geometry.width == setup->geometry.out_width)
    return true;
  FOR_EACH_COMPONENT (c, parts & HDR_ROW_COLOR ? pass->parts : 0)
    row->codes[c] = paint_component (setup, c, has_picture, row->codes[c]);
  if (parts & HDR_ROW_ALPHA)
    row->codes[HDR_ALPHA] = paint_component (setup, HDR_ALPHA, has_picture, row->codes[HDR_ALPHA]);
  return has_picture;
}
