/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "cube/other-formats.h"

#include <glib.h>
#include <string.h>

typedef struct {
  const char *extension, *description;
  const char *first_line; /* a pattern of g_pattern_match_simple (), or NULL */
  const char *baker;      /* ociobakelut's name for the format, if it can write it */
} Format;

static const Format formats[] = {
  { ".clf", "a Common LUT Format (.clf) file", "<ProcessList*", "'Academy/ASC Common LUT Format'" },
  { ".ctf", "an Autodesk Color Transform (.ctf) file", NULL, "'Color Transform Format'" },
  { ".3dl", "an Autodesk .3dl file", "3DMESH", "flame" },
  { ".3dl", "an Autodesk .3dl file", "0 * * * *" },
  { ".spi3d", "a Sony Imageworks .spi3d file", "SPILUT*" },
  { ".spi1d", "a Sony Imageworks .spi1d file" },
  { ".csp", "a cineSpace .csp file", "CSPLUTV100", "cinespace" },
  { ".cub", "a Truelight .cub file", NULL, "truelight" },
  { ".itx", "an IRIDAS .itx file", NULL, "iridas_itx" },
  { ".look", "an IRIDAS .look file" },
  { ".lut", "a Houdini or Discreet .lut file", NULL, "houdini" },
  { ".mga", "a Pandora .mga file" },
  { ".m3d", "a Pandora .m3d file" },
  { ".vf", "a Nuke .vf file" },
  { ".icc", "an ICC profile" },
  { ".icm", "an ICC profile" },
  { ".cc", "an ASC CDL (.cc) file", "<ColorCorrection *" },
  { ".ccc", "an ASC CDL (.ccc) file", "<ColorCorrectionCollection*" },
  { ".cdl", "an ASC CDL (.cdl) file", "<ColorDecisionList*" },
  { "", "an XML file, such as a .clf", "<?xml*" },
};

/* This one is read, but not written. */
static const Format vlt = { ".vlt", "a Panasonic .vlt file" };

typedef struct {
  const char *extension, *description;
  const char *magic; /* first bytes that no .cube has */
  size_t magic_size;
} Picture;

static const Picture pictures[] = {
  { ".png", "a PNG picture", "\x89PNG", 4 },
  { ".tif", "a TIFF picture", "II*\0", 4 },
  { ".tiff", "a TIFF picture", "MM\0*", 4 },
  { ".jpg", "a JPEG picture", "\xff\xd8\xff", 3 },
  { ".jpeg", "a JPEG picture" },
  { ".exr", "an OpenEXR picture", "v/1\x01", 4 },
  { ".dpx", "a DPX picture", "SDPX", 4 },
  { ".dpx", "a DPX picture", "XPDS", 4 },
  { ".psd", "a Photoshop picture", "8BPS", 4 },
  { ".gif", "a GIF picture", "GIF8", 4 },
  { ".bmp", "a BMP picture" },
  { ".tga", "a Targa picture" },
  { ".ppm", "a PPM picture" },
  { ".webp", "a WebP picture" },
};

static gboolean
has_extension (const char *name, const char *extension)
{
  const char *own = strrchr (name, '.');

  return own && g_ascii_strcasecmp (own, extension) == 0;
}

static const Format *
format_by_name (const char *name)
{
  for (size_t i = 0; i < G_N_ELEMENTS (formats); i++) {
    if (has_extension (name, formats[i].extension))
      return &formats[i];
  }
  return NULL;
}

static const Picture *
picture_by_name (const char *name)
{
  for (size_t i = 0; i < G_N_ELEMENTS (pictures); i++) {
    if (has_extension (name, pictures[i].extension))
      return &pictures[i];
  }
  return NULL;
}

static char *
explain_hald (const char *name, const Picture *picture)
{
  g_autofree char *quoted = g_shell_quote (name);

  return g_strdup_printf (
      "this is %s, and only .cube and .vlt are read. If it is a Hald CLUT, convert it with "
      "OpenColorIO. For one of 512x512 pixels: ociolutimage --extract --cubesize 64 --maxwidth 512 "
      "--input %s --output hald.spi3d && ociobakelut --lut hald.spi3d --format resolve_cube "
      "--cubesize 64 converted.cube",
      picture->description, quoted);
}

char *
hdr_cube_explain_picture (const char *name, const char *bytes, size_t size)
{
  for (size_t i = 0; i < G_N_ELEMENTS (pictures); i++) {
    const Picture *picture = &pictures[i];

    if (picture->magic && size >= picture->magic_size &&
        memcmp (bytes, picture->magic, picture->magic_size) == 0)
      return explain_hald (name, picture);
  }
  return NULL;
}

char *
hdr_cube_explain_other_format (const char *name, const char *first_line)
{
  const Picture *picture = picture_by_name (name);
  const Format *format = format_by_name (name);

  if (picture)
    return explain_hald (name, picture);
  for (size_t i = 0; !format && i < G_N_ELEMENTS (formats); i++) {
    if (formats[i].first_line && g_pattern_match_simple (formats[i].first_line, first_line))
      format = &formats[i];
  }
  if (!format)
    return NULL;

  g_autofree char *quoted = g_shell_quote (name);
  return g_strdup_printf ("this is %s, and only .cube and .vlt are read. Convert it with "
                          "OpenColorIO: ociobakelut --lut %s --format resolve_cube --cubesize 65 "
                          "converted.cube",
      format->description, quoted);
}

char *
hdr_cube_explain_output_name (const char *name)
{
  const Picture *picture = picture_by_name (name);
  const Format *format = has_extension (name, vlt.extension) ? &vlt : format_by_name (name);

  if (!picture && !format)
    return NULL;

  g_autofree char *quoted = g_shell_quote (name);
  GString *text = g_string_new (NULL);

  g_string_printf (text, "%s is the name of %s, and only .cube is written. Use -o table.cube",
      quoted, picture ? picture->description : format->description);
  if (format && format->baker)
    g_string_append_printf (text,
        ", and convert that with OpenColorIO: ociobakelut --lut table.cube --format %s %s",
        format->baker, quoted);
  return g_string_free (text, FALSE);
}
