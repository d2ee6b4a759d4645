/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The kernels for look-up tables. Loads limit their speed, so AVX-512 uses them too. */
#include "kernels/x86/vector.h"

#define NODE_BYTES ((int) sizeof (HdrTableNode))

typedef struct {
  Floats fraction, cell;
} Position;

/* The greatest float below the last node lies in the last cell. */
INLINE Floats
last_position (int size)
{
  return (Floats) ((Ints) splat ((float) size - 1) - 1);
}

/* With `in_cells`, x is already scaled to the table and clamped inside it. */
INLINE Position
locate (int size, Floats x, bool in_cells)
{
  if (!in_cells)
    x = clamp (x * splat ((float) size - 1), splat (0), last_position (size));

  const Floats cell = _mm256_floor_ps (x);

  return (Position){ x - cell, cell };
}

static void
table_1d (const HdrStep *step, HdrTile *tile, int n)
{
  const HdrTable table = step->table;

  for (int c = 0; c < 3; c++) {
    for (int i = 0; i < n; i += LANES) {
      const Position at = locate (table.size, load (tile->plane[c] + i), false);
      const __m256i offset = (__m256i) (to_ints (at.cell) * NODE_BYTES);
      const Floats low = _mm256_i32gather_ps (&table.nodes[0].value[c], offset, 1);
      const Floats high = _mm256_i32gather_ps (&table.nodes[1].value[c], offset, 1);

      store (tile->plane[c] + i, mul_add (at.fraction, high - low, low));
    }
  }
}

INLINE const Offset *
offsets_in (const HdrTile *tile, int plane, int i)
{
  return (const Offset *) tile->plane[plane] + i;
}

INLINE Pixels
fetch (const uint8_t *nodes, const Offset *offsets)
{
  const Rows rows = fetch_rows (nodes, offsets);

  return (Pixels){ { rows.column[0], rows.column[1], rows.column[2] } };
}

/* The offset of each cell's near corner. Floats count exactly up to 256^3 nodes. */
INLINE Ints
locate_cell (int size, HdrTile *tile, int i, bool in_cells, Pixels *fractions)
{
  Floats origin = splat (0);

  UNROLLED_FOR (int c = 2; c >= 0; c--) {
    const Position at = locate (size, load (tile->plane[c] + i), in_cells);

    fractions->c[c] = at.fraction;
    origin = c == 2 ? at.cell : (Floats) mul_add (origin, splat ((float) size), at.cell);
  }
  return to_ints (origin) * NODE_BYTES;
}

enum {
  PLANE_NEAR = HDR_PLANE_NORM,
  PLANE_SECOND,
  PLANE_THIRD
};

/* The step along the axis whose fraction is `wanted`. */
INLINE Ints
step_along (Floats wanted, Pixels fractions, int size, int first, int last)
{
  const int steps[3] = { NODE_BYTES, size * NODE_BYTES, size * size * NODE_BYTES };
  const Floats other = _mm256_blendv_ps ((Floats) _mm256_set1_epi32 (steps[last]),
      (Floats) _mm256_set1_epi32 (steps[1]), (Floats) (fractions.c[1] == wanted));

  return (Ints) _mm256_blendv_ps (
      other, (Floats) _mm256_set1_epi32 (steps[first]), (Floats) (fractions.c[first] == wanted));
}

/* Leaves three corners' offsets in their planes, and the fractions in falling order. */
INLINE void
locate_tetrahedra (int size, HdrTile *tile, int i, bool in_cells)
{
  Pixels f;
  const Ints near = locate_cell (size, tile, i, in_cells, &f);
  const Floats high = maximum (f.c[0], f.c[1]), low = minimum (f.c[0], f.c[1]);
  const Floats hi = maximum (high, f.c[2]), lo = minimum (low, f.c[2]);

  /* Ties go opposite ways, so that the first and the last axis always differ. */
  store (tile->plane[PLANE_NEAR] + i, (Floats) near);
  store (tile->plane[PLANE_SECOND] + i, (Floats) (near + step_along (hi, f, size, 0, 2)));
  store (tile->plane[PLANE_THIRD] + i, (Floats) (near - step_along (lo, f, size, 2, 0)));
  store_pixels (tile, i, (Pixels){ { hi, clamp (f.c[2], low, high), lo } });
}

/* Lane k of each half, across that half. */
#define SPREAD(x, k) ((Floats) _mm256_shuffle_epi32 ((__m256i) (x), 0x55 * (k)))

/* Nodes are weighted as they lie, two pixels to a vector, so that only the sums are transposed. */
INLINE void
weigh_corners (const uint8_t *near, const uint8_t *far, HdrTile *tile, int i)
{
  const Pixels f = load_pixels (tile, i);
  const Floats weights[4] = { splat (1) - f.c[0], f.c[0] - f.c[1], f.c[1] - f.c[2], f.c[2] };
  Floats pairs[4];

  UNROLLED_FOR (int k = 0; k < 4; k++) {
    UNROLLED_FOR (int corner = 0; corner < 4; corner++) {
      const Floats w = weights[corner];
      const Floats spread[4] = { SPREAD (w, 0), SPREAD (w, 1), SPREAD (w, 2), SPREAD (w, 3) };
      const Floats nodes =
          fetch_pair (corner < 2 ? near : far, offsets_in (tile, PLANE_NEAR + corner % 3, i + k));

      if (corner == 0)
        pairs[k] = nodes * spread[k];
      else
        pairs[k] = mul_add (nodes, spread[k], pairs[k]);
    }
  }

  const Rows sums = transpose (pairs);

  store_pixels (tile, i, (Pixels){ { sums.column[0], sums.column[1], sums.column[2] } });
}

/* Two passes, so that the second's loads can start early and overlap. Each is cut into parts, which
 * prefetch a chunk apiece. */
INLINE void
run_tetrahedral (const HdrStep *step, HdrTile *tile, int n, bool in_cells)
{
  const int size = step->table.size, part = HDR_TILE_PIXELS / 3;
  const uint8_t *near = (const uint8_t *) step->table.nodes;
  const uint8_t *far = near + (1 + size + size * size) * NODE_BYTES;

  UNROLLED_FOR (int pass = 0; pass < 2; pass++) {
    for (int start = 0; start < n; start += part) {
      const int end = start + part < n ? start + part : n;
      HdrChunk ahead = hdr_prefetch_take (&tile->prefetch, part / LANES);

      for (int i = start; i < end; i += LANES) {
        hdr_prefetch_advance (&ahead);
        if (pass == 0)
          locate_tetrahedra (size, tile, i, in_cells);
        else
          weigh_corners (near, far, tile, i);
      }
    }
  }
}

static void
tetrahedral (const HdrStep *step, HdrTile *tile, int n)
{
  run_tetrahedral (step, tile, n, false);
}

static void
tetrahedral_in_cells (const HdrStep *step, HdrTile *tile, int n)
{
  run_tetrahedral (step, tile, n, true);
}

/* A clamped matrix before the table can scale and clamp its input at no cost. */
void
hdr_avx2_prepare_tables (HdrStep *steps, int n_steps)
{
  for (int i = 1; i < n_steps; i++) {
    HdrMatrixStep *matrix = &steps[i - 1].matrix;

    if (steps[i].op != HDR_OP_TETRAHEDRAL || steps[i - 1].op != HDR_OP_MATRIX || !matrix->clamped)
      continue;

    const float last = last_position (steps[i].table.size)[0];

    hdr_matrix_step_scale (matrix, (float) steps[i].table.size - 1);
    for (int c = 0; c < 3; c++) {
      matrix->clamp.min[c] = fminf (fmaxf (matrix->clamp.min[c], 0), last);
      matrix->clamp.max[c] = fminf (fmaxf (matrix->clamp.max[c], 0), last);
    }
    steps[i].run = tetrahedral_in_cells;
  }
}

INLINE Pixels
mix (Pixels a, Pixels b, Floats t)
{
  UNROLLED_FOR (int c = 0; c < 3; c++)
    a.c[c] = mul_add (t, b.c[c] - a.c[c], a.c[c]);
  return a;
}

INLINE Pixels
bilinear (const uint8_t *nodes, int size, const Offset *offsets, Pixels f)
{
  const uint8_t *next = nodes + size * NODE_BYTES;

  return mix (mix (fetch (nodes, offsets), fetch (nodes + NODE_BYTES, offsets), f.c[0]),
      mix (fetch (next, offsets), fetch (next + NODE_BYTES, offsets), f.c[0]), f.c[1]);
}

static void
trilinear (const HdrStep *step, HdrTile *tile, int n)
{
  const int size = step->table.size;
  const uint8_t *nodes = (const uint8_t *) step->table.nodes;

  for (int i = 0; i < n; i += LANES) {
    Pixels f;

    store (tile->plane[PLANE_NEAR] + i, (Floats) locate_cell (size, tile, i, false, &f));
    UNROLLED_FOR (int c = 0; c < 3; c++)
      store (tile->plane[c] + i, f.c[c]);
  }
  for (int i = 0; i < n; i += LANES) {
    const Pixels f = load_pixels (tile, i);
    const Offset *offsets = offsets_in (tile, PLANE_NEAR, i);
    const Pixels value = mix (bilinear (nodes, size, offsets, f),
        bilinear (nodes + size * size * NODE_BYTES, size, offsets, f), f.c[2]);

    UNROLLED_FOR (int c = 0; c < 3; c++)
      store (tile->plane[c] + i, value.c[c]);
  }
}

void
hdr_kernels_init_avx2_tables (HdrKernels *kernels)
{
  kernels->steps[HDR_OP_TABLE_1D] = table_1d;
  kernels->steps[HDR_OP_TETRAHEDRAL] = tetrahedral;
  kernels->steps[HDR_OP_TRILINEAR] = trilinear;
}
