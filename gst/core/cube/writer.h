/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Writes a 3D table over 0..1 as a .cube file. docs/luts.md describes the result. */
#pragma once

#include "cube/cube.h"

typedef struct {
  const char *title;
  const char *notes; /* lines of comment */
  bool is_plain;     /* leave out Resolve's VIDEO_RANGE flags, which some readers refuse */
} HdrCubeHeading;

/* Replaces the file atomically: after a failure, an existing file is unchanged. */
bool hdr_cube_save (
    const HdrCube *cube, const HdrCubeHeading *heading, const char *path, GError **error);
