/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "cube/other-formats.h"

#include <glib.h>
#include <string.h>

typedef struct {
  const char *extension, *description;
  const char *first_line; /* a pattern of g_pattern_match_simple (), or NULL */
} Format;

static const Format formats[] = {
  { ".clf", "a Common LUT Format (.clf) file", "<ProcessList*" },
  { ".ctf", "an Autodesk Color Transform (.ctf) file" },
  { ".3dl", "an Autodesk .3dl file", "3DMESH" },
  { ".3dl", "an Autodesk .3dl file", "0 * * * *" },
  { ".spi3d", "a Sony Imageworks .spi3d file", "SPILUT*" },
  { ".spi1d", "a Sony Imageworks .spi1d file" },
  { ".csp", "a cineSpace .csp file", "CSPLUTV100" },
  { ".cc", "an ASC CDL (.cc) file", "<ColorCorrection *" },
  { ".ccc", "an ASC CDL (.ccc) file", "<ColorCorrectionCollection*" },
  { ".cdl", "an ASC CDL (.cdl) file", "<ColorDecisionList*" },
  { "", "an XML file, such as a .clf", "<?xml*" },
};

static const Format *
identify (const char *name, const char *first_line)
{
  const char *extension = strrchr (name, '.');

  for (size_t i = 0; extension && i < G_N_ELEMENTS (formats); i++) {
    if (g_ascii_strcasecmp (extension, formats[i].extension) == 0)
      return &formats[i];
  }
  for (size_t i = 0; i < G_N_ELEMENTS (formats); i++) {
    if (formats[i].first_line && g_pattern_match_simple (formats[i].first_line, first_line))
      return &formats[i];
  }
  return NULL;
}

char *
hdr_cube_explain_other_format (const char *name, const char *first_line)
{
  const Format *format = identify (name, first_line);

  if (!format)
    return NULL;

  g_autofree char *quoted = g_shell_quote (name);
  return g_strdup_printf ("this is %s, and only .cube and .vlt are read. Convert it with "
                          "OpenColorIO: ociobakelut --lut %s --format resolve_cube --cubesize 65 "
                          "converted.cube",
      format->description, quoted);
}
