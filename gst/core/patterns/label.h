/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Words in a pattern, made of patches like the rest of it. */
#pragma once

#include "patterns/pattern.h"

/* Capitals of 5 by 7 dots, each `dot` wide, from a top left corner in the 1920x1080 layout. `text`
 * is in lower case, and may have only the letters that label.c has shapes for. */
void hdr_pattern_add_label (
    HdrPattern *pattern, const char *text, int left, int top, int dot, HdrSignalColor color);
