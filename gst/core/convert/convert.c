/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Every pixel is converted, for its luma. An output chroma sample is then, in each direction:
 * filtered from the pixels around it, if the subsampling grows; or else the result of converting
 * the picture at that very place, so that a chain of conversions never softens colour. */
#include "convert/convert.h"

#include <string.h>

#include "convert/legalizer.h"
#include "convert/premultiply.h"
#include "convert/requantize.h"
#include "convert/writer.h"

/* The 4:2:0 legaliser also converts the rows around its slice, so its slices are few. */
#define LEGALIZER_SLICES_PER_THREAD 8

typedef struct {
  HdrRowStage stage;
  const HdrPlan *plan;
  HdrReader reader;
  HdrWriter writer;
  bool unpremultiplies, premultiplies;
  bool filters_across, filters_down;
  bool sites_midway;    /* chroma is converted between two pixels, in a pass of its own */
  bool writer_finishes; /* the writer does the plan's last step */

  /* For 4:2:0 output, whose chroma is made with the luma but pulled after it. */
  HdrRow spare;
  int spare_chroma_y;          /* the chroma row that `spare` holds */
  int line_y[HDR_FILTER_ROWS]; /* the row that each of the writer's lines holds */
} Converter;

static void
take_chroma (Converter *self, HdrTileSpan span, int chroma_y)
{
  if (self->filters_across || self->filters_down) {
    hdr_writer_keep (&self->writer, span, chroma_y, self->filters_across);
  } else if (self->stage.frame.format->x_sub) {
    hdr_writer_store_sites (&self->writer, span, chroma_y);
  } else {
    hdr_writer_store_component (&self->writer, 1, span, chroma_y);
    hdr_writer_store_component (&self->writer, 2, span, chroma_y);
  }
}

/* Runs the steps from `first` on, less any that the writer does. */
static void
run_steps (const Converter *self, HdrTileSpan span, HdrSamples samples, int first)
{
  const int n =
      samples == HDR_SAMPLES_PIXELS ? 2 * span.half : span.half + span.half % (2 * HDR_LANES);
  HdrDivisors divisors;

  if (self->unpremultiplies)
    hdr_unpremultiply (&self->reader, span, samples, &divisors);
  hdr_reader_run_steps (&self->reader, first, self->plan->n_steps - self->writer_finishes, n);
  if (self->premultiplies)
    hdr_premultiply (self->reader.tile, &divisors);
}

/* Converts the chroma sites along the reader's present row. */
static void
convert_sites (Converter *self, int chroma_y)
{
  const int width = self->stage.frame.width;
  /* The shortcut loads no odd pixels, so twice as many sites fit in the tile. */
  const int reach = self->reader.luma_below ? 2 * HDR_TILE_PIXELS : HDR_TILE_PIXELS;

  for (int x = 0; x < width; x += reach) {
    const HdrTileSpan span = hdr_span_up_to (x, width, reach);
    const int n_done = hdr_reader_load_sites (&self->reader, span, self->sites_midway);

    run_steps (self, span, self->sites_midway ? HDR_SAMPLES_MIDWAY : HDR_SAMPLES_EVEN, n_done);
    if (self->writer_finishes)
      hdr_writer_finish_tile (&self->writer, span, HDR_ROW_CHROMA);
    else
      take_chroma (self, span, chroma_y);
  }
}

static void
convert_tile (Converter *self, HdrTileSpan span, int y, int chroma_y)
{
  run_steps (self, span, HDR_SAMPLES_PIXELS, hdr_reader_load (&self->reader, span));
  if (self->writer_finishes) {
    hdr_writer_finish_tile (
        &self->writer, span, chroma_y == HDR_NO_ROW ? HDR_ROW_LUMA : HDR_ROW_COLOR);
  } else if (self->stage.frame.format->packing == HDR_PACKING_FLOATS) {
    hdr_writer_store_floats (&self->writer, span, y, self->reader.alpha);
  } else {
    hdr_writer_store_component (&self->writer, 0, span, y);
    if (chroma_y != HDR_NO_ROW)
      take_chroma (self, span, chroma_y);
  }
}

/* Stores the luma of row y. Unless `chroma_y` is HDR_NO_ROW, it also stores the chroma on that row,
 * or keeps it for the vertical filter. */
static void
convert_row (Converter *self, int y, int chroma_y, const HdrRow *row)
{
  const int width = self->stage.frame.width;
  HdrPrefetch *prefetch = &self->reader.tile->prefetch;

  hdr_reader_seek (&self->reader, y * HDR_QUARTERS);
  self->writer.row = row;
  prefetch->n_rows = 0;
  if (y + 1 != self->stage.slice->end_row) {
    hdr_prefetch_add_row (prefetch, &self->writer.frame, y + 1, 0);
    hdr_prefetch_add_row (prefetch, self->reader.frame, y + 1, 1);
  }
  for (int x = 0; x < width; x += HDR_TILE_PIXELS)
    convert_tile (self, hdr_tile_span (x, width), y, self->sites_midway ? HDR_NO_ROW : chroma_y);
  if (chroma_y != HDR_NO_ROW && self->sites_midway)
    convert_sites (self, chroma_y);
  if (self->filters_across) {
    const HdrChromaLine *line = hdr_writer_filter_across (&self->writer, y);

    if (!self->filters_down)
      hdr_writer_store_line (&self->writer, line, y);
  }
  self->line_y[y % HDR_FILTER_ROWS] = y;
}

/* From 4:2:0 to 4:2:0. Chroma that lies on this row is left in `spare`. */
static void
convert_420_luma (Converter *self, int y, uint16_t *luma)
{
  const bool has_chroma = y % 2 == 0 && hdr_chroma_offset (&self->stage.frame) == 0;
  const HdrRow row = { { luma, self->spare.codes[1], self->spare.codes[2] } };

  if (has_chroma)
    self->spare_chroma_y = y / 2;
  convert_row (self, y, has_chroma ? y / 2 : HDR_NO_ROW, &row);
}

static void
convert_420_chroma (Converter *self, int j, const HdrRow *row)
{
  const HdrFrame *frame = &self->stage.frame;
  const int offset = hdr_chroma_offset (frame);

  if (offset > 0 || 2 * j >= frame->height) {
    hdr_reader_seek_sites (&self->reader, 2 * j * HDR_QUARTERS + offset, self->sites_midway);
    self->writer.row = row;
    convert_sites (self, j);
    return;
  }
  if (self->spare_chroma_y != j)
    convert_420_luma (self, 2 * j, self->spare.codes[0]);
  for (int c = 1; c < 3; c++)
    memcpy (
        row->codes[c], self->spare.codes[c], hdr_component_width (frame, c) * sizeof (uint16_t));
}

/* From chroma on every row to 4:2:0. */
static void
filter_chroma_down (Converter *self, int j, const HdrRow *row)
{
  for (int tap = 0; tap < HDR_FILTER_ROWS; tap++) {
    const int y = CLAMP (2 * j - 1 + tap, 0, self->stage.frame.height - 1);

    if (self->line_y[y % HDR_FILTER_ROWS] != y)
      convert_row (self, y, y, &self->spare);
  }
  self->writer.row = row;
  hdr_writer_store_line (&self->writer, hdr_writer_filter_down (&self->writer, j), j);
}

static void
converter_pull (HdrRowStage *stage, HdrRowParts parts, int y, const HdrRow *row)
{
  Converter *self = (Converter *) stage;

  if (stage->frame.format->y_sub && parts == HDR_ROW_CHROMA)
    (self->filters_down ? filter_chroma_down : convert_420_chroma) (self, y, row);
  else if (stage->frame.format->y_sub && !self->filters_down && parts & HDR_ROW_LUMA)
    convert_420_luma (self, y, row->codes[0]);
  else if (parts & HDR_ROW_COLOR)
    convert_row (self, y, y, row);

  if (parts & HDR_ROW_ALPHA && parts & HDR_ROW_COLOR && self->reader.alpha)
    memcpy (row->codes[HDR_ALPHA], self->reader.alpha, stage->frame.width * sizeof (uint16_t));
  else
    hdr_pull_row (stage->source, parts & HDR_ROW_ALPHA, y, row);
}

static HdrRowStage *
converter_new (HdrRowStage *source, const HdrPlan *plan, const HdrFrame *out)
{
  Converter *self = hdr_row_stage_new (source, sizeof *self, converter_pull, out);
  const HdrFormat *from = source->frame.format, *to = out->format;

  self->plan = plan;
  self->unpremultiplies = from->has_alpha && source->frame.is_premultiplied;
  /* Premultiplied fill without its alpha is the picture over black. */
  self->premultiplies = self->unpremultiplies && (out->is_premultiplied || !to->has_alpha);
  self->filters_across = to->x_sub > from->x_sub;
  self->filters_down = to->y_sub > from->y_sub;
  self->sites_midway = from->x_sub && to->x_sub && out->siting.x_centered;
  self->writer_finishes = from->x_sub && to->x_sub && !self->filters_down &&
      !source->frame.is_premultiplied && hdr_writer_can_finish (plan);
  self->stage.needs_no_margins = out->width % (2 * HDR_LANES) == 0;
  self->stage.luma_lead = self->filters_down ? 2 : 1;

  hdr_reader_init (&self->reader, source, plan,
      self->unpremultiplies || (from->has_alpha && to->packing == HDR_PACKING_FLOATS));
  hdr_writer_init (
      &self->writer, source->slice, plan, out, self->filters_across || self->filters_down);
  if (self->filters_down)
    self->spare.codes[0] = hdr_slice_alloc_codes (source->slice, out->width);
  else if (to->y_sub)
    self->spare = hdr_slice_alloc_row (source->slice, out);
  self->spare_chroma_y = HDR_NO_ROW;
  for (int i = 0; i < HDR_FILTER_ROWS; i++)
    self->line_y[i] = HDR_NO_ROW;
  return &self->stage;
}

HdrRowStage *
hdr_convert_stage (HdrRowStage *source, const HdrPlan *plan, const HdrFrame *out)
{
  const HdrFrame view = hdr_slice_view (source->slice, out);
  HdrRowStage *stage = hdr_plan_only_requantizes (plan, &source->frame, &view)
      ? hdr_requantize_stage (source, plan, &view)
      : converter_new (source, plan, &view);

  g_assert (view.width == source->frame.width && view.height == source->frame.height);
  return plan->legalizes ? hdr_legalize_stage (stage, plan) : stage;
}

typedef struct {
  const HdrPlan *plan;
  const HdrFrame *in, *out;
} Job;

static void
convert_slice (HdrSlice *slice, void *user_data)
{
  const Job *job = user_data;
  HdrRowStage *rows = hdr_unpack_stage (slice, job->plan->kernels, job->in);

  hdr_pack_rows (hdr_convert_stage (rows, job->plan, job->out), job->out);
}

void
hdr_convert_picture (
    HdrEngine *engine, const HdrPlan *plan, const HdrFrame *in, const HdrFrame *out)
{
  HdrSlicing slicing = hdr_frame_slicing (in);

  g_assert (in->scan == out->scan);
  if (plan->legalizes && out->format->y_sub)
    slicing.per_thread = LEGALIZER_SLICES_PER_THREAD;
  hdr_engine_run (engine, slicing, convert_slice, &(Job){ plan, in, out });
}
