/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "convert/legalizer.h"

#include <glib.h>
#include <math.h>

/* On the matrix, so that single precision never takes an illegal colour for a legal one. */
#define SAFETY_FACTOR (1 + 1e-6)
#define EIGHTHS 8

HdrLegalCodes
hdr_legal_codes (const HdrLegalRange *range, HdrCoding coding)
{
  const HdrQuantization luma = hdr_quantization (coding.format->depth, coding.range, false);
  const HdrQuantization chroma = hdr_quantization (coding.format->depth, coding.range, true);
  const HdrMatrix to_rgb = hdr_matrix_invert (hdr_ycbcr_from_rgb (range->encoding));
  const double k = SAFETY_FACTOR * luma.scale / chroma.scale;
  HdrLegalCodes legal = { (float) (k * to_rgb.m[0][2]), (float) (k * to_rgb.m[1][1]),
    (float) (k * to_rgb.m[1][2]), (float) (k * to_rgb.m[2][1]),
    (float) ceil (luma.zero + luma.scale * range->min - 1e-6),
    (float) floor (luma.zero + luma.scale * range->max + 1e-6) };

  /* Rounding widens B' - R' most, and one more code leaves room for a whole luma. */
  legal.widest = legal.max - legal.min - (legal.r_from_cr + legal.b_from_cb) / 2 - 1;
  return legal;
}

double
hdr_rounding_reach (HdrMatrix to_codes)
{
  const HdrMatrix back = hdr_matrix_invert (to_codes);
  double reach = 0;

  for (int c = 0; c < 3; c++)
    reach = fmax (reach, (fabs (back.m[c][0]) + fabs (back.m[c][1]) + fabs (back.m[c][2])) / 2);
  return reach;
}

typedef struct {
  const HdrPlan *plan;
  const HdrKernels *kernels;
  const HdrFrame *frame;
  HdrTile *tile;
  float chroma_zero;
  int n_chroma;
  HdrRow rows[2], mixed;
  int chroma_held[2]; /* 4:2:0: the number of the chroma row in each of `rows` */
} Legalizer;

/* It borrows the reader's rows, which are idle between slices. */
static Legalizer
make_legalizer (HdrWorker *worker, const HdrPlan *plan, const HdrFrame *frame)
{
  const HdrFormat *format = frame->format;
  const float zero = format->is_rgb ? 0 : (float) (1 << (format->depth - 1));
  Legalizer self = { plan, plan->kernels, frame, &worker->tile, zero,
    hdr_format_chroma_width (format, frame->width),
    { worker->reader.recent[0], worker->reader.recent[1] }, worker->reader.row, { -1, -1 } };

  if (!format->has_alpha)
    self.rows[0].codes[HDR_ALPHA] = self.rows[1].codes[HDR_ALPHA] = NULL;
  return self;
}

static HdrLegalRow
line_of (const Legalizer *self, const HdrRow *row)
{
  return (HdrLegalRow){ { row->codes[0], row->codes[1], row->codes[2] }, { 1, 1, 1 },
    { 0, self->chroma_zero, self->chroma_zero } };
}

static void
load (const Legalizer *self, HdrLoadFunc func, const HdrLegalRow *line, int c, HdrTileSpan span)
{
  float *even = self->tile->plane[c];

  func (even, even + span.half,
      line->codes[c] + (c > 0 ? span.x >> self->frame->format->x_sub : span.x), span.half,
      &(HdrDequantizer){ line->scale[c], -line->zero[c] });
}

static void
store (const Legalizer *self, const HdrLegalRow *line, int c, HdrTileSpan span)
{
  const HdrQuantizer quantizer = { line->zero[c] + 0.5f, 0, self->plan->out[c].max };
  const float *even = self->tile->plane[c];

  if (c > 0 && self->frame->format->x_sub)
    self->kernels->tile.store_half (line->codes[c] + span.x / 2, even, span.half, &quantizer);
  else
    self->kernels->tile.store_full (
        line->codes[c] + span.x, even, even + span.half, span.half, &quantizer);
}

static void
legalize_444 (const Legalizer *self, const HdrLegalRow *line)
{
  const HdrLegalKernels *legal = &self->kernels->legal;

  for (int x = 0; x < self->frame->width; x += HDR_TILE_PIXELS) {
    const HdrTileSpan span = hdr_tile_span (x, self->frame->width);

    for (int c = 0; c < 3; c++)
      load (self, self->kernels->tile.load_full, line, c, span);
    if (self->frame->format->is_rgb) {
      legal->rgb (&self->plan->legal, self->tile, 2 * span.half);
    } else {
      legal->chroma (&self->plan->legal, self->tile, 2 * span.half);
      legal->luma (&self->plan->legal, self->tile, 2 * span.half);
    }
    for (int c = 0; c < 3; c++)
      store (self, line, c, span);
  }
}

static void
legalize_sites (const Legalizer *self, const HdrLegalRow *line)
{
  const HdrTileKernels *kernels = &self->kernels->tile;
  const int width = self->frame->width;

  line->codes[0][width] = line->codes[0][width - 1];
  if (self->kernels->legal.row_chroma && !self->frame->siting.x_centered) {
    self->kernels->legal.row_chroma (&self->plan->legal, line, self->n_chroma);
    return;
  }
  for (int x = 0; x < width; x += HDR_TILE_PIXELS) {
    const HdrTileSpan span = hdr_tile_span (x, width);
    float *restrict even = self->tile->plane[0];
    const float *restrict odd = self->tile->plane[0] + span.half;

    for (int c = 0; c < 3; c++)
      load (self, c == 0 ? kernels->load_full : kernels->load_cosited, line, c, span);
    for (int i = 0; self->frame->siting.x_centered && i < span.half; i++)
      even[i] = (even[i] + odd[i]) / 2;
    self->kernels->legal.chroma (&self->plan->legal, self->tile, span.half);
    for (int c = 1; c < 3; c++)
      store (self, line, c, span);
  }
}

static void
legalize_luma (const Legalizer *self, const HdrLegalRow *line)
{
  const HdrTileKernels *kernels = &self->kernels->tile;
  const HdrLoadFunc load_chroma =
      self->frame->siting.x_centered ? kernels->load_centered : kernels->load_cosited;

  for (int c = 1; c < 3; c++) {
    line->codes[c][-1] = line->codes[c][0];
    line->codes[c][self->n_chroma] = line->codes[c][self->n_chroma - 1];
  }
  if (self->kernels->legal.row_luma && !self->frame->siting.x_centered) {
    self->kernels->legal.row_luma (&self->plan->legal, line, self->n_chroma);
    return;
  }
  for (int x = 0; x < self->frame->width; x += HDR_TILE_PIXELS) {
    const HdrTileSpan span = hdr_tile_span (x, self->frame->width);

    for (int c = 0; c < 3; c++)
      load (self, c == 0 ? kernels->load_full : load_chroma, line, c, span);
    self->kernels->legal.luma (&self->plan->legal, self->tile, 2 * span.half);
    store (self, line, 0, span);
  }
}

static void
legalize_whole_row (const Legalizer *self, int y)
{
  const HdrLegalRow line = line_of (self, &self->rows[0]);

  hdr_row_unpack (self->kernels, self->frame, y, HDR_ROW_ALL, &self->rows[0]);
  if (self->frame->format->x_sub) {
    legalize_sites (self, &line);
    legalize_luma (self, &line);
  } else {
    legalize_444 (self, &line);
  }
  hdr_row_pack (self->kernels, self->frame, y, HDR_ROW_ALL, &self->rows[0]);
}

static void
blend (const Legalizer *self, HdrLegalRow *line, int c, const HdrRow *above, const HdrRow *below,
    int eighths)
{
  line->codes[c] = self->mixed.codes[c];
  line->scale[c] = 1.0f / EIGHTHS;
  self->kernels->row.blend (line->codes[c], above->codes[c], below->codes[c], eighths,
      c == 0 ? self->frame->width : self->n_chroma);
}

static void
legalize_chroma_row (const Legalizer *self, int j, int last_row)
{
  const int eighths = 2 * hdr_chroma_offset (self->frame);
  const HdrRow *rows = self->rows;
  HdrLegalRow line = line_of (self, &rows[0]);

  hdr_row_unpack (self->kernels, self->frame, j, HDR_ROW_CHROMA, &rows[0]);
  hdr_row_unpack (self->kernels, self->frame, MIN (2 * j, last_row), HDR_ROW_LUMA, &rows[0]);
  if (eighths > 0 && 2 * j < last_row) {
    hdr_row_unpack (self->kernels, self->frame, 2 * j + 1, HDR_ROW_LUMA, &rows[1]);
    blend (self, &line, 0, &rows[0], &rows[1], eighths);
  }
  legalize_sites (self, &line);
  hdr_row_pack (self->kernels, self->frame, j, HDR_ROW_CHROMA, &rows[0]);
}

static const HdrRow *
fetch_chroma (Legalizer *self, int j)
{
  if (self->chroma_held[j % 2] != j)
    hdr_row_unpack (self->kernels, self->frame, j, HDR_ROW_CHROMA, &self->rows[j % 2]);
  self->chroma_held[j % 2] = j;
  return &self->rows[j % 2];
}

static void
legalize_luma_row (Legalizer *self, int y)
{
  const int last = hdr_frame_plane_height (self->frame, 1) - 1;
  const int place = CLAMP (HDR_QUARTERS * y - hdr_chroma_offset (self->frame), 0, EIGHTHS * last);
  const HdrRow *above = fetch_chroma (self, place / EIGHTHS);
  HdrLegalRow line = line_of (self, above);

  for (int c = 1; c < 3 && place % EIGHTHS; c++)
    blend (self, &line, c, above, fetch_chroma (self, place / EIGHTHS + 1), place % EIGHTHS);
  hdr_row_unpack (self->kernels, self->frame, y, HDR_ROW_LUMA, above);
  legalize_luma (self, &line);
  hdr_row_pack (self->kernels, self->frame, y, HDR_ROW_LUMA, above);
}

void
hdr_legalize_slice (
    HdrWorker *worker, const HdrPlan *plan, const HdrFrame *frame, HdrSlice slice, int end_chroma)
{
  Legalizer self = make_legalizer (worker, plan, frame);

  if (!frame->format->y_sub) {
    for (int y = slice.first_row; y < slice.end_row; y++)
      legalize_whole_row (&self, y);
    return;
  }
  for (int j = slice.first_row / 2; j < end_chroma && slice.first_row < slice.end_row; j++)
    legalize_chroma_row (&self, j, slice.end_row - 1);
  for (int y = slice.first_row + 1; y < slice.end_row - 1; y++)
    legalize_luma_row (&self, y);
}

typedef struct {
  HdrEngine *engine;
  const HdrPlan *plan;
  const HdrFrame *frame;
} Edges;

static void
legalize_edges (int index, int thread, void *user_data)
{
  const Edges *edges = user_data;
  const HdrSlice slice = hdr_slice_nth (edges->frame, index);
  const HdrFrame view = hdr_slice_view (edges->frame, slice);
  Legalizer self = make_legalizer (&edges->engine->workers[thread], edges->plan, &view);

  if (slice.first_row < slice.end_row)
    legalize_luma_row (&self, slice.first_row);
  if (slice.first_row < slice.end_row - 1)
    legalize_luma_row (&self, slice.end_row - 1);
}

void
hdr_legalize_slice_edges (HdrEngine *engine, const HdrPlan *plan, const HdrFrame *frame)
{
  Edges edges = { engine, plan, frame };

  hdr_engine_run (engine, hdr_slice_count (frame), legalize_edges, &edges);
}
