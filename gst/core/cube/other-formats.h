/* SPDX-License-Identifier: LGPL-2.1-or-later */
#pragma once

/* For a file that is no .cube: if its first line or its name shows another kind of LUT, says which
 * and how to convert it. Otherwise NULL. Free with g_free (). */
char *hdr_cube_explain_other_format (const char *name, const char *first_line);
