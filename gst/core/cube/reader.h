/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Reads .cube files in Adobe's and Resolve's dialects, and Panasonic's .vlt. docs/luts.md says
 * what is accepted. An error in the content reads "FILE:LINE: cause". */
#pragma once

#include "cube/cube.h"

#define HDR_CUBE_MAX_FILE_BYTES (1 << 30)

/* Another thread may set `cancelled`, which may be NULL, to make the call return soon. */
HdrCube *hdr_cube_load (const char *location, const gint *cancelled, GError **error);
/* The same for a file's content, which need not end in NUL. Any bytes are safe to pass. */
HdrCube *hdr_cube_read (
    const char *bytes, size_t size, const char *name, const gint *cancelled, GError **error);
