/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "rows/packing.h"

#include <glib.h>
#include <string.h>

#include "picture/bytes.h"

#define OPAQUE 0xffff

HdrRow
hdr_row_alloc (int width)
{
  const size_t length = hdr_row_length (width);
  uint16_t *memory = g_aligned_alloc0 (4 * length, sizeof *memory, HDR_ALIGN);
  HdrRow row;

  for (int c = 0; c < 4; c++)
    row.codes[c] = memory + c * length + HDR_ROW_MARGIN;
  return row;
}

void
hdr_row_free (HdrRow *row)
{
  if (row->codes[0])
    g_aligned_free (row->codes[0] - HDR_ROW_MARGIN);
  *row = (HdrRow){ 0 };
}

static uint8_t *
plane_row (const HdrFrame *frame, int plane, int y)
{
  return frame->data[plane] + y * frame->stride[plane];
}

/* The interleaved layouts. With the unit and the step constant, the compiler vectorises these. */
static inline __attribute__ ((always_inline)) void
gather (uint16_t *restrict codes, const uint8_t *restrict src, int n, int unit, int step, int shift)
{
  for (int i = 0; i < n; i++, src += unit * step)
    codes[i] = unit == 1 ? *src : hdr_read_word (src) >> shift;
}

static inline __attribute__ ((always_inline)) void
scatter (
    uint8_t *restrict dst, const uint16_t *restrict codes, int n, int unit, int step, int shift)
{
  for (int i = 0; i < n; i++, dst += unit * step) {
    if (unit == 1)
      *dst = (uint8_t) codes[i];
    else
      hdr_write_word (dst, (uint16_t) (codes[i] << shift));
  }
}

#define FOR_LAYOUT(function, format, step, to, from, n)                                            \
  G_STMT_START                                                                                     \
  {                                                                                                \
    if ((format)->packing == HDR_PACKING_WORDS && (step) == 2)                                     \
      function (to, from, n, 2, 2, (format)->shift);                                               \
    else if ((format)->packing == HDR_PACKING_WORDS)                                               \
      function (to, from, n, 2, 4, (format)->shift);                                               \
    else if ((step) == 2)                                                                          \
      function (to, from, n, 1, 2, 0);                                                             \
    else if ((step) == 3)                                                                          \
      function (to, from, n, 1, 3, 0);                                                             \
    else                                                                                           \
      function (to, from, n, 1, 4, 0);                                                             \
  }                                                                                                \
  G_STMT_END

static uint8_t *
component_row (const HdrFrame *frame, int c, int y)
{
  const HdrComponent component = frame->format->components[c];
  const int unit = frame->format->packing == HDR_PACKING_WORDS ? 2 : 1;

  return plane_row (frame, component.plane, y) + component.offset * unit;
}

uint16_t *
hdr_row_in_place (const HdrFrame *frame, int c, int y)
{
  const HdrFormat *format = frame->format;

  if (G_BYTE_ORDER != G_LITTLE_ENDIAN || !frame->data[0] || format->packing != HDR_PACKING_WORDS ||
      format->components[c].step != 1)
    return NULL;

  void *row = component_row (frame, c, y);

  return (uintptr_t) row % sizeof (uint16_t) == 0 ? row : NULL;
}

bool
hdr_row_point_into (HdrRow *row, const HdrFrame *frame, HdrRowParts parts, int y)
{
  HdrRow own = *row;

  if (frame->format->shift != 0)
    return false;
  FOR_EACH_COMPONENT (c, parts)
    if (!(own.codes[c] = hdr_row_in_place (frame, c, y)))
      return false;
  *row = own;
  return true;
}

static void
unpack_component (const HdrKernels *kernels, const HdrFrame *frame, int c, int y, uint16_t *codes)
{
  const HdrFormat *format = frame->format;
  const uint8_t *src = component_row (frame, c, y);
  const int n = hdr_component_width (frame, c), step = format->components[c].step;

  if (step > 1)
    FOR_LAYOUT (gather, format, step, codes, src, n);
  else if (format->packing == HDR_PACKING_WORDS)
    kernels->row.unpack_words (codes, src, n, format->shift, (1 << format->depth) - 1);
  else
    kernels->row.unpack_bytes (codes, src, n);
}

static void
pack_component (
    const HdrKernels *kernels, const HdrFrame *frame, int c, int y, const uint16_t *codes)
{
  const HdrFormat *format = frame->format;
  uint8_t *dst = component_row (frame, c, y);
  const int n = hdr_component_width (frame, c), step = format->components[c].step;

  if (step > 1)
    FOR_LAYOUT (scatter, format, step, dst, codes, n);
  else if (format->packing == HDR_PACKING_WORDS)
    kernels->row.pack_words (dst, codes, n, format->shift);
  else
    kernels->row.pack_bytes (dst, codes, n);

  /* An odd width leaves a luma sample over in the last pair. */
  if (c == 0 && step == 2 && n % 2 == 1) {
    const size_t unit = format->packing == HDR_PACKING_WORDS ? 2 : 1;

    memcpy (dst + 2 * unit * n, dst + 2 * unit * (n - 1), unit);
  }
}

void
hdr_row_unpack_alpha (const HdrKernels *kernels, const HdrFrame *frame, int y, uint16_t *alpha)
{
  const HdrFormat *format = frame->format;
  const int n = frame->width, depth = format->depth;

  if (!format->has_alpha) {
    memset (alpha, 0xff, n * sizeof *alpha);
  } else if (format->packing == HDR_PACKING_Y410) {
    const uint8_t *src = plane_row (frame, 0, y);

    for (int i = 0; i < n; i++)
      alpha[i] = (src[4 * i + 3] >> 6) * (OPAQUE / 3);
  } else if (format->packing == HDR_PACKING_FLOATS) {
    for (int i = 0; i < n; i++) {
      float value;

      memcpy (&value, plane_row (frame, 0, y) + (4 * i + HDR_ALPHA) * sizeof value, sizeof value);
      value = value > 0 ? MIN (value, 1) : 0; /* NaN is clear */
      alpha[i] = (uint16_t) (value * OPAQUE + 0.5f);
    }
  } else {
    unpack_component (kernels, frame, HDR_ALPHA, y, alpha);
    for (int i = 0; depth < 16 && i < n; i++)
      alpha[i] = alpha[i] << (16 - depth) | alpha[i] >> (2 * depth - 16);
  }
}

/* The nearest code; it undoes hdr_row_unpack_alpha () exactly. */
static inline uint32_t
narrow_alpha (const uint16_t *alpha, int i, int depth)
{
  const uint32_t scaled = (alpha ? alpha[i] : OPAQUE) * ((1u << depth) - 1) + 0x8000;

  return (scaled + (scaled >> 16)) >> 16;
}

/* Padding is written as opaque alpha. */
void
hdr_row_pack_alpha (const HdrFrame *frame, int y, const uint16_t *alpha)
{
  const HdrFormat *format = frame->format;
  uint8_t *dst = component_row (frame, HDR_ALPHA, y);
  const int step = format->components[HDR_ALPHA].step, n = step > 0 ? frame->width : 0;
  const int depth = format->depth;

  if (!format->has_alpha)
    alpha = NULL;
  if (format->packing == HDR_PACKING_BYTES) {
    for (int i = 0; i < n; i++)
      dst[step * i] = narrow_alpha (alpha, i, 8);
  } else {
    for (int i = 0; i < n; i++)
      hdr_write_word (dst + 2 * step * i, narrow_alpha (alpha, i, depth));
  }
}

static void
unpack_y410 (uint16_t *const codes[3], const uint8_t *src, int n)
{
  uint16_t *restrict luma = codes[0], *restrict cb = codes[1], *restrict cr = codes[2];

  for (int i = 0; i < n; i++) {
    const uint32_t word = hdr_read_dword (src + 4 * i);

    cb[i] = word & 0x3ff;
    luma[i] = word >> 10 & 0x3ff;
    cr[i] = word >> 20 & 0x3ff;
  }
}

static void
pack_y410 (uint8_t *restrict dst, uint16_t *const codes[4], int n)
{
  const uint16_t *luma = codes[0], *cb = codes[1], *cr = codes[2], *alpha = codes[HDR_ALPHA];

  for (int i = 0; i < n; i++)
    hdr_write_dword (
        dst + 4 * i, cb[i] | luma[i] << 10 | cr[i] << 20 | narrow_alpha (alpha, i, 2) << 30);
}

static void
unpack_r210 (uint16_t *const codes[3], const uint8_t *src, int n)
{
  for (int i = 0; i < n; i++) {
    const uint32_t word = GUINT32_SWAP_LE_BE (hdr_read_dword (src + 4 * i));

    for (int c = 0; c < 3; c++)
      codes[c][i] = word >> (20 - 10 * c) & 0x3ff;
  }
}

static void
pack_r210 (uint8_t *dst, uint16_t *const codes[3], int n)
{
  for (int i = 0; i < n; i++) {
    const uint32_t word = codes[0][i] << 20 | codes[1][i] << 10 | codes[2][i];

    hdr_write_dword (dst + 4 * i, GUINT32_SWAP_LE_BE (word));
  }
}

static bool
has_word_pairs (const HdrFormat *format)
{
  return format->packing == HDR_PACKING_WORDS && format->components[1].step == 2;
}

void
hdr_row_unpack (
    const HdrKernels *kernels, const HdrFrame *frame, int y, HdrRowParts parts, const HdrRow *row)
{
  const HdrFormat *format = frame->format;

  if (parts & HDR_ROW_ALPHA)
    hdr_row_unpack_alpha (kernels, frame, y, row->codes[HDR_ALPHA]);
  if (!(parts & HDR_ROW_COLOR))
    return;
  if (format->packing == HDR_PACKING_V210) {
    kernels->row.unpack_v210 (row->codes, plane_row (frame, 0, y), frame->width);
  } else if (format->packing == HDR_PACKING_UYVP) {
    kernels->row.unpack_uyvp (row->codes, plane_row (frame, 0, y), frame->width);
  } else if (format->packing == HDR_PACKING_R210) {
    unpack_r210 (row->codes, plane_row (frame, 0, y), frame->width);
  } else if (format->packing == HDR_PACKING_Y410) {
    unpack_y410 (row->codes, plane_row (frame, 0, y), frame->width);
  } else {
    if (parts & HDR_ROW_LUMA)
      unpack_component (kernels, frame, 0, y, row->codes[0]);
    if (parts & HDR_ROW_CHROMA && has_word_pairs (format)) {
      kernels->row.unpack_word_pairs (row->codes[1], row->codes[2], component_row (frame, 1, y),
          hdr_component_width (frame, 1), format->shift);
    } else if (parts & HDR_ROW_CHROMA) {
      unpack_component (kernels, frame, 1, y, row->codes[1]);
      unpack_component (kernels, frame, 2, y, row->codes[2]);
    }
  }
}

void
hdr_row_pack (
    const HdrKernels *kernels, const HdrFrame *frame, int y, HdrRowParts parts, const HdrRow *row)
{
  const HdrFormat *format = frame->format;

  if (format->packing == HDR_PACKING_V210) {
    kernels->row.pack_v210 (plane_row (frame, 0, y), row->codes, frame->width);
  } else if (format->packing == HDR_PACKING_UYVP) {
    kernels->row.pack_uyvp (plane_row (frame, 0, y), row->codes, frame->width);
  } else if (format->packing == HDR_PACKING_R210) {
    pack_r210 (plane_row (frame, 0, y), row->codes, frame->width);
  } else if (format->packing == HDR_PACKING_Y410) {
    pack_y410 (plane_row (frame, 0, y), row->codes, frame->width);
  } else {
    if (parts & HDR_ROW_LUMA)
      pack_component (kernels, frame, 0, y, row->codes[0]);
    if (parts & HDR_ROW_CHROMA && has_word_pairs (format)) {
      kernels->row.pack_word_pairs (component_row (frame, 1, y), row->codes[1], row->codes[2],
          hdr_component_width (frame, 1), format->shift);
    } else if (parts & HDR_ROW_CHROMA) {
      pack_component (kernels, frame, 1, y, row->codes[1]);
      pack_component (kernels, frame, 2, y, row->codes[2]);
    }
    if (parts & HDR_ROW_LUMA)
      hdr_row_pack_alpha (frame, y, row->codes[HDR_ALPHA]);
  }
}
