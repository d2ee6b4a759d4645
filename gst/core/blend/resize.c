/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "blend/resize.h"

#include <string.h>

#include "blend/layer-private.h"
#include "picture/region.h"
#include "scale/scaler.h"

/* A sharper filter would ring, which outlines a key and takes white above graphics white. */
#define METHOD HDR_SCALE_BILINEAR

struct HdrResizer {
  HdrScaler *scaler;

  /* What it was made for. */
  HdrFormat format;
  HdrScalerSetup setup;
  HdrSiting siting;
  int n_slices;
};

HdrResizer *
hdr_resizer_new (void)
{
  return g_new0 (HdrResizer, 1);
}

void
hdr_resizer_free (HdrResizer *resizer)
{
  g_clear_pointer (&resizer->scaler, hdr_scaler_free);
  g_free (resizer);
}

static bool
is_made_for (const HdrResizer *self, const HdrLayer *layer, const HdrScaleGeometry *geometry)
{
  const HdrFrame *picture = &layer->picture;

  return self->scaler && self->format.name == layer->keyed_format.name &&
      self->format.has_alpha == layer->keyed_format.has_alpha &&
      self->setup.range == layer->range &&
      self->setup.is_premultiplied == picture->is_premultiplied &&
      self->siting.x_centered == picture->siting.x_centered &&
      self->siting.y_centered == picture->siting.y_centered &&
      memcmp (&self->setup.geometry, geometry, sizeof *geometry) == 0;
}

/* The scaler keeps input rows for each slice, and more of them the more it reduces. A low result
 * has few slices, so the sum stays near the size of the picture. */
static void
update_scaler (HdrResizer *self, const HdrLayer *layer, int width, int height, int n_threads)
{
  const HdrFrame *picture = &layer->picture;
  const HdrScaleGeometry geometry = { picture->width, hdr_frame_full_height (picture), width,
    height, 0, 0, width, height };
  const int n_slices = CLAMP (height / HDR_SLICE_ROWS, 1, n_threads);

  if (is_made_for (self, layer, &geometry) && self->n_slices == n_slices)
    return;
  g_clear_pointer (&self->scaler, hdr_scaler_free);
  self->format = layer->keyed_format;
  self->setup =
      (HdrScalerSetup){ &self->format, layer->range, picture->is_premultiplied, METHOD, geometry };
  self->siting = picture->siting;
  self->n_slices = n_slices;
  self->scaler = hdr_scaler_new (layer->plan->kernels, &self->setup, n_slices);
}

typedef struct {
  const HdrLayer *layer;
  const HdrScaler *scaler;
  HdrFrame picture;
  int width;
  HdrRect part;
} Job;

static void
keep_row (const Job *job, int y, const HdrRow *row)
{
  const HdrLayer *layer = job->layer;
  const int n = job->part.width;

  for (int c = 0; c < 4; c++) {
    uint16_t *codes = row->codes[c] + job->part.x;

    memcpy (hdr_layer_cache_at (layer, c, y, 0), codes, n * sizeof *codes);
    if (c == HDR_ALPHA || job->picture.is_premultiplied)
      hdr_layer_mark_cells (layer, y, codes, n, HDR_CELL_WIDTH,
          c == HDR_ALPHA ? 0 : (uint16_t) layer->plan->out[c].bias);
  }
}

static void
resize_slice (HdrSlice *given, void *user_data)
{
  const Job *job = user_data;
  const HdrScan scan = job->picture.scan;
  HdrSlice slice = *given;
  HdrRowStage *fields[2];

  slice.thread = slice.index; /* picks the scaler's rows */
  for (int field = 0; field <= (scan == HDR_SCAN_INTERLEAVED); field++) {
    const HdrFrame view =
        scan == HDR_SCAN_INTERLEAVED ? hdr_frame_field (&job->picture, field) : job->picture;
    HdrRowStage *rows = hdr_layer_source_stage (job->layer, &slice, &view, 0);

    fields[field] = fields[1] =
        hdr_layer_convert_stage (job->layer, hdr_scale_stage (rows, job->scaler));
  }

  const HdrRow row = hdr_slice_alloc_row (&slice, &(HdrFrame){ job->layer->format, job->width });

  for (int y = slice.first_row; y < slice.end_row; y++) {
    const int line = job->part.y + y;

    hdr_pull_row (fields[line % 2], HDR_ROW_COLOR | HDR_ROW_ALPHA,
        scan == HDR_SCAN_PROGRESSIVE ? line : line / 2, &row);
    keep_row (job, y, &row);
  }
}

/* The next picture or size goes on in the same memory, which saves the faults on fresh pages. */
static bool
allocate_cache (HdrLayer *layer, int width, int height)
{
  const size_t size = 4 * sizeof *layer->cache * width * height;

  if (!layer->cache || layer->cache_size < size) {
    g_free (layer->cache);
    layer->cache = g_try_malloc (size);
    layer->cache_size = size;
  }
  layer->cached = (HdrRect){ 0, 0, width, height };
  return layer->cache != NULL;
}

bool
hdr_layer_resize (
    HdrLayer *layer, HdrEngine *engine, HdrResizer *resizer, int width, int height, HdrRect part)
{
  update_scaler (resizer, layer, width, height, hdr_engine_n_threads (engine));

  Job job = { layer, resizer->scaler, layer->picture, width, part };

  /* A single line has no second field. */
  if (job.picture.scan == HDR_SCAN_INTERLEAVED && MIN (job.picture.height, height) < 2)
    job.picture.scan = HDR_SCAN_PROGRESSIVE;

  HdrFrame in = job.picture;
  const HdrFrame out = { &resizer->format, width,
    hdr_frame_is_field (&in) ? (height + 1) / 2 : height, .scan = in.scan, .siting = in.siting,
    .is_premultiplied = in.is_premultiplied };
  const int rows_of_cells = (part.height - 1) / (resizer->n_slices * HDR_CELL_HEIGHT) + 1;

  in.format = &resizer->format;
  hdr_layer_reset_cells (layer, part.width, part.height, false);

  const bool has_memory = allocate_cache (layer, part.width, part.height) &&
      hdr_scaler_prepare (resizer->scaler, &in, &out);

  if (has_memory)
    hdr_engine_run (
        engine, (HdrSlicing){ part.height, rows_of_cells * HDR_CELL_HEIGHT }, resize_slice, &job);
  hdr_layer_find_bounds (layer);
  return has_memory;
}
