/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "cube/writer.h"

#include <stdlib.h>
#include <string.h>

#define MAX_TITLE 120
#define MAX_COMMENT 200

/* Some devices refuse a file for a long line, or for one character that is not ASCII. */
static void
append_ascii (GString *text, const char *words, size_t limit)
{
  for (size_t i = 0; i < limit && words[i]; i++)
    g_string_append_c (text, g_ascii_isprint (words[i]) ? words[i] : '?');
}

/* A long comment goes on in further lines, which start after a space if they can. */
static void
append_comment (GString *text, const char *comment)
{
  for (const char *start = "# "; *comment; start = "#   ") {
    size_t length = strlen (comment);

    if (length > MAX_COMMENT) {
      const char *space = g_strrstr_len (comment, MAX_COMMENT, " ");

      length = space ? (size_t) (space - comment) + 1 : MAX_COMMENT;
    }
    g_string_append (text, start);
    append_ascii (text, comment, length);
    g_string_append_c (text, '\n');
    comment += length;
  }
}

static void
append_record (GString *text, const char *name, const HdrCubeSide *side)
{
  g_string_append_printf (text, "# " HDR_CUBE_RECORD " %s: %s %s\n", name, side->signal,
      hdr_cube_scale_name (side->scale));
}

/* The size comes last: ffmpeg skips unknown keywords only before it. */
static void
append_heading (GString *text, const HdrCube *cube, const HdrCubeHeading *heading)
{
  g_auto (GStrv) notes = g_strsplit (heading->notes, "\n", -1);
  g_autofree char *title = g_strdup (heading->title);

  g_string_append (text, "TITLE \"");
  append_ascii (text, g_strdelimit (title, "\"", '\''), MAX_TITLE);
  g_string_append (text, "\"\n");
  for (char **note = notes; *note; note++)
    append_comment (text, *note);
  append_record (text, "input", &cube->input);
  append_record (text, "output", &cube->output);
  if (!heading->is_plain && cube->input.scale == HDR_CUBE_SCALE_EXTENDED)
    g_string_append (text, "LUT_IN_VIDEO_RANGE\n");
  if (!heading->is_plain && cube->output.scale == HDR_CUBE_SCALE_EXTENDED)
    g_string_append (text, "LUT_OUT_VIDEO_RANGE\n");
  g_string_append_printf (text, "LUT_3D_SIZE %d\n", cube->table_3d.size);
}

static void
append_rows (GString *text, const HdrCubeTable *table)
{
  for (size_t n = 0, n_nodes = hdr_cube_n_nodes (table->size, 3); n < n_nodes; n++) {
    for (int c = 0; c < 3; c++) {
      char number[G_ASCII_DTOSTR_BUF_SIZE];

      g_ascii_formatd (number, sizeof number, "%.7f", table->nodes[n].value[c]);
      g_string_append (text, strcmp (number, "-0.0000000") == 0 ? number + 1 : number);
      g_string_append_c (text, c < 2 ? ' ' : '\n');
    }
  }
}

bool
hdr_cube_save (const HdrCube *cube, const HdrCubeHeading *heading, const char *path, GError **error)
{
  /* The new file is renamed into place, which would replace a link or a device. */
  if (g_file_test (path, G_FILE_TEST_EXISTS) && !g_file_test (path, G_FILE_TEST_IS_REGULAR)) {
    g_set_error (error, HDR_CUBE_ERROR, HDR_CUBE_ERROR_IO, "%s: not a regular file", path);
    return false;
  }
  char *resolved = realpath (path, NULL);
  g_autoptr (GString) text = g_string_new (NULL);

  append_heading (text, cube, heading);
  append_rows (text, &cube->table_3d);
  bool is_saved =
      g_file_set_contents_full (resolved ? resolved : path, text->str, (gssize) text->len,
          G_FILE_SET_CONTENTS_CONSISTENT | G_FILE_SET_CONTENTS_DURABLE, 0666, error);
  free (resolved);
  return is_saved;
}
