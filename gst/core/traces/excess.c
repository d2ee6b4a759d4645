/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "traces/excess.h"

#include <glib.h>
#include <string.h>

/* Rounding to 10-bit codes puts the display's peak this far above it. */
#define PEAK_SLACK 0.01

struct HdrExcess {
  const HdrScopeLoops *loops;
  HdrExcessTest test;
  HdrLightObserver observer;
  int height;
  int n_pairs;    /* in a row */
  uint8_t *marks; /* one for each pair of pixels */
  int counts[HDR_MAX_THREADS][2];
};

static void
mark_span (const HdrSpan *span, void *user_data)
{
  HdrExcess *self = user_data;

  self->loops->mark_excess (self->marks + (size_t) span->y * self->n_pairs + span->x / 2,
      span->even, span->odd, &self->test, span->n_even);
}

HdrExcess *
hdr_excess_new (const HdrKernels *kernels, const HdrPrimaries *signal, const HdrPrimaries *display,
    double peak, int width, int height)
{
  const HdrMatrix to_display = hdr_primaries_convert (signal, display);
  HdrExcess *self = g_new0 (HdrExcess, 1);

  self->loops = hdr_scope_loops_for (kernels);
  self->test = (HdrExcessTest){
    .peak = (float) (peak * (1.0 + PEAK_SLACK)), .slack = HDR_GAMUT_SLACK, .floor = HDR_GAMUT_FLOOR
  };
  for (int i = 0; i < 3; i++)
    for (int k = 0; k < 3; k++)
      self->test.matrix[i][k] = (float) to_display.m[i][k];
  self->observer = (HdrLightObserver){ mark_span, self };
  self->n_pairs = (width + 1) / 2;
  self->marks = g_malloc_n (height, self->n_pairs);
  return self;
}

void
hdr_excess_free (HdrExcess *self)
{
  g_free (self->marks);
  g_free (self);
}

const HdrLightObserver *
hdr_excess_begin (HdrExcess *self, int height)
{
  self->height = height;
  memset (self->counts, 0, sizeof self->counts);
  return &self->observer;
}

void
hdr_excess_read (HdrExcess *self, const HdrSlice *slice, const HdrRect *area)
{
  const int end = area->x + area->width, first_pair = (area->x + 1) / 2;
  const uint8_t even_marks = (1 << HDR_EXCESS_ODD_SHIFT) - 1;
  int counts[2] = { 0 };

  for (int y = MAX (slice->first_row, area->y); y < MIN (slice->end_row, area->y + area->height);
       y++) {
    const uint8_t *marks = self->marks + (size_t) y * self->n_pairs;
    /* The area may start and end in the middle of a pair. */
    const uint8_t halves = (area->x % 2 ? marks[area->x / 2] & ~even_marks : 0) |
        (end % 2 ? marks[end / 2] & even_marks : 0);

    self->loops->count_marks (counts, marks + first_pair, end / 2 - first_pair);
    self->loops->count_marks (counts, &halves, 1);
  }
  for (int i = 0; i < 2; i++)
    self->counts[slice->thread][i] += counts[i];
}

HdrExcessAreas
hdr_excess_areas (const HdrExcess *self, const HdrRect *area)
{
  const double n_pixels = (double) area->width * area->height;
  HdrExcessAreas sum = { 0 };

  for (int i = 0; i < HDR_MAX_THREADS; i++) {
    sum.peak += self->counts[i][0];
    sum.gamut += self->counts[i][1];
  }
  return (HdrExcessAreas){ 100.0 * sum.peak / n_pixels, 100.0 * sum.gamut / n_pixels };
}

static void
merge (uint8_t *restrict into, const uint8_t *restrict from, int n)
{
  for (int i = 0; i < n; i++)
    into[i] |= from[i];
}

void
hdr_excess_scale_row (const HdrExcess *self, uint8_t *marks, int width, int height, int y)
{
  const int n_pairs = self->n_pairs;
  const int top = y * self->height / height, end = (y + 1) * self->height / height;
  const int reach = (n_pairs + width - 1) / width;
  const uint64_t step = (((uint64_t) n_pairs << 32) + width - 1) / width;
  uint8_t column[HDR_MAX_DIMENSION / 2], run[HDR_MAX_DIMENSION / 2];

  memcpy (column, self->marks + (size_t) top * n_pairs, n_pairs);
  for (int row = top + 1; row < end; row++)
    merge (column, self->marks + (size_t) row * n_pairs, n_pairs);
  memcpy (run, column, n_pairs);
  for (int k = 1; k < reach; k++)
    merge (run, column + k, n_pairs - k);
  for (int x = 0; x < width; x++)
    marks[x] = run[x * step >> 32];
}
