/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The kernels that bring colours within limits, as a template for both vector widths. Each follows
 * its counterpart in c-gamut.c. */
#pragma once

#include <string.h>

#include "kernels/gamut.h"
#include "kernels/x86/vector.h"

static void
soft_gamut (const HdrStep *step, HdrTile *tile, int n)
{
  const Floats slope = splat (step->soft_gamut.slope), offset = splat (step->soft_gamut.offset);
  const Floats narrow = splat (step->soft_gamut.narrow), wide = splat (step->soft_gamut.wide);

  for (int i = 0; i < n; i += LANES) {
    const Pixels p = load_pixels (tile, i);
    const Floats hi = largest (p), m = maximum (hi, splat (0));
    const Floats w = clamp (mul_add (m, slope, offset), narrow, wide), wm = w * m;
    const Floats gain =
        mul_add (mul_add (w * w, splat (HDR_SOFT_GAMUT_SECOND), splat (HDR_SOFT_GAMUT_FIRST)),
            w * w, splat (0.5f));

    UNROLLED_FOR (int c = 0; c < 3; c++)
      store (tile->plane[c] + i,
          mul_add (p.c[c] + square_root (mul_add (p.c[c], p.c[c], wm * wm)), gain, hi - m));
  }
}

INLINE Pixels
clamp_colours (Pixels p, Floats min, Floats colour_max, Floats max)
{
  const Floats ceiling = clamp (smallest (p), colour_max, max);

  UNROLLED_FOR (int c = 0; c < 3; c++)
    p.c[c] = clamp (p.c[c], min, ceiling);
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

/* R' - Y', G' - Y' and B' - Y', each plus `lift`. */
INLINE Pixels
colour_differences (const HdrLegalCodes *legal, Floats cb, Floats cr, float lift)
{
  return (Pixels){ { legal->r_from_cr * cr + lift,
      mul_add (splat (legal->g_from_cb), cb, legal->g_from_cr * cr + lift),
      legal->b_from_cb * cb + lift } };
}

INLINE Floats
chroma_kept (const HdrLegalCodes *legal, Pixels p)
{
  const Pixels d = colour_differences (legal, p.c[1], p.c[2], -0.0f);
  const Floats zero = splat (0), high = largest (d), low = smallest (d), span = high - low;
  const Floats excess =
      maximum (high - (legal->max - p.c[0]), zero) + maximum ((legal->min - p.c[0]) - low, zero);
  const Floats loss = maximum (excess, minimum (span - legal->widest, excess * HDR_ANY_EXCESS));

  return maximum (1 - loss / maximum (span, splat (HDR_MIN_SPAN)), zero);
}

/* The luma argument and the result have HDR_ROUNDER added, so that their low bits are the code. */
INLINE Floats
clamp_luma (const HdrLegalCodes *legal, Floats luma, Floats cb, Floats cr)
{
  const Pixels d = colour_differences (legal, cb, cr, 0.5f);
  const Bits rounder = (Bits) splat (HDR_ROUNDER);
  const Bits lo = (Bits) (HDR_ROUNDER + 1 - smallest (d)) + (uint32_t) (int) legal->min;
  const Bits hi = 2 * rounder + (uint32_t) legal->max - (Bits) (HDR_ROUNDER + largest (d));

  return clamp (luma, (Floats) lo, (Floats) hi);
}

static void
legal_chroma (const HdrLegalCodes *codes, HdrTile *tile, int n)
{
  const HdrLegalCodes legal = *codes;

  for (int i = 0; i < n; i += LANES) {
    const Pixels p = load_pixels (tile, i);
    const Floats kept = chroma_kept (&legal, p);

    UNROLLED_FOR (int c = 1; c < 3; c++)
      store (tile->plane[c] + i, nearest (p.c[c] * kept));
  }
}

static void
legal_luma (const HdrLegalCodes *codes, HdrTile *tile, int n)
{
  const HdrLegalCodes legal = *codes;

  for (int i = 0; i < n; i += LANES) {
    const Pixels p = load_pixels (tile, i);

    store (tile->plane[0] + i,
        clamp_luma (&legal, p.c[0] + HDR_ROUNDER, p.c[1], p.c[2]) - HDR_ROUNDER);
  }
}

static void
legal_row_chroma (const HdrLegalCodes *codes, const HdrLegalRow *source, int n)
{
  const HdrLegalCodes legal = *codes;
  const HdrLegalRow row = *source;

  for (int i = 0; i < n; i += LANES) {
    Pixels p;
    Ints pairs;

    memcpy (&pairs, row.codes[0] + 2 * i, sizeof pairs);
    p.c[0] = to_floats (pairs & UINT16_MAX) * row.scale[0];
    UNROLLED_FOR (int c = 1; c < 3; c++)
      p.c[c] = to_floats (load_codes (row.codes[c] + i)) - row.zero[1];

    const Floats kept = chroma_kept (&legal, p), rounder = splat (HDR_ROUNDER + row.zero[1]);

    UNROLLED_FOR (int c = 1; c < 3; c++)
      store_codes (row.codes[c] + i, (Ints) mul_add (p.c[c], kept, rounder) & UINT16_MAX);
  }
}

static void
legal_row_luma (const HdrLegalCodes *codes, const HdrLegalRow *source, int n)
{
  const HdrLegalCodes legal = *codes;
  const HdrLegalRow row = *source;
  const Bits rounder = (Bits) splat (HDR_ROUNDER);

  for (int i = 0; i < n; i += LANES) {
    Floats even[3], odd[3];
    Bits pairs;

    memcpy (&pairs, row.codes[0] + 2 * i, sizeof pairs);
    UNROLLED_FOR (int c = 1; c < 3; c++) {
      const Ints here = load_codes (row.codes[c] + i), next = load_codes (row.codes[c] + i + 1);

      even[c] = to_floats (here) * row.scale[1] - row.zero[1];
      odd[c] = to_floats (here + next) * (row.scale[1] / 2) - row.zero[1];
    }
    even[0] = clamp_luma (&legal, (Floats) ((pairs & UINT16_MAX) | rounder), even[1], even[2]);
    odd[0] = clamp_luma (&legal, (Floats) (pairs >> 16 | rounder), odd[1], odd[2]);
    pairs = ((Bits) even[0] & UINT16_MAX) | (Bits) odd[0] << 16;
    memcpy (row.codes[0] + 2 * i, &pairs, sizeof pairs);
  }
}

static void
legal_rgb (const HdrLegalCodes *codes, HdrTile *tile, int n)
{
  const Floats min = splat (codes->min), max = splat (codes->max);

  for (int i = 0; i < n; i += LANES) {
    const Pixels p = load_pixels (tile, i);
    const Floats was_low = smallest (p), was_high = largest (p), low = clamp (was_low, min, max);
    const Floats kept =
        (clamp (was_high, min, max) - low) / maximum (was_high - was_low, splat (HDR_MIN_SPAN));

    UNROLLED_FOR (int c = 0; c < 3; c++)
      store (tile->plane[c] + i, mul_add (p.c[c] - was_low, kept, low));
  }
}

static void
install_gamut_kernels (HdrKernels *kernels)
{
  kernels->steps[HDR_OP_SOFT_GAMUT] = soft_gamut;
  kernels->steps[HDR_OP_COLOUR_CLAMP] = colour_clamp;
  kernels->legal =
      (HdrLegalKernels){ legal_chroma, legal_luma, legal_rgb, legal_row_chroma, legal_row_luma };
}
