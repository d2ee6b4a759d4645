/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "convert/reader.h"

#include <glib.h>
#include <math.h>
#include <string.h>

/* Far above any light, and far enough below infinity for every stage. */
#define MAX_FLOAT_INPUT 1e9f

int
hdr_chroma_offset (const HdrFrame *frame)
{
  /* A field's chroma stays where it is in the frame. */
  if (frame->scan == HDR_SCAN_TOP_FIELD)
    return frame->siting.y_centered ? 1 : 0;
  if (frame->scan == HDR_SCAN_BOTTOM_FIELD)
    return frame->siting.y_centered ? 3 : 2;
  return frame->siting.y_centered ? 2 : 0;
}

void
hdr_reader_init (HdrReader *reader, int max_width)
{
  *reader = (HdrReader){ .row = hdr_row_alloc (max_width),
    .recent = { hdr_row_alloc (max_width), hdr_row_alloc (max_width) } };
}

void
hdr_reader_clear (HdrReader *reader)
{
  hdr_row_free (&reader->row);
  hdr_row_free (&reader->recent[0]);
  hdr_row_free (&reader->recent[1]);
}

size_t
hdr_reader_memory (int max_width)
{
  return 3 * hdr_row_memory (max_width);
}

void
hdr_reader_start (HdrReader *reader, const HdrPlan *plan, const HdrFrame *frame, bool wants_alpha)
{
  const HdrStep *first = &plan->steps[0];

  reader->plan = plan;
  reader->frame = frame;
  reader->alpha = wants_alpha && frame->format->has_alpha ? reader->row.codes[HDR_ALPHA] : NULL;
  reader->is_shaped = reader->alpha && frame->is_premultiplied;
  reader->loads_rgb = !reader->is_shaped && plan->kernels->shortcuts.load_rgb &&
      frame->format->x_sub && !frame->siting.x_centered && plan->n_steps > 0 &&
      first->op == HDR_OP_MATRIX && first->matrix.from_ycbcr && first->matrix.clamped;
  for (int i = 0; i < 2; i++)
    reader->luma_rows[i] = reader->chroma_rows[i] = -1;
}

/* An odd width's last pixel is repeated, to make a pair. */
static void
unpack (const HdrReader *reader, int y, HdrRowParts parts, HdrRow row)
{
  const HdrFrame *frame = reader->frame;

  row.codes[HDR_ALPHA] = NULL;
  hdr_row_unpack (reader->plan->kernels, frame, y, parts, &row);
  for (int c = 0; c < (frame->format->x_sub ? 1 : 3); c++)
    row.codes[c][frame->width] = row.codes[c][frame->width - 1];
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

static const HdrRow *
fetch (HdrReader *reader, HdrRowParts part, int y)
{
  int *held = part == HDR_ROW_LUMA ? &reader->luma_rows[y % 2] : &reader->chroma_rows[y % 2];

  if (*held != y)
    unpack (reader, y, part, reader->recent[y % 2]);
  *held = y;
  return &reader->recent[y % 2];
}

/* `eighths` counts eighths of the part's own rows. */
static void
seek_part (HdrReader *reader, HdrRowParts part, int eighths)
{
  const HdrFrame *frame = reader->frame;
  const bool is_luma = part == HDR_ROW_LUMA;
  const int last = hdr_frame_plane_height (frame, !is_luma) - 1;
  const int held = CLAMP (eighths, 0, 8 * last), fraction = held % 8;
  const int n = is_luma ? frame->width : hdr_format_chroma_width (frame->format, frame->width);
  const HdrRow *above = fetch (reader, part, held / 8);
  const HdrRow *below = fraction ? fetch (reader, part, held / 8 + 1) : NULL;

  for (int c = is_luma ? 0 : 1; c < (is_luma ? 1 : 3); c++) {
    uint16_t *mixed = reader->row.codes[c];

    if (!below) {
      use_codes (reader, c, above->codes[c], 1);
      continue;
    }
    reader->plan->kernels->row.blend (mixed, above->codes[c], below->codes[c], fraction, n);
    mixed[n] = mixed[n - 1];
    use_codes (reader, c, mixed, 1.0f / 8);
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
seek_floats (HdrReader *reader, int y)
{
  reader->floats = reader->frame->data[0] + y * reader->frame->stride[0];
  for (int x = 0; reader->alpha && x < reader->frame->width; x++) {
    const float alpha = read_float (reader, x, HDR_ALPHA);

    reader->alpha[x] = (uint16_t) (CLAMP (alpha, 0, 1) * UINT16_MAX + 0.5f);
  }
}

static void
seek_alpha (HdrReader *reader, int position)
{
  const HdrFrame *frame = reader->frame;
  const int held = MIN (position, (frame->height - 1) * HDR_QUARTERS);
  const int y = held / HDR_QUARTERS, quarters = held % HDR_QUARTERS;
  uint16_t *alpha = reader->alpha, *below = reader->recent[0].codes[HDR_ALPHA];

  hdr_row_unpack_alpha (reader->plan->kernels, frame, y, alpha);
  if (quarters > 0) {
    hdr_row_unpack_alpha (reader->plan->kernels, frame, y + 1, below);
    for (int x = 0; x < frame->width; x++)
      alpha[x] = (alpha[x] * (HDR_QUARTERS - quarters) + below[x] * quarters) / HDR_QUARTERS;
  }
  alpha[frame->width] = alpha[frame->width - 1];
}

void
hdr_reader_seek (HdrReader *reader, int position)
{
  const HdrFormat *format = reader->frame->format;

  reader->luma_below = NULL;
  if (reader->alpha && format->packing != HDR_PACKING_FLOATS)
    seek_alpha (reader, position);
  if (format->y_sub) {
    if (position % HDR_QUARTERS || !read_in_place (reader, 1, position / HDR_QUARTERS))
      seek_part (reader, HDR_ROW_LUMA, 2 * position);
    seek_part (reader, HDR_ROW_CHROMA, position - hdr_chroma_offset (reader->frame));
  } else if (format->packing == HDR_PACKING_FLOATS) {
    seek_floats (reader, position / HDR_QUARTERS);
  } else if (!read_in_place (reader, 3, position / HDR_QUARTERS)) {
    unpack (reader, position / HDR_QUARTERS, HDR_ROW_ALL, reader->row);
    for (int c = 0; c < 3; c++)
      use_codes (reader, c, reader->row.codes[c], 1);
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
load_floats (const HdrReader *reader, HdrTile *tile, HdrTileSpan span)
{
  for (int i = 0; i < 2 * span.half; i++) {
    const int x = span.x + MIN (i, span.width - 1);

    for (int c = 0; c < 3; c++)
      tile->plane[c][i % 2 * span.half + i / 2] = read_float (reader, x, c);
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
load_component (const HdrReader *reader, HdrLoadFunc load, int c, HdrTile *tile, HdrTileSpan span)
{
  const bool is_halved = c > 0 && reader->frame->format->x_sub;
  const int x = span.x >> is_halved, last = (span.width - 1) / 2;
  float *even = tile->plane[c], *odd = even + span.half;

  load (even, odd, reader->codes[c] + x, span.half, &reader->dequantizers[c]);
  /* The pixels at either end of the row have one chroma sample to go by. */
  if (is_halved && span.x == 0)
    even[0] = value_at (reader, c, 0);
  if (is_halved && span.x + span.width == reader->frame->width)
    odd[last] = value_at (reader, c, x + last);
}

static void
load_rgb (const HdrReader *reader, HdrTile *tile, HdrTileSpan span)
{
  const uint16_t *const codes[3] = { reader->codes[0] + span.x, reader->codes[1] + span.x / 2,
    reader->codes[2] + span.x / 2 };

  reader->plan->kernels->shortcuts.load_rgb (tile, codes, span.half,
      (reader->frame->width - 1 - span.x) / 2, reader->dequantizers,
      &reader->plan->steps[0].matrix);
}

int
hdr_reader_load (const HdrReader *reader, HdrTile *tile, HdrTileSpan span)
{
  const HdrTileKernels *kernels = &reader->plan->kernels->tile;
  const HdrFrame *frame = reader->frame;
  HdrLoadFunc load_chroma = kernels->load_full;

  if (frame->format->packing == HDR_PACKING_FLOATS) {
    load_floats (reader, tile, span);
    return 0;
  }
  if (reader->loads_rgb) {
    load_rgb (reader, tile, span);
    return 1;
  }
  if (frame->format->x_sub)
    load_chroma = frame->siting.x_centered ? kernels->load_centered : kernels->load_cosited;
  for (int c = 0; c < 3; c++)
    load_component (reader, c == 0 ? kernels->load_full : load_chroma, c, tile, span);
  return 0;
}

static void
load_site_rgb (const HdrReader *reader, HdrTile *tile, HdrTileSpan span)
{
  const uint16_t *const codes[3] = { reader->codes[0] + span.x, reader->codes[1] + span.x / 2,
    reader->codes[2] + span.x / 2 };

  reader->plan->kernels->shortcuts.load_site_rgb (tile, codes, reader->luma_below + span.x,
      reader->eighths_below, span.half, reader->dequantizers, &reader->plan->steps[0].matrix);
}

int
hdr_reader_load_sites (const HdrReader *reader, HdrTile *tile, HdrTileSpan span, bool midway)
{
  const HdrTileKernels *kernels = &reader->plan->kernels->tile;
  const bool is_centered = reader->frame->siting.x_centered;
  /* Where the two sitings agree, the even half of a cosited load is the codes themselves. */
  const HdrLoadFunc load_chroma =
      is_centered && !midway ? kernels->load_centered : kernels->load_cosited;

  if (reader->luma_below) {
    load_site_rgb (reader, tile, span);
    return 1;
  }
  for (int c = 0; c < 3; c++) {
    float *restrict even = tile->plane[c];
    const float *restrict odd = tile->plane[c] + span.half;

    load_component (reader, c == 0 ? kernels->load_full : load_chroma, c, tile, span);
    if (midway && (c == 0 || !is_centered))
      for (int i = 0; i < span.half; i++)
        even[i] = (even[i] + odd[i]) / 2;
  }
  return 0;
}
