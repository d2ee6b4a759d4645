/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "traces/parade.h"

#include <glib.h>
#include <math.h>

#include "traces/loops.h"
#include "methods/signal-stages.h"

#define MAX_CELLS (960 * 180)
#define MAX_GROUP_ROWS 32
#define INSIDE_EDGE 1e-4

/* One thread then sees all of a group, in order. */
G_STATIC_ASSERT (HDR_SLICE_ROWS % MAX_GROUP_ROWS == 0);

struct HdrParade {
  HdrPlan to_rgb;
  const HdrScopeLoops *loops;
  const HdrDensity *density;
  HdrLevelPlacing placing;
  int n_pairs;
  int32_t *columns; /* of each component, and each pair */
  float *extremes;  /* of each thread and component: the min of each pair, then the max */

  HdrRect area;
  int group_rows, n_fields;
};

static void
clear_extremes (float *min, float *max, int n)
{
  for (int i = 0; i < n; i++) {
    min[i] = INFINITY;
    max[i] = -INFINITY;
  }
}

HdrParade *
hdr_parade_new (const HdrKernels *kernels, const HdrFormat *format, HdrColorimetry signal,
    int width, const HdrLevels *levels)
{
  const HdrDensity *density = &levels->density;
  const double scale = density->height / (levels->max - levels->min);
  const int n_pairs = (width + 1) / 2, n_columns = density->width / 3;
  HdrParade *self = g_aligned_alloc0 (1, sizeof *self, HDR_ALIGN);
  HdrRecipe recipe = HDR_RECIPE_INIT;

  signal.is_slog3 = false; /* shown as it is coded, like the luma */
  hdr_stages_to_rgb (&recipe, &signal, HDR_SUB_BLACKS_PRESERVE);
  hdr_plan_init (
      &self->to_rgb, kernels, &recipe, (HdrCoding){ format, signal.range }, (HdrCoding){ NULL });
  self->loops = hdr_scope_loops_for (kernels);
  self->density = density;
  self->placing = (HdrLevelPlacing){ (float) (HDR_WAVEFORM_MIN + INSIDE_EDGE),
    (float) (HDR_WAVEFORM_MAX - INSIDE_EDGE), (float) scale, (float) (scale * levels->max),
    density->width, density->height };
  self->n_pairs = n_pairs;
  self->columns = g_new (int32_t, 3 * n_pairs);
  for (int i = 0; i < 3 * n_pairs; i++)
    self->columns[i] = i * n_columns / n_pairs;
  self->extremes = g_new (float, 6 * n_pairs * density->n_threads);
  for (int i = 0; i < 3 * density->n_threads; i++)
    clear_extremes (
        self->extremes + 2 * i * n_pairs, self->extremes + (2 * i + 1) * n_pairs, n_pairs);
  return self;
}

void
hdr_parade_free (HdrParade *self)
{
  g_free (self->columns);
  g_free (self->extremes);
  g_aligned_free (self);
}

static void
count (const HdrParade *self, int thread, const float *values, int column, int n, int weight)
{
  int32_t cells[HDR_TILE_PIXELS / 2];

  self->loops->place_levels (cells, values, self->columns + column, &self->placing, n);
  hdr_density_add (self->density, thread, cells, n, weight);
}

/* Of the pairs from `first`, which have a pixel in the area. */
static void
widen (const HdrParade *self, const HdrSpan *span, int c, int first, int n, float *min)
{
  const HdrRun even = hdr_span_run (span, 0, &self->area),
               odd = hdr_span_run (span, 1, &self->area);
  const int from = even.first, to = MAX (odd.first + odd.n, from);
  float *max = min + self->n_pairs;

  self->loops->widen_by_pairs (
      min + from - first, max + from - first, span->even[c] + from, span->odd[c] + from, to - from);
  if (first < from)
    self->loops->widen_by_pairs (min, max, span->odd[c] + first, span->odd[c] + first, 1);
  if (to < first + n)
    self->loops->widen_by_pairs (
        min + n - 1, max + n - 1, span->even[c] + to, span->even[c] + to, 1);
}

static void
read_span (const HdrSpan *span, void *user_data)
{
  const HdrParade *self = user_data;
  const HdrRun even = hdr_span_run (span, 0, &self->area),
               odd = hdr_span_run (span, 1, &self->area);
  const int first = odd.first, n = even.first + even.n - first, pair = span->x / 2 + first;
  const int row = span->y / self->n_fields % self->group_rows;
  const bool ends_group =
      row == self->group_rows - 1 || span->y + self->n_fields >= self->area.y + self->area.height;

  for (int c = 0; c < 3 && even.n + odd.n > 0; c++) {
    float *min = self->extremes + 2 * (3 * span->slice->thread + c) * self->n_pairs + pair;
    const int column = c * self->n_pairs + pair;

    widen (self, span, c, first, n, min);
    if (row == self->group_rows / 2)
      count (self, span->slice->thread, span->even[c] + even.first, column + even.first - first,
          even.n, self->group_rows);
    if (ends_group) {
      count (self, span->slice->thread, min, column, n, 1);
      count (self, span->slice->thread, min + self->n_pairs, column, n, 1);
      clear_extremes (min, min + self->n_pairs, n);
    }
  }
}

double
hdr_parade_measure (HdrParade *self, HdrEngine *engine, const HdrFrame *frame, const HdrRect *area)
{
  self->area = *area;
  self->n_fields = frame->scan == HDR_SCAN_INTERLEAVED ? 2 : 1;
  self->group_rows = 1;
  while (self->group_rows < MAX_GROUP_ROWS &&
      area->width / 2 * area->height > MAX_CELLS * self->group_rows)
    self->group_rows *= 2;
  hdr_scan_picture (engine, frame, &(HdrScanner){ &self->to_rgb, 1, read_span, self });
  return (self->group_rows + 2.0) * area->height / self->group_rows;
}
