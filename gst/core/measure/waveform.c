/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "measure/waveform.h"

#include <glib.h>
#include <math.h>
#include <string.h>

#include "engine/rows.h"
#include "measure/loops.h"

#define MAX_GROUPS 270
/* Each part has counts of its own, which cost time to add up. */
#define MAX_PARTS 4

/* A share of the groups of rows. */
typedef struct {
  HdrRow row;
  HdrRow spare;
  uint16_t *counts;
} Part;

enum {
  SPARE_LUMA,
  SPARE_LEAST,
  SPARE_MOST
};

struct HdrWaveform {
  const HdrKernels *kernels;
  const HdrLoops *loops;
  float luma_weights[3];
  int n_columns, n_levels;
  uint16_t *column_of_pixel;
  float *gains;
  uint32_t *offset_of_code; /* where its level starts in the counts */
  int n_parts;
  Part parts[MAX_PARTS];

  const HdrFrame *frame;
  int group_rows, n_groups;
};

int
hdr_waveform_level (int n_levels, double signal)
{
  const double depth = (HDR_WAVEFORM_MAX - signal) / (HDR_WAVEFORM_MAX - HDR_WAVEFORM_MIN);

  return CLAMP ((int) floor (depth * n_levels), 0, n_levels - 1);
}

HdrWaveform *
hdr_waveform_new (const HdrKernels *kernels, const HdrFormat *format, HdrColorimetry signal,
    int width, int n_columns, int n_levels, int n_threads)
{
  const HdrQuantization codes = hdr_quantization (format->depth, signal.range, false);
  const HdrMatrix to_xyz = hdr_primaries_to_xyz (&signal.primaries, hdr_white_d65);
  HdrWaveform *self = g_new0 (HdrWaveform, 1);

  self->kernels = kernels;
  self->loops = hdr_loops_for (kernels);
  self->n_columns = n_columns;
  self->n_levels = n_levels;
  for (int c = 0; c < 3; c++)
    self->luma_weights[c] = (float) to_xyz.m[1][c];

  self->column_of_pixel = g_new (uint16_t, width);
  self->gains = g_new0 (float, n_columns);
  for (int x = 0; x < width; x++) {
    self->column_of_pixel[x] = x * n_columns / width;
    self->gains[self->column_of_pixel[x]]++;
  }
  for (int i = 0; i < n_columns; i++)
    self->gains[i] = 1.0f / self->gains[i];
  self->offset_of_code = g_new (uint32_t, 1 << format->depth);
  for (int code = 0; code < 1 << format->depth; code++)
    self->offset_of_code[code] =
        n_columns * hdr_waveform_level (n_levels, hdr_dequantize (&codes, code));

  self->n_parts = MIN (n_threads, MAX_PARTS);
  for (int i = 0; i < self->n_parts; i++) {
    self->parts[i] = (Part){ hdr_row_alloc (width), hdr_row_alloc (width),
      g_new (uint16_t, n_columns * n_levels) };
    self->parts[i].row.codes[HDR_ALPHA] = NULL;
  }
  return self;
}

void
hdr_waveform_free (HdrWaveform *self)
{
  for (int i = 0; i < self->n_parts; i++) {
    hdr_row_free (&self->parts[i].row);
    hdr_row_free (&self->parts[i].spare);
    g_free (self->parts[i].counts);
  }
  g_free (self->column_of_pixel);
  g_free (self->gains);
  g_free (self->offset_of_code);
  g_free (self);
}

static const uint16_t *
read_luma (const HdrWaveform *self, const Part *part, int y)
{
  const HdrFrame *frame = self->frame;

  hdr_row_unpack (
      self->kernels, frame, y, frame->format->y_sub ? HDR_ROW_LUMA : HDR_ROW_ALL, &part->row);
  if (!frame->format->is_rgb)
    return part->row.codes[0];
  self->loops->luma (
      part->spare.codes[SPARE_LUMA], part->row.codes, self->luma_weights, frame->width);
  return part->spare.codes[SPARE_LUMA];
}

static void
count_row (const HdrWaveform *self, const Part *part, const uint16_t *luma)
{
  for (int x = 0; x < self->frame->width; x++) {
    uint16_t *count = &part->counts[self->offset_of_code[luma[x]] + self->column_of_pixel[x]];

    if (G_LIKELY (*count < UINT16_MAX))
      ++*count;
  }
}

static void
count_group (const HdrWaveform *self, const Part *part, int top)
{
  const int width = self->frame->width, end = MIN (top + self->group_rows, self->frame->height);
  uint16_t *least = part->spare.codes[SPARE_LEAST], *most = part->spare.codes[SPARE_MOST];

  if (self->group_rows == 1) {
    count_row (self, part, read_luma (self, part, top));
    return;
  }
  memset (least, 0xff, width * sizeof *least);
  memset (most, 0, width * sizeof *most);
  for (int y = top; y < end; y++) {
    const uint16_t *luma = read_luma (self, part, y);

    self->loops->widen_envelope (least, most, luma, width);
    if (y == (top + end) / 2)
      count_row (self, part, luma);
  }
  count_row (self, part, least);
  count_row (self, part, most);
}

static void
run_part (int index, int thread, void *user_data)
{
  const HdrWaveform *self = user_data;
  const Part *part = &self->parts[index];
  const int end = (index + 1) * self->n_groups / self->n_parts;

  memset (part->counts, 0, sizeof (uint16_t) * self->n_columns * self->n_levels);
  for (int group = index * self->n_groups / self->n_parts; group < end; group++)
    count_group (self, part, group * self->group_rows);
}

static void
add_counts (uint16_t *restrict total, const uint16_t *restrict counts, int n)
{
  for (int i = 0; i < n; i++)
    total[i] = MIN (total[i] + counts[i], UINT16_MAX);
}

double
hdr_waveform_measure (HdrWaveform *self, HdrEngine *engine, const HdrFrame *frame)
{
  const int per_group = frame->height <= 3 * MAX_GROUPS ? 1 : 3;

  self->frame = frame;
  self->group_rows = per_group == 1 ? 1 : (frame->height + MAX_GROUPS - 1) / MAX_GROUPS;
  self->n_groups = (frame->height + self->group_rows - 1) / self->group_rows;
  hdr_engine_run (engine, self->n_parts, run_part, self);
  for (int i = 1; i < self->n_parts; i++)
    add_counts (self->parts[0].counts, self->parts[i].counts, self->n_columns * self->n_levels);
  return (double) per_group * self->n_groups;
}

const float *
hdr_waveform_gains (const HdrWaveform *self)
{
  return self->gains;
}

const uint16_t *
hdr_waveform_counts (const HdrWaveform *self, int level)
{
  return self->parts[0].counts + level * self->n_columns;
}
