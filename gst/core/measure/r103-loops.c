/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Written for the compiler to vectorise. */
#include "measure/r103-loops.h"

static inline float
minimum (float a, float b)
{
  return a < b ? a : b;
}

static inline float
maximum (float a, float b)
{
  return a > b ? a : b;
}

static inline float
dot (const float row[3], float a, float b, float c)
{
  return row[0] * a + row[1] * b + row[2] * c;
}

static void
mix_rows (
    float *restrict out, const uint16_t *const rows[3], const float weights[3], float zero, int n)
{
  const uint16_t *a = rows[0], *b = rows[1], *c = rows[2];
  const float w[3] = { weights[0], weights[1], weights[2] };

  for (int i = 0; i < n; i++)
    out[i] = dot (w, a[i], b[i], c[i]) - zero;
}

static void
upsample (float *restrict out, const float *restrict in, float before, float after, int n)
{
  for (int i = 0; i < n; i++) {
    out[2 * i] = in[i] + before * (in[i - 1] - in[i]);
    out[2 * i + 1] = in[i] + after * (in[i + 1] - in[i]);
  }
}

static inline float
filter (const float *s)
{
  return (s[-3] + s[3]) + 2.0f * (s[-2] + s[2]) + 3.0f * (s[-1] + s[1]) + 4.0f * s[0];
}

static int
count_outside (float *const rows[3], const HdrR103Test *test, int n)
{
  const float *row0 = rows[0], *row1 = rows[1], *row2 = rows[2];
  const HdrR103Test t = *test;
  int count = 0;

  for (int i = 0; i < n; i++) {
    const float y = filter (row0 + i), u = filter (row1 + i), v = filter (row2 + i);
    const float r = dot (t.matrix[0], y, u, v), g = dot (t.matrix[1], y, u, v),
                b = dot (t.matrix[2], y, u, v);

    count += (int) (minimum (minimum (y, r), minimum (g, b)) < t.min) |
        (maximum (maximum (y, r), maximum (g, b)) > t.max);
  }
  return count;
}

HDR_DEFINE_LOOPS (HdrR103Loops, hdr_r103_loops) = { mix_rows, upsample, count_outside };
