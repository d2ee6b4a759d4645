/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What can be learnt from the parts of a .cube file that are meant for people. */
#pragma once

#include "cube/cube.h"

/* The name without its folder. If both suggest signals, the name takes priority over the title. */
void hdr_cube_note_file_name (HdrCube *cube, const char *name);
void hdr_cube_note_title (HdrCube *cube, const char *title);
/* A comment, without its '#'. */
void hdr_cube_note_comment (HdrCube *cube, const char *text);
/* Gives a side that has no scale the one from its comment. Call it after the last line. */
void hdr_cube_apply_commented_scales (HdrCube *cube);
