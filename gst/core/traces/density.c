/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "traces/density.h"

#include <glib.h>
#include <string.h>

HdrDensity
hdr_density_alloc (int width, int height, int n_threads)
{
  const size_t n_cells = (size_t) width * (height + 1);

  return (HdrDensity){ width, height, n_threads, n_cells, g_new0 (uint16_t, n_cells * n_threads) };
}

void
hdr_density_free (HdrDensity *density)
{
  g_clear_pointer (&density->counts, g_free);
}

void
hdr_density_add (const HdrDensity *density, int thread, const int32_t *cells, int n, int weight)
{
  uint16_t *counts = hdr_density_counts (density, thread);

  for (int i = 0; i < n; i++)
    hdr_density_raise (&counts[cells[i]], weight);
}

static void
add_counts (uint16_t *restrict totals, const uint16_t *restrict counts, int n)
{
  for (int i = 0; i < n; i++) {
    const uint16_t sum = totals[i] + counts[i];

    totals[i] = sum < counts[i] ? UINT16_MAX : sum;
  }
}

void
hdr_density_take_row (const HdrDensity *density, int y, uint16_t *totals)
{
  const size_t size = density->width * sizeof *totals;

  memset (totals, 0, size);
  for (int thread = 0; thread < density->n_threads; thread++) {
    uint16_t *counts = hdr_density_counts (density, thread) + y * density->width;

    add_counts (totals, counts, density->width);
    memset (counts, 0, size);
  }
}
