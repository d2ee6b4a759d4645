/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "blend/blender.h"

#include <stdlib.h>
#include <string.h>

#include "blend/loops.h"
#include "picture/region.h"
#include "picture/siting.h"

/* The height of a slice. Other slices may be changing the programme's alpha beyond it, so the
 * filter of 4:2:0 chroma takes the layer's key there as it is. */
#define BAND_ROWS 16

/* The layer on one row of the programme. */
typedef struct {
  int y;
  bool is_clear;
  bool has_share; /* the key has been turned into the fill's share, over the programme's alpha */
  HdrRow space;
  HdrRow graphic;  /* in `space`, from column `x` of the programme */
  uint16_t *alpha; /* of the result, if `has_share` */
  HdrSites sites;
} Line;

typedef struct {
  HdrRowStage stage;
  const HdrFillLoops *loops;
  HdrLayerReader reader;
  HdrMix mix, alpha_mix;
  uint16_t clear_pixel[4];
  HdrLayerPlacement placement;
  int x, width; /* the columns that are mixed, widened to whole chroma sites */
  int lead;     /* the pixels by which that moved x */
  float across[HDR_SITE_TAPS], down[HDR_SITE_TAPS];
  int n_lines;
  Line lines[HDR_SITE_TAPS]; /* row y is at y % n_lines */
  HdrSites filtered, clear;  /* for 4:2:0 */
} Blender;

/* The layer's row that shows on row y of a frame or of one field. */
static int
layer_row (const HdrFrame *frame, HdrLayerPlacement placement, int y)
{
  return (hdr_frame_is_field (frame) ? 2 * y + (frame->scan == HDR_SCAN_BOTTOM_FIELD) : y) -
      placement.y;
}

/* Reads the layer's row, and puts clear pixels around it. */
static void
read_graphic (Blender *self, Line *line)
{
  const int n = self->reader.end - self->reader.start, width = self->stage.frame.width;

  line->is_clear = !hdr_layer_read (
      &self->reader, layer_row (&self->stage.frame, self->placement, line->y), &line->space);
  for (int c = 0; c < 4; c++) {
    uint16_t *codes = line->space.codes[c];

    codes[-2] = codes[-1] = codes[n] = codes[n + 1] = self->clear_pixel[c];
    /* An odd width's last site has one pixel. */
    if (self->x + self->lead + n == width && width % 2)
      codes[n] = codes[n - 1];
    line->graphic.codes[c] = codes - self->lead;
  }
}

static void
mix_alpha (const Blender *self, const Line *line)
{
  hdr_pull_row (
      self->stage.source, HDR_ROW_ALPHA, line->y, &(HdrRow){ .codes[HDR_ALPHA] = line->alpha });
  self->loops->mix_alpha (line->alpha + self->x, &line->graphic, self->width, &self->alpha_mix,
      self->stage.frame.is_premultiplied);
  for (int c = 0; self->width % 2 && c < 4; c++)
    line->graphic.codes[c][self->width] = line->graphic.codes[c][self->width - 1];
}

/* Row y, as it is needed for the samples of row `for_y`. NULL if it is clear. */
static const Line *
get_line (Blender *self, int y, int for_y)
{
  const HdrFormat *format = self->stage.frame.format;
  const bool has_share = format->has_alpha && y / BAND_ROWS == for_y / BAND_ROWS;

  if (y < 0 || y >= self->stage.frame.height)
    return NULL;

  Line *line = &self->lines[y % self->n_lines];

  if (line->y != y || line->has_share != has_share) {
    line->y = y;
    line->has_share = has_share;
    read_graphic (self, line);
    if (!line->is_clear && has_share)
      mix_alpha (self, line);
    if (!line->is_clear && format->x_sub)
      self->loops->filter_across (
          &line->sites, &line->graphic, self->across, (self->width + 1) / 2, &self->mix);
  }
  return line->is_clear ? NULL : line;
}

static void
mix_sites (const Blender *self, const HdrSites *sites, const HdrRow *row)
{
  self->loops->mix_sites (row->codes[1] + self->x / 2, row->codes[2] + self->x / 2, sites,
      (self->width + 1) / 2, &self->mix);
}

static void
mix_420_chroma (Blender *self, int j, const HdrRow *row)
{
  const HdrSites *rows[HDR_SITE_TAPS];

  for (int tap = 0; tap < HDR_SITE_TAPS; tap++) {
    /* An odd height's last site has one row. */
    const int y = 2 * j - 1 + tap - (tap == 2 && 2 * j + 1 == self->stage.frame.height);
    const bool is_needed = tap == 1 || tap == 2 || self->down[tap] > 0;
    const Line *line = is_needed ? get_line (self, y, 2 * j) : NULL;

    rows[tap] = line ? &line->sites : &self->clear;
  }
  if (rows[1] == &self->clear && rows[2] == &self->clear)
    return;
  hdr_blend_loops_for (self->stage.kernels)
      ->filter_down (&self->filtered, rows, self->down, (self->width + 1) / 2);
  mix_sites (self, &self->filtered, row);
}

static void
blender_pull (HdrRowStage *stage, HdrRowParts parts, int y, const HdrRow *row)
{
  Blender *self = (Blender *) stage;
  const HdrFormat *format = stage->frame.format;

  if (format->y_sub && parts == HDR_ROW_CHROMA) {
    hdr_pull_row (stage->source, parts, y, row);
    mix_420_chroma (self, y, row);
    return;
  }

  const Line *line = get_line (self, y, y);

  hdr_pull_row (stage->source, line ? parts & HDR_ROW_COLOR : parts, y, row);
  if (!line)
    return;
  FOR_EACH_COMPONENT (c, format->x_sub ? parts & HDR_ROW_LUMA : parts)
    self->loops->mix (row->codes[c] + self->x, &line->graphic, c, self->width, &self->mix);
  if (format->x_sub && parts & HDR_ROW_CHROMA)
    mix_sites (self, &line->sites, row);
  if (parts & HDR_ROW_ALPHA)
    memcpy (row->codes[HDR_ALPHA], line->alpha, stage->frame.width * sizeof (uint16_t));
}

/* A triangle around a site that lies `offset` quarters after the first of its pair. As in a
 * conversion, chroma that was subsampled already is only interpolated, so that it is not softened.
 */
static void
make_taps (float taps[HDR_SITE_TAPS], int offset, bool was_subsampled)
{
  const int reach = was_subsampled ? HDR_QUARTERS : 2 * HDR_QUARTERS;

  for (int tap = 0; tap < HDR_SITE_TAPS; tap++) {
    const int distance = abs (HDR_QUARTERS * (tap - 1) - offset);

    taps[tap] = (float) (HDR_QUARTERS * MAX (reach - distance, 0)) / (float) (reach * reach);
  }
}

static HdrSites
alloc_sites (HdrSlice *slice, int n_sites)
{
  const int n = (n_sites / HDR_LANES + 1) * HDR_LANES;
  float *at = hdr_slice_alloc_floats (slice, HDR_SITE_ARRAYS * n);

  return (HdrSites){ at, at + n, at + 2 * n, at + 3 * n, at + 4 * n };
}

static void
alloc_lines (Blender *self)
{
  HdrSlice *slice = self->stage.slice;
  const HdrFrame *frame = &self->stage.frame;
  const int n_sites = (self->width + 1) / 2;

  self->n_lines = frame->format->y_sub ? HDR_SITE_TAPS : 1;
  for (int i = 0; i < self->n_lines; i++)
    self->lines[i] = (Line){ .y = -1,
      .space = hdr_layer_alloc_row (&self->reader, slice),
      .alpha = frame->format->has_alpha ? hdr_slice_alloc_codes (slice, frame->width) : NULL,
      .sites = alloc_sites (slice, n_sites) };
  if (frame->format->y_sub) {
    float *zeros = memset (hdr_slice_alloc_floats (slice, n_sites), 0, n_sites * sizeof *zeros);

    self->clear = (HdrSites){ zeros, zeros, zeros, zeros, zeros };
    self->filtered = alloc_sites (slice, n_sites);
  }
}

HdrRowStage *
hdr_blend_stage (
    HdrRowStage *source, const HdrLayer *layer, HdrLayerPlacement placement, int start, int end)
{
  const HdrFrame *frame = &source->frame;
  const HdrFormat *format = frame->format, *graphic = layer->picture.format;
  const int left = start + placement.x, right = end + placement.x;
  const HdrBlendLoops *loops = hdr_blend_loops_for (layer->plan->kernels);
  Blender *self = hdr_row_stage_new (source, sizeof *self, blender_pull, frame);

  self->stage.needs_no_margins = source->needs_no_margins;
  self->stage.luma_lead = MIN (source->luma_lead, 2); /* the lines reach no further */
  self->loops = layer->picture.is_premultiplied ? &loops->premultiplied : &loops->straight;
  self->placement = placement;
  self->mix = self->alpha_mix = hdr_mix_for (layer->programme, placement.opacity);
  /* Over a programme with alpha, the opacity is already in the fill's share. */
  if (format->has_alpha)
    self->mix.opacity = 1;
  for (int c = 0; c < 3; c++)
    self->clear_pixel[c] = (uint16_t) (self->mix.black[c] << (16 - format->depth));
  self->lead = left & format->x_sub;
  self->x = left - self->lead;
  self->width = MIN (right + (right & format->x_sub), frame->width) - self->x;
  make_taps (self->across, frame->siting.x_centered ? HDR_QUARTERS / 2 : 0, graphic->x_sub);
  make_taps (self->down, hdr_chroma_offset (frame), graphic->y_sub);
  hdr_layer_reader_init (&self->reader, layer, source->slice, start, end);
  alloc_lines (self);
  return &self->stage;
}

typedef struct {
  const HdrLayer *layer;
  HdrLayerPlacement placement;
  const HdrFrame *programme;
} Job;

/* It works on the whole groups of pixels around the layer's columns `start` to `end` - 1. */
static void
blend_columns (HdrSlice slice, const Job *job, int start, int end)
{
  HdrLayerPlacement placement = job->placement;
  const int left = MAX (start + placement.x, 0);
  const int right = MIN (end + placement.x, job->programme->width);
  int origin;

  if (left >= right)
    return;

  const HdrFrame view = hdr_frame_columns (job->programme, left, right, &origin);
  HdrRowStage *rows = hdr_unpack_stage (&slice, job->layer->plan->kernels, &view);

  placement.x -= origin;
  rows = hdr_blend_stage (
      rows, job->layer, placement, left - job->placement.x, right - job->placement.x);
  hdr_repack_rows (rows, &view);
}

static void
blend_slice (HdrSlice *slice, void *user_data)
{
  const Job *job = user_data;
  const HdrFrame view = hdr_slice_view (slice, job->programme);
  uint8_t columns[HDR_MAX_CELL_COLUMNS];

  hdr_layer_find_columns (job->layer, layer_row (&view, job->placement, slice->first_row),
      layer_row (&view, job->placement, slice->end_row - 1) + 1, columns);
  for (int start, end = 0; hdr_layer_next_run (job->layer, columns, &start, &end);)
    blend_columns (*slice, job, start, end);
}

bool
hdr_layer_is_visible (const HdrLayer *layer, HdrLayerPlacement placement, int width, int height)
{
  return placement.opacity > 0 && layer->top < layer->bottom && placement.x > -layer->right &&
      placement.x < width - layer->left && placement.y > -layer->bottom &&
      placement.y < height - layer->top;
}

void
hdr_blend_picture (HdrEngine *engine, const HdrLayer *layer, HdrLayerPlacement placement,
    const HdrFrame *programme)
{
  /* Only 4:2:0 has samples that depend on the field. */
  const HdrSlicing slicing = { programme->height, BAND_ROWS,
    .by_field = programme->scan == HDR_SCAN_INTERLEAVED && programme->format->y_sub };

  if (hdr_layer_is_visible (layer, placement, programme->width, hdr_frame_full_height (programme)))
    hdr_engine_run (engine, slicing, blend_slice, &(Job){ layer, placement, programme });
}
