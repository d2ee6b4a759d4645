/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Runs a plan from one picture into another.
 *
 * Every pixel is converted, for its luma. An output chroma sample is then, in each direction:
 * filtered from the pixels around it, if the subsampling grows; or else the result of converting
 * the picture at that very place, so that a chain of conversions never softens colour. */
#include <glib.h>

#include "convert/legalizer.h"
#include "convert/premultiply.h"
#include "convert/rescale.h"
#include "convert/worker.h"

typedef struct {
  HdrEngine *engine;
  const HdrPlan *plan;
  const HdrFrame *in, *out;
  bool only_rescales;
} Conversion;

/* One slice's work. */
typedef struct {
  HdrWorker *worker;
  const HdrPlan *plan;
  HdrFrame in, out;
  HdrSlice slice;
  bool filters_across, filters_down;
  bool sites_midway;    /* chroma is converted between two pixels, in a pass of its own */
  bool writer_finishes; /* the writer does the plan's last step */
} Pass;

/* For a row that gives no chroma, or nothing else. */
#define NO_CHROMA (-1)
#define NO_LUMA (-1)

static bool
is_own_row (const Pass *pass, int y)
{
  return y >= pass->slice.first_row && y < pass->slice.end_row;
}

static void
begin_row (const Pass *pass, int y)
{
  HdrWorker *worker = pass->worker;

  worker->tile.prefetch.n_rows = 0;
  if (y + 1 < pass->slice.end_row) {
    hdr_prefetch_add_row (&worker->tile.prefetch, &pass->out, y + 1, 0);
    hdr_prefetch_add_row (&worker->tile.prefetch, &pass->in, y + 1, 1);
  }
  hdr_reader_seek (&worker->reader, y * HDR_QUARTERS);
}

static void
take_chroma (const Pass *pass, HdrTileSpan span, int chroma_y)
{
  HdrWriter *writer = &pass->worker->writer;
  HdrTile *tile = &pass->worker->tile;

  if (pass->filters_across || pass->filters_down) {
    hdr_writer_keep (writer, tile, span, chroma_y, pass->filters_across);
  } else if (pass->out.format->x_sub) {
    hdr_writer_store_sites (writer, tile, span, chroma_y);
  } else {
    hdr_writer_store_component (writer, tile, 1, span, chroma_y);
    hdr_writer_store_component (writer, tile, 2, span, chroma_y);
  }
}

/* Steps `first` on, less any that the writer does. */
static void
run_steps (const Pass *pass, HdrTileSpan span, HdrSamples samples, int first)
{
  HdrWorker *worker = pass->worker;
  const int n =
      samples == HDR_SAMPLES_PIXELS ? 2 * span.half : span.half + span.half % (2 * HDR_LANES);
  HdrShape shape;

  if (worker->reader.is_shaped)
    hdr_unpremultiply (&worker->reader, &worker->tile, span, samples, &shape);
  hdr_worker_run_steps (worker, pass->plan, first, pass->plan->n_steps - pass->writer_finishes, n);
  /* Shaped fill without its key is the picture over black. */
  if (worker->reader.is_shaped && (pass->out.is_premultiplied || !pass->out.format->has_alpha))
    hdr_premultiply (&worker->tile, &shape);
}

/* Converts the chroma sites along the reader's present row. */
static void
convert_sites (const Pass *pass, int chroma_y)
{
  HdrWorker *worker = pass->worker;
  /* The shortcut loads no odd pixels, so twice as many sites fit in the tile. */
  const int reach = worker->reader.luma_below ? 2 * HDR_TILE_PIXELS : HDR_TILE_PIXELS;

  for (int x = 0; x < pass->in.width; x += reach) {
    const HdrTileSpan span = hdr_span_up_to (x, pass->in.width, reach);
    const int n_done =
        hdr_reader_load_sites (&worker->reader, &worker->tile, span, pass->sites_midway);

    run_steps (pass, span, pass->sites_midway ? HDR_SAMPLES_MIDWAY : HDR_SAMPLES_EVEN, n_done);
    if (pass->writer_finishes)
      hdr_writer_finish_tile (&worker->writer, &worker->tile, span, NO_LUMA, chroma_y);
    else
      take_chroma (pass, span, chroma_y);
  }
}

/* Stores the luma, unless the row is another slice's, and the chroma, unless it is to be filtered.
 */
static void
convert_tile (const Pass *pass, HdrTileSpan span, int y, int chroma_y)
{
  HdrWorker *worker = pass->worker;
  const int n_done = hdr_reader_load (&worker->reader, &worker->tile, span);

  run_steps (pass, span, HDR_SAMPLES_PIXELS, n_done);
  if (pass->writer_finishes) {
    hdr_writer_finish_tile (&worker->writer, &worker->tile, span, y, chroma_y);
  } else if (pass->out.format->packing == HDR_PACKING_FLOATS) {
    hdr_writer_store_floats (&worker->writer, &worker->tile, span, y, worker->reader.alpha);
  } else {
    if (is_own_row (pass, y))
      hdr_writer_store_component (&worker->writer, &worker->tile, 0, span, y);
    if (chroma_y != NO_CHROMA)
      take_chroma (pass, span, chroma_y);
  }
}

static void
convert_row (const Pass *pass, int y, int chroma_y)
{
  HdrWorker *worker = pass->worker;

  begin_row (pass, y);
  for (int x = 0; x < pass->in.width; x += HDR_TILE_PIXELS)
    convert_tile (
        pass, hdr_tile_span (x, pass->in.width), y, pass->sites_midway ? NO_CHROMA : chroma_y);
  if (chroma_y != NO_CHROMA && pass->sites_midway)
    convert_sites (pass, chroma_y);
  if (pass->filters_across) {
    const HdrChromaLine *line = hdr_writer_filter_across (&worker->writer, y);

    if (!pass->filters_down)
      hdr_writer_store_line (&worker->writer, line, y);
  }
}

static void
to_whole_rows (const Pass *pass)
{
  for (int y = pass->slice.first_row; y < pass->slice.end_row; y++) {
    convert_row (pass, y, y);
    if (pass->out.format->packing != HDR_PACKING_FLOATS)
      hdr_writer_pack (&pass->worker->writer, y, HDR_ROW_ALL, pass->worker->reader.alpha);
  }
}

static void
between_420s (const Pass *pass, int end_chroma)
{
  const HdrWriter *writer = &pass->worker->writer;
  const int offset = hdr_chroma_offset (&pass->out), end = pass->slice.end_row;

  for (int j = pass->slice.first_row / 2; 2 * j < end || j < end_chroma; j++) {
    const bool is_on_row = offset == 0 && 2 * j < end && j < end_chroma;

    for (int y = 2 * j; y < MIN (2 * j + 2, end); y++) {
      convert_row (pass, y, is_on_row && y == 2 * j ? j : NO_CHROMA);
      hdr_writer_pack (writer, y, HDR_ROW_LUMA, pass->worker->reader.alpha);
    }
    if (j >= end_chroma)
      continue;
    if (!is_on_row) {
      hdr_reader_seek_sites (
          &pass->worker->reader, 2 * j * HDR_QUARTERS + offset, pass->sites_midway);
      convert_sites (pass, j);
    }
    hdr_writer_pack (writer, j, HDR_ROW_CHROMA, NULL);
  }
}

/* The filter reaches one row into the slices on either side, which are converted again here. */
static void
down_to_420 (const Pass *pass, int end_chroma)
{
  HdrWriter *writer = &pass->worker->writer;
  const HdrSlice slice = pass->slice;
  int y = MAX (slice.first_row - 1, 0);

  for (int j = slice.first_row / 2; 2 * j < slice.end_row || j < end_chroma; j++) {
    for (; y < MIN (2 * j + 3, pass->in.height); y++) {
      convert_row (pass, y, y);
      if (is_own_row (pass, y))
        hdr_writer_pack (writer, y, HDR_ROW_LUMA, pass->worker->reader.alpha);
    }
    if (j < end_chroma) {
      hdr_writer_store_line (writer, hdr_writer_filter_down (writer, j), j);
      hdr_writer_pack (writer, j, HDR_ROW_CHROMA, NULL);
    }
  }
}

/* Where a slice's 4:2:0 chroma rows end. */
static int
chroma_end (const Pass *pass, const HdrFrame *whole)
{
  const int rows = hdr_frame_plane_height (&pass->out, 1);

  /* One row cannot serve both fields; the top one has it. */
  if (pass->slice.field == 1 && hdr_frame_plane_height (whole, 1) == 1)
    return 0;
  return pass->slice.end_row == pass->out.height ? rows : MIN (pass->slice.end_row / 2, rows);
}

static void
convert_slice (int index, int thread, void *user_data)
{
  const Conversion *conversion = user_data;
  const HdrFormat *from = conversion->in->format, *to = conversion->out->format;
  const HdrSlice slice = hdr_slice_nth (conversion->in, index);
  const Pass pass = {
    .worker = &conversion->engine->workers[thread],
    .plan = conversion->plan,
    .in = hdr_slice_view (conversion->in, slice),
    .out = hdr_slice_view (conversion->out, slice),
    .slice = slice,
    .filters_across = to->x_sub > from->x_sub,
    .filters_down = to->y_sub > from->y_sub,
    .sites_midway = from->x_sub && to->x_sub && conversion->out->siting.x_centered,
    .writer_finishes = from->x_sub && to->x_sub && from->y_sub >= to->y_sub &&
        !conversion->in->is_premultiplied && hdr_writer_can_finish (conversion->plan),
  };

  hdr_reader_start (
      &pass.worker->reader, pass.plan, &pass.in, to->has_alpha || pass.in.is_premultiplied);
  hdr_writer_start (&pass.worker->writer, pass.plan, &pass.out);
  if (conversion->only_rescales)
    hdr_rescale_slice (pass.worker, pass.plan, &pass.in, &pass.out, slice,
        to->y_sub ? chroma_end (&pass, conversion->out) : 0);
  else if (!to->y_sub)
    to_whole_rows (&pass);
  else if (from->y_sub)
    between_420s (&pass, chroma_end (&pass, conversion->out));
  else
    down_to_420 (&pass, chroma_end (&pass, conversion->out));
  if (pass.plan->legalizes)
    hdr_legalize_slice (pass.worker, pass.plan, &pass.out, slice,
        to->y_sub ? chroma_end (&pass, conversion->out) : 0);
}

void
hdr_engine_convert (HdrEngine *engine, const HdrPlan *plan, const HdrFrame *in, const HdrFrame *out)
{
  Conversion conversion = { engine, plan, in, out, hdr_plan_only_rescales (plan, in, out) };

  g_assert (in->width <= engine->max_width);
  g_assert (in->width == out->width && in->height == out->height && in->scan == out->scan);
  hdr_engine_run (engine, hdr_slice_count (in), convert_slice, &conversion);
  if (plan->legalizes && out->format->y_sub)
    hdr_legalize_slice_edges (engine, plan, out);
}
