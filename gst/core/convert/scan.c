/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "convert/scan.h"

#include "convert/reader.h"

static void
scan_row (const HdrScanner *scanner, const HdrReader *reader, HdrSpan *seen)
{
  const int width = reader->frame->width;

  for (int x = 0; x < width; x += HDR_TILE_PIXELS) {
    const HdrTileSpan span = hdr_tile_span (x, width);

    hdr_reader_run_steps (
        reader, hdr_reader_load (reader, span), scanner->plan->n_steps, 2 * span.half);
    for (int c = 0; c < 3; c++) {
      seen->even[c] = reader->tile->plane[c];
      seen->odd[c] = reader->tile->plane[c] + span.half;
    }
    seen->x = x;
    seen->n_even = (span.width + 1) / 2;
    seen->n_odd = span.width / 2;
    scanner->visit (seen, scanner->user_data);
  }
}

void
hdr_scan_rows (HdrRowStage *source, const HdrScanner *scanner)
{
  const HdrSlice *slice = source->slice;
  const int step = scanner->row_step;
  const int first =
      (slice->first_row - scanner->first_row + step - 1) / step * step + scanner->first_row;
  HdrSpan seen = { .slice = slice };
  HdrReader reader;

  hdr_reader_init (&reader, source, scanner->plan, false);
  for (int y = first; y < slice->end_row; y += step) {
    hdr_reader_seek (&reader, y * HDR_QUARTERS);
    slice->tile->prefetch.n_rows = 0;
    if (y + step < slice->end_row)
      hdr_prefetch_add_row (&slice->tile->prefetch, &source->frame, y + step, step == 1);
    seen.y = slice->field == HDR_NO_FIELD ? y : 2 * y + slice->field;
    scan_row (scanner, &reader, &seen);
  }
}

typedef struct {
  const HdrFrame *picture;
  const HdrScanner *scanner;
} Job;

static void
scan_slice (HdrSlice *slice, void *user_data)
{
  const Job *job = user_data;

  hdr_scan_rows (hdr_unpack_stage (slice, job->scanner->plan->kernels, job->picture), job->scanner);
}

void
hdr_scan_picture (HdrEngine *engine, const HdrFrame *picture, const HdrScanner *scanner)
{
  hdr_engine_run (engine, hdr_frame_slicing (picture), scan_slice, &(Job){ picture, scanner });
}
