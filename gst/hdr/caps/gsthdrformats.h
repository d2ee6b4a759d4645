/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Every raw format that GStreamer can unpack. One that the engine has no code for is repacked: the
 * engine sees a planar picture of the same depth and sampling, under GStreamer's name. */
#pragma once

#include <gst/video/video.h>

#include "picture/format.h"

G_BEGIN_DECLS

/* Best first. NULL past the end. */
const HdrFormat *gst_hdr_format_nth (guint index);
const HdrFormat *gst_hdr_format_from_name (const gchar *name);
gboolean gst_hdr_format_is_grey (const HdrFormat *format);
/* Whether the format has less colour, or fewer bits, than the engine sees in it. */
gboolean gst_hdr_format_is_coarse (const HdrFormat *format);

/* Reorders the answer to a caps query. A source takes the first format of its own list that is in
 * the first structure, so the preferred formats get a structure of their own. */
void gst_hdr_query_prefer_formats (GstQuery *query);

/* Between a mapped buffer in a repacked format and its planar picture. */
void gst_hdr_format_unpack (const GstVideoFrame *video, const HdrFrame *planar);
void gst_hdr_format_pack (GstVideoFrame *video, const HdrFrame *planar);

G_END_DECLS
