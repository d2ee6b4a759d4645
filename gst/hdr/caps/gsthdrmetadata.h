/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* HDR static metadata, as caps carry it. */
#pragma once

#include <gst/video/video.h>

G_BEGIN_DECLS

#define GST_HDR_MASTERING_FIELD "mastering-display-info"
#define GST_HDR_LIGHT_LEVEL_FIELD "content-light-level"
/* Our own: a MaxCLL that is no longer exact, but tells our converters to allow for more light than
 * they would without it. Encoders do not read it. */
#define GST_HDR_SOURCE_PEAK_FIELD "hdr-source-peak"
#define GST_HDR_LEVEL_FIELDS GST_HDR_LIGHT_LEVEL_FIELD, GST_HDR_SOURCE_PEAK_FIELD
/* Says that the buffers carry dynamic metadata, such as HDR10+. */
#define GST_HDR_DYNAMIC_FIELD "hdr-format"

/* The units of SMPTE ST 2086. */
#define GST_HDR_PER_CANDELA 10000.0
#define GST_HDR_PER_CHROMATICITY 50000.0

typedef struct {
  gboolean has_mastering, has_light_level;
  GstVideoMasteringDisplayInfo mastering;
  GstVideoContentLightLevel light_level;
  guint16 source_peak; /* cd/m2, or 0 */
} GstHdrMetadata;

/* MaxCLL, else source_peak, else the mastering peak, in cd/m2. 0 if none is in 100..10000. */
gdouble gst_hdr_metadata_peak (const GstHdrMetadata *metadata);
/* A BT.2020 mastering display with this peak in cd/m2, and no content light level. */
GstHdrMetadata gst_hdr_metadata_for_peak (gdouble peak);
/* Multiplies the levels by `gain`, and then limits them to `ceiling` cd/m2. */
void gst_hdr_metadata_apply_gain (GstHdrMetadata *metadata, gdouble gain, gdouble ceiling);
/* For a picture whose MaxCLL and MaxFALL may no longer hold. */
void gst_hdr_metadata_drop_light_level (GstHdrMetadata *metadata);
gboolean gst_hdr_metadata_equal (const GstHdrMetadata *a, const GstHdrMetadata *b);
GstHdrMetadata gst_hdr_metadata_from_caps (const GstCaps *caps);
/* The caps are writable and have one structure. A field that they already have stays as it is. */
void gst_hdr_metadata_to_caps (const GstHdrMetadata *metadata, GstCaps *caps);
/* A copy of any caps that says nothing of the levels, for a query. */
GstCaps *gst_hdr_caps_without_levels (const GstCaps *caps);
/* gst_hdr_metadata_drop_light_level (), for writable caps with one structure. */
void gst_hdr_caps_drop_light_level (GstCaps *caps);

G_END_DECLS
