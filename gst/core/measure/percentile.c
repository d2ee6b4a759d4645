/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Each thread keeps a histogram of only those values that can still be among the highest, so most
 * runs of pixels are passed over on their highest value alone. */
#include "measure/percentile.h"

#include <glib.h>
#include <string.h>

#include "kernels/step.h"

/* A bin is a float's exponent and the top of its fraction. They run from 2^-14 to 2^18 cd/m2. */
#define FRACTION_BITS 12
#define DROPPED_BITS (23 - FRACTION_BITS)
#define FIRST_BIN ((127 - 14) << FRACTION_BITS)
#define N_BINS (32 << FRACTION_BITS)
/* Pixels that are searched one by one if any of them counts. */
#define RUN 48

typedef struct {
  _Alignas(HDR_ALIGN) uint32_t *counts; /* zero but for the bins above `floor`, up to `top` */
  int floor;                            /* the result is in this bin or above */
  int top;
  int64_t n_above_floor;
  float highest;
} Histogram;

struct HdrPercentile {
  int64_t rank;
  int n_threads;
  Histogram *histograms;
};

static int
bin_of (float value)
{
  int32_t bits;

  memcpy (&bits, &value, sizeof bits);
  return CLAMP (MAX (bits, 0) / (1 << DROPPED_BITS) - FIRST_BIN, 0, N_BINS - 1);
}

/* The least value that is above the bin. */
static float
end_of (int bin)
{
  const int32_t bits = (bin + 1 + FIRST_BIN) << DROPPED_BITS;
  float value;

  memcpy (&value, &bits, sizeof value);
  return value;
}

HdrPercentile *
hdr_percentile_new (int n_threads)
{
  HdrPercentile *self = g_new0 (HdrPercentile, 1);

  self->n_threads = n_threads;
  self->histograms = g_aligned_alloc0 (n_threads, sizeof (Histogram), HDR_ALIGN);
  for (int i = 0; i < n_threads; i++)
    self->histograms[i].counts = g_new0 (uint32_t, N_BINS);
  return self;
}

void
hdr_percentile_free (HdrPercentile *self)
{
  for (int i = 0; i < self->n_threads; i++)
    g_free (self->histograms[i].counts);
  g_aligned_free (self->histograms);
  g_free (self);
}

void
hdr_percentile_begin (HdrPercentile *self, int64_t rank)
{
  self->rank = rank;
  for (int i = 0; i < self->n_threads; i++) {
    Histogram *h = &self->histograms[i];

    memset (h->counts + h->floor, 0, (h->top + 1 - h->floor) * sizeof *h->counts);
    *h = (Histogram){ h->counts };
  }
}

void
hdr_percentile_add (
    HdrPercentile *self, int thread, const float *const rgb[3], int n, float highest)
{
  Histogram *h = &self->histograms[thread];
  const float threshold = end_of (h->floor);

  h->highest = MAX (h->highest, highest);
  if (bin_of (highest) <= h->floor)
    return;

  for (int start = 0; start < n; start += RUN) {
    const int length = MIN (n - start, RUN);
    float largest[RUN];
    int n_found = 0;

    for (int i = 0; i < length; i++) {
      const float other = MAX (rgb[1][start + i], rgb[2][start + i]);

      largest[i] = MAX (rgb[0][start + i], other);
      n_found += largest[i] >= threshold;
    }
    for (int i = 0; n_found > 0 && i < length; i++)
      if (largest[i] >= threshold)
        h->counts[bin_of (largest[i])]++;
    h->n_above_floor += n_found;
  }
  h->top = MAX (h->top, bin_of (highest));
  while (h->n_above_floor >= self->rank && h->floor < h->top) {
    h->floor++;
    h->n_above_floor -= h->counts[h->floor];
    h->counts[h->floor] = 0;
  }
}

double
hdr_percentile_result (const HdrPercentile *self)
{
  int floor = 0, bin = 0;
  int64_t count = 0;
  float highest = 0.0f;

  for (int i = 0; i < self->n_threads; i++) {
    floor = MAX (floor, self->histograms[i].floor);
    bin = MAX (bin, self->histograms[i].top);
    highest = MAX (highest, self->histograms[i].highest);
  }
  for (; bin > floor; bin--) {
    for (int i = 0; i < self->n_threads; i++)
      count += self->histograms[i].counts[bin];
    if (count >= self->rank)
      break;
  }
  return MIN (end_of (bin), highest);
}
