/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* How many samples fall in each cell of a plot. Every thread counts on its own, and the total does
 * not depend on which thread took which sample. Counts stop at UINT16_MAX. */
#pragma once

#include <stddef.h>
#include <stdint.h>

/* Cell y * width + x. Row `height` is not shown, and takes the samples that miss the plot. */
typedef struct {
  int width, height, n_threads;
  size_t n_cells; /* of each thread */
  uint16_t *counts;
} HdrDensity;

/* A plot of two values: x = x_scale * first + x_zero, and likewise y, in cells. */
typedef struct {
  HdrDensity density;
  double x_scale, x_zero, y_scale, y_zero;
} HdrScatter;

HdrDensity hdr_density_alloc (int width, int height, int n_threads);
void hdr_density_free (HdrDensity *density);
void hdr_density_add (
    const HdrDensity *density, int thread, const int32_t *cells, int n, int weight);
/* Gives the totals of a row and zeroes it. Take every row after every picture. */
void hdr_density_take_row (const HdrDensity *density, int y, uint16_t *totals);

static inline uint16_t *
hdr_density_counts (const HdrDensity *density, int thread)
{
  return density->counts + thread * density->n_cells;
}

/* A full cell is not written again, which spares a flat picture a long chain of stores. */
static inline void
hdr_density_raise (uint16_t *count, int weight)
{
  if (__builtin_expect (*count < UINT16_MAX - weight, 1))
    *count += weight;
  else if (*count != UINT16_MAX)
    *count = UINT16_MAX;
}
