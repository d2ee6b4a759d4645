/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The scaler as a stage: the choice of filter, and for zimg, codes to samples and back. */
#include "interlace/fields.h"
#include "scale/borders.h"
#include "scale/ringing.h"
#include "scale/samples.h"
#include "scale/twofold.h"

typedef struct Scaling Scaling;

/* One thread's way through a pass. */
typedef struct {
  const Scaling *scaling;
  const HdrScalePass *pass;
  HdrResamplerCursor cursor;
} Cursor;

struct Scaling {
  HdrRowStage stage;
  const HdrScalerSetup *setup;
  const HdrSampleLoops *loops;
  HdrSampleScale scales[3];
  Cursor cursors[2];

  /* Only with alpha. */
  HdrRow in;
  uint16_t *chroma_alpha;
  float *gains;
};

static int
width_of (const Scaling *self, int plane, int pixels)
{
  return hdr_scale_width_of (self->setup->format, plane, pixels);
}

static void
read_words (int y, void *const planes[], void *user_data)
{
  const Cursor *cursor = user_data;
  const Scaling *self = cursor->scaling;
  const HdrScalePass *pass = cursor->pass;
  HdrRow row = self->in;

  FOR_EACH_COMPONENT (c, pass->parts)
    row.codes[c] = planes[pass->places[c]];
  hdr_pull_row (self->stage.source, pass->parts, y, &row);
  FOR_EACH_COMPONENT (c, pass->parts)
    if (self->scales[c].shift > 0)
      self->loops->widen (
          row.codes[c], width_of (self, c, self->setup->geometry.in_width), &self->scales[c]);
}

/* A chroma sample weighs what the pixels that it covers do. */
static void
load_chroma_weights (const Scaling *self, int y, float *weights)
{
  HdrRowStage *source = self->stage.source;
  const int y_sub = source->frame.format->y_sub, last = source->frame.width - 1;
  const uint16_t *alpha = self->in.codes[HDR_ALPHA];
  uint16_t *mean = self->chroma_alpha;

  for (int i = 0; i <= y_sub; i++) {
    if (y_sub)
      hdr_pull_row (source, HDR_ROW_ALPHA, MIN (2 * y + i, source->frame.height - 1), &self->in);
    for (int x = 0; x <= last / 2; x++) {
      const int pair = (alpha[2 * x] + alpha[MIN (2 * x + 1, last)]) / 2;

      mean[x] = i == 0 ? pair : (mean[x] + pair) / 2;
    }
  }
  self->loops->load_weights (weights, mean, last / 2 + 1);
}

static void
read_floats (int y, void *const planes[], void *user_data)
{
  const Cursor *cursor = user_data;
  const Scaling *self = cursor->scaling;
  const HdrRowParts parts = cursor->pass->parts;
  const int *places = cursor->pass->places, width = self->setup->geometry.in_width;

  hdr_pull_row (
      self->stage.source, parts | (parts & HDR_ROW_LUMA ? HDR_ROW_ALPHA : 0), y, &self->in);
  if (places[HDR_LUMA_WEIGHT] >= 0)
    self->loops->load_weights (planes[places[HDR_LUMA_WEIGHT]], self->in.codes[HDR_ALPHA], width);
  if (places[HDR_CHROMA_WEIGHT] >= 0)
    load_chroma_weights (self, y, planes[places[HDR_CHROMA_WEIGHT]]);
  FOR_EACH_COMPONENT (c, parts) {
    const float *weights = planes[places[hdr_scale_weight_of (self->setup->format, c)]];

    self->loops->load (planes[places[c]], self->in.codes[c],
        self->setup->is_premultiplied ? NULL : weights, width_of (self, c, width),
        &self->scales[c]);
  }
}

/* Stores component `c`, or alpha, of a row that has been filtered. */
static void
store (const Scaling *self, const HdrScalePass *pass, void *const planes[], int c, uint16_t *codes)
{
  const HdrFormat *format = self->setup->format;
  const int n = width_of (self, c, self->setup->geometry.width);
  const void *samples = planes[pass->places[c]];

  if (!format->has_alpha) {
    self->loops->narrow (codes, samples, n, &self->scales[c]);
  } else if (c == HDR_ALPHA) {
    self->loops->store_alpha (codes, samples, n);
  } else {
    /* A component shares the gains of the one before, if it has the same weights. */
    if (c == 0 || (c == 1 && format->x_sub))
      self->loops->find_gains (self->gains, planes[pass->places[hdr_scale_weight_of (format, c)]],
          n, self->setup->is_premultiplied);
    self->loops->store (codes, samples, self->gains, n, &self->scales[c]);
  }
}

static void
scaling_pull (HdrRowStage *stage, HdrRowParts parts, int y, const HdrRow *row)
{
  Scaling *self = (Scaling *) stage;
  Cursor *cursor = &self->cursors[stage->frame.format->y_sub && parts == HDR_ROW_CHROMA];
  const HdrScalePass *pass = cursor->pass;
  void *planes[HDR_RESAMPLER_MAX_PLANES];
  HdrRow inside = *row;

  if (!hdr_paint_borders (self->setup, pass, parts, y, &inside))
    return;
  hdr_resampler_get_row (&cursor->cursor, y - pass->top, planes);
  FOR_EACH_COMPONENT (c, parts & HDR_ROW_COLOR ? pass->parts : 0)
    store (self, pass, planes, c, inside.codes[c]);
  if (parts & HDR_ROW_ALPHA)
    store (self, pass, planes, HDR_ALPHA, inside.codes[HDR_ALPHA]);
}

/* Filtering straight from a picture hides the wait for its memory. Empty if that cannot be done. */
static HdrPlanes
find_own_planes (const HdrScalePass *pass, const HdrFrame *frame)
{
  const HdrFormat *format = frame->format;
  HdrPlanes planes = { 0 };

  FOR_EACH_COMPONENT (c, pass->parts) {
    uint8_t *data = (uint8_t *) hdr_row_in_place (frame, c, 0);
    const ptrdiff_t stride = frame->stride[format->components[c].plane];

    if (!data || format->has_alpha || format->shift > 0 ||
        ((uintptr_t) data | (uintptr_t) stride) % HDR_ALIGN != 0 || hdr_has_stray_bits (frame, c))
      return (HdrPlanes){ 0 };
    planes.data[pass->places[c]] = data;
    planes.stride[pass->places[c]] = stride;
  }
  return planes;
}

/* Eight bits are too few to keep between the two directions. Full range also gets room to ring. */
static HdrSampleScale
scale_of (const HdrScalerSetup *setup, int c)
{
  const HdrQuantization codes =
      hdr_coding_quantization ((HdrCoding){ setup->format, setup->range }, c);
  HdrSampleScale scale = { 0, 0, (uint16_t) codes.min, (uint16_t) codes.max,
    (uint16_t) codes.zero };

  if (setup->format->depth == 8) {
    scale.shift = setup->range == HDR_RANGE_FULL ? 7 : 8;
    scale.offset = setup->range == HDR_RANGE_FULL ? 128 << 7 : 0;
  }
  return scale;
}

static HdrRowStage *
resampling_stage (HdrRowStage *source, const HdrScaler *scaler)
{
  const HdrScalePass *passes = scaler->passes[source->frame.scan];
  const HdrFormat *format = source->frame.format;
  HdrSlice *slice = source->slice;
  Scaling *self = hdr_row_stage_new (source, sizeof *self, scaling_pull, &passes[0].out);

  g_assert (slice->thread < scaler->n_threads);
  self->setup = &scaler->setup;
  self->loops = hdr_sample_loops_for (scaler->kernels);
  self->stage.needs_no_margins = true;
  /* The two passes together would not fit in the cache. */
  self->stage.luma_lead = HDR_PLANE_BY_PLANE;
  for (int c = 0; c < 3; c++)
    self->scales[c] = scale_of (self->setup, c);
  for (int i = 0; i <= format->y_sub; i++)
    self->cursors[i] = (Cursor){ self, &passes[i],
      { passes[i].resampler, slice->thread, find_own_planes (&passes[i], &source->frame),
          format->has_alpha ? read_floats : read_words, &self->cursors[i] } };
  if (format->has_alpha) {
    self->in = hdr_slice_alloc_row (slice, &source->frame);
    self->chroma_alpha = hdr_slice_alloc_codes (slice, source->frame.width);
    self->gains = hdr_slice_alloc_floats (slice, self->setup->geometry.width);
  }
  return &self->stage;
}

HdrRowStage *
hdr_scale_stage (HdrRowStage *source, const HdrScaler *scaler)
{
  HdrRowStage *scaled = scaler->is_twofold ? hdr_twofold_stage (source, scaler, HDR_NO_FIELD)
                                           : resampling_stage (source, scaler);

  return scaler->setup.transfer == HDR_TRANSFER_PQ ? hdr_ringing_stage (scaled, scaler) : scaled;
}

/* The interlace filter can be part of the scaler's taps if nothing comes between them. */
static bool
can_fold (const HdrScaler *scaler)
{
  const HdrScaleGeometry *geometry = &scaler->setup.geometry;

  return scaler->is_twofold && geometry->width < geometry->in_width &&
      geometry->width == geometry->out_width && geometry->height == geometry->out_height &&
      scaler->setup.transfer != HDR_TRANSFER_PQ;
}

HdrRowStage *
hdr_scale_field_stage (HdrRowStage *source, const HdrScaler *scaler, int field)
{
  if (can_fold (scaler))
    return hdr_twofold_stage (source, scaler, field);
  return hdr_interlace_stage (hdr_scale_stage (source, scaler), field, scaler->setup.range);
}
