/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Reads .cube files in Adobe's and Resolve's dialects, and Panasonic's .vlt. docs/luts.md says
 * what is accepted.
 *
 * A file is read twice: once to check all of it, in constant memory, and once to fill the tables.
 * So nothing is allocated on a file's word. An error reads "FILE:LINE: cause". */
#pragma once

#include <stdio.h>

#include "cube/cube.h"

#define HDR_CUBE_MAX_FILE_BYTES (1 << 30)
#define HDR_CUBE_MAX_VALUE 1e9
#define HDR_CUBE_MIN_DOMAIN_WIDTH 1e-6

/* Another thread may set `cancelled`, which may be NULL, to make the call return soon. */
HdrCube *hdr_cube_load (const char *location, const gint *cancelled, GError **error);
/* The same for an open file that can seek. */
HdrCube *hdr_cube_read (FILE *file, const char *name, const gint *cancelled, GError **error);
