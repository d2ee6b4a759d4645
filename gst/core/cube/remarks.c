/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "cube/remarks.h"

#include <string.h>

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

void
hdr_cube_note_name (HdrCube *cube, const char *text)
{
  for (; *text && !cube->mentions_type_iii; text++)
    cube->mentions_type_iii = starts_with_type_iii (text);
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
  hdr_cube_note_name (cube, text);
  note_record (&cube->input, HDR_CUBE_RECORD " input: ", text);
  note_record (&cube->output, HDR_CUBE_RECORD " output: ", text);
}
