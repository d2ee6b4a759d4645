/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What can be learnt from the parts of a .cube file that are meant for people. */
#pragma once

#include "cube/cube.h"

/* A file's name or title. */
void hdr_cube_note_name (HdrCube *cube, const char *text);
/* A comment, without its '#'. */
void hdr_cube_note_comment (HdrCube *cube, const char *text);
