/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "cube/cube.h"

#include <stdlib.h>
#include <string.h>

/* Narrow range in 10-bit codes, whatever the picture's depth. */
#define BLACK_CODE 64.0
#define NOMINAL_CODES 876.0
#define LAST_CODE 1023.0

G_DEFINE_QUARK (hdr_cube_error, hdr_cube_error)

HdrCube *
hdr_cube_new (void)
{
  HdrCube *cube = g_new0 (HdrCube, 1);

  for (int c = 0; c < 3; c++)
    cube->table_1d.max[c] = cube->table_3d.max[c] = 1;
  return cube;
}

void
hdr_cube_free (HdrCube *cube)
{
  if (!cube)
    return;
  free (cube->table_1d.nodes);
  free (cube->table_3d.nodes);
  g_free (cube);
}

size_t
hdr_cube_n_nodes (int size, int dimensions)
{
  return dimensions == 1 ? (size_t) size : (size_t) size * size * size;
}

bool
hdr_cube_table_allocate (HdrCubeTable *table, int dimensions, GError **error)
{
  size_t bytes = hdr_cube_n_nodes (table->size, dimensions) * sizeof (HdrTableNode);

  if (bytes == 0)
    return true;
  table->nodes = aligned_alloc (_Alignof(HdrTableNode), bytes);
  if (!table->nodes) {
    g_set_error (error, HDR_CUBE_ERROR, HDR_CUBE_ERROR_NO_MEMORY,
        "there is not enough memory for a table of %zu MiB; use a smaller one", bytes >> 20);
  }
  return table->nodes != NULL;
}

void
hdr_cube_node_position (int size, size_t n, int position[3])
{
  for (int c = 0; c < 3; c++, n /= size)
    position[c] = (int) (n % size);
}

const char *
hdr_cube_scale_name (HdrCubeScale scale)
{
  static const char *const names[] = { "auto", "nominal", "extended" };

  return names[scale];
}

HdrCubeScale
hdr_cube_scale_from_name (const char *name)
{
  for (HdrCubeScale scale = HDR_CUBE_SCALE_NOMINAL; scale <= HDR_CUBE_SCALE_EXTENDED; scale++) {
    if (strcmp (name, hdr_cube_scale_name (scale)) == 0)
      return scale;
  }
  return HDR_CUBE_SCALE_AUTO;
}

double
hdr_cube_scale_encode (HdrCubeScale scale, double signal)
{
  if (scale != HDR_CUBE_SCALE_EXTENDED)
    return signal;
  return (BLACK_CODE + NOMINAL_CODES * signal) / LAST_CODE;
}

double
hdr_cube_scale_decode (HdrCubeScale scale, double value)
{
  if (scale != HDR_CUBE_SCALE_EXTENDED)
    return value;
  return (LAST_CODE * value - BLACK_CODE) / NOMINAL_CODES;
}
