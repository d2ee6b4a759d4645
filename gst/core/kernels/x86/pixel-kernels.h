/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The kernels that mix a pixel's components, as a template for both vector widths. Each follows
 * its counterpart in c-steps.c. */
#pragma once

#include "kernels/x86/gamut-kernels.h"

static void
clamp_step (const HdrStep *step, HdrTile *tile, int n)
{
  for (int c = 0; c < 3; c++) {
    const Floats min = splat (step->clamp.min[c]), max = splat (step->clamp.max[c]);

    for (int i = 0; i < n; i += LANES)
      store (tile->plane[c] + i, clamp (load (tile->plane[c] + i), min, max));
  }
}

INLINE Pixels
clip_gamut (Pixels p)
{
  const Floats lo = minimum (largest (p), splat (0));

  return (Pixels){ { maximum (p.c[0], lo), maximum (p.c[1], lo), maximum (p.c[2], lo) } };
}

INLINE void
run_matrix (const HdrMatrixStep *step, HdrTile *tile, int n, bool pivoted, bool clamped)
{
  const Pixels rows[3] = { splat_each (step->m[0]), splat_each (step->m[1]),
    splat_each (step->m[2]) };
  const Pixels offset = splat_each (step->offset);
  const Pixels min = splat_each (step->clamp.min), max = splat_each (step->clamp.max);

  for (int i = 0; i < n; i += LANES) {
    Pixels p = load_pixels (tile, i), sums = offset;

    if (pivoted) {
      p.c[0] -= p.c[1];
      p.c[2] -= p.c[1];
    }
    UNROLLED_FOR (int row = 0; row < 3; row++) {
      UNROLLED_FOR (int c = 0; c < 3; c++)
        sums.c[row] = mul_add (rows[row].c[c], p.c[c], sums.c[row]);
      if (clamped)
        sums.c[row] = clamp (sums.c[row], min.c[row], max.c[row]);
    }
    store_pixels (tile, i, sums);
  }
}

INLINE void
change_primaries (const HdrMatrixStep *step, HdrTile *tile, int n, bool clips_gamut)
{
  const Pixels rows[3] = { splat_each (step->m[0]), splat_each (step->m[1]),
    splat_each (step->m[2]) };

  UNROLLED_TWICE_FOR (int i = 0; i < n; i += LANES) {
    Pixels p = load_pixels (tile, i);
    const Floats red = p.c[0] - p.c[1], grey = rows[1].c[1] * p.c[1], blue = p.c[2] - p.c[1];

    UNROLLED_FOR (int row = 0; row < 3; row++)
      p.c[row] = mul_add (rows[row].c[2], blue, mul_add (rows[row].c[0], red, grey));
    store_pixels (tile, i, clips_gamut ? clip_gamut (p) : p);
  }
}

static void
matrix (const HdrStep *step, HdrTile *tile, int n)
{
  const HdrMatrixStep *p = &step->matrix;

  if (p->clips_gamut)
    change_primaries (p, tile, n, true);
  else if (p->keeps_greys && !p->clamped)
    change_primaries (p, tile, n, false);
  else if (p->pivoted && p->clamped)
    run_matrix (p, tile, n, true, true);
  else if (p->pivoted)
    run_matrix (p, tile, n, true, false);
  else if (p->clamped)
    run_matrix (p, tile, n, false, true);
  else
    run_matrix (p, tile, n, false, false);
}

static void
norm (const HdrStep *step, HdrTile *tile, int n)
{
  const Pixels weights = splat_each (step->norm.weights);
  const bool takes_largest = step->norm.largest;

  for (int i = 0; i < n; i += LANES) {
    const Pixels p = magnitudes (load_pixels (tile, i));
    const Floats value =
        maximum (takes_largest ? largest (p) : dot (weights, p), splat ((float) HDR_MIN_NORM));

    store (tile->plane[HDR_PLANE_NORM] + i, value);
    store (tile->plane[HDR_PLANE_MAPPED_NORM] + i, value);
  }
}

static void
gain (const HdrStep *step, HdrTile *tile, int n)
{
  const bool shrinks = step->shrink_chroma;

  for (int i = 0; i < n; i += LANES) {
    const Pixels p = load_pixels (tile, i);
    const Floats ratio =
        load (tile->plane[HDR_PLANE_MAPPED_NORM] + i) / load (tile->plane[HDR_PLANE_NORM] + i);
    const Floats chroma_ratio =
        shrinks ? minimum (splat (1) / maximum (ratio, splat (1)), ratio) : ratio;

    UNROLLED_FOR (int c = 0; c < 3; c++)
      store (tile->plane[c] + i, p.c[c] * (c == 0 ? ratio : chroma_ratio));
  }
}

static void
gamut_clip (const HdrStep *step, HdrTile *tile, int n)
{
  for (int i = 0; i < n; i += LANES)
    store_pixels (tile, i, clip_gamut (load_pixels (tile, i)));
}

static void
desaturate (const HdrStep *step, HdrTile *tile, int n)
{
  const Pixels weights = splat_each (step->weights);
  const Floats zero = splat (0);

  for (int i = 0; i < n; i += LANES) {
    const Pixels p = load_pixels (tile, i);
    const Floats y = dot (weights, p);
    const Floats lo = minimum (minimum (p.c[0], p.c[1]), minimum (p.c[2], zero));
    const Floats kept = maximum (y, zero) / maximum (y - lo, splat ((float) HDR_MIN_NORM));

    UNROLLED_FOR (int c = 0; c < 3; c++)
      store (tile->plane[c] + i, mul_add (p.c[c] - lo, kept, minimum (y, zero)));
  }
}

static void
hinge (const HdrStep *step, HdrTile *tile, int n)
{
  const Floats slope = splat (step->slope);

  for (int i = 0; i < n; i += LANES) {
    const Pixels p = load_pixels (tile, i);

    store (tile->plane[0] + i, mul_add (slope, maximum (p.c[2], splat (0)), p.c[0]));
  }
}

/* From a level that is `above` its start, the knee takes above^2 / (above + width). This is what it
 * takes from the largest component, as a share of its level. */
INLINE Floats
largest_loss (Pixels p, Floats start, Floats width)
{
  const Floats above = maximum (largest (p) - start, splat (0));

  return above * above / mul_add (above + (start + width), above, start * width);
}

/* That share is computed one iteration ahead, which halves the longest chain. Saving a division, by
 * pairing two or by Newton's method, is slower on Zen 3. */
static void
knee (const HdrStep *step, HdrTile *tile, int n)
{
  const float d = step->knee.desaturation > 1e-20f ? step->knee.desaturation : 1e-20f;
  const Floats start = splat (step->knee.start), width = splat (1 / step->knee.bend);
  const Floats per_d = splat (1 / d), width_per_d = width * per_d, rest = splat (d - 1);
  const Floats min = splat (step->knee.min), max = splat (step->knee.max);
  const Floats colour_max = splat (step->knee.colour_max);
  Floats loss = largest_loss (load_pixels (tile, 0), start, width);

  for (int i = 0; i < n; i += LANES) {
    const Floats kept = mul_add (loss, rest, splat (1));
    Pixels p = load_pixels (tile, i);

    loss = largest_loss (load_pixels (tile, i + LANES), start, width);
    UNROLLED_FOR (int c = 0; c < 3; c++) {
      const Floats above = maximum (p.c[c] - start, splat (0));

      p.c[c] = mul_add (-above, above / mul_add (above, per_d, width_per_d), kept * p.c[c]);
    }
    store_pixels (tile, i, clamp_colours (p, min, colour_max, max));
  }
}

static void
install_pixel_kernels (HdrKernels *kernels)
{
  kernels->steps[HDR_OP_MATRIX] = matrix;
  kernels->steps[HDR_OP_CLAMP] = clamp_step;
  kernels->steps[HDR_OP_NORM] = norm;
  kernels->steps[HDR_OP_GAIN] = gain;
  kernels->steps[HDR_OP_GAMUT_CLIP] = gamut_clip;
  kernels->steps[HDR_OP_DESATURATE] = desaturate;
  kernels->steps[HDR_OP_HINGE] = hinge;
  kernels->steps[HDR_OP_KNEE] = knee;
  install_gamut_kernels (kernels);
}
