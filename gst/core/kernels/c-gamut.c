/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The C kernels that bring colours within limits: the soft gamut, the clamp on colours, and the
 * legaliser. */
#include <glib.h>
#include <math.h>

#include "kernels/backends.h"
#include "kernels/gamut.h"

typedef struct {
  float low, high;
} Span;

static inline float
clamp (float x, float min, float max)
{
  return MIN (MAX (x, min), max);
}

static inline Span
span_of (float a, float b, float c)
{
  return (Span){ MIN (MIN (a, b), c), MAX (MAX (a, b), c) };
}

static inline Span
pixel_span (const HdrTile *tile, int i)
{
  return span_of (tile->plane[0][i], tile->plane[1][i], tile->plane[2][i]);
}

static inline float
nearest (float x)
{
  return (x + HDR_ROUNDER) - HDR_ROUNDER;
}

static void
soft_gamut (const HdrStep *step, HdrTile *restrict tile, int n)
{
  const float slope = step->soft_gamut.slope, offset = step->soft_gamut.offset;
  const float narrow = step->soft_gamut.narrow, wide = step->soft_gamut.wide;

  for (int i = 0; i < n; i++) {
    const float hi = pixel_span (tile, i).high, m = MAX (hi, 0);
    const float w = clamp (m * slope + offset, narrow, wide);
    const float gain = 0.5f + w * w * (HDR_SOFT_GAMUT_FIRST + HDR_SOFT_GAMUT_SECOND * w * w);

    for (int c = 0; c < 3; c++) {
      const float x = tile->plane[c][i];

      tile->plane[c][i] = (x + sqrtf (x * x + (w * m) * (w * m))) * gain + (hi - m);
    }
  }
}

static void
colour_clamp (const HdrStep *step, HdrTile *restrict tile, int n)
{
  const float min = step->colour_clamp.min, max = step->colour_clamp.max;
  const float colour_max = step->colour_clamp.colour_max;

  for (int i = 0; i < n; i++) {
    const float ceiling = clamp (pixel_span (tile, i).low, colour_max, max);

    for (int c = 0; c < 3; c++)
      tile->plane[c][i] = clamp (tile->plane[c][i], min, ceiling);
  }
}

/* Of R' - Y', G' - Y' and B' - Y'. */
static inline Span
chroma_span (const HdrLegalCodes *legal, const HdrTile *tile, int i)
{
  const float cb = tile->plane[1][i], cr = tile->plane[2][i];

  return span_of (
      legal->r_from_cr * cr, legal->g_from_cb * cb + legal->g_from_cr * cr, legal->b_from_cb * cb);
}

static void
legal_chroma (const HdrLegalCodes *codes, HdrTile *restrict tile, int n)
{
  const HdrLegalCodes legal = *codes;

  for (int i = 0; i < n; i++) {
    const Span d = chroma_span (&legal, tile, i);
    const float y = tile->plane[0][i], span = d.high - d.low;
    const float excess = MAX (d.high - (legal.max - y), 0) + MAX ((legal.min - y) - d.low, 0);
    const float loss = MAX (excess, MIN (span - legal.widest, excess * HDR_ANY_EXCESS));
    const float kept = MAX (1 - loss / MAX (span, HDR_MIN_SPAN), 0);

    for (int c = 1; c < 3; c++)
      tile->plane[c][i] = nearest (tile->plane[c][i] * kept);
  }
}

static void
legal_luma (const HdrLegalCodes *codes, HdrTile *restrict tile, int n)
{
  const HdrLegalCodes legal = *codes;

  /* The halves round up, and a grey's round to 0, which is even. */
  for (int i = 0; i < n; i++) {
    const Span d = chroma_span (&legal, tile, i);

    tile->plane[0][i] = clamp (
        tile->plane[0][i], legal.min + nearest (0.5f - d.low), legal.max - nearest (0.5f + d.high));
  }
}

static void
legal_rgb (const HdrLegalCodes *codes, HdrTile *restrict tile, int n)
{
  const float min = codes->min, max = codes->max;

  for (int i = 0; i < n; i++) {
    const Span was = pixel_span (tile, i);
    const float low = clamp (was.low, min, max);
    const float kept = (clamp (was.high, min, max) - low) / MAX (was.high - was.low, HDR_MIN_SPAN);

    for (int c = 0; c < 3; c++)
      tile->plane[c][i] = (tile->plane[c][i] - was.low) * kept + low;
  }
}

void
hdr_kernels_init_c_gamut (HdrKernels *kernels)
{
  kernels->steps[HDR_OP_SOFT_GAMUT] = soft_gamut;
  kernels->steps[HDR_OP_COLOUR_CLAMP] = colour_clamp;
  kernels->legal = (HdrLegalKernels){ legal_chroma, legal_luma, legal_rgb };
}
