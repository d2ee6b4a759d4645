/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The kernels for look-up tables. They wait on loads, so AVX-512 uses them too. */
#include "engine/x86/vector.h"

#define NODE_BYTES ((int) sizeof (HdrTableNode))

typedef struct {
  Floats fraction, cell;
} Position;

INLINE Position
locate (int size, Floats x)
{
  const Floats last = splat ((float) size - 1);
  /* The greatest float below the last node lies in the last cell. */
  const Floats position = hold (x * last, splat (0), (Floats) ((Ints) last - 1));
  const Floats cell = _mm256_floor_ps (position);

  return (Position){ position - cell, cell };
}

static void
table_1d (const HdrStep *step, HdrTile *tile, int n)
{
  const HdrTable table = step->table;

  for (int c = 0; c < 3; c++) {
    for (int i = 0; i < n; i += LANES) {
      const Position at = locate (table.size, load (tile->plane[c] + i));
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
locate_cell (int size, HdrTile *tile, int i, Pixels *fractions)
{
  Floats origin = splat (0);

  UNROLLED_FOR (int c = 2; c >= 0; c--) {
    const Position at = locate (size, load (tile->plane[c] + i));

    fractions->c[c] = at.fraction;
    origin = c == 2 ? at.cell : (Floats) mul_add (origin, splat ((float) size), at.cell);
  }
  return to_ints (origin) * NODE_BYTES;
}

enum {
  PLANE_NEAR = HDR_PLANE_KEY,
  PLANE_SECOND,
  PLANE_THIRD
};

/* The step along the axis whose fraction is `wanted`. */
INLINE Ints
step_along (Floats wanted, Pixels fractions, int size, int first, int last)
{
  const int steps[3] = { NODE_BYTES, size * NODE_BYTES, size * size * NODE_BYTES };
  const Ints is_first = fractions.c[first] == wanted, is_green = fractions.c[1] == wanted;

  return (is_first & steps[first]) |
      (~is_first & ((is_green & steps[1]) | (~is_green & steps[last])));
}

/* Two passes, so that the second's loads can start early and overlap. */
static void
tetrahedral (const HdrStep *step, HdrTile *tile, int n)
{
  const int size = step->table.size, diagonal = (1 + size + size * size) * NODE_BYTES;
  const uint8_t *nodes = (const uint8_t *) step->table.nodes;

  for (int i = 0; i < n; i += LANES) {
    Pixels f;
    const Ints near = locate_cell (size, tile, i, &f);
    const Floats most = largest (f), least = lesser (lesser (f.c[0], f.c[1]), f.c[2]);

    /* Ties go opposite ways, so that the first and the last axis always differ. */
    store (tile->plane[PLANE_NEAR] + i, (Floats) near);
    store (tile->plane[PLANE_SECOND] + i, (Floats) (near + step_along (most, f, size, 0, 2)));
    store (tile->plane[PLANE_THIRD] + i,
        (Floats) (near + diagonal - step_along (least, f, size, 2, 0)));
    store (tile->plane[0] + i, most);
    store (tile->plane[1] + i, hold (f.c[2], lesser (f.c[0], f.c[1]), greater (f.c[0], f.c[1])));
    store (tile->plane[2] + i, least);
  }

  HdrChunk ahead[6];

  UNROLLED_FOR (int k = 0; k < 6; k++)
    ahead[k] = hdr_prefetch_take (&tile->prefetch, n / LANES);
  for (int i = 0; i < n; i += LANES) {
    const Pixels f = load_pixels (tile, i);
    Pixels from = fetch (nodes, offsets_in (tile, PLANE_NEAR, i)), value = from;

    UNROLLED_FOR (int k = 0; k < 6; k++)
      hdr_prefetch_advance (&ahead[k]);
    UNROLLED_FOR (int edge = 0; edge < 3; edge++) {
      const Pixels to = edge < 2 ? fetch (nodes, offsets_in (tile, PLANE_SECOND + edge, i))
                                 : fetch (nodes + diagonal, offsets_in (tile, PLANE_NEAR, i));

      UNROLLED_FOR (int c = 0; c < 3; c++)
        value.c[c] = mul_add (f.c[edge], to.c[c] - from.c[c], value.c[c]);
      from = to;
    }
    UNROLLED_FOR (int c = 0; c < 3; c++)
      store (tile->plane[c] + i, value.c[c]);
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

    store (tile->plane[PLANE_NEAR] + i, (Floats) locate_cell (size, tile, i, &f));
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
