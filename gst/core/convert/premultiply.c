/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "convert/premultiply.h"

#include <glib.h>

#define MIN_FACTOR (1.0f / UINT16_MAX)

void
hdr_unpremultiply (
    const HdrReader *reader, HdrTileSpan span, HdrSamples samples, HdrDivisors *divisors)
{
  HdrTile *tile = reader->tile;
  const HdrFormat *format = reader->frame->format;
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
