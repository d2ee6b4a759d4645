/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Between GStreamer's colorimetry, which is called a tag here, and the project's own terms. */
#pragma once

#include <gst/video/video.h>

#include "color/colorimetry.h"
#include "hdr/settings/gsthdrenums.h"

G_BEGIN_DECLS

/* The standard tag of a signal other than auto: narrow-range Y'CbCr, or full-range R'G'B'. */
GstVideoColorimetry gst_hdr_signal_tag (GstHdrSignal signal, gboolean is_rgb);
/* The signal nearest to a tag: SDR on primaries other than BT.2020's counts as `sdr`. */
GstHdrSignal gst_hdr_signal_from_tag (const GstVideoColorimetry *tag);
/* "sdr", "hlg" and so on. */
const gchar *gst_hdr_signal_name (GstHdrSignal signal);
/* Parses a colorimetry string and checks its numbers. */
gboolean gst_hdr_tag_parse (GstVideoColorimetry *tag, const gchar *text);
HdrTransfer gst_hdr_tag_transfer (const GstVideoColorimetry *tag);
gboolean gst_hdr_tag_is_linear_or_log (const GstVideoColorimetry *tag);
/* Adapted to D65 if their white is another. False if they are unknown. */
gboolean gst_hdr_tag_primaries (const GstVideoColorimetry *tag, HdrPrimaries *primaries);
/* GStreamer's name for a matrix property other than auto; unknown for ICtCp. */
GstVideoColorMatrix gst_hdr_matrix_tag (GstHdrMatrix matrix);
/* The matrix that usually goes with a tag's transfer and primaries. */
GstVideoColorMatrix gst_hdr_tag_usual_matrix (const GstVideoColorimetry *tag);
/* Reads a name or six numbers, and sets the tag's primaries to their name, or to unknown. */
gboolean gst_hdr_primaries_parse (
    const gchar *text, HdrPrimaries *primaries, GstVideoColorimetry *tag);

G_END_DECLS
