/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "traces/waveform.h"

#include <glib.h>
#include <math.h>
#include <string.h>

#include "rows/packing.h"
#include "traces/loops.h"

#define MAX_GROUPS 270

typedef struct {
  HdrRow row;
  HdrRow spare;
} Workspace;

enum {
  SPARE_LUMA,
  SPARE_LEAST,
  SPARE_MOST
};

struct HdrWaveform {
  const HdrKernels *kernels;
  const HdrScopeLoops *loops;
  const HdrLevels *levels;
  float luma_weights[3];
  uint16_t *column_of_pixel;
  uint32_t *offset_of_code; /* where its row starts in the counts */
  Workspace workspaces[HDR_MAX_THREADS];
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

  self->kernels = kernels;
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

  for (int i = 0; i < density->n_threads; i++) {
    self->workspaces[i] = (Workspace){ hdr_row_alloc (width), hdr_row_alloc (width) };
    self->workspaces[i].row.codes[HDR_ALPHA] = NULL;
  }
  return self;
}

void
hdr_waveform_free (HdrWaveform *self)
{
  for (int i = 0; i < HDR_MAX_THREADS; i++) {
    hdr_row_free (&self->workspaces[i].row);
    hdr_row_free (&self->workspaces[i].spare);
  }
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
read_luma (const HdrWaveform *self, const HdrBand *band, int y)
{
  const Workspace *space = &self->workspaces[band->thread];
  const HdrFrame *frame = band->frame;

  hdr_row_unpack (
      self->kernels, frame, y, frame->format->y_sub ? HDR_ROW_LUMA : HDR_ROW_ALL, &space->row);
  if (!frame->format->is_rgb)
    return space->row.codes[0];
  self->loops->luma (
      space->spare.codes[SPARE_LUMA], space->row.codes, self->luma_weights, frame->width);
  return space->spare.codes[SPARE_LUMA];
}

static void
count_row (const HdrWaveform *self, const HdrBand *band, const uint16_t *luma, int weight)
{
  uint16_t *counts = hdr_density_counts (&self->levels->density, band->thread);
  const uint16_t *columns = self->column_of_pixel;
  const uint32_t *offsets = self->offset_of_code;

  for (int x = band->area.x, end = x + band->area.width; x < end; x++)
    hdr_density_raise (&counts[offsets[luma[x]] + columns[x]], weight);
}

static void
count_group (const HdrWaveform *self, const HdrBand *band, int top, int end)
{
  const HdrRow *spare = &self->workspaces[band->thread].spare;
  uint16_t *least = spare->codes[SPARE_LEAST], *most = spare->codes[SPARE_MOST];
  const int width = band->frame->width;

  memset (least, 0xff, width * sizeof *least);
  memset (most, 0, width * sizeof *most);
  for (int y = top; y < end; y++) {
    const uint16_t *luma = read_luma (self, band, y);

    self->loops->widen_envelope (least, most, luma, width);
    if (y == (top + end) / 2)
      count_row (self, band, luma, middle_weight (self, &band->area));
  }
  count_row (self, band, least, 1);
  count_row (self, band, most, 1);
}

/* A group belongs to the band in which it starts. */
void
hdr_waveform_read (const HdrWaveform *self, const HdrBand *band)
{
  const int step = group_rows (&band->area), bottom = band->area.y + band->area.height;

  for (int y = hdr_first_step_from (band->area.y, step, band->top); y < MIN (band->end, bottom);
       y += step) {
    if (step == 1)
      count_row (self, band, read_luma (self, band, y), 1);
    else
      count_group (self, band, y, MIN (y + step, bottom));
  }
}

double
hdr_waveform_total (const HdrWaveform *self, const HdrRect *area)
{
  const int step = group_rows (area), n_groups = (area->height + step - 1) / step;

  return step == 1 ? n_groups : n_groups * (middle_weight (self, area) + 2.0);
}
