/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "convert/premultiply.h"

#include <glib.h>

#define MIN_FACTOR (1.0f / UINT16_MAX)

/* Blue is the colour with the least luma for its level (BT.2020). */
#define MAX_LEVEL_PER_LUMA (1 / 0.0593f)

/* Raises each factor to the largest of R', G' and B', so that the curves do not clip a coloured
 * glow. Chroma beside an edge has no luma to go with it, and does not count. */
static void
allow_for_colour (const HdrTile *tile, const float m[3][3], float per_code, HdrDivisors *divisors)
{
  const float *luma = tile->plane[0], *cb = tile->plane[1], *cr = tile->plane[2];
  const float r_cr = m[0][2] / m[0][0], g_cb = m[1][1] / m[0][0], g_cr = m[1][2] / m[0][0];
  const float b_cb = m[2][1] / m[0][0];
  float *restrict factor = divisors->factor;

  for (int i = 0; i < divisors->n; i++) {
    const float red = r_cr * cr[i], green = g_cb * cb[i] + g_cr * cr[i], blue = b_cb * cb[i];
    const float largest = luma[i] + MAX (red, MAX (green, blue));
    const float level = MIN (largest, luma[i] * MAX_LEVEL_PER_LUMA) * per_code;

    factor[i] = MAX (factor[i], level);
  }
}

void
hdr_unpremultiply (
    const HdrReader *reader, HdrTileSpan span, HdrSamples samples, HdrDivisors *divisors)
{
  HdrTile *tile = reader->tile;
  const HdrFormat *format = reader->frame->format;
  const HdrStep *first = reader->plan->steps;
  const uint16_t *alpha = reader->alpha + span.x;
  const float per_code = 1 / ((float) ((1 << format->depth) - 1) - reader->plan->in_zero[0]);
  const float *a = tile->plane[0], *b = tile->plane[format->is_rgb],
              *c = tile->plane[2 * format->is_rgb];
  const int next = samples == HDR_SAMPLES_MIDWAY;
  float *restrict factor = divisors->factor;

  divisors->n = samples == HDR_SAMPLES_PIXELS ? 2 * span.half : span.half;
  for (int i = 0; i < span.half; i++) {
    factor[i] = (float) (alpha[2 * i] + alpha[2 * i + next]) / (2 * UINT16_MAX);
    factor[span.half + i] = (float) alpha[2 * i + 1] / UINT16_MAX;
  }
  for (int i = 0; i < divisors->n; i++) {
    const float fill = MAX (a[i], MAX (b[i], c[i])) * per_code;

    factor[i] = MAX (MAX (factor[i], fill), MIN_FACTOR);
  }
  if (reader->plan->n_steps > 0 && first->op == HDR_OP_MATRIX && first->matrix.from_ycbcr)
    allow_for_colour (tile, first->matrix.m, per_code, divisors);
  for (int plane = 0; plane < 3; plane++)
    for (int i = 0; i < divisors->n; i++)
      tile->plane[plane][i] /= factor[i];
}

void
hdr_premultiply (HdrTile *restrict tile, const HdrDivisors *restrict divisors)
{
  for (int plane = 0; plane < 3; plane++)
    for (int i = 0; i < divisors->n; i++)
      tile->plane[plane][i] *= divisors->factor[i];
}
