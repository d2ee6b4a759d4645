/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "convert/reader.h"

#include <glib.h>
#include <math.h>
#include <string.h>

/* Far above any light, and far enough below infinity for every stage. */
#define MAX_FLOAT_INPUT 1e9f

void
hdr_reader_init (HdrReader *reader, HdrRowStage *source, const HdrPlan *plan, bool wants_alpha)
{
  const HdrFrame *frame = &source->frame;
  const HdrStep *first = &plan->steps[0];

  *reader = (HdrReader){ plan, source, frame, source->slice->tile,
    hdr_slice_alloc_row (source->slice, frame) };
  if (frame->format->y_sub)
    hdr_row_window_init (&reader->window, source, 2);
  reader->alpha = wants_alpha ? reader->row.codes[HDR_ALPHA] : NULL;
  reader->loads_rgb = !(wants_alpha && frame->is_premultiplied) &&
      plan->kernels->shortcuts.load_rgb && frame->format->x_sub && !frame->siting.x_centered &&
      plan->n_steps > 0 && first->op == HDR_OP_MATRIX && first->matrix.from_ycbcr &&
      first->matrix.clamped;
}

static void
use_codes (HdrReader *reader, int c, const uint16_t *codes, float scale)
{
  reader->codes[c] = codes;
  reader->dequantizers[c] = (HdrDequantizer){ scale, -reader->plan->in_zero[c] };
}

/* Reads components 0 to n - 1 where they lie, which saves a copy. Kernels then run a little over
 * the ends of the row, so there must be rows on both sides. */
static bool
read_in_place (HdrReader *reader, int n, int y)
{
  const HdrFrame *frame = reader->frame;
  const HdrFormat *format = frame->format;

  if (!reader->plan->kernels->shortcuts.loads_mask || y == 0 || y >= frame->height - 1 ||
      frame->width % 2 || frame->width < 2 * HDR_ROW_MARGIN)
    return false;
  for (int c = 0; c < n; c++) {
    const uint16_t *codes = hdr_row_in_place (frame, c, y);

    if (!codes)
      return false;
    use_codes (reader, c, codes, 1.0f / (1 << format->shift));
    reader->dequantizers[c].unused_bits = ~(((1 << format->depth) - 1) << format->shift);
  }
  return true;
}

/* An odd width's last pixel is repeated, to make a pair. */
static void
use_own_codes (HdrReader *reader, int c, uint16_t *codes, float scale)
{
  const int n = hdr_component_width (reader->frame, c);

  codes[n] = codes[n - 1];
  use_codes (reader, c, codes, scale);
}

/* For 4:2:0. `eighths` counts eighths of the part's own rows. */
static void
seek_part (HdrReader *reader, HdrRowParts part, int eighths)
{
  const int last = hdr_frame_plane_height (reader->frame, part == HDR_ROW_CHROMA) - 1;
  const int y = CLAMP (eighths, 0, 8 * last) / 8, fraction = CLAMP (eighths, 0, 8 * last) % 8;

  FOR_EACH_COMPONENT (c, part) {
    uint16_t *above = hdr_row_window_get (&reader->window, part, y)->codes[c],
             *mixed = reader->row.codes[c];

    if (fraction > 0)
      reader->plan->kernels->row.blend (mixed, above,
          hdr_row_window_get (&reader->window, part, y + 1)->codes[c], fraction,
          hdr_component_width (reader->frame, c));
    use_own_codes (reader, c, fraction > 0 ? mixed : above, fraction > 0 ? 1.0f / 8 : 1);
  }
}

static float
read_float (const HdrReader *reader, int x, int c)
{
  float value;

  memcpy (&value, reader->floats + (4 * x + c) * sizeof value, sizeof value);
  return isnan (value) ? 0 : CLAMP (value, -MAX_FLOAT_INPUT, MAX_FLOAT_INPUT);
}

static void
seek_alpha (HdrReader *reader, int position)
{
  const HdrFrame *frame = reader->frame;
  const int clamped = MIN (position, (frame->height - 1) * HDR_QUARTERS);
  const int y = clamped / HDR_QUARTERS, quarters = clamped % HDR_QUARTERS;
  uint16_t *alpha = reader->alpha, *below = reader->window.rows[0].codes[HDR_ALPHA];

  hdr_pull_row (reader->source, HDR_ROW_ALPHA, y, &reader->row);
  if (quarters > 0) {
    hdr_pull_row (reader->source, HDR_ROW_ALPHA, y + 1, &reader->window.rows[0]);
    for (int x = 0; x < frame->width; x++)
      alpha[x] = (alpha[x] * (HDR_QUARTERS - quarters) + below[x] * quarters) / HDR_QUARTERS;
  }
  alpha[frame->width] = alpha[frame->width - 1];
}

void
hdr_reader_seek (HdrReader *reader, int position)
{
  const HdrFrame *frame = reader->frame;
  const int y = position / HDR_QUARTERS;

  reader->luma_below = NULL;
  if (reader->alpha)
    seek_alpha (reader, position);
  if (frame->format->y_sub) {
    if (position % HDR_QUARTERS || !read_in_place (reader, 1, y))
      seek_part (reader, HDR_ROW_LUMA, 2 * position);
    seek_part (reader, HDR_ROW_CHROMA, position - hdr_chroma_offset (frame));
  } else if (frame->format->packing == HDR_PACKING_FLOATS) {
    reader->floats = frame->data[0] + y * frame->stride[0];
  } else if (!read_in_place (reader, 3, y)) {
    hdr_pull_row (reader->source, HDR_ROW_COLOR, y, &reader->row);
    for (int c = 0; c < 3; c++)
      use_own_codes (reader, c, reader->row.codes[c], 1);
  }
}

void
hdr_reader_seek_sites (HdrReader *reader, int position, bool midway)
{
  const int y = position / HDR_QUARTERS;

  if (midway || !reader->loads_rgb || !reader->frame->format->y_sub ||
      !read_in_place (reader, 1, y + 1)) {
    hdr_reader_seek (reader, position);
    return;
  }
  reader->luma_below = reader->codes[0];
  reader->eighths_below = 2 * (position % HDR_QUARTERS);
  if (read_in_place (reader, 1, y))
    seek_part (reader, HDR_ROW_CHROMA, position - hdr_chroma_offset (reader->frame));
  else
    hdr_reader_seek (reader, position);
}

static void
load_floats (const HdrReader *reader, HdrTileSpan span)
{
  for (int i = 0; i < 2 * span.half; i++) {
    const int x = span.x + MIN (i, span.width - 1);

    for (int c = 0; c < 3; c++)
      reader->tile->plane[c][i % 2 * span.half + i / 2] = read_float (reader, x, c);
  }
}

static float
value_at (const HdrReader *reader, int c, int x)
{
  const HdrDequantizer *dequantizer = &reader->dequantizers[c];

  return (reader->codes[c][x] & ~dequantizer->unused_bits) * dequantizer->scale +
      dequantizer->offset;
}

static void
load_component (const HdrReader *reader, HdrLoadFunc load, int c, HdrTileSpan span)
{
  const bool is_halved = c > 0 && reader->frame->format->x_sub;
  const int x = span.x >> is_halved, last = (span.width - 1) / 2;
  float *even = reader->tile->plane[c], *odd = even + span.half;

  load (even, odd, reader->codes[c] + x, span.half, &reader->dequantizers[c]);
  /* The pixels at either end of the row have one chroma sample to go by. */
  if (is_halved && span.x == 0)
    even[0] = value_at (reader, c, 0);
  if (is_halved && span.x + span.width == reader->frame->width)
    odd[last] = value_at (reader, c, x + last);
}

static void
load_rgb (const HdrReader *reader, HdrTileSpan span)
{
  const uint16_t *const codes[3] = { reader->codes[0] + span.x, reader->codes[1] + span.x / 2,
    reader->codes[2] + span.x / 2 };

  reader->plan->kernels->shortcuts.load_rgb (reader->tile, codes, span.half,
      (reader->frame->width - 1 - span.x) / 2, reader->dequantizers,
      &reader->plan->steps[0].matrix);
}

int
hdr_reader_load (const HdrReader *reader, HdrTileSpan span)
{
  const HdrTileKernels *kernels = &reader->plan->kernels->tile;
  const HdrFrame *frame = reader->frame;
  HdrLoadFunc load_chroma = kernels->load_full;

  if (frame->format->packing == HDR_PACKING_FLOATS) {
    load_floats (reader, span);
    return 0;
  }
  if (reader->loads_rgb) {
    load_rgb (reader, span);
    return 1;
  }
  if (frame->format->x_sub)
    load_chroma = frame->siting.x_centered ? kernels->load_centered : kernels->load_cosited;
  for (int c = 0; c < 3; c++)
    load_component (reader, c == 0 ? kernels->load_full : load_chroma, c, span);
  return 0;
}

static void
load_site_rgb (const HdrReader *reader, HdrTileSpan span)
{
  const uint16_t *const codes[3] = { reader->codes[0] + span.x, reader->codes[1] + span.x / 2,
    reader->codes[2] + span.x / 2 };

  reader->plan->kernels->shortcuts.load_site_rgb (reader->tile, codes, reader->luma_below + span.x,
      reader->eighths_below, span.half, reader->dequantizers, &reader->plan->steps[0].matrix);
}

int
hdr_reader_load_sites (const HdrReader *reader, HdrTileSpan span, bool midway)
{
  const HdrTileKernels *kernels = &reader->plan->kernels->tile;
  const bool is_centered = reader->frame->siting.x_centered;
  /* Where the two sitings agree, the even half of a cosited load is the codes themselves. */
  const HdrLoadFunc load_chroma =
      is_centered && !midway ? kernels->load_centered : kernels->load_cosited;

  if (reader->luma_below) {
    load_site_rgb (reader, span);
    return 1;
  }
  for (int c = 0; c < 3; c++) {
    float *restrict even = reader->tile->plane[c];
    const float *restrict odd = reader->tile->plane[c] + span.half;

    load_component (reader, c == 0 ? kernels->load_full : load_chroma, c, span);
    if (midway && (c == 0 || !is_centered))
      for (int i = 0; i < span.half; i++)
        even[i] = (even[i] + odd[i]) / 2;
  }
  return 0;
}
