/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A step is one kernel call on a tile, with its parameters in single precision. */
#pragma once

#include <stdbool.h>

#include "recipe/bounds.h"
#include "recipe/curve.h"
#include "kernels/prefetch.h"
#include "recipe/table.h"

enum {
  HDR_PLANE_NORM = 3, /* planes 0..2 are the pixel's components */
  HDR_PLANE_MAPPED_NORM,
  HDR_PLANE_SPARE, /* this and the next: for a kernel's own use */
  HDR_TILE_PLANES = HDR_PLANE_SPARE + 2,
};

typedef struct {
  _Alignas(HDR_ALIGN) float plane[HDR_TILE_PLANES][HDR_TILE_PIXELS];
  HdrPrefetch prefetch; /* a kernel may ignore it */
} HdrTile;

typedef enum {
  HDR_OP_MATRIX,
  HDR_OP_CLAMP,
  HDR_OP_POWER, /* the curves follow in HdrCurveKind's order */
  HDR_OP_HLG_DECODE,
  HDR_OP_HLG_ENCODE,
  HDR_OP_PQ_DECODE,
  HDR_OP_PQ_ENCODE,
  HDR_OP_SPLINE,
  HDR_OP_FINE_HLG_DECODE,
  HDR_OP_FINE_PQ_DECODE,
  HDR_OP_FINE_PQ_ENCODE,
  HDR_OP_GAMMA,
  HDR_OP_NORM, /* writes the norm, at least HDR_MIN_NORM, to both norm planes */
  HDR_OP_GAIN, /* multiplies by mapped norm / norm */
  HDR_OP_GAMUT_CLIP,
  HDR_OP_DESATURATE,
  HDR_OP_HINGE,
  HDR_OP_KNEE,
  HDR_OP_SOFT_GAMUT,
  HDR_OP_COLOUR_CLAMP,
  HDR_OP_TABLE_1D,
  HDR_OP_TETRAHEDRAL,
  HDR_OP_TRILINEAR,
  HDR_N_OPS,
} HdrOp;

const char *hdr_op_name (HdrOp op);

typedef struct {
  float min[3], max[3];
} HdrClampStep;

typedef struct {
  float m[3][3], offset[3];
  /* The inputs are (c0 - c1, c1, c2 - c1). A grey then depends on one column only, and stay exactly
   * neutral. */
  bool pivoted;
  /* It is Y'CbCr to R'G'B': column 0's entries are equal, and m[0][1], m[2][2] and the offsets
   * are zero. */
  bool from_ycbcr;
  /* It changes primaries: it is pivoted, column 1's entries are equal, and the offsets are zero. */
  bool keeps_greys;
  bool clips_gamut; /* does HDR_OP_GAMUT_CLIP too; never with a clamp */
  bool clamped;
  HdrClampStep clamp;
} HdrMatrixStep;

/* Multiplies the result, and so the clamp too, by a scale above zero. */
void hdr_matrix_step_scale (HdrMatrixStep *matrix, float scale);

#define HDR_POWER_DEGREE 4

/* scale * x^exponent. For a float with exponent bits (h << 4 | l) and mantissa 1 + t, that is
 * high[h] * low[l] * polynomial (t). */
typedef struct {
  _Alignas(HDR_ALIGN) float high[16];
  float low[16];
  float polynomial[HDR_POWER_DEGREE + 1];
  float of_mantissa[HDR_POWER_DEGREE + 1]; /* the same polynomial in 1 + t */
  float exponent, scale;
} HdrPower;

/* How x >= 0 becomes the number of a piece, and the variable t of its polynomial. With
 * v = min (x, top), and u = scale v + HDR_OCTAVE_BIAS: */
typedef enum {
  HDR_WARP_LINEAR, /* t = v; the piece is the whole part of scale t */
  HDR_WARP_ROOT,   /* t = sqrt (v); likewise */
  HDR_WARP_OCTAVE, /* t = u; the piece is the low five bits of u's exponent */
  HDR_WARP_KNOTS,  /* the last knot not above scale v, and t the distance from it */
} HdrWarp;

/* Starts the octaves at zero light. 32 of them then lie evenly around 1, and so t^4 is in range. */
#define HDR_OCTAVE_BIAS 0x1p-15f
#define HDR_OCTAVE_BIAS_EXPONENT (127 - 15)
#define HDR_MAX_PIECES 32
#define HDR_MAX_DEGREE 7

/* The shape in which a kernel wants a curve. */
typedef struct {
  HdrWarp warp;
  int n_pieces, degree;
  bool cubed; /* the pieces give the cube root */
  bool local; /* t runs from 0 to 1 in each piece instead: slower, but a high degree needs it */
} HdrPieceLayout;

/* The fine curves have one layout on every back end. */
static const HdrPieceLayout hdr_fine_layouts[HDR_N_CURVE_KINDS] = {
  [HDR_CURVE_HLG_DECODE] = { HDR_WARP_LINEAR, 32, 4, .local = true },
  [HDR_CURVE_PQ_DECODE] = { HDR_WARP_ROOT, 32, 5, .cubed = true, .local = true },
  [HDR_CURVE_PQ_ENCODE] = { HDR_WARP_OCTAVE, 32, 7, .local = true },
};

typedef struct {
  _Alignas(HDR_ALIGN) float coefficient[HDR_MAX_DEGREE + 1][HDR_MAX_PIECES];
  float knot[HDR_MAX_PIECES];
  float by_piece[HDR_MAX_PIECES][HDR_MAX_DEGREE + 1]; /* the coefficients again */
  float scale, top;
  HdrPieceLayout layout;
} HdrPieces;

typedef struct {
  int first_plane, n_planes;
  float in_scale, out_scale; /* for kernels that use a formula; the fits include them */
  union {
    HdrPower power;
    HdrPieces pieces;
  };
} HdrCurveStep;

typedef struct HdrStep HdrStep;

/* Works on the first `n` pixels of a tile; `n` is a multiple of 2 HDR_LANES. */
typedef void (*HdrStepFunc) (const HdrStep *step, HdrTile *tile, int n);

struct HdrStep {
  HdrOp op;
  HdrStepFunc run; /* the op's kernel, or one that suits this step better */
  HdrBounds input;
  float terms[32]; /* for the back end's prepare () to fill */
  union {
    HdrMatrixStep matrix;
    HdrClampStep clamp;
    HdrCurveStep curve;
    struct {
      HdrPower power; /* of the weighted sum; gives the gain */
      float weights[3];
    } gamma;
    struct {
      bool largest;
      float weights[3];
    } norm;
    bool shrink_chroma; /* gain */
    float weights[3];   /* desaturate */
    float slope;        /* hinge */
    struct {
      float start, bend, desaturation;
      float min, max;   /* the result is clamped to these */
      float colour_max; /* as for colour_clamp; only with the shortcut knee_clamps_colours */
    } knee;
    struct {
      float slope, offset, narrow, wide; /* w = slope m + offset, clamped to narrow..wide */
    } soft_gamut;
    /* A pixel's ceiling is its smallest component, clamped to colour_max..max. */
    struct {
      float min, colour_max, max;
    } colour_clamp;
    HdrTable table;
  };
};
