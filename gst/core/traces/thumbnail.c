/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "traces/thumbnail.h"

#include <math.h>

#include "traces/loops.h"

/* One slice's work. */
typedef struct {
  HdrRowStage *source;
  HdrRow rows[HDR_WORD_ROWS];
  uint32_t *sums[3];
  uint16_t *filtered;
} Workspace;

/* How one component is scaled horizontally. */
typedef struct {
  int source_width, taps;
  int *starts; /* of each output pixel's box */
} Columns;

struct HdrThumbnail {
  const HdrScopeLoops *loops;
  HdrFormat format;
  HdrFrame frame;
  Columns columns[3];
};

static int
box_size (int from, int to)
{
  return MAX ((int) lround ((double) from / to), 1);
}

static int
box_start (int from, int to, int index)
{
  const int size = box_size (from, to);
  const int start = (int) floor ((index + 0.5) * from / to - 0.5 * size + 0.5);

  return CLAMP (start, 0, from - size);
}

HdrThumbnail *
hdr_thumbnail_new (
    const HdrKernels *kernels, const HdrFormat *format, int source_width, int width, int height)
{
  HdrThumbnail *self = g_new0 (HdrThumbnail, 1);

  self->loops = hdr_scope_loops_for (kernels);
  self->format = *hdr_format_from_name ("Y444_16LE");
  self->format.depth = format->depth;
  self->format.is_rgb = format->is_rgb;
  self->frame = (HdrFrame){ &self->format, width, height };

  for (int c = 0; c < 3; c++) {
    const int from = c == 0 ? source_width : hdr_format_chroma_width (format, source_width);

    self->columns[c] = (Columns){ from, box_size (from, width), g_new (int, width) };
    for (int x = 0; x < width; x++)
      self->columns[c].starts[x] = box_start (from, width, x);
    self->frame.stride[c] = (ptrdiff_t) sizeof (uint16_t) * width;
    self->frame.data[c] = g_malloc_n (height, self->frame.stride[c]);
  }
  return self;
}

void
hdr_thumbnail_free (HdrThumbnail *self)
{
  for (int c = 0; c < 3; c++) {
    g_free (self->columns[c].starts);
    g_free (self->frame.data[c]);
  }
  g_free (self);
}

const HdrFrame *
hdr_thumbnail_frame (const HdrThumbnail *self)
{
  return &self->frame;
}

static void
scale_across (const HdrThumbnail *self, const Workspace *space, int c, int n_rows, int y)
{
  const Columns *columns = &self->columns[c];
  uint16_t *out = (uint16_t *) (self->frame.data[c] + y * self->frame.stride[c]);

  self->loops->box_filter (space->filtered, space->sums[c], columns->taps,
      1.0f / (float) (columns->taps * n_rows), columns->source_width - columns->taps + 1);
  for (int x = 0; x < self->frame.width; x++)
    out[x] = GUINT16_TO_LE (space->filtered[columns->starts[x]]);
}

/* Adds `n` rows, at most HDR_WORD_ROWS, to the sums. */
static void
add_rows (const HdrThumbnail *self, const Workspace *space, HdrRowParts parts, int top, int n,
    bool is_first)
{
  HdrWordRows rows[3];
  HdrRow row = { 0 };

  for (int i = 0; i < HDR_WORD_ROWS; i++) {
    if (i < n)
      row = hdr_peek_row (space->source, parts, top + i, &space->rows[i]);
    FOR_EACH_COMPONENT (c, parts) {
      rows[c].words[i] = row.codes[c];
      rows[c].masks[i] = i < n ? (1 << self->format.depth) - 1 : 0;
    }
  }
  FOR_EACH_COMPONENT (c, parts)
    self->loops->add_rows (space->sums[c], &rows[c], is_first, self->columns[c].source_width);
}

static void
make_row (const HdrThumbnail *self, const Workspace *space, HdrRowParts parts, int y)
{
  const int from = hdr_frame_plane_height (&space->source->frame, parts == HDR_ROW_CHROMA);
  const int top = box_start (from, self->frame.height, y);
  const int n_rows = box_size (from, self->frame.height);

  for (int i = 0; i < n_rows; i += HDR_WORD_ROWS)
    add_rows (self, space, parts, top + i, MIN (n_rows - i, HDR_WORD_ROWS), i == 0);
  FOR_EACH_COMPONENT (c, parts)
    scale_across (self, space, c, n_rows, y);
}

void
hdr_thumbnail_read (const HdrThumbnail *self, HdrRowStage *source)
{
  HdrSlice *slice = source->slice;
  const HdrFrame *frame = &source->frame;
  const int from = frame->height, to = self->frame.height;
  Workspace space = { source, .filtered = hdr_slice_alloc_codes (slice, frame->width) };

  for (int i = 0; i < HDR_WORD_ROWS; i++)
    space.rows[i] = hdr_slice_alloc_row (slice, frame);
  for (int c = 0; c < 3; c++)
    space.sums[c] = hdr_slice_alloc (slice, frame->width * sizeof (uint32_t));
  for (int y = (slice->first_row * to + from - 1) / from; y * from < slice->end_row * to; y++) {
    make_row (self, &space, hdr_parts_with (frame->format, HDR_ROW_LUMA), y);
    if (frame->format->y_sub)
      make_row (self, &space, HDR_ROW_CHROMA, y);
  }
}
