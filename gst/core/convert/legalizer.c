/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "convert/legalizer.h"

#include <string.h>

#include "convert/reader.h"

#define EIGHTHS 8
/* A row of luma needs the next row of 4:2:0 chroma, which may need the three luma rows below. */
#define LUMA_ROWS 4

typedef struct {
  HdrRowStage stage;
  const HdrPlan *plan;
  const HdrFrame *frame;
  HdrTile *tile;
  float chroma_zero;
  int n_chroma;
  HdrRow spare;

  /* 4:2:0 only. */
  /* Luma as the source gave it. Its first two rows also hold the latest even and odd rows of
   * chroma, which have been made legal. */
  HdrRowWindow window;
  int chroma_y[2];
} Legalizer;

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
    self->plan->kernels->tile.store_half (line->codes[c] + span.x / 2, even, span.half, &quantizer);
  else
    self->plan->kernels->tile.store_full (
        line->codes[c] + span.x, even, even + span.half, span.half, &quantizer);
}

static void
legalize_444 (const Legalizer *self, const HdrLegalRow *line)
{
  const HdrLegalKernels *legal = &self->plan->kernels->legal;

  for (int x = 0; x < self->frame->width; x += HDR_TILE_PIXELS) {
    const HdrTileSpan span = hdr_tile_span (x, self->frame->width);

    for (int c = 0; c < 3; c++)
      load (self, self->plan->kernels->tile.load_full, line, c, span);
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
  const HdrTileKernels *kernels = &self->plan->kernels->tile;
  const int width = self->frame->width;

  if (width % 2)
    line->codes[0][width] = line->codes[0][width - 1];
  if (self->plan->kernels->legal.row_chroma && !self->frame->siting.x_centered) {
    self->plan->kernels->legal.row_chroma (&self->plan->legal, line, self->n_chroma);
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
    self->plan->kernels->legal.chroma (&self->plan->legal, self->tile, span.half);
    for (int c = 1; c < 3; c++)
      store (self, line, c, span);
  }
}

static void
legalize_luma (const Legalizer *self, const HdrLegalRow *line)
{
  const HdrTileKernels *kernels = &self->plan->kernels->tile;
  const HdrLoadFunc load_chroma =
      self->frame->siting.x_centered ? kernels->load_centered : kernels->load_cosited;

  for (int c = 1; c < 3; c++) {
    line->codes[c][-1] = line->codes[c][0];
    line->codes[c][self->n_chroma] = line->codes[c][self->n_chroma - 1];
  }
  if (self->plan->kernels->legal.row_luma && !self->frame->siting.x_centered) {
    self->plan->kernels->legal.row_luma (&self->plan->legal, line, self->n_chroma);
    return;
  }
  for (int x = 0; x < self->frame->width; x += HDR_TILE_PIXELS) {
    const HdrTileSpan span = hdr_tile_span (x, self->frame->width);

    for (int c = 0; c < 3; c++)
      load (self, c == 0 ? kernels->load_full : load_chroma, line, c, span);
    self->plan->kernels->legal.luma (&self->plan->legal, self->tile, 2 * span.half);
    store (self, line, 0, span);
  }
}

/* Makes component `c` of the line the mix of two rows. */
static void
interpolate (const Legalizer *self, HdrLegalRow *line, int c, const uint16_t *below, int eighths)
{
  self->plan->kernels->row.blend (
      self->spare.codes[c], line->codes[c], below, eighths, hdr_component_width (self->frame, c));
  line->codes[c] = self->spare.codes[c];
  line->scale[c] = 1.0f / EIGHTHS;
}

static uint16_t *
get_luma (Legalizer *self, int y)
{
  return hdr_row_window_get (&self->window, HDR_ROW_LUMA, y)->codes[0];
}

static const HdrRow *
get_legal_chroma (Legalizer *self, int j)
{
  const int last = self->frame->height - 1, eighths = 2 * hdr_chroma_offset (self->frame);
  const HdrRow *row = &self->window.rows[j % 2];
  HdrLegalRow line = line_of (self, row);

  if (self->chroma_y[j % 2] == j)
    return row;
  self->chroma_y[j % 2] = j;
  line.codes[0] = get_luma (self, MIN (2 * j, last));
  if (eighths > 0 && 2 * j < last)
    interpolate (self, &line, 0, get_luma (self, 2 * j + 1), eighths);
  /* In the order that costs the source least. */
  for (int y = 2 * j + 1; self->stage.source->luma_lead == 2 && y <= MIN (2 * j + 2, last); y++)
    get_luma (self, y);
  hdr_pull_row (self->stage.source, HDR_ROW_CHROMA, j, row);
  legalize_sites (self, &line);
  return row;
}

static void
legalize_420_luma (Legalizer *self, int y, uint16_t *luma)
{
  const int last = hdr_frame_plane_height (self->frame, 1) - 1;
  const int place = CLAMP (HDR_QUARTERS * y - hdr_chroma_offset (self->frame), 0, EIGHTHS * last);
  HdrLegalRow line = line_of (self, get_legal_chroma (self, place / EIGHTHS));

  for (int c = 1; c < 3 && place % EIGHTHS; c++)
    interpolate (
        self, &line, c, get_legal_chroma (self, place / EIGHTHS + 1)->codes[c], place % EIGHTHS);
  line.codes[0] = memcpy (luma, get_luma (self, y), self->frame->width * sizeof *luma);
  legalize_luma (self, &line);
}

static void
copy_chroma (const Legalizer *self, const HdrRow *to, const HdrRow *from)
{
  for (int c = 1; c < 3; c++)
    memcpy (to->codes[c], from->codes[c], self->n_chroma * sizeof (uint16_t));
}

/* Only subsampled chroma needs margins, so only that is worked on in a row of the stage's own. */
static void
legalize_whole_row (const Legalizer *self, int y, const HdrRow *row)
{
  const bool is_halved = self->frame->format->x_sub;
  const HdrRow own = { { row->codes[0], self->spare.codes[1], self->spare.codes[2] } };
  const HdrLegalRow line = line_of (self, is_halved ? &own : row);

  hdr_pull_row (self->stage.source, HDR_ROW_COLOR, y, is_halved ? &own : row);
  if (is_halved) {
    legalize_sites (self, &line);
    copy_chroma (self, row, &own);
    legalize_luma (self, &line);
  } else {
    legalize_444 (self, &line);
  }
}

static void
legalizer_pull (HdrRowStage *stage, HdrRowParts parts, int y, const HdrRow *row)
{
  Legalizer *self = (Legalizer *) stage;

  if (!self->frame->format->y_sub && parts & HDR_ROW_COLOR)
    legalize_whole_row (self, y, row);
  else if (parts & HDR_ROW_LUMA)
    legalize_420_luma (self, y, row->codes[0]);
  else if (parts & HDR_ROW_CHROMA)
    copy_chroma (self, row, get_legal_chroma (self, y));
  hdr_pull_row (stage->source, parts & HDR_ROW_ALPHA, y, row);
}

HdrRowStage *
hdr_legalize_stage (HdrRowStage *source, const HdrPlan *plan)
{
  Legalizer *self = hdr_row_stage_new (source, sizeof *self, legalizer_pull, &source->frame);
  const HdrFrame *frame = &self->stage.frame;

  self->plan = plan;
  self->frame = frame;
  self->tile = source->slice->tile;
  self->chroma_zero = frame->format->is_rgb ? 0 : (float) (1 << (frame->format->depth - 1));
  self->n_chroma = hdr_component_width (frame, 1);
  self->spare = hdr_slice_alloc_row (source->slice, frame);
  self->stage.needs_no_margins = source->needs_no_margins && frame->width % (2 * HDR_LANES) == 0;
  if (frame->format->y_sub) {
    hdr_row_window_init (&self->window, source, LUMA_ROWS);
    self->chroma_y[0] = self->chroma_y[1] = -1;
  }
  return &self->stage;
}
