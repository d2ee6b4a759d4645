/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What a stream's caps say about its pictures, read with care: GstVideoInfo replaces a colorimetry
 * that it does not like with BT.709. */
#pragma once

#include <gst/video/video.h>

#include "color/colorimetry.h"
#include "engine/format.h"
#include "hdr/base/gsthdrenums.h"

G_BEGIN_DECLS

/* The capacity of a setting that is text. */
#define GST_HDR_TEXT_SIZE 256

/* The properties that override the caps. All zero is all auto. */
typedef struct {
  GstHdrSignal signal;
  GstHdrRange range;
  GstHdrMatrix matrix;
  gchar primaries[GST_HDR_TEXT_SIZE];
} GstHdrOverrides;

typedef struct {
  gboolean has_mastering, has_light_level;
  GstVideoMasteringDisplayInfo mastering;
  GstVideoContentLightLevel light_level;
} GstHdrMetadata;

/* What had to be assumed. Each deserves one warning. */
typedef enum {
  GST_HDR_GUESSED_SIGNAL = 1 << 0,
  GST_HDR_GUESSED_MATRIX = 1 << 1,
  GST_HDR_GUESSED_CURVE = 1 << 2, /* linear or logarithmic, and read as ordinary SDR */
} GstHdrGuesses;

typedef struct {
  GstVideoInfo info; /* for geometry and timing only */
  const HdrFormat *format;
  HdrColorimetry color;
  /* The same in GStreamer's terms, with the SDR curve that the caps named. ICtCp and primaries
   * that have no name are unknown here. */
  GstVideoColorimetry tag;
  HdrSiting siting;
  GstHdrMetadata metadata;
  GstHdrGuesses guesses;
} GstHdrStream;

/* `overrides` may be NULL. The error names the cause and the property that cures it. */
gboolean gst_hdr_stream_from_caps (
    GstHdrStream *stream, const GstCaps *caps, const GstHdrOverrides *overrides, GError **error);

/* Raw video in every format and size that the engine takes, with no colorimetry. */
GstCaps *gst_hdr_template_caps (void);

/* The standard tag of a signal other than auto: narrow-range Y'CbCr, or full-range R'G'B'. */
GstVideoColorimetry gst_hdr_signal_tag (GstHdrSignal signal, gboolean is_rgb);
/* The signal nearest to a tag: SDR on primaries other than BT.2020's counts as `sdr`. */
GstHdrSignal gst_hdr_signal_from_tag (const GstVideoColorimetry *tag);
/* "sdr", "hlg" and so on. */
const gchar *gst_hdr_signal_name (GstHdrSignal signal);
/* Parses a colorimetry string and checks its numbers. */
gboolean gst_hdr_tag_parse (GstVideoColorimetry *tag, const gchar *text);
HdrTransfer gst_hdr_tag_transfer (const GstVideoColorimetry *tag);
/* False for primaries that are unknown or whose white is not D65. */
gboolean gst_hdr_tag_primaries (const GstVideoColorimetry *tag, HdrPrimaries *primaries);
/* GStreamer's name for a matrix property other than auto; unknown for ICtCp. */
GstVideoColorMatrix gst_hdr_matrix_tag (GstHdrMatrix matrix);

/* MaxCLL, else the mastering peak, in cd/m2. 0 if neither is in 100..10000. */
gdouble gst_hdr_metadata_peak (const GstHdrMetadata *metadata);
/* A BT.2020 mastering display with this peak, and no content light level. */
GstHdrMetadata gst_hdr_metadata_for_peak (gdouble peak);
/* Follows a gain on the light, then a limit to `ceiling` cd/m2. */
void gst_hdr_metadata_rescale (GstHdrMetadata *metadata, gdouble gain, gdouble ceiling);
GstHdrMetadata gst_hdr_metadata_from_caps (const GstCaps *caps);
void gst_hdr_metadata_to_caps (const GstHdrMetadata *metadata, GstCaps *caps);

G_END_DECLS
