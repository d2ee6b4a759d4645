/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "traces/waveform.h"

#include <math.h>
#include <string.h>

#include "traces/loops.h"

#define MAX_GROUPS 270

/* One slice's work. */
typedef struct {
  const HdrWaveform *waveform;
  HdrRowStage *source;
  const HdrRect *area;
  HdrRow row;
  uint16_t *luma, *min, *max;
} Counter;

struct HdrWaveform {
  const HdrScopeLoops *loops;
  const HdrLevels *levels;
  float luma_weights[3];
  uint16_t *column_of_pixel;
  uint32_t *offset_of_code; /* where its row starts in the counts */
};

int
hdr_levels_row (const HdrLevels *levels, double signal)
{
  return (int) floor (
      (levels->max - signal) / (levels->max - levels->min) * levels->density.height);
}

void
hdr_luma_weights (const HdrColorimetry *signal, float weights[3])
{
  const HdrMatrix to_xyz = hdr_primaries_to_xyz (&signal->primaries, hdr_white_d65);

  for (int c = 0; c < 3; c++)
    weights[c] = signal->encoding == HDR_ENCODING_RGB ? (float) to_xyz.m[1][c] : (float) (c == 0);
}

HdrWaveform *
hdr_waveform_new (const HdrKernels *kernels, const HdrFormat *format, HdrColorimetry signal,
    int width, const HdrLevels *levels)
{
  const HdrQuantization codes = hdr_quantization (format->depth, signal.range, false);
  const HdrDensity *density = &levels->density;
  HdrWaveform *self = g_new0 (HdrWaveform, 1);

  self->loops = hdr_scope_loops_for (kernels);
  self->levels = levels;
  hdr_luma_weights (&signal, self->luma_weights);

  self->column_of_pixel = g_new (uint16_t, width);
  for (int x = 0; x < width; x++)
    self->column_of_pixel[x] = x * density->width / width;
  self->offset_of_code = g_new (uint32_t, 1 << format->depth);
  for (int code = 0; code < 1 << format->depth; code++) {
    const int row = hdr_levels_row (levels, hdr_dequantize (&codes, code));

    self->offset_of_code[code] =
        density->width * (row >= 0 && row < density->height ? row : density->height);
  }
  return self;
}

void
hdr_waveform_free (HdrWaveform *self)
{
  g_free (self->column_of_pixel);
  g_free (self->offset_of_code);
  g_free (self);
}

static int
group_rows (const HdrRect *area)
{
  return area->height <= 3 * MAX_GROUPS ? 1 : (area->height + MAX_GROUPS - 1) / MAX_GROUPS;
}

/* A zoom opens up the noise, whose extremes would show as two lines if they weighed as much. */
static int
middle_weight (const HdrWaveform *self, const HdrRect *area)
{
  const bool is_zoomed =
      self->levels->min > HDR_WAVEFORM_MIN || self->levels->max < HDR_WAVEFORM_MAX;

  return is_zoomed ? group_rows (area) : 1;
}

static const uint16_t *
read_luma (const Counter *self, int y)
{
  const HdrFrame *frame = &self->source->frame;

  hdr_pull_row (self->source, frame->format->is_rgb ? HDR_ROW_COLOR : HDR_ROW_LUMA, y, &self->row);
  if (!frame->format->is_rgb)
    return self->row.codes[0];
  self->waveform->loops->luma (
      self->luma, self->row.codes, self->waveform->luma_weights, frame->width);
  return self->luma;
}

static void
count_row (const Counter *self, const uint16_t *luma, int weight)
{
  const HdrWaveform *waveform = self->waveform;
  uint16_t *counts = hdr_density_counts (&waveform->levels->density, self->source->slice->thread);
  const uint16_t *columns = waveform->column_of_pixel;
  const uint32_t *offsets = waveform->offset_of_code;

  for (int x = self->area->x, end = x + self->area->width; x < end; x++)
    hdr_density_raise (&counts[offsets[luma[x]] + columns[x]], weight);
}

static void
count_group (const Counter *self, int top, int end)
{
  const int width = self->source->frame.width;

  memset (self->min, 0xff, width * sizeof *self->min);
  memset (self->max, 0, width * sizeof *self->max);
  for (int y = top; y < end; y++) {
    const uint16_t *luma = read_luma (self, y);

    self->waveform->loops->widen_envelope (self->min, self->max, luma, width);
    if (y == (top + end) / 2)
      count_row (self, luma, middle_weight (self->waveform, self->area));
  }
  count_row (self, self->min, 1);
  count_row (self, self->max, 1);
}

/* A group belongs to the slice in which it starts. */
void
hdr_waveform_read (const HdrWaveform *waveform, HdrRowStage *source, const HdrRect *area)
{
  HdrSlice *slice = source->slice;
  const int step = group_rows (area), bottom = area->y + area->height;
  const int width = source->frame.width;
  const Counter self = { waveform, source, area, hdr_slice_alloc_row (slice, &source->frame),
    hdr_slice_alloc_codes (slice, width), hdr_slice_alloc_codes (slice, width),
    hdr_slice_alloc_codes (slice, width) };

  for (int y = hdr_first_step_from (area->y, step, slice->first_row);
       y < MIN (slice->end_row, bottom); y += step) {
    if (step == 1)
      count_row (&self, read_luma (&self, y), 1);
    else
      count_group (&self, y, MIN (y + step, bottom));
  }
}

double
hdr_waveform_total (const HdrWaveform *self, const HdrRect *area)
{
  const int step = group_rows (area), n_groups = (area->height + step - 1) / step;

  return step == 1 ? n_groups : n_groups * (middle_weight (self, area) + 2.0);
}
