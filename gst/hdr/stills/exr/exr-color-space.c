/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/stills/exr/exr-color-space.h"

#include <math.h>
#include <string.h>

#define ACES_WHITE                                                                                 \
  {                                                                                                \
    0.32168, 0.33767                                                                               \
  }
#define D65                                                                                        \
  {                                                                                                \
    0.3127, 0.3290                                                                                 \
  }
#define SAME_POINT 0.002

typedef struct {
  const gchar *name;
  const HdrPrimaries *primaries;
  HdrChromaticity white;
} Gamut;

static const HdrPrimaries xyz = { { 1, 0 }, { 0, 1 }, { 0, 0 } };
static const HdrPrimaries adobe_rgb = { { 0.64, 0.33 }, { 0.21, 0.71 }, { 0.15, 0.06 } };
static const HdrPrimaries ap0 = { { 0.7347, 0.2653 }, { 0, 1 }, { 0.0001, -0.077 } };
static const HdrPrimaries ap1 = { { 0.713, 0.293 }, { 0.165, 0.83 }, { 0.128, 0.044 } };

/* The Color Interop Forum's names, as in "lin_rec2020_scene". */
static const Gamut gamuts[] = {
  { "rec709", &hdr_primaries_bt709, D65 },
  { "rec2020", &hdr_primaries_bt2020, D65 },
  { "p3d65", &hdr_primaries_p3, D65 },
  { "adobergb", &adobe_rgb, D65 },
  { "ap0", &ap0, ACES_WHITE },
  { "ap1", &ap1, ACES_WHITE },
  { "ciexyzd65", &xyz, { 1.0 / 3, 1.0 / 3 } },
};

/* An ID is [NAMESPACE:]CURVE_GAMUT_STATE. Returns NULL for any other, or an unknown gamut. */
static const Gamut *
parse_interop_id (const gchar *id, gboolean *is_linear)
{
  const gchar *colon = strrchr (id, ':');
  g_auto (GStrv) words = g_strsplit (colon ? colon + 1 : id, "_", 4);

  for (gsize i = 0; g_strv_length (words) == 3 && i < G_N_ELEMENTS (gamuts); i++) {
    if (g_ascii_strcasecmp (words[1], gamuts[i].name) == 0) {
      *is_linear = g_ascii_strcasecmp (words[0], "lin") == 0;
      return &gamuts[i];
    }
  }
  return NULL;
}

static gboolean
is_near (HdrChromaticity a, HdrChromaticity b)
{
  return hypot (a.x - b.x, a.y - b.y) < SAME_POINT;
}

static gboolean
has_gamut (const HdrLinearLight *light, const Gamut *gamut)
{
  return is_near (light->primaries.red, gamut->primaries->red) &&
      is_near (light->primaries.green, gamut->primaries->green) &&
      is_near (light->primaries.blue, gamut->primaries->blue) &&
      is_near (light->white, gamut->white);
}

static gchar *
warn_of (const gchar *id, const gchar *problem)
{
  g_autofree gchar *start = g_strndup (id, 64);
  g_autofree gchar *shown = g_strescape (start, NULL);

  return g_strdup_printf ("The OpenEXR file's colorInteropID, \"%s\", %s", shown, problem);
}

gchar *
hdr_exr_read_color_space (const HdrExr *exr, int part, HdrLinearLight *light)
{
  const exr_attribute_t *points =
      hdr_exr_attribute (exr, part, "chromaticities", EXR_ATTR_CHROMATICITIES);
  const exr_attribute_t *neutral = hdr_exr_attribute (exr, part, "adoptedNeutral", EXR_ATTR_V2F);
  const gchar *id = hdr_exr_text (exr, part, "colorInteropID");
  gboolean is_linear = TRUE;

  /* One colour space holds for all of a file's parts, and only the first need name it. */
  id = id ? id : hdr_exr_text (exr, 0, "colorInteropID");

  const Gamut *gamut = id ? parse_interop_id (id, &is_linear) : NULL;

  if (points) {
    const exr_attr_chromaticities_t c = *points->chromaticities;

    light->primaries =
        (HdrPrimaries){ { c.red_x, c.red_y }, { c.green_x, c.green_y }, { c.blue_x, c.blue_y } };
    light->white = (HdrChromaticity){ c.white_x, c.white_y };
  } else if (gamut) {
    light->primaries = *gamut->primaries;
    light->white = gamut->white;
  }
  /* The white of CIE XYZ only scales its axes, and is not a neutral. */
  if (!hdr_primaries_equal (&light->primaries, &xyz))
    light->neutral = light->white;
  if (neutral)
    light->neutral = (HdrChromaticity){ neutral->v2f->x, neutral->v2f->y };

  if (!is_linear)
    return warn_of (id, "names a curve, but the values are read as linear. Export it as linear.");
  if (gamut && !has_gamut (light, gamut))
    return warn_of (id, "disagrees with its chromaticities, which are used. Remove the wrong one.");
  if (id && *id && !gamut && !points)
    return warn_of (id,
        "is not a colour space known here, so the file is read as linear BT.709. Export it with "
        "chromaticities, or as lin_rec709_scene, lin_rec2020_scene or lin_ap1_scene.");
  return NULL;
}
