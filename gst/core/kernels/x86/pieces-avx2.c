/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The AVX2 curves that need pieces. Thirty-two do not fit in registers, so a first pass finds each
 * value's piece, and a second loads its coefficients. */
#include "kernels/x86/vector.h"

#define PIECE_SHIFT 5
_Static_assert(sizeof ((HdrPieces){ 0 }).by_piece[0] == 1 << PIECE_SHIFT, "the size of a piece");

enum {
  PLANE_OFFSET = HDR_PLANE_SPARE,
  PLANE_T
};

static const HdrPieceLayout layouts[HDR_N_CURVE_KINDS] = HDR_LAYOUTS_OF_32;

typedef struct {
  Floats scale, top;
  /* The knots that each round of a binary search may compare with. The last round has two. */
  Floats rounds[6];
} Finder;

INLINE Finder
load_finder (const HdrPieces *pieces, HdrWarp warp)
{
  Finder finder = { splat (pieces->scale), splat (pieces->top) };

  if (warp != HDR_WARP_KNOTS)
    return finder;
  UNROLLED_FOR (int round = 0; round < 5; round++) {
    const int stride = HDR_MAX_PIECES >> round;

    UNROLLED_FOR (int lane = 0; lane < LANES; lane++) {
      finder.rounds[round][lane] = pieces->knot[(lane * stride + stride / 2) % HDR_MAX_PIECES];
      finder.rounds[5][lane] = pieces->knot[HDR_MAX_PIECES / 2 + 2 * lane + 1];
    }
  }
  return finder;
}

INLINE Ints
find_knot (const Finder *finder, Floats u, Floats *t)
{
  const Ints is_low = (Ints) finder->rounds[0] > (Ints) u;
  Floats start = (Floats) ((Ints) finder->rounds[0] & ~is_low);
  Ints index = is_low + 1;

  UNROLLED_FOR (int round = 1; round < 5; round++) {
    Floats knot = round < 3 ? one_of_four (finder->rounds[round], index)
                            : one_of_eight (finder->rounds[round], index);

    if (round == 4)
      knot = _mm256_blendv_ps (one_of_eight (finder->rounds[5], index), knot, (Floats) is_low);

    const Ints is_below = (Ints) knot > (Ints) u;

    start = _mm256_blendv_ps (knot, start, (Floats) is_below);
    index = index + index + 1 + is_below;
  }
  *t = u - start;
  return index;
}

INLINE Ints
find_piece (const Finder *finder, HdrPieceLayout layout, Floats x, Floats *t)
{
  Floats v = minimum_positive (magnitude (x), finder->top);

  if (layout.warp == HDR_WARP_KNOTS)
    return find_knot (finder, v * finder->scale, t);
  if (layout.warp == HDR_WARP_OCTAVE) {
    const Floats u = mul_add (v, finder->scale, splat (HDR_OCTAVE_BIAS));

    *t = u;
    if (layout.local)
      *t = mantissa (u) - splat (1);
    return (Ints) u >> MANTISSA_BITS & (HDR_MAX_PIECES - 1);
  }
  if (layout.warp == HDR_WARP_ROOT)
    v = square_root (v);

  const Ints index = to_ints (v * finder->scale);

  *t = v;
  if (layout.local)
    *t = v * finder->scale - to_floats (index);
  return index;
}

INLINE Floats
evaluate (const HdrPieces *pieces, HdrPieceLayout layout, const Offset *offsets, Floats t)
{
  Floats y = splat (0);

  UNROLLED_FOR (int first = layout.degree / 4 * 4; first >= 0; first -= 4) {
    const Rows rows = fetch_rows (&pieces->by_piece[0][first], offsets);

    UNROLLED_FOR (int k = 3; k >= 0; k--)
      if (first + k <= layout.degree)
        y = first + k == layout.degree ? rows.column[k] : mul_add (y, t, rows.column[k]);
  }
  if (layout.cubed)
    y *= y * y;
  return y;
}

INLINE void
run_pieces (const HdrStep *step, HdrTile *tile, int n, HdrPieceLayout layout)
{
  const HdrPieces *pieces = &step->curve.pieces;
  const Finder finder = load_finder (pieces, layout.warp);
  float *offsets = tile->plane[PLANE_OFFSET], *ts = tile->plane[PLANE_T];

  for (int c = 0; c < step->curve.n_planes; c++) {
    float *values = tile->plane[step->curve.first_plane + c];
    HdrChunk ahead = hdr_prefetch_take (&tile->prefetch, n / LANES);

    for (int i = 0; i < n; i += LANES) {
      Floats t;

      hdr_prefetch_advance (&ahead);
      store (offsets + i,
          (Floats) (find_piece (&finder, layout, load (values + i), &t) << PIECE_SHIFT));
      store (ts + i, t);
    }
    for (int i = 0; i < n; i += LANES) {
      const Floats y = evaluate (pieces, layout, (const Offset *) offsets + i, load (ts + i));

      store (values + i, mirror (y, load (values + i)));
    }
  }
}

HDR_DEFINE_PIECE_KERNEL (spline, layouts[HDR_CURVE_SPLINE])
HDR_DEFINE_PIECE_KERNEL (fine_hlg_decode, hdr_fine_layouts[HDR_CURVE_HLG_DECODE])
HDR_DEFINE_PIECE_KERNEL (fine_pq_decode, hdr_fine_layouts[HDR_CURVE_PQ_DECODE])
HDR_DEFINE_PIECE_KERNEL (fine_pq_encode, hdr_fine_layouts[HDR_CURVE_PQ_ENCODE])

void
hdr_kernels_init_avx2_pieces (HdrKernels *kernels)
{
  kernels->steps[HDR_OP_SPLINE] = spline;
  kernels->steps[HDR_OP_FINE_HLG_DECODE] = fine_hlg_decode;
  kernels->steps[HDR_OP_FINE_PQ_DECODE] = fine_pq_decode;
  kernels->steps[HDR_OP_FINE_PQ_ENCODE] = fine_pq_encode;
  kernels->layouts[HDR_CURVE_SPLINE] = layouts[HDR_CURVE_SPLINE];
}
