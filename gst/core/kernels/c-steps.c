/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The C kernels for a plan's steps. */
#include <glib.h>
#include <math.h>

#include "kernels/backends.h"

typedef union {
  float value;
  uint32_t bits;
} FloatBits;

static inline float
minimum (float a, float b)
{
  return a < b ? a : b;
}

static inline float
maximum (float a, float b)
{
  return a > b ? a : b;
}

/* 1 <= mantissa < 2 */
static inline float
mantissa (FloatBits x)
{
  return (FloatBits){ .bits = (x.bits & 0x007fffff) | 0x3f800000 }.value;
}

static inline float
mirror (float y, float x)
{
  return y * copysignf (1, x);
}

static inline float
weighted_magnitude (const float weights[3], const HdrTile *tile, int i)
{
  return weights[0] * fabsf (tile->plane[0][i]) + weights[1] * fabsf (tile->plane[1][i]) +
      weights[2] * fabsf (tile->plane[2][i]);
}

static inline float
largest (const HdrTile *tile, int i)
{
  return maximum (maximum (tile->plane[0][i], tile->plane[1][i]), tile->plane[2][i]);
}

static void
clamp_planes (HdrClampStep limits, HdrTile *tile, int n)
{
  for (int c = 0; c < 3; c++)
    for (int i = 0; i < n; i++)
      tile->plane[c][i] = minimum (maximum (tile->plane[c][i], limits.min[c]), limits.max[c]);
}

static void
clamp_step (const HdrStep *step, HdrTile *tile, int n)
{
  clamp_planes (step->clamp, tile, n);
}

static void
matrix (const HdrStep *step, HdrTile *tile, int n)
{
  const HdrMatrixStep p = step->matrix;

  for (int i = 0; i < n; i++) {
    const float b = tile->plane[1][i], pivot = p.pivoted ? b : 0;
    const float a = tile->plane[0][i] - pivot, c = tile->plane[2][i] - pivot;

    for (int row = 0; row < 3; row++)
      tile->plane[row][i] = p.m[row][0] * a + p.m[row][1] * b + p.m[row][2] * c + p.offset[row];
  }
  if (p.clamped)
    clamp_planes (p.clamp, tile, n);
}

/* Of the magnitude of x. */
static inline float
power_of (const HdrPower *power, float x)
{
  const FloatBits f = { x };
  const float t = mantissa (f);
  float y = power->of_mantissa[HDR_POWER_DEGREE];

  for (int k = HDR_POWER_DEGREE - 1; k >= 0; k--)
    y = y * t + power->of_mantissa[k];
  return y * power->low[f.bits >> 23 & 15] * power->high[f.bits >> 27 & 15];
}

static void
power (const HdrStep *step, HdrTile *tile, int n)
{
  for (int c = 0; c < step->curve.n_planes; c++) {
    float *restrict x = tile->plane[step->curve.first_plane + c];

    for (int i = 0; i < n; i++)
      x[i] = mirror (power_of (&step->curve.power, x[i]), x[i]);
  }
}

static inline int
find_piece (const HdrPieces *pieces, HdrPieceLayout layout, float magnitude, float *t)
{
  const HdrWarp warp = layout.warp;
  const float v = minimum (magnitude, pieces->top), u = v * pieces->scale;
  int index = 0;

  if (warp == HDR_WARP_OCTAVE) {
    const FloatBits biased = { u + HDR_OCTAVE_BIAS };

    *t = layout.local ? mantissa (biased) - 1 : biased.value;
    return (int) (biased.bits >> 23) % HDR_MAX_PIECES;
  }
  if (warp == HDR_WARP_KNOTS) {
    /* A mask, because a branch here would mispredict on any detailed picture. */
    for (int stride = HDR_MAX_PIECES / 2; stride > 0; stride /= 2)
      index += stride & -(u >= pieces->knot[index + stride]);
    *t = u - pieces->knot[index];
    return index;
  }
  *t = warp == HDR_WARP_ROOT ? sqrtf (v) : v;
  index = (int) (*t * pieces->scale);
  if (layout.local)
    *t = *t * pieces->scale - index;
  return index;
}

static inline __attribute__ ((always_inline)) void
run_pieces (const HdrStep *step, HdrTile *tile, int n, HdrPieceLayout layout)
{
  const HdrPieces *pieces = &step->curve.pieces;

  for (int c = 0; c < step->curve.n_planes; c++) {
    float *restrict x = tile->plane[step->curve.first_plane + c];

    for (int i = 0; i < n; i++) {
      float t;
      const int index = find_piece (pieces, layout, fabsf (x[i]), &t);
      float y = pieces->coefficient[layout.degree][index];

      for (int k = layout.degree - 1; k >= 0; k--)
        y = y * t + pieces->coefficient[k][index];
      x[i] = mirror (layout.cubed ? y * y * y : y, x[i]);
    }
  }
}

static const HdrPieceLayout layouts[HDR_N_CURVE_KINDS] = HDR_LAYOUTS_OF_32;

HDR_DEFINE_PIECE_KERNELS ();

static void
gamma_on_luminance (const HdrStep *step, HdrTile *restrict tile, int n)
{
  for (int i = 0; i < n; i++) {
    const float factor =
        power_of (&step->gamma.power, weighted_magnitude (step->gamma.weights, tile, i));

    for (int c = 0; c < 3; c++)
      tile->plane[c][i] *= factor;
  }
}

static void
norm (const HdrStep *step, HdrTile *restrict tile, int n)
{
  for (int i = 0; i < n; i++) {
    const float hi = maximum (
        maximum (fabsf (tile->plane[0][i]), fabsf (tile->plane[1][i])), fabsf (tile->plane[2][i]));
    const float value = step->norm.largest ? hi : weighted_magnitude (step->norm.weights, tile, i);

    tile->plane[HDR_PLANE_NORM][i] = maximum (value, (float) HDR_MIN_NORM);
    tile->plane[HDR_PLANE_MAPPED_NORM][i] = tile->plane[HDR_PLANE_NORM][i];
  }
}

static void
gain (const HdrStep *step, HdrTile *restrict tile, int n)
{
  for (int i = 0; i < n; i++) {
    const float ratio = tile->plane[HDR_PLANE_MAPPED_NORM][i] / tile->plane[HDR_PLANE_NORM][i];
    const float chroma_ratio = step->shrink_chroma && ratio > 1 ? 1 / ratio : ratio;

    tile->plane[0][i] *= ratio;
    tile->plane[1][i] *= chroma_ratio;
    tile->plane[2][i] *= chroma_ratio;
  }
}

static void
gamut_clip (const HdrStep *step, HdrTile *tile, int n)
{
  for (int i = 0; i < n; i++) {
    const float lo = minimum (largest (tile, i), 0);

    for (int c = 0; c < 3; c++)
      tile->plane[c][i] = maximum (tile->plane[c][i], lo);
  }
}

/* Written so that the least component comes to exactly 0, and an inside colour is untouched. */
static void
desaturate (const HdrStep *step, HdrTile *restrict tile, int n)
{
  for (int i = 0; i < n; i++) {
    const float r = tile->plane[0][i], g = tile->plane[1][i], b = tile->plane[2][i];
    const float y = step->weights[0] * r + step->weights[1] * g + step->weights[2] * b;
    const float lo = minimum (minimum (minimum (r, g), b), 0);
    const float kept = maximum (y, 0) / maximum (y - lo, (float) HDR_MIN_NORM);

    for (int c = 0; c < 3; c++)
      tile->plane[c][i] = (tile->plane[c][i] - lo) * kept + minimum (y, 0);
  }
}

static void
hinge (const HdrStep *step, HdrTile *restrict tile, int n)
{
  for (int i = 0; i < n; i++)
    tile->plane[0][i] += step->slope * maximum (tile->plane[2][i], 0);
}

static inline float
knee_curve (float v, float start, float bend)
{
  const float above = maximum (v - start, 0);

  return minimum (v, start) + above / (1 + bend * above);
}

static void
knee (const HdrStep *step, HdrTile *restrict tile, int n)
{
  const float start = step->knee.start, bend = step->knee.bend, d = step->knee.desaturation;

  for (int i = 0; i < n; i++) {
    const float m = maximum (largest (tile, i), start);
    const float common = (1 - d) * knee_curve (m, start, bend) / m;

    for (int c = 0; c < 3; c++) {
      const float v = tile->plane[c][i], out = d * knee_curve (v, start, bend) + common * v;

      tile->plane[c][i] = minimum (maximum (out, step->knee.min), step->knee.max);
    }
  }
}

void
hdr_kernels_init_c_steps (HdrKernels *kernels)
{
  kernels->steps[HDR_OP_MATRIX] = matrix;
  kernels->steps[HDR_OP_CLAMP] = clamp_step;
  kernels->steps[HDR_OP_POWER] = power;
  kernels->steps[HDR_OP_GAMMA] = gamma_on_luminance;
  kernels->steps[HDR_OP_NORM] = norm;
  kernels->steps[HDR_OP_GAIN] = gain;
  kernels->steps[HDR_OP_GAMUT_CLIP] = gamut_clip;
  kernels->steps[HDR_OP_DESATURATE] = desaturate;
  kernels->steps[HDR_OP_HINGE] = hinge;
  kernels->steps[HDR_OP_KNEE] = knee;
  install_piece_kernels (kernels);
}
