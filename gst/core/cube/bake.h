/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Makes a 3D table of a conversion, and measures what is lost. */
#pragma once

#include "cube/cube.h"

/* R'G'B' to R'G'B', where 0 is black and 1 is nominal peak. */
typedef struct {
  void (*convert) (const void *user_data, double rgb[3]);
  const void *user_data;
} HdrConversion;

/* Fills in the 3D table, with `size` points on each axis. The cube's scales must be set already.
 * With `clip`, the values are clamped to 0..1. */
bool hdr_cube_bake (
    HdrCube *cube, const HdrConversion *conversion, int size, bool clip, GError **error);

/* A colour's error is that of its worst component, in 10-bit narrow-range codes. */
typedef struct {
  double largest, largest_at[3];
  double mean;
  double largest_on_greys;
} HdrCubeErrors;

/* Compares the cube, interpolated tetrahedrally, with the conversion, for input in low..high. The
 * largest error comes from a search, so a still larger one may exist. */
HdrCubeErrors hdr_cube_measure (
    const HdrCube *cube, const HdrConversion *conversion, double low, double high);
