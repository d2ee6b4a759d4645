/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "picture/format.h"

#include <glib.h>
#include <string.h>

/* clang-format off */
#define PLANAR { { 0, 0, 1 }, { 1, 0, 1 }, { 2, 0, 1 } }
#define PLANAR_ALPHA { { 0, 0, 1 }, { 1, 0, 1 }, { 2, 0, 1 }, { 3, 0, 1 } }
#define YVU { { 0, 0, 1 }, { 2, 0, 1 }, { 1, 0, 1 } }
#define SEMIPLANAR_ALPHA { { 0, 0, 1 }, { 1, 0, 2 }, { 1, 1, 2 }, { 2, 0, 1 } }
#define SEMIPLANAR { { 0, 0, 1 }, { 1, 0, 2 }, { 1, 1, 2 } }
#define GBR { { 2, 0, 1 }, { 0, 0, 1 }, { 1, 0, 1 } }
#define PAIRS(y, cb, cr) { { 0, y, 2 }, { 0, cb, 4 }, { 0, cr, 4 } }
#define QUADS(a, b, c, d) { { 0, a, 4 }, { 0, b, 4 }, { 0, c, 4 }, { 0, d, 4 } }
#define TRIPLES { { 0, 0, 3 }, { 0, 1, 3 }, { 0, 2, 3 } }

static const HdrFormat formats[] = {
  /* name         packing        depth shift rgb    alpha  sub   components */
  { "I422_10LE", HDR_PACKING_WORDS, 10, 0, false, false, 1, 0, PLANAR },
  { "v210",      HDR_PACKING_V210,  10, 0, false, false, 1, 0 },
  { "UYVP",      HDR_PACKING_UYVP,  10, 0, false, false, 1, 0 },
  { "Y210",      HDR_PACKING_WORDS, 10, 6, false, false, 1, 0, PAIRS (0, 1, 3) },
  { "I422_12LE", HDR_PACKING_WORDS, 12, 0, false, false, 1, 0, PLANAR },
  { "I420_10LE", HDR_PACKING_WORDS, 10, 0, false, false, 1, 1, PLANAR },
  { "P010_10LE", HDR_PACKING_WORDS, 10, 6, false, false, 1, 1, SEMIPLANAR },
  { "I420_12LE", HDR_PACKING_WORDS, 12, 0, false, false, 1, 1, PLANAR },
  { "Y444_10LE", HDR_PACKING_WORDS, 10, 0, false, false, 0, 0, PLANAR },
  { "Y444_12LE", HDR_PACKING_WORDS, 12, 0, false, false, 0, 0, PLANAR },
  { "Y444_16LE", HDR_PACKING_WORDS, 16, 0, false, false, 0, 0, PLANAR },
  { "AYUV64",    HDR_PACKING_WORDS, 16, 0, false, true,  0, 0, QUADS (1, 2, 3, 0) },
  { "GBR_10LE",  HDR_PACKING_WORDS, 10, 0, true,  false, 0, 0, GBR },
  { "GBR_12LE",  HDR_PACKING_WORDS, 12, 0, true,  false, 0, 0, GBR },
  { "r210",      HDR_PACKING_R210,  10, 0, true,  false, 0, 0 },
  { "RGBA64_LE", HDR_PACKING_WORDS, 16, 0, true,  true,  0, 0, QUADS (0, 1, 2, 3) },
  { "ARGB64",    HDR_PACKING_WORDS, 16, 0, true,  true,  0, 0, QUADS (1, 2, 3, 0) },
  { "Y42B",      HDR_PACKING_BYTES, 8,  0, false, false, 1, 0, PLANAR },
  { "UYVY",      HDR_PACKING_BYTES, 8,  0, false, false, 1, 0, PAIRS (1, 0, 2) },
  { "YUY2",      HDR_PACKING_BYTES, 8,  0, false, false, 1, 0, PAIRS (0, 1, 3) },
  { "I420",      HDR_PACKING_BYTES, 8,  0, false, false, 1, 1, PLANAR },
  { "NV12",      HDR_PACKING_BYTES, 8,  0, false, false, 1, 1, SEMIPLANAR },
  { "Y444",      HDR_PACKING_BYTES, 8,  0, false, false, 0, 0, PLANAR },
  { "RGBA",      HDR_PACKING_BYTES, 8,  0, true,  true,  0, 0, QUADS (0, 1, 2, 3) },
  { "BGRA",      HDR_PACKING_BYTES, 8,  0, true,  true,  0, 0, QUADS (2, 1, 0, 3) },
  { "ARGB",      HDR_PACKING_BYTES, 8,  0, true,  true,  0, 0, QUADS (1, 2, 3, 0) },
  { "BGRx",      HDR_PACKING_BYTES, 8,  0, true,  false, 0, 0, QUADS (2, 1, 0, 3) },
  { "RGBx",      HDR_PACKING_BYTES, 8,  0, true,  false, 0, 0, QUADS (0, 1, 2, 3) },
  { "RGB",       HDR_PACKING_BYTES, 8,  0, true,  false, 0, 0, TRIPLES },

  { "v216",      HDR_PACKING_WORDS, 16, 0, false, false, 1, 0, PAIRS (1, 0, 2), HDR_FORMAT_NATIVE },
  { "Y410",      HDR_PACKING_Y410,  10, 0, false, true,  0, 0, { { 0 } }, HDR_FORMAT_NATIVE },
  { "A444_10LE", HDR_PACKING_WORDS, 10, 0, false, true,  0, 0, PLANAR_ALPHA, HDR_FORMAT_NATIVE },
  { "A422_10LE", HDR_PACKING_WORDS, 10, 0, false, true,  1, 0, PLANAR_ALPHA, HDR_FORMAT_NATIVE },
  { "A420_10LE", HDR_PACKING_WORDS, 10, 0, false, true,  1, 1, PLANAR_ALPHA, HDR_FORMAT_NATIVE },
  { "A444_12LE", HDR_PACKING_WORDS, 12, 0, false, true,  0, 0, PLANAR_ALPHA, HDR_FORMAT_NATIVE },
  { "A422_12LE", HDR_PACKING_WORDS, 12, 0, false, true,  1, 0, PLANAR_ALPHA, HDR_FORMAT_NATIVE },
  { "A420_12LE", HDR_PACKING_WORDS, 12, 0, false, true,  1, 1, PLANAR_ALPHA, HDR_FORMAT_NATIVE },
  { "A444_16LE", HDR_PACKING_WORDS, 16, 0, false, true,  0, 0, PLANAR_ALPHA, HDR_FORMAT_NATIVE },
  { "A444",      HDR_PACKING_BYTES, 8,  0, false, true,  0, 0, PLANAR_ALPHA, HDR_FORMAT_NATIVE },
  { "A422",      HDR_PACKING_BYTES, 8,  0, false, true,  1, 0, PLANAR_ALPHA, HDR_FORMAT_NATIVE },
  { "A420",      HDR_PACKING_BYTES, 8,  0, false, true,  1, 1, PLANAR_ALPHA, HDR_FORMAT_NATIVE },
  { "AV12",      HDR_PACKING_BYTES, 8,  0, false, true,  1, 1, SEMIPLANAR_ALPHA, HDR_FORMAT_NATIVE },
  { "AYUV",      HDR_PACKING_BYTES, 8,  0, false, true,  0, 0, QUADS (1, 2, 3, 0), HDR_FORMAT_NATIVE },
  { "NV16",      HDR_PACKING_BYTES, 8,  0, false, false, 1, 0, SEMIPLANAR, HDR_FORMAT_NATIVE },
  { "YV12",      HDR_PACKING_BYTES, 8,  0, false, false, 1, 1, YVU, HDR_FORMAT_NATIVE },
};

const HdrFormat hdr_format_rgba_float =
  { "RGBA_F32",  HDR_PACKING_FLOATS, 32, 0, true, true,  0, 0, QUADS (0, 1, 2, 3) };
/* clang-format on */

const HdrFormat *
hdr_format_nth (int index)
{
  return index >= 0 && index < (int) G_N_ELEMENTS (formats) ? &formats[index] : NULL;
}

const HdrFormat *
hdr_format_from_name (const char *name)
{
  for (size_t i = 0; name && i < G_N_ELEMENTS (formats); i++)
    if (strcmp (formats[i].name, name) == 0)
      return &formats[i];
  return NULL;
}

HdrFormat
hdr_format_planar (const HdrFormat *format, int x_sub, int y_sub)
{
  HdrFormat planar = { "planar", format->depth > 8 ? HDR_PACKING_WORDS : HDR_PACKING_BYTES,
    format->depth, 0, format->is_rgb, format->has_alpha, x_sub, y_sub, PLANAR,
    HDR_FORMAT_REPACKED };

  if (format->has_alpha)
    planar.components[HDR_ALPHA] = (HdrComponent){ .plane = HDR_ALPHA, .step = 1 };
  return planar;
}

int
hdr_format_n_planes (const HdrFormat *format)
{
  int last = 0;

  for (int c = 0; c < 4; c++)
    last = MAX (last, format->components[c].plane);
  return last + 1;
}

bool
hdr_format_plane_is_chroma (const HdrFormat *format, int plane)
{
  return (format->x_sub || format->y_sub) && plane > 0 &&
      plane != format->components[HDR_ALPHA].plane;
}

int
hdr_format_chroma_width (const HdrFormat *format, int width)
{
  return (width + format->x_sub) >> format->x_sub;
}

size_t
hdr_format_row_bytes (const HdrFormat *format, int plane, int width)
{
  const size_t chroma_width = hdr_format_chroma_width (format, width);
  size_t unit = 1;

  switch (format->packing) {
    case HDR_PACKING_V210:
      return (size_t) (width + 5) / 6 * 16;
    case HDR_PACKING_UYVP:
      return chroma_width * 5;
    case HDR_PACKING_R210:
    case HDR_PACKING_Y410:
      return (size_t) width * 4;
    case HDR_PACKING_FLOATS:
      unit = sizeof (float);
      break;
    case HDR_PACKING_WORDS:
      unit = 2;
      break;
    case HDR_PACKING_BYTES:
      break;
  }
  /* Chroma decides, where it shares luma's plane: an odd width still ends in a whole pair. */
  if (format->components[1].plane == plane || format->components[2].plane == plane)
    return unit * chroma_width * format->components[1].step;
  return unit * width;
}

int
hdr_frame_plane_height (const HdrFrame *frame, int plane)
{
  if (!frame->format->y_sub || !hdr_format_plane_is_chroma (frame->format, plane))
    return frame->height;
  return frame->chroma_height > 0 ? frame->chroma_height : (frame->height + 1) / 2;
}

HdrFrame
hdr_frame_field (const HdrFrame *frame, int field)
{
  HdrFrame view = *frame;

  view.scan = field == 0 ? HDR_SCAN_TOP_FIELD : HDR_SCAN_BOTTOM_FIELD;
  view.height = (frame->height + 1 - field) / 2;
  for (int plane = 0; plane < hdr_format_n_planes (frame->format); plane++) {
    const int rows = hdr_frame_plane_height (frame, plane);

    /* A plane of one row serves both fields. */
    view.data[plane] += rows > field ? field * frame->stride[plane] : 0;
    view.stride[plane] *= 2;
    if (plane == 1)
      view.chroma_height = MAX ((rows + 1 - field) / 2, 1);
  }
  return view;
}
