/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "patterns/label.h"

#include <glib.h>
#include <string.h>

#define COLUMNS 5
#define ROWS 7
#define PITCH (COLUMNS + 1)

/* Row by row, from the top. */
static const char *const shapes[128] = {
  ['a'] = ".###. #...# #...# ##### #...# #...# #...#",
  ['b'] = "####. #...# #...# ####. #...# #...# ####.",
  ['c'] = ".#### #.... #.... #.... #.... #.... .####",
  ['d'] = "####. #...# #...# #...# #...# #...# ####.",
  ['e'] = "##### #.... #.... ####. #.... #.... #####",
  ['g'] = ".#### #.... #.... #..## #...# #...# .####",
  ['h'] = "#...# #...# #...# ##### #...# #...# #...#",
  ['i'] = ".###. ..#.. ..#.. ..#.. ..#.. ..#.. .###.",
  ['j'] = "....# ....# ....# ....# ....# #...# .###.",
  ['l'] = "#.... #.... #.... #.... #.... #.... #####",
  ['m'] = "#...# ##.## #.#.# #.#.# #...# #...# #...#",
  ['n'] = "#...# ##..# ##..# #.#.# #..## #..## #...#",
  ['r'] = "####. #...# #...# ####. #..#. #...# #...#",
  ['s'] = ".#### #.... #.... .###. ....# ....# ####.",
  ['t'] = "##### ..#.. ..#.. ..#.. ..#.. ..#.. ..#..",
  ['u'] = "#...# #...# #...# #...# #...# #...# .###.",
  ['y'] = "#...# #...# .#.#. ..#.. ..#.. ..#.. ..#..",
  ['-'] = "..... ..... ..... .###. ..... ..... .....",
};

static bool
is_run (const char *row, int first, int end)
{
  return (first == 0 || row[first - 1] != '#') && (int) strspn (row + first, "#") == end - first;
}

/* A run of dots and the identical runs below it become one patch. */
static void
add_letter (
    HdrPattern *pattern, const char *shape, int left, int top, int dot, HdrSignalColor color)
{
  for (int y = 0; y < ROWS; y++) {
    const char *row = shape + y * PITCH;

    for (int x = 0; x < COLUMNS; x++) {
      const int end = x + (int) strspn (row + x, "#");
      int bottom = y + 1;

      if (end == x || !is_run (row, x, end) || (y > 0 && is_run (row - PITCH, x, end)))
        continue;
      while (bottom < ROWS && is_run (shape + bottom * PITCH, x, end))
        bottom++;
      hdr_pattern_add_scaled (pattern,
          (HdrBox){ left + x * dot, top + y * dot, left + end * dot, top + bottom * dot }, color);
    }
  }
}

void
hdr_pattern_add_label (
    HdrPattern *pattern, const char *text, int left, int top, int dot, HdrSignalColor color)
{
  for (; *text; text++, left += PITCH * dot) {
    const char *shape = shapes[*text & 127];

    g_assert (shape);
    add_letter (pattern, shape, left, top, dot, color);
  }
}
