/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "rows/transpose.h"

#include <string.h>

#include "rows/crop.h"
#include "rows/loops.h"
#include "rows/parts.h"

#define STRIP_COLUMNS HDR_TRANSPOSE_MAX_COLUMNS
/* A filter that follows may go to and fro across the edge between two strips. */
#define N_STRIPS 2
#define ROWS_AHEAD 16

/* Neighbouring columns of one component, each as a row. */
typedef struct {
  int number;
  uint16_t *codes;
} Strip;

typedef struct {
  HdrRowStage stage;
  HdrFormat format;
  Strip strips[4][N_STRIPS];
  HdrRow spaces[HDR_TRANSPOSE_ROWS];
} Transposer;

/* An odd number of cache lines, so that a strip's rows do not compete for a place in the cache. */
static ptrdiff_t
strip_stride (const HdrFrame *in, int c)
{
  const int line = HDR_CACHE_LINE / sizeof (uint16_t);

  return ((hdr_component_height (in, c) + line - 1) / line | 1) * line;
}

/* The processor does not foresee a walk down a picture. */
static void
prefetch_row (const HdrFrame *view, HdrRowParts part, int y)
{
  FOR_EACH_PART (c, part) {
    const int plane = view->format->components[c].plane;
    const uintptr_t row = (uintptr_t) view->data[plane] + y * view->stride[plane];
    const uintptr_t end = row + hdr_format_row_bytes (view->format, plane, view->width);

    for (uintptr_t line = row - row % HDR_CACHE_LINE; line < end; line += HDR_CACHE_LINE)
      __builtin_prefetch ((const void *) line);
  }
}

/* Fills the strip of each component of `part`. */
static void
fill_strips (Transposer *self, HdrRowParts part, int number)
{
  HdrRowStage source = *self->stage.source, *rows = self->stage.source;
  const HdrFrame *in = &rows->frame;
  const int first = part == HDR_ROW_CHROMA, sub = first ? in->format->x_sub : 0;
  const int left = number * STRIP_COLUMNS, height = hdr_component_height (in, first);
  const int n = MIN (STRIP_COLUMNS, hdr_component_width (in, first) - left);
  int origin = 0;

  if (in->data[0]) {
    source.frame = hdr_frame_columns (in, left << sub, (left + n) << sub, &origin);
    rows = &source;
  }
  for (int y = 0; y < height; y += HDR_TRANSPOSE_ROWS) {
    const uint16_t *codes[4][HDR_TRANSPOSE_ROWS];

    for (int i = 0; i < HDR_TRANSPOSE_ROWS; i++) {
      const HdrRow row = hdr_peek_row (rows, part, MIN (y + i, height - 1), &self->spaces[i]);

      if (in->data[0])
        prefetch_row (&rows->frame, part, y + i + ROWS_AHEAD);
      FOR_EACH_PART (c, part)
        codes[c][i] = row.codes[c] + left - (origin >> sub);
    }
    FOR_EACH_PART (c, part)
      hdr_row_loops_for (self->stage.kernels)
          ->transpose (self->strips[c][number % N_STRIPS].codes + y, strip_stride (in, c), codes[c],
              n, hdr_used_bits (in->format, c));
  }
  FOR_EACH_PART (c, part)
    self->strips[c][number % N_STRIPS].number = number;
}

static void
transposer_pull (HdrRowStage *stage, HdrRowParts parts, int y, const HdrRow *row)
{
  Transposer *self = (Transposer *) stage;
  const int number = y / STRIP_COLUMNS;

  FOR_EACH_PART (c, parts) {
    const Strip *strip = &self->strips[c][number % N_STRIPS];

    if (strip->number != number)
      fill_strips (self, hdr_part_of (c), number);
    memcpy (row->codes[c],
        strip->codes + y % STRIP_COLUMNS * strip_stride (&stage->source->frame, c),
        hdr_component_width (&stage->frame, c) * sizeof (uint16_t));
  }
}

HdrFrame
hdr_transpose_shape (const HdrFrame *in)
{
  return (HdrFrame){ in->format, in->height, in->width,
    .siting = { in->siting.y_centered, in->siting.x_centered },
    .is_premultiplied = in->is_premultiplied };
}

HdrRowStage *
hdr_transpose_stage (HdrRowStage *source)
{
  const HdrFrame *in = &source->frame, shape = hdr_transpose_shape (in);
  Transposer *self = hdr_row_stage_new (source, sizeof *self, transposer_pull, &shape);

  if (in->format->x_sub != in->format->y_sub) {
    self->format = hdr_format_planar (in->format, in->format->y_sub, in->format->x_sub);
    self->stage.frame.format = &self->format;
  }
  self->stage.needs_no_margins = true;
  self->stage.luma_lead = HDR_PLANE_BY_PLANE;
  for (int c = 0; c < (in->format->has_alpha ? 4 : 3); c++)
    for (int i = 0; i < N_STRIPS; i++)
      self->strips[c][i] = (Strip){ -1,
        hdr_slice_alloc (source->slice, STRIP_COLUMNS * strip_stride (in, c) * sizeof (uint16_t)) };
  for (int i = 0; i < HDR_TRANSPOSE_ROWS; i++)
    self->spaces[i] = hdr_slice_alloc_row (source->slice, in);
  return &self->stage;
}
