/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scale/samples.h"

#include <math.h>

#define OPAQUE 65535.0f
/* A clear pixel's weight. It is too small to tint its neighbours, and lets a clear area keep its
 * colour. */
#define CLEAR 1e-9f

static void
widen (uint16_t *codes, int n, const HdrSampleScale *scale)
{
  const uint16_t gain = 1 << scale->shift, offset = scale->offset;

  for (int i = 0; i < n; i++)
    codes[i] = codes[i] * gain + offset;
}

static void
narrow (
    uint16_t *restrict codes, const uint16_t *restrict samples, int n, const HdrSampleScale *scale)
{
  const int shift = scale->shift & 15;
  const uint16_t min = (scale->min << shift) + scale->offset;
  const uint16_t max = (scale->max << shift) + scale->offset;
  const uint16_t bias = scale->offset - (1 << shift) / 2;

  for (int i = 0; i < n; i++) {
    const uint16_t above = MAX (samples[i], min);

    codes[i] = (uint16_t) (MIN (above, max) - bias) >> shift;
  }
}

static void
load_weights (float *restrict weights, const uint16_t *restrict alpha, int n)
{
  for (int i = 0; i < n; i++)
    weights[i] = (float) alpha[i] * (1 / OPAQUE) + CLEAR;
}

static void
load (float *restrict samples, const uint16_t *restrict codes, const float *restrict weights, int n,
    const HdrSampleScale *scale)
{
  const int black = scale->black;

  for (int i = 0; i < n; i++)
    samples[i] = (float) (codes[i] - black) * (weights ? weights[i] : 1);
}

static inline uint16_t
to_code (float value, float min, float max)
{
  const float above = value > min ? value : min;

  return (uint16_t) (int) ((above < max ? above : max) + 0.5f);
}

static void
store_alpha (uint16_t *restrict alpha, const float *restrict weights, int n)
{
  for (int i = 0; i < n; i++)
    alpha[i] = to_code (weights[i] * OPAQUE, 0, OPAQUE);
}

/* Where a key rings beyond clear or opaque it is clipped, and a premultiplied fill must follow it,
 * or a bright graphic would get a dark outline. */
static void
find_gains (float *restrict gains, const float *restrict weights, int n, bool is_premultiplied)
{
  for (int i = 0; i < n; i++) {
    const float weight = weights[i], above = weight > 0 ? weight : 0;
    const float wanted = is_premultiplied && above < 1 ? above : 1;

    gains[i] = wanted / (fabsf (weight) > CLEAR / 2 ? weight : CLEAR);
  }
}

static void
store (uint16_t *restrict codes, const float *restrict samples, const float *restrict gains, int n,
    const HdrSampleScale *scale)
{
  const float black = scale->black, min = scale->min, max = scale->max;

  for (int i = 0; i < n; i++)
    codes[i] = to_code (samples[i] * gains[i] + black, min, max);
}

HDR_DEFINE_LOOPS (HdrSampleLoops, hdr_sample_loops) = { widen, narrow, load_weights, load,
  store_alpha, find_gains, store };
