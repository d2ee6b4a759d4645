/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "interlace/prefilter.h"

#include <glib.h>

#include "rows/packing.h"

/* Each slice unpacks the rows around it as well, so slices are few and not thin. */
#define SLICES_PER_THREAD 4

typedef struct {
  HdrRow window[HDR_TAPS_FRAMES][HDR_TAPS_ROWS]; /* row y is at y % HDR_TAPS_ROWS */
  HdrRow out;
} Scratch;

struct HdrPrefilter {
  const HdrKernels *kernels;
  HdrTapsFunc taps;
  int n_threads;
  Scratch scratch[];
};

typedef struct {
  const HdrPrefilter *prefilter;
  const HdrPrefilterJob *job;
  int n_slices;
} Work;

HdrPrefilter *
hdr_prefilter_new (const HdrKernels *kernels, int width, int n_threads)
{
  HdrPrefilter *prefilter = g_malloc0 (sizeof *prefilter + n_threads * sizeof (Scratch));

  prefilter->kernels = kernels;
  prefilter->taps = hdr_taps_for (kernels)->filter_row;
  prefilter->n_threads = n_threads;
  for (Scratch *scratch = prefilter->scratch; scratch < prefilter->scratch + n_threads; scratch++) {
    scratch->out = hdr_row_alloc (width);
    for (int frame = 0; frame < HDR_TAPS_FRAMES; frame++)
      for (int i = 0; i < HDR_TAPS_ROWS; i++)
        scratch->window[frame][i] = hdr_row_alloc (width);
  }
  return prefilter;
}

void
hdr_prefilter_free (HdrPrefilter *prefilter)
{
  for (int thread = 0; thread < prefilter->n_threads; thread++) {
    Scratch *scratch = &prefilter->scratch[thread];

    hdr_row_free (&scratch->out);
    for (int frame = 0; frame < HDR_TAPS_FRAMES; frame++)
      for (int i = 0; i < HDR_TAPS_ROWS; i++)
        hdr_row_free (&scratch->window[frame][i]);
  }
  g_free (prefilter);
}

/* Reflects about the first and the last row, which keeps every row in its own field. */
static int
reflect (int y, int height)
{
  const int period = MAX (2 * (height - 1), 1), phase = ABS (y) % period;

  return phase < height ? phase : period - phase;
}

static int
frames_read (HdrInterlaceMode mode)
{
  return mode == HDR_INTERLACE_VERTICAL ? 1 : HDR_TAPS_FRAMES;
}

static void
unpack_row (const Work *work, const Scratch *scratch, HdrRowParts parts, int frame, int y)
{
  const HdrFrame *picture = work->job->in[frame];
  HdrRow row = scratch->window[frame][y % HDR_TAPS_ROWS];

  if (frame != HDR_TAPS_NOW || !picture->format->has_alpha)
    row.codes[HDR_ALPHA] = NULL;
  hdr_row_unpack (work->prefilter->kernels, picture, y, parts, &row);
}

static void
filter_row (const Work *work, const Scratch *scratch, HdrRowParts parts, int y, int height)
{
  const HdrPrefilterJob *job = work->job;
  const HdrFormat *format = job->out->format;
  const HdrQuantization codes = hdr_quantization (format->depth, job->range, false);
  HdrTapsInput in = { .min = (uint16_t) codes.min, .max = (uint16_t) codes.max };
  HdrRow out = scratch->out;
  int slots[HDR_TAPS_ROWS];

  for (int i = 0; i < HDR_TAPS_ROWS; i++)
    slots[i] = reflect (y + i - HDR_TAPS_REACH, height) % HDR_TAPS_ROWS;
  for (int c = 0; c < 3; c++) {
    if (!(parts & (c == 0 ? HDR_ROW_LUMA : HDR_ROW_CHROMA)))
      continue;
    for (int frame = 0; frame < HDR_TAPS_FRAMES; frame++)
      for (int i = 0; i < HDR_TAPS_ROWS; i++)
        in.rows[frame][i] = scratch->window[frame][slots[i]].codes[c];
    work->prefilter->taps (out.codes[c], &in, job->mode,
        c == 0 ? job->out->width : hdr_format_chroma_width (format, job->out->width));
  }
  out.codes[HDR_ALPHA] =
      format->has_alpha ? scratch->window[HDR_TAPS_NOW][y % HDR_TAPS_ROWS].codes[HDR_ALPHA] : NULL;
  hdr_row_pack (work->prefilter->kernels, job->out, y, parts, &out);
}

static void
filter_part (const Work *work, const Scratch *scratch, HdrRowParts parts, int slice)
{
  const int height = hdr_frame_plane_height (work->job->out, parts == HDR_ROW_CHROMA);
  const int top = height * slice / work->n_slices, bottom = height * (slice + 1) / work->n_slices;
  int next = MAX (top - HDR_TAPS_REACH, 0);

  for (int y = top; y < bottom; y++) {
    for (; next <= MIN (y + HDR_TAPS_REACH, height - 1); next++)
      for (int frame = 0; frame < frames_read (work->job->mode); frame++)
        unpack_row (work, scratch, parts, frame, next);
    filter_row (work, scratch, parts, y, height);
  }
}

static void
filter_slice (int slice, int thread, void *user_data)
{
  const Work *work = user_data;
  const Scratch *scratch = &work->prefilter->scratch[thread];

  if (work->job->out->format->y_sub == 0) {
    filter_part (work, scratch, HDR_ROW_ALL, slice);
    return;
  }
  /* Interlacing deals the rows of 4:2:0 chroma to the fields in turn, so they need the same. */
  filter_part (work, scratch, HDR_ROW_LUMA, slice);
  filter_part (work, scratch, HDR_ROW_CHROMA, slice);
}

static void
run_slices (HdrPrefilter *prefilter, HdrEngine *engine, const HdrPrefilterJob *job)
{
  const int most = MAX (job->out->height / HDR_SLICE_ROWS, 1);
  Work work = { prefilter, job, MIN (prefilter->n_threads * SLICES_PER_THREAD, most) };

  g_assert (hdr_engine_n_threads (engine) <= prefilter->n_threads);
  hdr_engine_run (engine, work.n_slices, filter_slice, &work);
}

static HdrFrame
cut_rows_in_three (const HdrFrame *frame, const HdrFormat *planar)
{
  const ptrdiff_t quarter = (ptrdiff_t) hdr_format_row_bytes (frame->format, 0, frame->width) / 4;
  uint8_t *const row = frame->data[0];

  return (HdrFrame){ planar, 2 * hdr_format_chroma_width (planar, frame->width), frame->height,
    { row, row + 2 * quarter, row + 3 * quarter },
    { frame->stride[0], frame->stride[0], frame->stride[0] } };
}

/* Every column gets the same filter, so the likes of Y210 and UYVY need no sorting into components,
 * which would cost more than the filter. Each row is read as if it were three planar ones. */
static void
run_on_pairs (HdrPrefilter *prefilter, HdrEngine *engine, const HdrPrefilterJob *job)
{
  HdrFormat planar = *job->out->format;
  HdrPrefilterJob cut = *job;
  HdrFrame in[HDR_TAPS_FRAMES], out;

  for (int c = 0; c < 3; c++)
    planar.components[c] = (HdrComponent){ .plane = c, .step = 1 };
  for (int frame = 0; frame < frames_read (job->mode); frame++) {
    in[frame] = cut_rows_in_three (job->in[frame], &planar);
    cut.in[frame] = &in[frame];
  }
  out = cut_rows_in_three (job->out, &planar);
  cut.out = &out;
  run_slices (prefilter, engine, &cut);
}

void
hdr_prefilter_run (HdrPrefilter *prefilter, HdrEngine *engine, const HdrPrefilterJob *job)
{
  if (job->out->format->components[0].step == 2)
    run_on_pairs (prefilter, engine, job);
  else
    run_slices (prefilter, engine, job);
}
