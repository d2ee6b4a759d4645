/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "convert/writer.h"

#include <glib.h>
#include <stdlib.h>
#include <string.h>

#define DITHER_SIZE 8

void
hdr_writer_init (
    HdrWriter *writer, HdrSlice *slice, const HdrPlan *plan, const HdrFrame *frame, bool filters)
{
  *writer = (HdrWriter){ plan, *frame, slice->tile };
  for (int i = 0; filters && i <= HDR_FILTER_ROWS; i++) {
    HdrChromaLine *line = i < HDR_FILTER_ROWS ? &writer->lines[i] : &writer->spare;

    for (int c = 0; c < 2; c++)
      line->chroma[c] = hdr_slice_alloc_floats (slice, frame->width / 2);
  }
}

/* Bayer's matrix. It stays inside half a code, so a value that is exactly a code keeps it. */
static float
dither_at (int x, int y)
{
  int rank = 0;

  for (int bit = 1; bit < DITHER_SIZE; bit *= 2)
    rank = 4 * rank + 2 * !!((x ^ y) & bit) + !!(y & bit);
  return (rank + 0.5f) / (DITHER_SIZE * DITHER_SIZE) - 0.5f;
}

/* values[i] belongs to column x + i step. */
static void
add_dither (float *restrict values, int n, int x, int step, int y)
{
  float pattern[DITHER_SIZE];

  for (int i = 0; i < DITHER_SIZE; i++)
    pattern[i] = dither_at (x + i * step, y);
  for (int start = 0; start < n; start += DITHER_SIZE)
    for (int i = 0; i < DITHER_SIZE; i++)
      values[start + i] += pattern[i];
}

void
hdr_writer_store_component (const HdrWriter *writer, int c, HdrTileSpan span, int y)
{
  const HdrPlan *plan = writer->plan;
  float *even = writer->tile->plane[c], *odd = even + span.half;

  if (plan->dither) {
    add_dither (even, span.half, span.x, 2, y);
    add_dither (odd, span.half, span.x + 1, 2, y);
  }
  plan->kernels->tile.store_full (
      writer->row->codes[c] + span.x, even, odd, span.half, &plan->out[c]);
}

static void
store_chroma (const HdrWriter *writer, int c, float *values, int x, int n, int y)
{
  const HdrPlan *plan = writer->plan;

  if (plan->dither)
    add_dither (values, n, x, 1, y);
  plan->kernels->tile.store_half (writer->row->codes[c] + x, values, n, &plan->out[c]);
}

void
hdr_writer_store_sites (const HdrWriter *writer, HdrTileSpan span, int y)
{
  for (int c = 1; c < 3; c++)
    store_chroma (writer, c, writer->tile->plane[c], span.x / 2, span.half, y);
}

bool
hdr_writer_can_finish (const HdrPlan *plan)
{
  const HdrStep *last = &plan->steps[MAX (plan->n_steps, 1) - 1];

  return plan->kernels->shortcuts.store_ycbcr && !plan->dither && plan->n_steps > 0 &&
      last->op == HDR_OP_MATRIX && last->matrix.pivoted && !last->matrix.clamped &&
      !last->matrix.clips_gamut;
}

void
hdr_writer_finish_tile (const HdrWriter *writer, HdrTileSpan span, HdrRowParts parts)
{
  const HdrPlan *plan = writer->plan;
  uint16_t *codes[3] = { NULL };

  FOR_EACH_COMPONENT (c, parts)
    codes[c] = writer->row->codes[c] + (c == 0 ? span.x : span.x / 2);
  plan->kernels->shortcuts.store_ycbcr (
      codes, writer->tile, span.half, plan->out, &plan->steps[plan->n_steps - 1].matrix);
}

static int
n_pairs (const HdrWriter *writer)
{
  return (writer->frame.width + 1) / 2;
}

void
hdr_writer_store_line (const HdrWriter *writer, const HdrChromaLine *line, int y)
{
  const int n = (n_pairs (writer) + HDR_LANES - 1) / HDR_LANES * HDR_LANES;

  for (int c = 1; c < 3; c++)
    store_chroma (writer, c, line->chroma[c - 1], 0, n, y);
}

void
hdr_writer_store_floats (const HdrWriter *writer, HdrTileSpan span, int y, const uint16_t *alpha)
{
  const HdrTile *tile = writer->tile;
  uint8_t *dst = writer->frame.data[0] + y * writer->frame.stride[0];

  for (int i = 0; i < span.width; i++) {
    const int index = i % 2 * span.half + i / 2, x = span.x + i;
    const float pixel[4] = { tile->plane[0][index], tile->plane[1][index], tile->plane[2][index],
      alpha ? alpha[x] / (float) UINT16_MAX : 1 };

    memcpy (dst + x * sizeof pixel, pixel, sizeof pixel);
  }
}

void
hdr_writer_keep (HdrWriter *writer, HdrTileSpan span, int y, bool with_odd)
{
  const size_t size = span.half * sizeof (float);

  for (int c = 0; c < 2; c++) {
    memcpy (writer->lines[y % HDR_FILTER_ROWS].chroma[c] + span.x / 2, writer->tile->plane[c + 1],
        size);
    if (with_odd)
      memcpy (writer->spare.chroma[c] + span.x / 2, writer->tile->plane[c + 1] + span.half, size);
  }
}

/* Both filters are a triangle two pixels high on either side of the chroma site. */
const HdrChromaLine *
hdr_writer_filter_across (HdrWriter *writer, int y)
{
  const HdrChromaLine *line = &writer->lines[y % HDR_FILTER_ROWS];
  const int n = n_pairs (writer);

  for (int c = 0; c < 2; c++) {
    float *restrict even = line->chroma[c], *restrict odd = writer->spare.chroma[c];

    odd[-1] = even[0];
    even[n] = odd[n - 1];
    if (writer->frame.siting.x_centered) {
      for (int i = 0; i < n; i++)
        even[i] = (3 * (even[i] + odd[i]) + (odd[i - 1] + even[i + 1])) / 8;
    } else {
      for (int i = 0; i < n; i++)
        even[i] = (2 * even[i] + (odd[i - 1] + odd[i])) / 4;
    }
  }
  return line;
}

const HdrChromaLine *
hdr_writer_filter_down (HdrWriter *writer, int j)
{
  const int offset = hdr_chroma_offset (&writer->frame), n = n_pairs (writer);
  const HdrChromaLine *lines[HDR_FILTER_ROWS];
  float w[HDR_FILTER_ROWS];

  for (int tap = 0; tap < HDR_FILTER_ROWS; tap++) {
    const int y = CLAMP (2 * j - 1 + tap, 0, writer->frame.height - 1);
    const int distance = abs (HDR_QUARTERS * (tap - 1) - offset);

    lines[tap] = &writer->lines[y % HDR_FILTER_ROWS];
    w[tap] = (float) (2 * HDR_QUARTERS - distance) / (4 * HDR_QUARTERS);
  }
  for (int c = 0; c < 2; c++) {
    float *restrict sum = writer->spare.chroma[c];

    for (int i = 0; i < n; i++)
      sum[i] = w[0] * lines[0]->chroma[c][i] + w[1] * lines[1]->chroma[c][i] +
          w[2] * lines[2]->chroma[c][i] + w[3] * lines[3]->chroma[c][i];
  }
  return &writer->spare;
}
