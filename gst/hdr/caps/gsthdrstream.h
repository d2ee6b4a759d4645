/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What a stream's caps say about its pictures, read with care: GstVideoInfo replaces a colorimetry
 * that it does not like with BT.709. */
#pragma once

#include <gst/video/video.h>

#include "color/colorimetry.h"
#include "hdr/caps/gsthdrformats.h"
#include "hdr/caps/gsthdrmetadata.h"
#include "hdr/settings/gsthdrsettings.h"
#include "hdr/caps/gsthdrtag.h"

G_BEGIN_DECLS

/* The properties that override the caps. All zero is all auto. */
typedef struct {
  GstHdrSignal signal;
  GstHdrRange range;
  GstHdrMatrix matrix;
  gchar primaries[GST_HDR_TEXT_SIZE];
  GstHdrAlpha alpha;
  gboolean allows_slog3; /* set by the element; it is not a property */
} GstHdrOverrides;

/* Installs the input properties, for overrides that lie at `offset` bytes into the settings. */
void gst_hdr_class_add_overrides (gpointer klass, gsize offset);

/* What had to be assumed. Each deserves one warning. */
typedef enum {
  GST_HDR_GUESSED_SIGNAL = 1 << 0,
  GST_HDR_GUESSED_MATRIX = 1 << 1,
  GST_HDR_GUESSED_CURVE = 1 << 2, /* linear or logarithmic, and read as ordinary SDR */
  GST_HDR_GUESSED_PRIMARIES = 1 << 3,
  GST_HDR_GUESSED_SD_MATRIX = 1 << 4,
  GST_HDR_GUESSED_RANGE = 1 << 5,
  GST_HDR_GUESSED_NOT_HLG = 1 << 6, /* the label is one that HLG often has too */
} GstHdrGuesses;

typedef struct {
  GstVideoInfo info; /* for geometry and timing only */
  const HdrFormat *format;
  HdrColorimetry color;
  /* The same in GStreamer's terms, with the SDR curve that the caps named. ICtCp and primaries
   * that have no name are unknown here. */
  GstVideoColorimetry tag;
  HdrSiting siting;
  gboolean is_premultiplied;
  GstHdrMetadata metadata;
  GstHdrGuesses guesses;
} GstHdrStream;

/* The caps must be fixed, and `overrides` may be NULL. The error names the cause and the property
 * that cures it. */
gboolean gst_hdr_stream_from_caps (
    GstHdrStream *stream, const GstCaps *caps, const GstHdrOverrides *overrides, GError **error);

/* Such as "HLG BT.2020 narrow". */
void gst_hdr_stream_describe (const GstHdrStream *stream, GString *text);
/* The value of the `input-status` property, for a stream that was read from `caps`. With NULL caps
 * it has no fields. */
GstStructure *gst_hdr_stream_to_structure (const GstHdrStream *stream, const GstCaps *caps);

/* Raw video in every format and size that can be read, with no colorimetry. */
GstCaps *gst_hdr_template_caps (void);
/* Takes `caps`, and gives the part that a caps query's `filter`, which may be NULL, allows. */
GstCaps *gst_hdr_caps_filter (GstCaps *caps, GstCaps *filter);
/* False where GStreamer's own stride cuts the last pixel short: UYVP, at most odd widths. */
gboolean gst_hdr_format_supports_width (const HdrFormat *format, gint width);

G_END_DECLS
