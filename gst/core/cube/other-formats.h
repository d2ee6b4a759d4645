/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The files that people have in place of a .cube, and how to get from one to the other. Free the
 * results with g_free (). */
#pragma once

#include <stddef.h>

/* If a file's first bytes show a picture, says which kind and how to convert it. Otherwise NULL. */
char *hdr_cube_explain_picture (const char *name, const char *bytes, size_t size);
/* For a file that is no .cube: if its first line or its name shows another kind of LUT, says which
 * and how to convert it. Otherwise NULL. */
char *hdr_cube_explain_other_format (const char *name, const char *first_line);
/* For a .cube that is to be written: if its name promises another format, says what to do instead.
 * Otherwise NULL. */
char *hdr_cube_explain_output_name (const char *name);
