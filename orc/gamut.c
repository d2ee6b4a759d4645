/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The kernels that bring colours within limits. Each follows its counterpart in c-gamut.c, in
 * pieces that fit SSE's registers. */
#include "kernels/gamut.h"

#include "portable.h"

static Value
at_least_zero (Value x)
{
  return maximum (x, number (hdr_orc_builder_of (x), 0));
}

static Value
nearest (Value x)
{
  return subtract (add_number (x, HDR_ROUNDER), number (hdr_orc_builder_of (x), HDR_ROUNDER));
}

/* What the three components share: w m, the gain, and the level of a pixel below black. */
HDR_ORC_PROGRAM (soft_terms)
{
  Value hi = largest (input_pixel (b)), m = at_least_zero (hi);
  Value w = clamp (add (multiply (m, param (b, 0)), param (b, 1)), param (b, 2), param (b, 3));
  Value ww = square (w);
  Value series =
      add_number (multiply (ww, number (b, HDR_SOFT_GAMUT_SECOND)), HDR_SOFT_GAMUT_FIRST);

  hdr_orc_store (0, multiply (m, w));
  hdr_orc_store (1, add_number (multiply (series, ww), 0.5f));
  hdr_orc_store (2, subtract (hi, m));
}

/* x + root = 2 max (x, 0) + (w m)^2 / (|x| + root), where nothing cancels: NEON's root is inexact.
 */
HDR_ORC_PROGRAM (soft_component)
{
  Value x = hdr_orc_load_output (b, 0), size = magnitude (x), lift = square (input (b, 0));
  Value sum = add (hdr_orc_root (add (square (x), lift)), size);
  Value bent = hdr_orc_divide (lift, maximum (sum, number (b, (float) HDR_MIN_NORM)));

  hdr_orc_store (0, add (multiply (add (add (x, size), bent), input (b, 1)), input (b, 2)));
}

#define SPARE_PLANES(tile)                                                                         \
  (tile)->plane[HDR_PLANE_SPARE], (tile)->plane[HDR_PLANE_SPARE + 1], (tile)->plane[HDR_PLANE_NORM]

static void
soft_gamut (const HdrStep *step, HdrTile *tile, int n)
{
  HDR_ORC_RUN (soft_terms, n, .out = { SPARE_PLANES (tile) }, .in = { PIXEL_PLANES (tile) },
      .params = { step->soft_gamut.slope, step->soft_gamut.offset, step->soft_gamut.narrow,
          step->soft_gamut.wide });
  for (int c = 0; c < 3; c++)
    HDR_ORC_RUN (soft_component, n, .out = { tile->plane[c] }, .in = { SPARE_PLANES (tile) });
}

HDR_ORC_PROGRAM (clamp_colours)
{
  const Pixel p = output_pixel (b);
  Value ceiling = clamp (smallest (p), param (b, 1), param (b, 2));

  for (int c = 0; c < 3; c++)
    hdr_orc_store (c, clamp (p.c[c], param (b, 0), ceiling));
}

static void
colour_clamp (const HdrStep *step, HdrTile *tile, int n)
{
  HDR_ORC_RUN (clamp_colours, n, .out = { PIXEL_PLANES (tile) },
      .params = { step->colour_clamp.min, step->colour_clamp.colour_max, step->colour_clamp.max });
}

enum {
  R_FROM_CR,
  G_FROM_CB,
  G_FROM_CR,
  B_FROM_CB,
  LOWER_BOUND,
  UPPER_BOUND,
  WIDEST
};

#define LEGAL_PARAMS(legal)                                                                        \
  (legal)->r_from_cr, (legal)->g_from_cb, (legal)->g_from_cr, (legal)->b_from_cb, (legal)->min,    \
      (legal)->max, (legal)->widest

/* R' - Y', G' - Y' and B' - Y', of the chroma in inputs 0 and 1. */
static Pixel
colour_differences (HdrOrcBuilder *b)
{
  Value cb = input (b, 0), cr = input (b, 1);

  return (Pixel){ { multiply (cr, param (b, R_FROM_CR)),
      add (multiply (cb, param (b, G_FROM_CB)), multiply (cr, param (b, G_FROM_CR))),
      multiply (cb, param (b, B_FROM_CB)) } };
}

HDR_ORC_PROGRAM (excess_and_span)
{
  const Pixel d = colour_differences (b);
  Value y = input (b, 2), high = largest (d), low = smallest (d);

  hdr_orc_store (0,
      add (at_least_zero (subtract (high, subtract (param (b, UPPER_BOUND), y))),
          at_least_zero (subtract (subtract (param (b, LOWER_BOUND), y), low))));
  hdr_orc_store (1, subtract (high, low));
}

HDR_ORC_PROGRAM (scale_chroma)
{
  Value excess = input (b, 0), span = input (b, 1);
  Value loss = maximum (excess,
      minimum (subtract (span, param (b, WIDEST)), multiply (excess, number (b, HDR_ANY_EXCESS))));
  Value share = hdr_orc_divide (loss, maximum (span, number (b, HDR_MIN_SPAN)));
  Value kept = subtract (number (b, 1), minimum (share, number (b, 1)));

  for (int c = 0; c < 2; c++)
    hdr_orc_store (c, nearest (multiply (hdr_orc_load_output (b, c), kept)));
}

static void
legal_chroma (const HdrLegalCodes *legal, HdrTile *tile, int n)
{
  float *excess = tile->plane[HDR_PLANE_SPARE], *span = tile->plane[HDR_PLANE_SPARE + 1];

  HDR_ORC_RUN (excess_and_span, n, .out = { excess, span },
      .in = { tile->plane[1], tile->plane[2], tile->plane[0] }, .params = { LEGAL_PARAMS (legal) });
  HDR_ORC_RUN (scale_chroma, n, .out = { tile->plane[1], tile->plane[2] }, .in = { excess, span },
      .params = { LEGAL_PARAMS (legal) });
}

HDR_ORC_PROGRAM (clamp_luma)
{
  const Pixel d = colour_differences (b);
  Value lo = add (nearest (subtract (number (b, 0.5f), smallest (d))), param (b, LOWER_BOUND));
  Value hi = subtract (param (b, UPPER_BOUND), nearest (add_number (largest (d), 0.5f)));

  hdr_orc_store (0, clamp (hdr_orc_load_output (b, 0), lo, hi));
}

static void
legal_luma (const HdrLegalCodes *legal, HdrTile *tile, int n)
{
  HDR_ORC_RUN (clamp_luma, n, .out = { tile->plane[0] }, .in = { tile->plane[1], tile->plane[2] },
      .params = { LEGAL_PARAMS (legal) });
}

HDR_ORC_PROGRAM (fit_rgb)
{
  const Pixel p = output_pixel (b);
  Value was_low = smallest (p), was_high = largest (p);
  Value low = clamp (was_low, param (b, LOWER_BOUND), param (b, UPPER_BOUND));
  Value kept = hdr_orc_divide (
      subtract (clamp (was_high, param (b, LOWER_BOUND), param (b, UPPER_BOUND)), low),
      maximum (subtract (was_high, was_low), number (b, HDR_MIN_SPAN)));

  for (int c = 0; c < 3; c++)
    hdr_orc_store (c, add (multiply (subtract (p.c[c], was_low), kept), low));
}

static void
legal_rgb (const HdrLegalCodes *legal, HdrTile *tile, int n)
{
  HDR_ORC_RUN (fit_rgb, n, .out = { PIXEL_PLANES (tile) }, .params = { LEGAL_PARAMS (legal) });
}

static void
install (HdrKernels *kernels)
{
  kernels->steps[HDR_OP_SOFT_GAMUT] = soft_gamut;
  kernels->steps[HDR_OP_COLOUR_CLAMP] = colour_clamp;
  kernels->legal = (HdrLegalKernels){ legal_chroma, legal_luma, legal_rgb };
}

const HdrOrcPart hdr_orc_gamut = { install,
  HDR_ORC_PROGRAMS (&soft_terms, &soft_component, &clamp_colours, &excess_and_span, &scale_chroma,
      &clamp_luma, &fit_rgb) };
