/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "patterns/paint.h"

#include <glib.h>

/* Full-range chroma of -0.5 is exactly half a code; the matrix's rounding must not decide it. */
#define TIE_BREAK 1e-12

typedef struct {
  HdrMatrix from_rgb;
  HdrQuantization quantization[3];
  int x_sub[3];
} Coder;

static Coder
make_coder (const HdrCanvas *canvas, const HdrFormat *format)
{
  Coder coder = { .from_rgb = hdr_ycbcr_from_rgb (canvas->color.encoding) };

  for (int c = 0; c < 3; c++) {
    const bool is_chroma = c > 0 && !format->is_rgb;

    coder.quantization[c] = hdr_quantization (format->depth, canvas->color.range, is_chroma);
    coder.x_sub[c] = is_chroma ? format->x_sub : 0;
  }
  return coder;
}

static int
divide_up (int a, int b)
{
  return (a + b - 1) / b;
}

static void
fill_span (const Coder *coder, HdrSignalColor color, int left, int right, const HdrRow *row)
{
  hdr_matrix_apply (&coder->from_rgb, color.rgb);
  for (int c = 0; c < 3; c++) {
    const uint16_t code = hdr_quantize (&coder->quantization[c], color.rgb[c] + TIE_BREAK);
    const int pixels = 1 << coder->x_sub[c], end = divide_up (right, pixels);

    for (int x = divide_up (left, pixels); x < end; x++)
      row->codes[c][x] = code;
  }
}

static void
fill_patch (const Coder *coder, const HdrPatch *patch, const HdrRow *row)
{
  const int left = patch->box.left, width = patch->box.right - left;

  for (int i = 0; i < patch->n_steps; i++) {
    HdrSignalColor color = patch->color;

    for (int c = 0; c < 3; c++)
      color.rgb[c] += i * patch->step;
    fill_span (coder, color, left + divide_up (i * width, patch->n_steps),
        left + divide_up ((i + 1) * width, patch->n_steps), row);
  }
}

static bool
crosses (const HdrPatch *patch, int y)
{
  return patch->box.top <= y && y < patch->box.bottom;
}

static bool
rows_are_alike (const HdrPattern *pattern, int a, int b)
{
  for (int i = 0; i < pattern->n_patches; i++) {
    if (crosses (&pattern->patches[i], a) != crosses (&pattern->patches[i], b))
      return false;
  }
  return true;
}

/* The first luma row that a row of 4:2:0 chroma serves. Interlaced, its rows alternate by field. */
static int
luma_row_of (const HdrFrame *frame, int y)
{
  return MIN (frame->scan == HDR_SCAN_INTERLEAVED ? 2 * y - y % 2 : 2 * y, frame->height - 1);
}

static void
paint_part (const HdrPattern *pattern, const HdrKernels *kernels, const HdrFrame *frame,
    const HdrRow *row, HdrRowParts part, int top, int bottom)
{
  const Coder coder = make_coder (&pattern->canvas, frame->format);
  const HdrRow opaque = { { row->codes[0], row->codes[1], row->codes[2], NULL } };
  int filled = -1;

  for (int y = top; y < bottom; y++) {
    const int source = part == HDR_ROW_CHROMA ? luma_row_of (frame, y) : y;

    if (!rows_are_alike (pattern, source, filled)) {
      for (int i = 0; i < pattern->n_patches; i++) {
        if (crosses (&pattern->patches[i], source))
          fill_patch (&coder, &pattern->patches[i], row);
      }
      filled = source;
    }
    hdr_row_pack (kernels, frame, y, part, &opaque);
  }
}

void
hdr_pattern_paint (const HdrPattern *pattern, const HdrKernels *kernels, const HdrFrame *frame,
    const HdrRow *row, int top, int bottom)
{
  if (frame->format->y_sub == 0) {
    paint_part (pattern, kernels, frame, row, HDR_ROW_COLOR, top, bottom);
    return;
  }
  /* Four luma rows hold a chroma row of each field. */
  paint_part (pattern, kernels, frame, row, HDR_ROW_LUMA, top, bottom);
  paint_part (pattern, kernels, frame, row, HDR_ROW_CHROMA, top / 4 * 2,
      MIN (divide_up (bottom, 4) * 2, hdr_frame_plane_height (frame, 1)));
}
