/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "measure/excess.h"

#include <glib.h>
#include <string.h>

/* Rounding to 10-bit codes puts colours on the display's limits this far outside them. */
#define PEAK_SLACK 0.01
#define GAMUT_SLACK 0.015f
/* In cd/m2. Noise near black has any colour, and nobody sees it. */
#define GAMUT_FLOOR 0.05f

/* Padded, so that threads on neighbouring slices share no cache line. */
typedef union {
  HdrExcessCounts counts;
  char padding[128];
} Slice;

struct HdrExcess {
  const HdrLoops *loops;
  HdrExcessTest test;
  HdrLightObserver observer;
  int width, height;
  int n_pairs;    /* in a row */
  uint8_t *marks; /* one for each pair of pixels */
  Slice slices[HDR_MAX_SLICES];
};

static void
mark_span (const HdrSpan *span, void *user_data)
{
  HdrExcess *self = user_data;
  HdrExcessCounts *counts = &self->slices[span->slice].counts;
  uint8_t *marks = self->marks + (size_t) span->y * self->n_pairs + span->x / 2;

  memset (marks, 0, span->n_even);
  self->loops->mark_excess (marks, counts, span->even, &self->test, span->n_even);
  self->loops->mark_excess (marks, counts, span->odd, &self->test, span->n_odd);
}

HdrExcess *
hdr_excess_new (const HdrKernels *kernels, const HdrPrimaries *signal, const HdrPrimaries *display,
    double peak, int width, int height)
{
  const HdrMatrix to_display = hdr_primaries_convert (signal, display);
  HdrExcess *self = g_new0 (HdrExcess, 1);

  self->loops = hdr_loops_for (kernels);
  self->test = (HdrExcessTest){
    .peak = (float) (peak * (1.0 + PEAK_SLACK)), .slack = GAMUT_SLACK, .floor = GAMUT_FLOOR
  };
  for (int i = 0; i < 3; i++)
    for (int k = 0; k < 3; k++)
      self->test.matrix[i][k] = (float) to_display.m[i][k];
  self->observer = (HdrLightObserver){ mark_span, self };
  self->width = width;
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
  memset (self->slices, 0, sizeof self->slices);
  return &self->observer;
}

HdrExcessAreas
hdr_excess_areas (const HdrExcess *self)
{
  const double n_pixels = (double) self->width * self->height;
  HdrExcessCounts total = { 0 };

  for (int i = 0; i < HDR_MAX_SLICES; i++) {
    total.peak += self->slices[i].counts.peak;
    total.gamut += self->slices[i].counts.gamut;
  }
  return (HdrExcessAreas){ 100.0 * (double) total.peak / n_pixels,
    100.0 * (double) total.gamut / n_pixels };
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
