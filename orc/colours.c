/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The steps that weigh a pixel's components against one another: gains, gamut and the knee. */
#include <glib.h>

#include "portable.h"

static void
store_norm (HdrOrcBuilder *b, Value value)
{
  Value norm = maximum (value, number (b, (float) HDR_MIN_NORM));

  hdr_orc_store (0, norm);
  hdr_orc_store (1, norm);
}

HDR_ORC_PROGRAM (weighted_norm)
{
  store_norm (b, weighted_sum (magnitudes (input_pixel (b))));
}

HDR_ORC_PROGRAM (largest_norm)
{
  store_norm (b, largest (magnitudes (input_pixel (b))));
}

static void
norm (const HdrStep *step, HdrTile *tile, int n)
{
  const float *weights = step->norm.weights;

  HDR_ORC_RUN (*(step->norm.largest ? &largest_norm : &weighted_norm), n,
      .out = { tile->plane[HDR_PLANE_NORM], tile->plane[HDR_PLANE_MAPPED_NORM] },
      .in = { PIXEL_PLANES (tile) }, .params = { weights[0], weights[1], weights[2] });
}

static void
apply_ratio (HdrOrcBuilder *b, bool shrink_chroma)
{
  Value ratio = hdr_orc_divide (input (b, 1), input (b, 0)), chroma_ratio = ratio;

  if (shrink_chroma)
    chroma_ratio = minimum (hdr_orc_divide (number (b, 1), maximum (ratio, number (b, 1))), ratio);
  for (int c = 0; c < 3; c++)
    hdr_orc_store (c, multiply (hdr_orc_load_output (b, c), c == 0 ? ratio : chroma_ratio));
}

HDR_ORC_PROGRAM (even_gain)
{
  apply_ratio (b, false);
}

HDR_ORC_PROGRAM (shrinking_gain)
{
  apply_ratio (b, true);
}

static void
gain (const HdrStep *step, HdrTile *tile, int n)
{
  HDR_ORC_RUN (*(step->shrink_chroma ? &shrinking_gain : &even_gain), n,
      .out = { PIXEL_PLANES (tile) },
      .in = { tile->plane[HDR_PLANE_NORM], tile->plane[HDR_PLANE_MAPPED_NORM] });
}

HDR_ORC_PROGRAM (raise_negatives)
{
  const Pixel p = output_pixel (b);
  Value lo = minimum (largest (p), number (b, 0));

  for (int c = 0; c < 3; c++)
    hdr_orc_store (c, maximum (p.c[c], lo));
}

static void
gamut_clip (const HdrStep *step, HdrTile *tile, int n)
{
  HDR_ORC_RUN (raise_negatives, n, .out = { PIXEL_PLANES (tile) });
}

/* The least component comes to exactly 0, and an inside colour is untouched. That needs a choice,
 * because on NEON y / y is not exactly 1. */
HDR_ORC_PROGRAM (toward_grey)
{
  const Pixel p = output_pixel (b);
  Value zero = number (b, 0), y = weighted_sum (p);
  Value lo = minimum (smallest (p), zero);
  Value span = maximum (subtract (y, lo), number (b, (float) HDR_MIN_NORM));
  Value lit = maximum (y, zero);
  Value is_inside = hdr_orc_op ("cmpeql", lit, span);
  Value kept = or_bits (hdr_orc_op ("andnl", is_inside, hdr_orc_divide (lit, span)),
      and_bits (is_inside, number (b, 1)));
  Value dark = minimum (y, zero);

  for (int c = 0; c < 3; c++)
    hdr_orc_store (c, add (multiply (subtract (p.c[c], lo), kept), dark));
}

static void
desaturate (const HdrStep *step, HdrTile *tile, int n)
{
  HDR_ORC_RUN (toward_grey, n, .out = { PIXEL_PLANES (tile) },
      .params = { step->weights[0], step->weights[1], step->weights[2] });
}

HDR_ORC_PROGRAM (add_positive_part)
{
  Value part = multiply (maximum (input (b, 0), number (b, 0)), param (b, 0));

  hdr_orc_store (0, add (hdr_orc_load_output (b, 0), part));
}

static void
hinge (const HdrStep *step, HdrTile *tile, int n)
{
  HDR_ORC_RUN (add_positive_part, n, .out = { tile->plane[0] }, .in = { tile->plane[2] },
      .params = { step->slope });
}

enum {
  START,
  BEND,
  SHARE,
  LOWER_BOUND,
  UPPER_BOUND,
  COLOUR_MOST
};

static Value
knee_curve (HdrOrcBuilder *b, Value v)
{
  Value below = minimum (v, param (b, START)), above = subtract (v, below);

  return add (hdr_orc_divide (above, add_number (multiply (above, param (b, BEND)), 1)), below);
}

/* The gain that the knee on the largest component gives to all three. */
HDR_ORC_PROGRAM (common_knee)
{
  Value hi = maximum (largest (input_pixel (b)), param (b, LOWER_BOUND));

  hdr_orc_store (0, multiply (knee_curve (b, hi), hdr_orc_divide (param (b, SHARE), hi)));
}

static Value
mixed_knee (HdrOrcBuilder *b)
{
  Value v = hdr_orc_load_output (b, 0);

  return add (multiply (knee_curve (b, v), param (b, SHARE)), multiply (input (b, 0), v));
}

HDR_ORC_PROGRAM (own_knee)
{
  hdr_orc_store (0, mixed_knee (b));
}

/* For the component that comes last, when the pixel's ceiling can be known. */
HDR_ORC_PROGRAM (own_knee_and_clamp)
{
  Value last = mixed_knee (b);
  const Pixel p = { { last, hdr_orc_load_output (b, 1), hdr_orc_load_output (b, 2) } };
  Value ceiling = clamp (smallest (p), param (b, COLOUR_MOST), param (b, UPPER_BOUND));

  for (int c = 0; c < 3; c++)
    hdr_orc_store (c, clamp (p.c[c], param (b, LOWER_BOUND), ceiling));
}

static void
knee (const HdrStep *step, HdrTile *tile, int n)
{
  const float start = step->knee.start, bend = step->knee.bend, own = step->knee.desaturation;
  float *common = tile->plane[HDR_PLANE_SPARE];

  HDR_ORC_RUN (common_knee, n, .out = { common }, .in = { PIXEL_PLANES (tile) },
      .params = { start, bend, 1 - own, MAX (start, (float) HDR_MIN_NORM) });
  for (int c = 1; c < 3; c++)
    HDR_ORC_RUN (
        own_knee, n, .out = { tile->plane[c] }, .in = { common }, .params = { start, bend, own });
  HDR_ORC_RUN (own_knee_and_clamp, n, .out = { PIXEL_PLANES (tile) }, .in = { common },
      .params = { start, bend, own, step->knee.min, step->knee.max, step->knee.colour_max });
}

static void
install (HdrKernels *kernels)
{
  kernels->steps[HDR_OP_NORM] = norm;
  kernels->steps[HDR_OP_GAIN] = gain;
  kernels->steps[HDR_OP_GAMUT_CLIP] = gamut_clip;
  kernels->steps[HDR_OP_DESATURATE] = desaturate;
  kernels->steps[HDR_OP_HINGE] = hinge;
  kernels->steps[HDR_OP_KNEE] = knee;
  kernels->shortcuts.knee_clamps_colours = true;
}

const HdrOrcPart hdr_orc_colours = { install,
  HDR_ORC_PROGRAMS (&weighted_norm, &largest_norm, &even_gain, &shrinking_gain, &raise_negatives,
      &toward_grey, &add_positive_part, &common_knee, &own_knee, &own_knee_and_clamp) };
