/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The programme is cut into bands of rows, and each band into the runs of cells that have a key.
 * Only those are unpacked, mixed and packed again. */
#include "blend/blender.h"

#include <stdlib.h>
#include <string.h>

#include "blend/loops.h"
#include "convert/worker.h"

#define BAND_ROWS 16

/* One line for each row that the filter reads, one for its result, and one that stays clear. */
enum {
  FILTERED = HDR_SITE_TAPS,
  CLEAR,
  N_LINES,
};

typedef struct {
  HdrRow graphic, programme;
  HdrSites lines[N_LINES];
  uint8_t *bytes; /* a row of the programme as it was */
} Scratch;

struct HdrBlender {
  HdrEngine *engine;
  Scratch *scratches;
};

typedef struct {
  HdrBlender *blender;
  const HdrLayer *layer;
  const HdrBlendLoops *loops;
  const HdrFrame *programme;
  HdrPlacement placement;
  HdrMix mix;
  int n_fields, first_band;
} Job;

/* A rectangle of the programme that is to be mixed. */
typedef struct {
  const Job *job;
  int thread;
  Scratch *scratch;
  HdrFrame view;          /* the whole groups of pixels around it, in one field if that matters */
  int row_step, row_zero; /* the view's row y shows the layer's row y * row_step + row_zero */
  int first_row, end_row;
  int start, end; /* in the layer */
  int x, width;   /* in the view, widened to whole chroma sites */
  int lead;       /* the pixels by which that moved x */
  float across[HDR_SITE_TAPS], down[HDR_SITE_TAPS];
} Patch;

static size_t
line_length (int max_width)
{
  return (max_width / 2 / HDR_LANES + 1) * HDR_LANES;
}

static size_t
most_row_bytes (int max_width)
{
  return 4 * sizeof (uint16_t) * (max_width + 1);
}

HdrBlender *
hdr_blender_new (int max_width, int n_threads)
{
  HdrBlender *blender = g_new0 (HdrBlender, 1);
  const size_t n = line_length (max_width);

  blender->engine = hdr_engine_new (max_width, n_threads);
  blender->scratches = g_new0 (Scratch, blender->engine->n_threads);
  for (int i = 0; i < blender->engine->n_threads; i++) {
    Scratch *scratch = &blender->scratches[i];
    float *at = g_aligned_alloc0 (n * N_LINES * HDR_SITE_ARRAYS, sizeof *at, HDR_ALIGN);

    scratch->graphic = hdr_row_alloc (max_width);
    scratch->programme = hdr_row_alloc (max_width);
    scratch->bytes = g_malloc (most_row_bytes (max_width));
    for (int line = 0; line < N_LINES; line++, at += HDR_SITE_ARRAYS * n)
      scratch->lines[line] = (HdrSites){ at, at + n, at + 2 * n, at + 3 * n, at + 4 * n };
  }
  return blender;
}

void
hdr_blender_free (HdrBlender *blender)
{
  if (!blender)
    return;
  for (int i = 0; i < blender->engine->n_threads; i++) {
    hdr_row_free (&blender->scratches[i].graphic);
    hdr_row_free (&blender->scratches[i].programme);
    g_aligned_free (blender->scratches[i].lines[0].key);
    g_free (blender->scratches[i].bytes);
  }
  hdr_engine_free (blender->engine);
  g_free (blender->scratches);
  g_free (blender);
}

HdrEngine *
hdr_blender_engine (const HdrBlender *blender)
{
  return blender->engine;
}

size_t
hdr_blender_memory (const HdrBlender *blender)
{
  const int width = blender->engine->max_width;
  const size_t each = sizeof (Scratch) + 2 * hdr_row_memory (width) + most_row_bytes (width) +
      line_length (width) * N_LINES * HDR_SITE_ARRAYS * sizeof (float);

  return hdr_engine_memory (blender->engine) + blender->engine->n_threads * each;
}

static bool
is_mixed_in_place (const HdrFrame *view)
{
  bool in_place = view->format->shift == 0 && !view->format->has_alpha;

  for (int c = 0; c < 3; c++)
    in_place = in_place && hdr_row_in_place (view, c, 0) && view->stride[c] % 2 == 0;
  return in_place;
}

static HdrRow
open_row (const Patch *patch, int y, HdrRowParts parts)
{
  HdrRow row = patch->scratch->programme;

  if (!patch->view.format->has_alpha)
    row.codes[HDR_ALPHA] = NULL;
  if (!is_mixed_in_place (&patch->view)) {
    hdr_row_unpack (patch->job->layer->plan->kernels, &patch->view, y, parts, &row);
    return row;
  }
  for (int c = 0; c < 3; c++)
    if (parts & (c == 0 ? HDR_ROW_LUMA : HDR_ROW_CHROMA))
      row.codes[c] = hdr_row_in_place (&patch->view, c, y);
  return row;
}

/* The bits in four bytes that hold no sample: P010's lowest, or the x of BGRx. */
static bool
find_spare_bits (const HdrFormat *format, uint8_t spare[4])
{
  const HdrComponent padding = format->components[HDR_ALPHA];

  memset (spare, 0, 4);
  if (format->packing == HDR_PACKING_WORDS)
    spare[0] = spare[2] = (uint8_t) ((1 << format->shift) - 1);
  else if (format->packing == HDR_PACKING_BYTES && padding.step == 4 && !format->has_alpha)
    spare[padding.offset] = UINT8_MAX;
  return spare[0] | spare[1] | spare[2] | spare[3];
}

/* Packing rewrites the spare bits, so they are put back. */
static void
close_row (const Patch *patch, int y, HdrRowParts parts, const HdrRow *row)
{
  const HdrFrame *view = &patch->view;
  const int plane = view->format->components[parts == HDR_ROW_CHROMA].plane;
  uint8_t spare[4], *restrict before = patch->scratch->bytes;
  const size_t size = find_spare_bits (view->format, spare)
      ? hdr_format_row_bytes (view->format, plane, view->width)
      : 0;
  uint8_t *bytes = view->data[plane] + y * view->stride[plane];
  uint32_t mask;

  if (is_mixed_in_place (view))
    return;
  memcpy (before, bytes, size);
  hdr_row_pack (patch->job->layer->plan->kernels, view, y, parts, row);
  memcpy (&mask, spare, sizeof mask);
  for (size_t i = 0; i + sizeof mask <= size; i += sizeof mask) {
    uint32_t old, word;

    memcpy (&old, before + i, sizeof old);
    memcpy (&word, bytes + i, sizeof word);
    word ^= (word ^ old) & mask;
    memcpy (bytes + i, &word, sizeof word);
  }
  for (size_t i = size - size % sizeof mask; i < size; i++)
    bytes[i] ^= (bytes[i] ^ before[i]) & spare[i % sizeof mask];
}

/* The layer's row over the patch's width, with a clear key around it. */
static bool
read_graphic (const Patch *patch, int y, HdrRow *row)
{
  const Job *job = patch->job;
  const int n = patch->end - patch->start;

  if (y < 0 || y >= patch->view.height ||
      !hdr_layer_read (job->layer, job->blender->engine, patch->thread,
          y * patch->row_step + patch->row_zero, patch->start, patch->end, &patch->scratch->graphic,
          row))
    return false;

  uint16_t *key = row->codes[HDR_ALPHA];

  key[-2] = key[-1] = key[n] = key[n + 1] = 0;
  for (int c = 0; c < 4; c++) {
    /* An odd width's last site has one pixel. */
    if (patch->x + patch->lead + n == patch->view.width && patch->view.width % 2)
      row->codes[c][n] = row->codes[c][n - 1];
    row->codes[c] -= patch->lead;
  }
  return true;
}

/* Mixes all of a row that is not 4:2:0 chroma, and leaves its chroma sites in `sites`. */
static void
mix_row (const Patch *patch, int y, const HdrRow *graphic, const HdrSites *sites)
{
  const Job *job = patch->job;
  const HdrFormat *format = patch->view.format;
  const HdrRowParts parts = format->y_sub ? HDR_ROW_LUMA : HDR_ROW_ALL;
  const HdrRow row = open_row (patch, y, parts);
  uint16_t *key = graphic->codes[HDR_ALPHA];
  const int n_sites = (patch->width + 1) / 2;

  if (format->has_alpha)
    job->loops->mix_alpha (row.codes[HDR_ALPHA] + patch->x, key, patch->width,
        (float) job->placement.opacity, patch->view.is_premultiplied);
  for (int c = 0; c < (format->x_sub ? 1 : 3); c++)
    job->loops->mix (row.codes[c] + patch->x, graphic->codes[c], key, patch->width, job->mix);
  if (format->x_sub && patch->width % 2)
    key[patch->width] = key[patch->width - 1];
  if (format->x_sub)
    job->loops->filter_across (sites, graphic, patch->across, n_sites);
  if (format->x_sub && !format->y_sub)
    job->loops->mix_sites (
        row.codes[1] + patch->x / 2, row.codes[2] + patch->x / 2, sites, n_sites, job->mix);
  close_row (patch, y, parts, &row);
}

static void
mix_whole_rows (const Patch *patch)
{
  HdrRow graphic;

  for (int y = patch->first_row; y < patch->end_row; y++)
    if (read_graphic (patch, y, &graphic))
      mix_row (patch, y, &graphic, &patch->scratch->lines[0]);
}

/* Mixes a row's luma, unless it is another band's, and returns its chroma sites. */
static const HdrSites *
take_420_row (const Patch *patch, int y)
{
  const HdrSites *sites = &patch->scratch->lines[(y + 1) % HDR_SITE_TAPS];
  HdrRow graphic;

  if (!read_graphic (patch, y, &graphic))
    return &patch->scratch->lines[CLEAR];
  if (y >= patch->first_row && y < patch->end_row)
    mix_row (patch, y, &graphic, sites);
  else
    patch->job->loops->filter_across (sites, &graphic, patch->across, (patch->width + 1) / 2);
  return sites;
}

static void
mix_420_rows (const Patch *patch)
{
  const Job *job = patch->job;
  const HdrSites *clear = &patch->scratch->lines[CLEAR], *sites = &patch->scratch->lines[FILTERED];
  const HdrSites *rows[HDR_SITE_TAPS] = { clear, clear, clear, clear };
  const int n_sites = (patch->width + 1) / 2;

  if (patch->down[0] > 0)
    rows[2] = take_420_row (patch, patch->first_row - 1);
  rows[3] = take_420_row (patch, patch->first_row);
  for (int y = patch->first_row; y < patch->end_row; y += 2) {
    rows[0] = rows[2];
    rows[1] = rows[3];
    rows[2] = y + 1 < patch->view.height ? take_420_row (patch, y + 1) : rows[1];
    rows[3] = y + 2 < patch->end_row || patch->down[3] > 0 ? take_420_row (patch, y + 2) : clear;
    /* One row of chroma cannot serve both fields; the top one has it. */
    if ((rows[1] == clear && rows[2] == clear) ||
        y / 2 >= hdr_frame_plane_height (&patch->view, 1) ||
        (job->n_fields == 2 && patch->view.scan == HDR_SCAN_BOTTOM_FIELD &&
            hdr_frame_plane_height (job->programme, 1) == 1))
      continue;

    const HdrRow row = open_row (patch, y / 2, HDR_ROW_CHROMA);

    job->loops->filter_down (sites, rows, patch->down, n_sites);
    job->loops->mix_sites (
        row.codes[1] + patch->x / 2, row.codes[2] + patch->x / 2, sites, n_sites, job->mix);
    close_row (patch, y / 2, HDR_ROW_CHROMA, &row);
  }
}

/* A triangle around a site that lies `offset` quarters after the first of its pair. As in the
 * engine, chroma that was subsampled already is only interpolated, so that it is not softened. */
static void
make_taps (float taps[HDR_SITE_TAPS], int offset, bool was_subsampled)
{
  const int reach = was_subsampled ? HDR_QUARTERS : 2 * HDR_QUARTERS;

  for (int tap = 0; tap < HDR_SITE_TAPS; tap++) {
    const int distance = abs (HDR_QUARTERS * (tap - 1) - offset);

    taps[tap] = (float) (HDR_QUARTERS * MAX (reach - distance, 0)) / (float) (reach * reach);
  }
}

static void
mix_run (Patch patch, const HdrFrame *frame, int start, int end)
{
  const int shift = patch.job->placement.x, x_sub = frame->format->x_sub;
  const int left = MAX (start + shift, 0), right = MIN (end + shift, frame->width);
  const int even_right = MIN (right + (right & x_sub), frame->width);
  int origin;

  if (left >= right)
    return;
  patch.start = left - shift;
  patch.end = right - shift;
  patch.lead = left & x_sub;
  patch.view = hdr_frame_columns (frame, left - patch.lead, even_right, &origin);
  patch.x = left - patch.lead - origin;
  patch.width = even_right - (left - patch.lead);
  (frame->format->y_sub ? mix_420_rows : mix_whole_rows) (&patch);
}

static void
mix_band (int task, int thread, void *user_data)
{
  const Job *job = user_data;
  const HdrFormat *graphic = job->layer->picture.format;
  const HdrFrame frame =
      job->n_fields == 2 ? hdr_frame_field (job->programme, task % 2) : *job->programme;
  const bool is_field = frame.scan == HDR_SCAN_TOP_FIELD || frame.scan == HDR_SCAN_BOTTOM_FIELD;
  const int first_row = (job->first_band + task / job->n_fields) * BAND_ROWS;
  Patch patch = { job, thread, &job->blender->scratches[thread], .row_step = 1 + is_field,
    .row_zero = (frame.scan == HDR_SCAN_BOTTOM_FIELD) - job->placement.y, .first_row = first_row,
    .end_row = MIN (first_row + BAND_ROWS, frame.height) };
  uint8_t columns[HDR_MAX_CELL_COLUMNS];

  if (patch.first_row >= patch.end_row)
    return;
  make_taps (patch.across, frame.siting.x_centered ? HDR_QUARTERS / 2 : 0, graphic->x_sub);
  make_taps (patch.down, hdr_chroma_offset (&frame), graphic->y_sub);
  hdr_layer_find_columns (job->layer, first_row * patch.row_step + patch.row_zero,
      (patch.end_row - 1) * patch.row_step + patch.row_zero + 1, columns);
  for (int start, end = 0; hdr_layer_next_run (job->layer, columns, &start, &end);)
    mix_run (patch, &frame, start, end);
}

bool
hdr_layer_is_visible (const HdrLayer *layer, HdrPlacement placement, int width, int height)
{
  return placement.opacity > 0 && layer->top < layer->bottom && placement.x > -layer->right &&
      placement.x < width - layer->left && placement.y > -layer->bottom &&
      placement.y < height - layer->top;
}

void
hdr_blend (
    HdrBlender *blender, const HdrLayer *layer, HdrPlacement placement, const HdrFrame *programme)
{
  const HdrFormat *format = programme->format;
  const bool is_field =
      programme->scan == HDR_SCAN_TOP_FIELD || programme->scan == HDR_SCAN_BOTTOM_FIELD;
  const int height = programme->height << is_field;
  /* Only 4:2:0 has samples that depend on the field. */
  const int n_fields = programme->scan == HDR_SCAN_INTERLEAVED && format->y_sub ? 2 : 1;
  const int band_height = BAND_ROWS * n_fields << is_field;

  g_assert (MAX (programme->width, layer->picture.width) <= blender->engine->max_width);
  if (!hdr_layer_is_visible (layer, placement, programme->width, height))
    return;

  const int first_band = MAX (layer->top + placement.y, 0) / band_height;
  const int last_band = (MIN (layer->bottom + placement.y, height) - 1) / band_height;
  /* Over a programme with alpha, the opacity is already in the fill's share. */
  const HdrMix mix = { format->has_alpha ? 1 : (float) placement.opacity,
    1.0f / (float) (1 << (16 - format->depth)), (uint16_t) ((1 << format->depth) - 1) };
  Job job = { blender, layer, hdr_blend_loops_for (layer->plan->kernels), programme, placement, mix,
    n_fields, first_band };

  hdr_engine_run (blender->engine, (last_band + 1 - first_band) * n_fields, mix_band, &job);
}
