/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The kernels that bring colours within limits, as a template for both vector widths. Each follows
 * its twin in c-limits.c. */
#pragma once

#include "engine/limits.h"
#include "engine/x86/vector.h"

static void
soft_gamut (const HdrStep *step, HdrTile *tile, int n)
{
  const Floats slope = splat (step->soft_gamut.slope), offset = splat (step->soft_gamut.offset);
  const Floats narrow = splat (step->soft_gamut.narrow), wide = splat (step->soft_gamut.wide);

  for (int i = 0; i < n; i += LANES) {
    const Pixels p = load_pixels (tile, i);
    const Floats most = largest (p), m = greater (most, splat (0));
    const Floats w = hold (mul_add (m, slope, offset), narrow, wide), wm = w * m;
    const Floats gain =
        mul_add (mul_add (w * w, splat (HDR_SOFT_GAMUT_SECOND), splat (HDR_SOFT_GAMUT_FIRST)),
            w * w, splat (0.5f));

    UNROLLED_FOR (int c = 0; c < 3; c++)
      store (tile->plane[c] + i,
          mul_add (p.c[c] + square_root (mul_add (p.c[c], p.c[c], wm * wm)), gain, most - m));
  }
}

INLINE Pixels
clamp_colours (Pixels p, Floats min, Floats colour_max, Floats max)
{
  const Floats ceiling = hold (smallest (p), colour_max, max);

  UNROLLED_FOR (int c = 0; c < 3; c++)
    p.c[c] = hold (p.c[c], min, ceiling);
  return p;
}

static void
colour_clamp (const HdrStep *step, HdrTile *tile, int n)
{
  const Floats min = splat (step->colour_clamp.min), max = splat (step->colour_clamp.max);
  const Floats colour_max = splat (step->colour_clamp.colour_max);

  for (int i = 0; i < n; i += LANES)
    store_pixels (tile, i, clamp_colours (load_pixels (tile, i), min, colour_max, max));
}

INLINE Floats
nearest (Floats x)
{
  return (x + splat (HDR_ROUNDER)) - splat (HDR_ROUNDER);
}

/* R' - Y', G' - Y' and B' - Y'. */
INLINE Pixels
colour_differences (const HdrLegalCodes *legal, Pixels p)
{
  return (Pixels){ { legal->r_from_cr * p.c[2],
      mul_add (splat (legal->g_from_cb), p.c[1], legal->g_from_cr * p.c[2]),
      legal->b_from_cb * p.c[1] } };
}

static void
legal_chroma (const HdrLegalCodes *codes, HdrTile *tile, int n)
{
  const HdrLegalCodes legal = *codes;
  const Floats zero = splat (0);

  for (int i = 0; i < n; i += LANES) {
    const Pixels p = load_pixels (tile, i), d = colour_differences (&legal, p);
    const Floats high = largest (d), low = smallest (d), span = high - low;
    const Floats excess =
        greater (high - (legal.max - p.c[0]), zero) + greater ((legal.min - p.c[0]) - low, zero);
    const Floats loss = greater (excess, lesser (span - legal.widest, excess * HDR_ANY_EXCESS));
    const Floats kept = greater (1 - loss / greater (span, splat (HDR_LEAST_SPAN)), zero);

    UNROLLED_FOR (int c = 1; c < 3; c++)
      store (tile->plane[c] + i, nearest (p.c[c] * kept));
  }
}

static void
legal_luma (const HdrLegalCodes *codes, HdrTile *tile, int n)
{
  const HdrLegalCodes legal = *codes;
  const Floats rounder = splat (HDR_ROUNDER);

  for (int i = 0; i < n; i += LANES) {
    const Pixels p = load_pixels (tile, i), d = colour_differences (&legal, p);

    store (tile->plane[0] + i,
        hold (p.c[0], ((0.5f - smallest (d)) + rounder) - (rounder - legal.min),
            (rounder + legal.max) - ((0.5f + largest (d)) + rounder)));
  }
}

static void
legal_rgb (const HdrLegalCodes *codes, HdrTile *tile, int n)
{
  const Floats min = splat (codes->min), max = splat (codes->max);

  for (int i = 0; i < n; i += LANES) {
    const Pixels p = load_pixels (tile, i);
    const Floats was_low = smallest (p), was_high = largest (p), low = hold (was_low, min, max);
    const Floats kept =
        (hold (was_high, min, max) - low) / greater (was_high - was_low, splat (HDR_LEAST_SPAN));

    UNROLLED_FOR (int c = 0; c < 3; c++)
      store (tile->plane[c] + i, mul_add (p.c[c] - was_low, kept, low));
  }
}

static void
install_limit_kernels (HdrKernels *kernels)
{
  kernels->steps[HDR_OP_SOFT_GAMUT] = soft_gamut;
  kernels->steps[HDR_OP_COLOUR_CLAMP] = colour_clamp;
  kernels->legal = (HdrLegalKernels){ legal_chroma, legal_luma, legal_rgb };
}
