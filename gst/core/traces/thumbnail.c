/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "traces/thumbnail.h"

#include <glib.h>
#include <math.h>

#include "rows/packing.h"
#include "traces/loops.h"

typedef struct {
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
  const HdrKernels *kernels;
  const HdrScopeLoops *loops;
  HdrFormat format;
  HdrFrame frame;
  Columns columns[3];
  int n_threads;
  Workspace *workspaces;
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
hdr_thumbnail_new (const HdrKernels *kernels, const HdrFormat *format, int source_width, int width,
    int height, int n_threads)
{
  HdrThumbnail *self = g_new0 (HdrThumbnail, 1);

  self->kernels = kernels;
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

  self->n_threads = n_threads;
  self->workspaces = g_new0 (Workspace, n_threads);
  for (int i = 0; i < n_threads; i++) {
    Workspace *space = &self->workspaces[i];

    for (int k = 0; k < HDR_WORD_ROWS; k++) {
      space->rows[k] = hdr_row_alloc (source_width);
      space->rows[k].codes[HDR_ALPHA] = NULL;
    }
    space->filtered = g_aligned_alloc (source_width, sizeof (uint16_t), HDR_ALIGN);
    for (int c = 0; c < 3; c++)
      space->sums[c] = g_aligned_alloc0 (source_width, sizeof (uint32_t), HDR_ALIGN);
  }
  return self;
}

void
hdr_thumbnail_free (HdrThumbnail *self)
{
  for (int i = 0; i < self->n_threads; i++) {
    for (int k = 0; k < HDR_WORD_ROWS; k++)
      hdr_row_free (&self->workspaces[i].rows[k]);
    g_aligned_free (self->workspaces[i].filtered);
    for (int c = 0; c < 3; c++)
      g_aligned_free (self->workspaces[i].sums[c]);
  }
  for (int c = 0; c < 3; c++) {
    g_free (self->columns[c].starts);
    g_free (self->frame.data[c]);
  }
  g_free (self->workspaces);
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

/* Rows of planar words are read where they lie. */
static void
find_rows (const HdrThumbnail *self, const HdrBand *band, HdrRowParts parts, int top, int n,
    HdrWordRows rows[3])
{
  const HdrFrame *frame = band->frame;
  const HdrRow *unpacked = self->workspaces[band->thread].rows;
  const int first = parts & HDR_ROW_LUMA ? 0 : 1, last = parts & HDR_ROW_CHROMA ? 2 : 0;
  bool in_place = frame->format->shift == 0;

  for (int c = first; c <= last; c++)
    for (int i = 0; i < HDR_WORD_ROWS; i++)
      in_place &= (rows[c].words[i] = hdr_row_in_place (frame, c, top + MIN (i, n - 1))) != NULL;
  for (int i = 0; i < n && !in_place; i++)
    hdr_row_unpack (self->kernels, frame, top + i, parts, &unpacked[i]);

  for (int c = first; c <= last; c++) {
    for (int i = 0; i < HDR_WORD_ROWS; i++) {
      rows[c].masks[i] = i < n ? (1 << frame->format->depth) - 1 : 0;
      if (!in_place)
        rows[c].words[i] = unpacked[i].codes[c];
    }
  }
}

static void
make_row (const HdrThumbnail *self, const HdrBand *band, HdrRowParts parts, int y)
{
  const Workspace *space = &self->workspaces[band->thread];
  const int first = parts & HDR_ROW_LUMA ? 0 : 1, last = parts & HDR_ROW_CHROMA ? 2 : 0;
  const int from = hdr_frame_plane_height (band->frame, first);
  const int top = box_start (from, self->frame.height, y);
  const int n_rows = box_size (from, self->frame.height);

  for (int row = top; row < top + n_rows; row += HDR_WORD_ROWS) {
    HdrWordRows rows[3];

    find_rows (self, band, parts, row, MIN (top + n_rows - row, HDR_WORD_ROWS), rows);
    for (int c = first; c <= last; c++)
      self->loops->add_rows (space->sums[c], &rows[c], row == top, self->columns[c].source_width);
  }
  for (int c = first; c <= last; c++)
    scale_across (self, space, c, n_rows, y);
}

/* Makes the rows that start in the band. */
void
hdr_thumbnail_read (const HdrThumbnail *self, const HdrBand *band)
{
  const int from = band->frame->height, to = self->frame.height;

  for (int y = (band->top * to + from - 1) / from; y * from < band->end * to; y++) {
    if (band->frame->format->y_sub) {
      make_row (self, band, HDR_ROW_LUMA, y);
      make_row (self, band, HDR_ROW_CHROMA, y);
    } else {
      make_row (self, band, HDR_ROW_ALL, y);
    }
  }
}
