/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Lets a table pass input that lies a little outside its domain. */
#pragma once

#include "cube/cube.h"

/* Adds nodes for at least a tenth of the domain at either end of each table, which is room for all
 * the codes beyond a narrow-range signal's 0..1. They continue the slope of the outermost cells.
 * Nothing changes inside the domain. After a failure the cube can only be freed. */
bool hdr_cube_extrapolate (HdrCube *cube, GError **error);
