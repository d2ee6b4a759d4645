/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/caps/gsthdrmetadata.h"

#include <math.h>

#include "color/colorimetry.h"

static gboolean
is_plausible_peak (gdouble peak)
{
  return peak >= HDR_SDR_PEAK && peak <= HDR_PQ_PEAK;
}

gdouble
gst_hdr_metadata_peak (const GstHdrMetadata *metadata)
{
  const gdouble content = metadata->light_level.max_content_light_level;
  const gdouble display = metadata->mastering.max_display_mastering_luminance / GST_HDR_PER_CANDELA;

  if (metadata->has_light_level && is_plausible_peak (content))
    return content;
  if (is_plausible_peak (metadata->source_peak))
    return metadata->source_peak;
  return metadata->has_mastering && is_plausible_peak (display) ? display : 0;
}

static GstVideoMasteringDisplayInfoCoordinates
coordinates (HdrChromaticity point)
{
  return (GstVideoMasteringDisplayInfoCoordinates){ (guint16) lround (
                                                        point.x * GST_HDR_PER_CHROMATICITY),
    (guint16) lround (point.y * GST_HDR_PER_CHROMATICITY) };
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
            (guint32) lround (fmin (peak, HDR_PQ_PEAK) * GST_HDR_PER_CANDELA),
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
    *display[i] = scale_level (*display[i], gain, ceiling * GST_HDR_PER_CANDELA);
    *content[i] = scale_level (*content[i], gain, ceiling);
  }
  metadata->source_peak = scale_level (metadata->source_peak, gain, ceiling);
}

void
gst_hdr_metadata_drop_light_level (GstHdrMetadata *metadata)
{
  const gdouble known = gst_hdr_metadata_peak (metadata);

  *metadata = (GstHdrMetadata){ metadata->has_mastering, .mastering = metadata->mastering };

  const gdouble left = gst_hdr_metadata_peak (metadata);

  /* Otherwise the next converter would clip what it could have rolled off. */
  if (known > (left > 0 ? left : HDR_HLG_PEAK))
    metadata->source_peak = (guint16) known;
}

gboolean
gst_hdr_metadata_equal (const GstHdrMetadata *a, const GstHdrMetadata *b)
{
  return a->has_mastering == b->has_mastering && a->has_light_level == b->has_light_level &&
      a->source_peak == b->source_peak &&
      gst_video_mastering_display_info_is_equal (&a->mastering, &b->mastering) &&
      gst_video_content_light_level_is_equal (&a->light_level, &b->light_level);
}

GstHdrMetadata
gst_hdr_metadata_from_caps (const GstCaps *caps)
{
  GstHdrMetadata metadata = { 0 };
  gint peak = 0;

  gst_structure_get_int (gst_caps_get_structure (caps, 0), GST_HDR_SOURCE_PEAK_FIELD, &peak);
  metadata.source_peak = is_plausible_peak (peak) ? peak : 0;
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
  if (metadata->source_peak > 0)
    gst_caps_set_simple (caps, GST_HDR_SOURCE_PEAK_FIELD, G_TYPE_INT, metadata->source_peak, NULL);
}

GstCaps *
gst_hdr_caps_without_levels (const GstCaps *caps)
{
  GstCaps *copy = gst_caps_copy (caps);

  for (guint i = 0; i < gst_caps_get_size (copy); i++)
    gst_structure_remove_fields (gst_caps_get_structure (copy, i), GST_HDR_LEVEL_FIELDS, NULL);
  return copy;
}

void
gst_hdr_caps_drop_light_level (GstCaps *caps)
{
  GstHdrMetadata metadata = gst_hdr_metadata_from_caps (caps);

  gst_structure_remove_fields (gst_caps_get_structure (caps, 0), GST_HDR_LEVEL_FIELDS, NULL);
  gst_hdr_metadata_drop_light_level (&metadata);
  gst_hdr_metadata_to_caps (&metadata, caps);
}
