/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "cube/remarks.h"

#include <string.h>

#include "cube/hints.h"

#define SEPARATORS " _-:=,;/#"
#define CICP_PQ 16
#define CICP_HLG 18

/* "Type III", "type_3", "TypeIII" and the like, but not "type 3D". */
static bool
starts_with_type_iii (const char *text)
{
  static const char *const numerals[] = { "III", "3" };

  if (g_ascii_strncasecmp (text, "type", strlen ("type")) != 0)
    return false;
  text += strlen ("type");
  text += strspn (text, " _-:");
  for (size_t i = 0; i < G_N_ELEMENTS (numerals); i++) {
    size_t length = strlen (numerals[i]);

    if (g_ascii_strncasecmp (text, numerals[i], length) == 0 && !g_ascii_isalnum (text[length]))
      return true;
  }
  return false;
}

static void
note_type (HdrCube *cube, const char *text)
{
  for (; *text && !cube->mentions_type_iii; text++)
    cube->mentions_type_iii = starts_with_type_iii (text);
}

void
hdr_cube_note_title (HdrCube *cube, const char *title)
{
  note_type (cube, title);
  if (cube->hints.output)
    return;

  HdrCubeHints hints = hdr_cube_hints_from_name (title);
  if (hints.output || !cube->hints.either)
    cube->hints = hints;
}

void
hdr_cube_note_file_name (HdrCube *cube, const char *name)
{
  const char *extension = strrchr (name, '.');

  hdr_cube_note_title (cube, name);
  cube->says_it_is_vlt = extension && g_ascii_strcasecmp (extension, ".vlt") == 0;
}

/* What follows `words` at the start of the text, in any case and with any separators; or NULL. */
static const char *
after_words (const char *text, const char *words)
{
  while (*words) {
    size_t length = strcspn (words, " ");

    text += strspn (text, SEPARATORS);
    if (g_ascii_strncasecmp (text, words, length) != 0)
      return NULL;
    text += length;
    words += length + (words[length] == ' ');
  }
  return g_ascii_isalpha (*text) ? NULL : text + strspn (text, SEPARATORS);
}

static bool
read_range_comment (HdrCubeSide *side, const char *text)
{
  static const char *const answers[] = { "0", "1", "no", "yes", "false", "true" };

  for (size_t i = 0; i < G_N_ELEMENTS (answers); i++) {
    size_t length = strlen (answers[i]);

    if (g_ascii_strncasecmp (text, answers[i], length) == 0 && !g_ascii_isalnum (text[length])) {
      side->commented_scale = i % 2 ? HDR_CUBE_SCALE_EXTENDED : HDR_CUBE_SCALE_NOMINAL;
      return true;
    }
  }
  return false;
}

static bool
read_cicp_comment (HdrCubeSide *side, const char *text)
{
  int points[3];

  for (int i = 0; i < 3; i++) {
    char *end;
    guint64 point = g_ascii_strtoull (text, &end, 10);

    if (end == text || point > G_MAXUINT8)
      return false;
    points[i] = (int) point;
    text = end + strspn (end, SEPARATORS);
  }
  /* The comment's order is primaries, matrix, transfer; elsewhere HLG is written 9 18 9. */
  int transfer = points[1] == CICP_PQ || points[1] == CICP_HLG ? 1 : 2;
  side->cicp = (HdrCubeCicp){ true, points[0], points[3 - transfer], points[transfer] };
  return true;
}

/* `text` follows the word INPUT or OUTPUT, and is NULL if there is no such word. */
static void
note_side (HdrCube *cube, HdrCubeSide *side, const char *text)
{
  const char *range = text ? after_words (text, "extended processing range") : NULL;
  const char *cicp = text ? after_words (text, "cicp") : NULL;

  if ((range && !read_range_comment (side, range)) || (cicp && !read_cicp_comment (side, cicp)))
    cube->doubts[HDR_CUBE_DOUBT_UNREADABLE_COMMENT] = true;
}

static void
note_record (HdrCubeSide *side, const char *prefix, const char *text)
{
  if (!g_str_has_prefix (text, prefix))
    return;

  const char *signal = text + strlen (prefix), *space = strchr (signal, ' ');
  HdrCubeScale scale = space ? hdr_cube_scale_from_name (space + 1) : HDR_CUBE_SCALE_AUTO;
  if (scale == HDR_CUBE_SCALE_AUTO)
    return;
  side->scale = scale;
  g_strlcpy (side->signal, signal, MIN ((size_t) (space - signal) + 1, sizeof side->signal));
}

void
hdr_cube_note_comment (HdrCube *cube, const char *text)
{
  note_type (cube, text);
  if (after_words (text, "panasonic vlt file"))
    cube->says_it_is_vlt = true;
  note_side (cube, &cube->input, after_words (text, "input"));
  note_side (cube, &cube->output, after_words (text, "output"));
  note_record (&cube->input, HDR_CUBE_RECORD " input: ", text);
  note_record (&cube->output, HDR_CUBE_RECORD " output: ", text);
}

void
hdr_cube_apply_commented_scales (HdrCube *cube)
{
  HdrCubeSide *sides[] = { &cube->input, &cube->output };

  for (size_t i = 0; i < G_N_ELEMENTS (sides); i++) {
    HdrCubeSide *side = sides[i];

    if (side->commented_scale == HDR_CUBE_SCALE_AUTO)
      continue;
    /* A domain beyond 0..1 shows that an extended table has been rescaled already. */
    if (side->scale == HDR_CUBE_SCALE_AUTO)
      side->scale = cube->has_wide_domain ? HDR_CUBE_SCALE_NOMINAL : side->commented_scale;
    if (side->scale != side->commented_scale)
      cube->doubts[HDR_CUBE_DOUBT_SCALES_DISAGREE] = true;
  }
}
