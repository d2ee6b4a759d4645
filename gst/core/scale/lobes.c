/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scale/lobes.h"

#include <math.h>
#include <string.h>

#include "scale/ringing-loops.h"

/* Input rows that are kept. A reduction by more than 2 reads some of them twice. */
#define N_KEPT HDR_RINGING_ROWS
/* How far into a row's margin a lobe may reach. */
#define OVERHANG (HDR_ROW_MARGIN / 2)
#define TOLERANCE 1e-6

struct HdrLobes {
  HdrLobesSetup setup;
  const HdrRingingLoops *loops;
  HdrColumnLobes columns;
  bool is_across_first; /* it costs most, so it is done on the side that has fewer rows */

  HdrLobeRow kept[N_KEPT]; /* row y is at y % N_KEPT */
  int numbers[N_KEPT];
  HdrLobeRow between, result;
  int first, last; /* the input rows that are in the result */
};

static int
lobe_length (const HdrAxis *axis)
{
  return MIN ((int) ceil (2 * MAX (axis->ratio, 1) - TOLERANCE), axis->n_in + OVERHANG);
}

/* The first of the `length` input samples that are nearest to output sample i. */
static int
lobe_start (const HdrAxis *axis, int length, int i)
{
  return (int) floor ((i + 0.5) * axis->ratio + axis->shift + (1 - length) / 2.0);
}

static HdrColumnLobes
find_columns (HdrSlice *slice, const HdrAxis *x)
{
  const int length = lobe_length (x);
  int16_t *starts = (int16_t *) hdr_slice_alloc_codes (slice, x->n_out);

  for (int i = 0; i < x->n_out + HDR_RINGING_GROUP; i++) {
    const int start = lobe_start (x, length, MIN (i, x->n_out));

    starts[i] = (int16_t) CLAMP (start, -OVERHANG, x->n_in + MIN (OVERHANG - length, -1));
  }
  return (HdrColumnLobes){ starts, length, x->n_out, x->ratio };
}

static HdrLobeRow
alloc_row (HdrSlice *slice, int n_planes, int width)
{
  HdrLobeRow row = { 0 };

  for (int p = 0; p < n_planes; p++)
    row.planes[p] = hdr_slice_alloc_codes (slice, width);
  return row;
}

HdrLobes *
hdr_lobes_new (HdrSlice *slice, const HdrKernels *kernels, const HdrLobesSetup *setup)
{
  HdrLobes *self = hdr_slice_alloc (slice, sizeof *self);
  const HdrAxis *x = &setup->x;

  *self = (HdrLobes){ *setup, hdr_ringing_loops_for (kernels), find_columns (slice, x),
    setup->y.ratio < 1, .first = -1 };
  for (int i = 0; i < N_KEPT; i++) {
    self->kept[i] = alloc_row (slice, setup->n_planes, self->is_across_first ? x->n_out : x->n_in);
    self->numbers[i] = -1;
  }
  self->between = alloc_row (slice, setup->n_planes, x->n_in);
  for (int p = 0; p < setup->n_planes; p++)
    memset (self->between.planes[p] - OVERHANG, 0, (x->n_in + 2 * OVERHANG) * sizeof (uint16_t));
  self->result = alloc_row (slice, setup->n_planes, x->n_out);
  return self;
}

static void
search_across (const HdrLobes *self, const HdrLobeRow *to)
{
  for (int p = 0; p < self->setup.n_planes; p++)
    self->loops->highest_of_columns (to->planes[p], self->between.planes[p], &self->columns);
}

static const HdrLobeRow *
get_kept_row (HdrLobes *self, int y)
{
  const HdrLobeRow *row = &self->kept[y % N_KEPT];

  if (self->numbers[y % N_KEPT] != y) {
    self->setup.read (y, self->is_across_first ? &self->between : row, self->setup.user_data);
    if (self->is_across_first)
      search_across (self, row);
  }
  self->numbers[y % N_KEPT] = y;
  return row;
}

static void
search_down (HdrLobes *self, const HdrLobeRow *to, int width)
{
  for (int top = self->first; top <= self->last; top += N_KEPT) {
    const uint16_t *rows[HDR_LOBES_MAX_PLANES][N_KEPT];

    for (int i = 0; i < N_KEPT; i++) {
      const HdrLobeRow *row = get_kept_row (self, MIN (top + i, self->last));

      for (int p = 0; p < self->setup.n_planes; p++)
        rows[p][i] = row->planes[p];
    }
    for (int p = 0; p < self->setup.n_planes; p++)
      self->loops->highest_of_rows (to->planes[p], rows[p], top == self->first, width);
  }
}

const HdrLobeRow *
hdr_lobes_get_row (HdrLobes *self, int y)
{
  const HdrAxis *axis = &self->setup.y;
  const int length = lobe_length (axis), start = lobe_start (axis, length, y);
  const int first = CLAMP (start, 0, axis->n_in - 1);
  const int last = CLAMP (start + length - 1, first, axis->n_in - 1);

  if (first == self->first && last == self->last)
    return &self->result;
  self->first = first;
  self->last = last;
  if (self->is_across_first) {
    search_down (self, &self->result, self->setup.x.n_out);
  } else {
    search_down (self, &self->between, self->setup.x.n_in);
    search_across (self, &self->result);
  }
  return &self->result;
}
