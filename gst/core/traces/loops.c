/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Written for the compiler to vectorise. */
#include "traces/loops.h"

#define BOX_BLOCK 256
#define DOT(row, a, b, c) ((row)[0] * (a) + (row)[1] * (b) + (row)[2] * (c))

static inline float
clamp (float value, float min, float max)
{
  const float raised = MAX (value, min);

  return MIN (raised, max);
}

/* The row below the last takes what is not shown. */
static inline int32_t
cell_at (float x, float y, int is_shown, int32_t width, int32_t height)
{
  const int is_inside =
      is_shown & (x >= 0.0f) & (x < (float) width) & (y >= 0.0f) & (y < (float) height);

  return (int32_t) (is_inside ? y : (float) height) * width + (int32_t) (is_inside ? x : 0.0f);
}

static void
add_rows (uint32_t *restrict sums, const HdrWordRows *rows, bool is_first, int n)
{
  const uint16_t *a = rows->words[0], *b = rows->words[1], *c = rows->words[2], *d = rows->words[3];
  const HdrWordRows r = *rows;
  const uint32_t kept = is_first ? 0 : UINT32_MAX;

  for (int i = 0; i < n; i++)
    sums[i] = (sums[i] & kept) + (uint16_t) (a[i] & r.masks[0]) + (uint16_t) (b[i] & r.masks[1]) +
        (uint16_t) (c[i] & r.masks[2]) + (uint16_t) (d[i] & r.masks[3]);
}

static void
box_filter (uint16_t *restrict out, const uint32_t *restrict sums, int taps, float gain, int n)
{
  for (int start = 0; start < n; start += BOX_BLOCK) {
    const int length = MIN (n - start, BOX_BLOCK);
    float total[BOX_BLOCK];

    for (int i = 0; i < length; i++)
      total[i] = (float) (int32_t) sums[start + i];
    for (int k = 1; k < taps; k++)
      for (int i = 0; i < length; i++)
        total[i] += (float) (int32_t) sums[start + k + i];
    for (int i = 0; i < length; i++) {
      const float code = gain * total[i] + 0.5f;

      out[start + i] = (uint16_t) (int32_t) MIN (code, (float) UINT16_MAX);
    }
  }
}

static void
luma (uint16_t *restrict out, uint16_t *const rgb[3], const float weights[3], int n)
{
  const uint16_t *r = rgb[0], *g = rgb[1], *b = rgb[2];
  const float w[3] = { weights[0], weights[1], weights[2] };

  for (int i = 0; i < n; i++)
    out[i] = (uint16_t) (int32_t) (DOT (w, r[i], g[i], b[i]) + 0.5f);
}

static void
widen_envelope (
    uint16_t *restrict min, uint16_t *restrict max, const uint16_t *restrict codes, int n)
{
  for (int i = 0; i < n; i++) {
    min[i] = codes[i] < min[i] ? codes[i] : min[i];
    max[i] = codes[i] > max[i] ? codes[i] : max[i];
  }
}

static void
widen_by_pairs (float *restrict min, float *restrict max, const float *a, const float *b, int n)
{
  for (int i = 0; i < n; i++) {
    const float low = MIN (a[i], b[i]), high = MAX (a[i], b[i]);

    min[i] = MIN (min[i], low);
    max[i] = MAX (max[i], high);
  }
}

static void
place_levels (int32_t *restrict cells, const float *values, const int32_t *columns,
    const HdrLevelPlacing *placing, int n)
{
  const HdrLevelPlacing p = *placing;

  for (int i = 0; i < n; i++) {
    const float y = p.zero - p.scale * clamp (values[i], p.min, p.max);

    cells[i] = cell_at (0.0f, y, 1, p.width, p.height) + columns[i];
  }
}

static void
place_vectors (int32_t *restrict cells, const uint16_t *const codes[3], const float *dither,
    const HdrVectorPlacing *placing, int n)
{
  const uint16_t *a = codes[0], *b = codes[1], *c = codes[2];
  const HdrVectorPlacing p = *placing;

  for (int i = 0; i < n; i++) {
    const float x = DOT (p.x, a[i], b[i], c[i]) + p.x[3] + p.x_spread * dither[i];
    const float y = DOT (p.y, a[i], b[i], c[i]) + p.y[3] + p.y_spread * dither[i + 1];

    cells[i] = cell_at (x, y, 1, p.width, p.height);
  }
}

static void
place_chromaticities (int32_t *restrict cells, const float *const rgb[3],
    const HdrChromaticityPlacing *placing, int n)
{
  const float *r = rgb[0], *g = rgb[1], *b = rgb[2];
  const HdrChromaticityPlacing p = *placing;

  for (int i = 0; i < n; i++) {
    const float sum = DOT (p.sum, r[i], g[i], b[i]), gain = 1.0f / MAX (sum, p.floor);

    cells[i] = cell_at (DOT (p.u, r[i], g[i], b[i]) * gain + p.x_zero,
        DOT (p.v, r[i], g[i], b[i]) * gain + p.y_zero,
        DOT (p.luminance, r[i], g[i], b[i]) > p.floor, p.width, p.height);
  }
}

static int
count_outside_gamut (const float *const rgb[3], const HdrGamutTest *test, int n)
{
  const float *r = rgb[0], *g = rgb[1], *b = rgb[2];
  const HdrGamutTest t = *test;
  int count = 0;

  for (int i = 0; i < n; i++) {
    const float c0 = DOT (t.matrix[0], r[i], g[i], b[i]), c1 = DOT (t.matrix[1], r[i], g[i], b[i]),
                c2 = DOT (t.matrix[2], r[i], g[i], b[i]);
    const float low = MIN (c0, c1), high = MAX (c0, c1);

    count += (int) (MIN (low, c2) + t.slack * MAX (high, c2) < -t.floor) &
        (DOT (t.luminance, r[i], g[i], b[i]) > t.floor);
  }
  return count;
}

static inline int32_t
marks_of (const HdrExcessTest *test, float r, float g, float b)
{
  const float c0 = DOT (test->matrix[0], r, g, b), c1 = DOT (test->matrix[1], r, g, b),
              c2 = DOT (test->matrix[2], r, g, b);
  const float low = MIN (c0, c1), high = MAX (c0, c1), largest = MAX (high, c2);

  return (-(largest > test->peak) & HDR_EXCESS_PEAK) |
      (-(MIN (low, c2) + test->slack * largest < -test->floor) & HDR_EXCESS_GAMUT);
}

/* In two loops: with bytes in it, the first would take four vectors of pixels at a time. */
static void
mark_excess (uint8_t *restrict marks, const float *const even[3], const float *const odd[3],
    const HdrExcessTest *test, int n)
{
  const float *r0 = even[0], *g0 = even[1], *b0 = even[2], *r1 = odd[0], *g1 = odd[1], *b1 = odd[2];
  const HdrExcessTest t = *test;
  int32_t found[HDR_TILE_PIXELS / 2];

  for (int i = 0; i < n; i++)
    found[i] = marks_of (&t, r0[i], g0[i], b0[i]) |
        marks_of (&t, r1[i], g1[i], b1[i]) << HDR_EXCESS_ODD_SHIFT;
  for (int i = 0; i < n; i++)
    marks[i] = (uint8_t) found[i];
}

/* A row is short enough for 16-bit sums. */
static void
count_marks (int counts[2], const uint8_t *marks, int n)
{
  uint16_t peak = 0, gamut = 0;

  for (int i = 0; i < n; i++) {
    const uint16_t pair = marks[i], odd = pair >> HDR_EXCESS_ODD_SHIFT;

    peak += (pair & HDR_EXCESS_PEAK) + (odd & HDR_EXCESS_PEAK);
    gamut += (pair & HDR_EXCESS_GAMUT) + (odd & HDR_EXCESS_GAMUT);
  }
  counts[0] += peak / HDR_EXCESS_PEAK;
  counts[1] += gamut / HDR_EXCESS_GAMUT;
}

static void
stripe_marks (uint32_t *restrict pixels, const uint8_t *restrict marks,
    const uint32_t *const stripes[2], const uint32_t tints[2], int n)
{
  const uint32_t *peak = stripes[0], *gamut = stripes[1];
  const uint32_t peak_tint = tints[0] >> 2 & 0x3f3f3f, gamut_tint = tints[1] >> 2 & 0x3f3f3f;

  for (int i = 0; i < n; i++) {
    const uint32_t either = marks[i] | marks[i] >> HDR_EXCESS_ODD_SHIFT, pixel = pixels[i];
    const uint32_t is_peak = -(uint32_t) ((either & HDR_EXCESS_PEAK) != 0);
    const uint32_t is_gamut = -(uint32_t) ((either & HDR_EXCESS_GAMUT) != 0);
    const uint32_t red = peak[i] & is_peak, cyan = gamut[i] & is_gamut, stripe = red ? red : cyan;
    const uint32_t between = (pixel >> 2 & 0x3f3f3f) + (is_peak ? peak_tint : gamut_tint);

    pixels[i] = stripe ? stripe : (is_peak | is_gamut) ? between : pixel;
  }
}

static int
stripe_from_level (uint32_t *restrict pixels, const uint32_t *stripes,
    const uint16_t *const codes[3], const float weights[3], float level, int n)
{
  const uint16_t *a = codes[0], *b = codes[1], *c = codes[2];
  const float w[3] = { weights[0], weights[1], weights[2] };
  int count = 0;

  for (int i = 0; i < n; i++) {
    const int is_marked =
        DOT (w, GUINT16_FROM_LE (a[i]), GUINT16_FROM_LE (b[i]), GUINT16_FROM_LE (c[i])) >= level;
    const uint32_t pixel = pixels[i], stripe = stripes[i];
    const uint32_t marked = stripe ? stripe : pixel >> 1 & 0x7f7f7f;

    pixels[i] = is_marked ? marked : pixel;
    count += is_marked;
  }
  return count;
}

static void
lighten (uint8_t *restrict bytes, const uint8_t *restrict other, int n)
{
  for (int i = 0; i < n; i++)
    bytes[i] = MAX (bytes[i], other[i]);
}

HDR_DEFINE_LOOPS (HdrScopeLoops, hdr_scope_loops) = { add_rows, box_filter, luma, widen_envelope,
  widen_by_pairs, place_levels, place_vectors, place_chromaticities, count_outside_gamut,
  mark_excess, count_marks, stripe_marks, stripe_from_level, lighten };
