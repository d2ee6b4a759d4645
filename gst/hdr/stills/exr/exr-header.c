/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/stills/exr/exr-header.h"

#include <math.h>

#include "hdr/stills/exr/exr-color-space.h"

#define NORMALIZATION "gstHdrNormalization"
#define ORIGIN "gstHdrOrigin"
#define SAMPLING "gstHdrSampling"
#define MASTERING "gstHdrMasteringDisplay"
#define LIGHT_LEVEL "gstHdrContentLightLevel"

#define MAX_PIXEL_ASPECT 16

/* Files hold these words. */
static const gchar *const normalizations[] = { "reference-white", "nits", "scene", NULL };
static const gchar *const origins[] = { "sdr", "hlg", "pq", NULL };
static const gchar *const samplings[] = { "4:4:4", "4:2:2", "4:2:0", NULL };

GST_HDR_DEFINE_ENUM (gst_hdr_normalization_get_type, "GstHdrNormalization",
    { HDR_NORMALIZATION_REFERENCE_WHITE, "Display light, where 1.0 is 203 cd/m2",
        "reference-white" },
    { HDR_NORMALIZATION_NITS, "Display light, where 1.0 is 1 cd/m2", "nits" },
    { HDR_NORMALIZATION_SCENE, "Scene light, where 1.0 is diffuse white", "scene" });

/* The index of the attribute's text among `words`, or -1. */
static int
read_word (const HdrExr *exr, int part, const gchar *name, const gchar *const *words)
{
  const gchar *text = hdr_exr_text (exr, part, name);

  for (int i = 0; text && words[i]; i++)
    if (g_str_equal (text, words[i]))
      return i;
  return -1;
}

static gboolean
read_light (const HdrExr *exr, int part, HdrNormalization fallback, HdrLinearLight *light,
    gchar **warning, GError **error)
{
  const exr_attribute_t *unit = hdr_exr_attribute (exr, part, "whiteLuminance", EXR_ATTR_FLOAT);
  const int recorded = read_word (exr, part, NORMALIZATION, normalizations);
  const int origin = read_word (exr, part, ORIGIN, origins);

  if (recorded < 0 && hdr_exr_text (exr, part, NORMALIZATION))
    return GST_HDR_STILL_FAIL (error, FORMAT,
        "The OpenEXR file's " NORMALIZATION " is not reference-white, nits or scene. Correct or "
        "remove that attribute.");
  *light = hdr_linear_light_new (recorded >= 0 ? (HdrNormalization) recorded : fallback);
  if (unit && recorded != HDR_NORMALIZATION_SCENE) {
    if (!(unit->f >= 1e-6 && unit->f <= 1e6))
      return GST_HDR_STILL_FAIL (error, FORMAT,
          "The OpenEXR file's whiteLuminance, %g cd/m2, cannot be right. Correct or remove that "
          "attribute.",
          unit->f);
    light->is_scene = false;
    light->unit = unit->f;
  }
  light->has_origin = origin >= 0;
  light->origin = MAX (origin, 0);
  *warning = hdr_exr_read_color_space (exr, part, light);
  if (!hdr_linear_light_is_usable (light))
    return GST_HDR_STILL_FAIL (error, FORMAT,
        "The OpenEXR file's chromaticities describe no colour space. Correct or remove that "
        "attribute.");
  return TRUE;
}

/* The simplest fraction that the float can have been rounded from. */
static void
read_pixel_aspect (float aspect, GstHdrStill *still)
{
  if (!(aspect > 1.0 / MAX_PIXEL_ASPECT && aspect < MAX_PIXEL_ASPECT))
    return;
  for (still->par_d = 1; still->par_d < 100000; still->par_d++) {
    still->par_n = (gint) lround ((double) aspect * still->par_d);
    if (fabs ((double) still->par_n / still->par_d / aspect - 1) < 1e-5)
      return;
  }
}

gboolean
hdr_exr_read_header (const HdrExr *exr, int part, HdrNormalization normalization,
    HdrExrHeader *header, gchar **warning, GError **error)
{
  const exr_attribute_t *rate = hdr_exr_attribute (exr, part, "framesPerSecond", EXR_ATTR_RATIONAL);
  const gchar *mastering = hdr_exr_text (exr, part, MASTERING);
  const gchar *light_level = hdr_exr_text (exr, part, LIGHT_LEVEL);
  const int sampling = read_word (exr, part, SAMPLING, samplings);
  GstHdrStill *still = &header->still;
  exr_attr_box2i_t display;
  float aspect;

  if (!hdr_exr_check (exr, exr_get_display_window (exr->context, part, &display), error) ||
      !hdr_exr_check (exr, exr_get_pixel_aspect_ratio (exr->context, part, &aspect), error))
    return FALSE;

  *still = (GstHdrStill){
    .width = display.max.x - display.min.x + 1,
    .height = display.max.y - display.min.y + 1,
    .sampling = MAX (sampling, 0),
  };
  read_pixel_aspect (aspect, still);
  if (rate && rate->rational->num > 0 && rate->rational->denom > 0 &&
      rate->rational->denom <= G_MAXINT) {
    still->fps_n = rate->rational->num;
    still->fps_d = (gint) rate->rational->denom;
  }
  still->metadata.has_mastering = mastering &&
      gst_video_mastering_display_info_from_string (&still->metadata.mastering, mastering);
  still->metadata.has_light_level = light_level &&
      gst_video_content_light_level_from_string (&still->metadata.light_level, light_level);
  return read_light (exr, part, normalization, &header->light, warning, error);
}

/* Keeps the first failure. The library's setters are safe to call after one. */
static void
keep_first_error (exr_result_t *first, exr_result_t result)
{
  if (*first == EXR_ERR_SUCCESS)
    *first = result;
}

static exr_result_t
write_light (exr_context_t context, const HdrLinearLight *light)
{
  const HdrPrimaries *p = &light->primaries;
  const exr_attr_chromaticities_t points = { (float) p->red.x, (float) p->red.y, (float) p->green.x,
    (float) p->green.y, (float) p->blue.x, (float) p->blue.y, (float) light->white.x,
    (float) light->white.y };
  HdrNormalization normalization = HDR_NORMALIZATION_SCENE;
  exr_result_t result = exr_attr_set_chromaticities (context, 0, "chromaticities", &points);

  if (!light->is_scene) {
    normalization = light->unit == 1 ? HDR_NORMALIZATION_NITS : HDR_NORMALIZATION_REFERENCE_WHITE;
    keep_first_error (
        &result, exr_attr_set_float (context, 0, "whiteLuminance", (float) light->unit));
  }
  keep_first_error (
      &result, exr_attr_set_string (context, 0, NORMALIZATION, normalizations[normalization]));
  keep_first_error (&result, exr_attr_set_string (context, 0, ORIGIN, origins[light->origin]));
  return result;
}

static exr_result_t
write_video (exr_context_t context, const GstHdrStill *still)
{
  const GstHdrMetadata *metadata = &still->metadata;
  const exr_attr_rational_t rate = { still->fps_n, still->fps_d };
  exr_result_t result =
      exr_set_pixel_aspect_ratio (context, 0, (float) still->par_n / (float) still->par_d);

  if (still->fps_n > 0)
    keep_first_error (&result, exr_attr_set_rational (context, 0, "framesPerSecond", &rate));
  if (still->sampling != GST_HDR_SAMPLING_FULL)
    keep_first_error (
        &result, exr_attr_set_string (context, 0, SAMPLING, samplings[still->sampling]));
  if (metadata->has_mastering) {
    g_autofree gchar *text = gst_video_mastering_display_info_to_string (&metadata->mastering);

    keep_first_error (&result, exr_attr_set_string (context, 0, MASTERING, text));
  }
  if (metadata->has_light_level) {
    g_autofree gchar *text = gst_video_content_light_level_to_string (&metadata->light_level);

    keep_first_error (&result, exr_attr_set_string (context, 0, LIGHT_LEVEL, text));
  }
  return result;
}

exr_result_t
hdr_exr_write_header (const HdrExr *exr, const HdrExrHeader *header, exr_compression_t compression)
{
  static const gchar *const channels[] = { "R", "G", "B", "A" };
  const GstHdrStill *still = &header->still;
  int part;
  exr_result_t result = exr_add_part (exr->context, NULL, EXR_STORAGE_SCANLINE, &part);

  keep_first_error (&result,
      exr_initialize_required_attr_simple (
          exr->context, 0, still->width, still->height, compression));
  for (int c = 0; c < (still->has_alpha ? 4 : 3); c++)
    keep_first_error (&result,
        exr_add_channel (
            exr->context, 0, channels[c], EXR_PIXEL_HALF, EXR_PERCEPTUALLY_LOGARITHMIC, 1, 1));
  keep_first_error (&result, write_light (exr->context, &header->light));
  keep_first_error (&result, write_video (exr->context, still));
  return result == EXR_ERR_SUCCESS ? exr_write_header (exr->context) : result;
}
