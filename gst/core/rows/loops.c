/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "rows/loops.h"

#include <string.h>

/* The lowest three bits are weighed apart, so that every sum fits in 16 bits. */
static void
mix (uint16_t *restrict out, const uint16_t *a, const uint16_t *b, int eighths, int n)
{
  const uint16_t of_a = HDR_EIGHTHS - eighths, of_b = eighths;

  for (int x = 0; x < n; x++) {
    const uint16_t low = (a[x] & 7) * of_a + (b[x] & 7) * of_b + 4;

    out[x] = (a[x] >> 3) * of_a + (b[x] >> 3) * of_b + (low >> 3);
  }
}

static void
reverse (uint16_t *restrict out, const uint16_t *in, int side, int n, uint16_t used_bits)
{
  /* The code at one end has no neighbour. */
  const int lone = side > 0 ? 0 : n - 1, first = side > 0, end = n - (side < 0);

  out[lone] = in[n - 1 - lone] & used_bits;
  for (int x = first; x < end; x++) {
    const uint16_t own = in[n - 1 - x] & used_bits, other = in[n - 1 - x + side] & used_bits;

    out[x] = (own + other + 1) >> 1;
  }
}

/* The compiler vectorises the interleaving of the rows, which leaves each column in one piece. */
static void
transpose (uint16_t *out, ptrdiff_t stride, const uint16_t *const rows[HDR_TRANSPOSE_ROWS], int n,
    uint16_t used_bits)
{
  uint16_t columns[HDR_TRANSPOSE_MAX_COLUMNS][HDR_TRANSPOSE_ROWS];

  for (int x = 0; x < n; x++)
    for (int i = 0; i < HDR_TRANSPOSE_ROWS; i++)
      columns[x][i] = rows[i][x] & used_bits;
  for (int x = 0; x < n; x++)
    memcpy (out + x * stride, columns[x], sizeof columns[x]);
}

HDR_DEFINE_LOOPS (HdrRowLoops, hdr_row_loops) = { mix, reverse, transpose };
