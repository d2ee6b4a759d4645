/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/caps/gsthdrmetadata.h"

#include <math.h>

#include "color/colorimetry.h"

/* The units of SMPTE ST 2086. */
#define PER_CANDELA 10000.0
#define PER_CHROMATICITY 50000.0

static gboolean
is_plausible_peak (gdouble peak)
{
  return peak >= HDR_SDR_PEAK && peak <= HDR_PQ_PEAK;
}

gdouble
gst_hdr_metadata_peak (const GstHdrMetadata *metadata)
{
  const gdouble content = metadata->light_level.max_content_light_level;
  const gdouble display = metadata->mastering.max_display_mastering_luminance / PER_CANDELA;

  if (metadata->has_light_level && is_plausible_peak (content))
    return content;
  return metadata->has_mastering && is_plausible_peak (display) ? display : 0;
}

static GstVideoMasteringDisplayInfoCoordinates
coordinates (HdrChromaticity point)
{
  return (GstVideoMasteringDisplayInfoCoordinates){ (guint16) lround (point.x * PER_CHROMATICITY),
    (guint16) lround (point.y * PER_CHROMATICITY) };
}

GstHdrMetadata
gst_hdr_metadata_for_peak (gdouble peak)
{
  const HdrPrimaries *primaries = &hdr_primaries_bt2020;

  return (GstHdrMetadata){ .has_mastering = TRUE,
    .mastering = {
        .display_primaries = { coordinates (primaries->red), coordinates (primaries->green),
            coordinates (primaries->blue) },
        .white_point = coordinates (hdr_white_d65),
        .max_display_mastering_luminance =
            (guint32) lround (fmin (peak, HDR_PQ_PEAK) * PER_CANDELA),
        .min_display_mastering_luminance = 1, /* the least that is not "unknown" */
    } };
}

/* Zero means unknown, so a level does not become zero or stop being zero. */
static guint32
scale_level (guint32 level, gdouble gain, gdouble ceiling)
{
  return level == 0 ? 0 : (guint32) lround (fmax (fmin (level * gain, ceiling), 1));
}

void
gst_hdr_metadata_apply_gain (GstHdrMetadata *metadata, gdouble gain, gdouble ceiling)
{
  guint32 *const display[] = { &metadata->mastering.max_display_mastering_luminance,
    &metadata->mastering.min_display_mastering_luminance };
  guint16 *const content[] = { &metadata->light_level.max_content_light_level,
    &metadata->light_level.max_frame_average_light_level };

  ceiling = fmin (ceiling, HDR_PQ_PEAK);
  for (int i = 0; i < 2; i++) {
    *display[i] = scale_level (*display[i], gain, ceiling * PER_CANDELA);
    *content[i] = scale_level (*content[i], gain, ceiling);
  }
}

gboolean
gst_hdr_metadata_equal (const GstHdrMetadata *a, const GstHdrMetadata *b)
{
  return a->has_mastering == b->has_mastering && a->has_light_level == b->has_light_level &&
      gst_video_mastering_display_info_is_equal (&a->mastering, &b->mastering) &&
      gst_video_content_light_level_is_equal (&a->light_level, &b->light_level);
}

GstHdrMetadata
gst_hdr_metadata_from_caps (const GstCaps *caps)
{
  GstHdrMetadata metadata = { 0 };

  metadata.has_mastering = gst_video_mastering_display_info_from_caps (&metadata.mastering, caps);
  metadata.has_light_level = gst_video_content_light_level_from_caps (&metadata.light_level, caps);
  return metadata;
}

void
gst_hdr_metadata_to_caps (const GstHdrMetadata *metadata, GstCaps *caps)
{
  const GstStructure *fields = gst_caps_get_structure (caps, 0);

  if (metadata->has_mastering && !gst_structure_has_field (fields, GST_HDR_MASTERING_FIELD))
    gst_video_mastering_display_info_add_to_caps (&metadata->mastering, caps);
  if (metadata->has_light_level && !gst_structure_has_field (fields, GST_HDR_LIGHT_LEVEL_FIELD))
    gst_video_content_light_level_add_to_caps (&metadata->light_level, caps);
}
