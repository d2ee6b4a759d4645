/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Every raw format that GStreamer can unpack. One that the engine has no code for is repacked: the
 * engine sees a planar picture of the same depth and sampling, under GStreamer's name. */
#pragma once

#include <gst/video/video.h>

#include "picture/format.h"

G_BEGIN_DECLS

/* The native formats come first. Both give NULL if there is no such format. */
const HdrFormat *gst_hdr_format_nth (guint index);
const HdrFormat *gst_hdr_format_from_name (const gchar *name);
gboolean gst_hdr_format_is_grey (const HdrFormat *format);
/* The format must be one of those above. */
const GstVideoFormatInfo *gst_hdr_format_info (const HdrFormat *format);

/* The nth string of a caps field that is a string or a list of them. NULL past the end, or if
 * `field` is NULL. */
const gchar *gst_hdr_nth_string (const GValue *field, guint n);

/* Between a mapped buffer in a repacked format and its planar picture. */
void gst_hdr_format_unpack (const GstVideoFrame *video, const HdrFrame *planar);
void gst_hdr_format_pack (GstVideoFrame *video, const HdrFrame *planar);

G_END_DECLS
