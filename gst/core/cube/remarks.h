/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What can be learnt from the parts of a .cube file that are meant for people. */
#pragma once

#include "cube/cube.h"

/* The name without its folder. It comes before the title, if both suggest signals. */
void hdr_cube_note_file_name (HdrCube *cube, const char *name);
void hdr_cube_note_title (HdrCube *cube, const char *title);
/* A comment, without its '#'. */
void hdr_cube_note_comment (HdrCube *cube, const char *text);
/* Once the keywords are known: comments give a scale to a side that has none. */
void hdr_cube_apply_commented_scales (HdrCube *cube);
