/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "measure/code-loops.h"

#include <glib.h>

static uint32_t
add_row (uint32_t *restrict sums, const uint16_t *restrict codes, int n)
{
  uint32_t total = 0;

  for (int i = 0; i < n; i++) {
    sums[i] += codes[i];
    total += codes[i];
  }
  return total;
}

static void
take_largest (uint16_t *const codes[3], int n)
{
  uint16_t *restrict largest = codes[0];
  const uint16_t *b = codes[1], *c = codes[2];

  for (int i = 0; i < n; i++) {
    const uint16_t other = MAX (b[i], c[i]);

    largest[i] = MAX (largest[i], other);
  }
}

/* Counts are kept in 16 bits, as the codes are: no row is longer than HDR_MAX_DIMENSION. */
static int
count_outside (const uint16_t *codes, uint16_t min, uint16_t max, int n)
{
  uint16_t count = 0;

  for (int i = 0; i < n; i++)
    count += (uint16_t) (codes[i] - min) > (uint16_t) (max - min);
  return count;
}

static void
compare (HdrCodeDifferences *total, const uint16_t *a, const uint16_t *b, uint16_t limit, int n)
{
  uint32_t sum = 0, rise = 0;
  uint16_t n_large = 0;

  for (int i = 0; i < n; i++) {
    const uint16_t hi = MAX (a[i], b[i]), lo = MIN (a[i], b[i]), difference = hi - lo;

    sum += difference;
    rise += (uint16_t) (a[i] - lo);
    n_large += difference > limit;
  }
  total->sum += sum;
  total->net += 2 * (int64_t) rise - sum;
  total->n_large += n_large;
}

HDR_DEFINE_LOOPS (HdrCodeLoops, hdr_code_loops) = { add_row, take_largest, count_outside, compare };
