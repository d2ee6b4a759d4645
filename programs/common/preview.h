/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A frame as a small SDR picture for a web page, made by hdrmap and hdrscale. */
#pragma once

#include <gst/video/video.h>

#define HDR_PREVIEW_MAX_WIDTH 640

/* Returns a JPEG file, or a PNG file if GStreamer has no jpegenc, and sets `media_type`.
 *
 * The frame is read with the input properties of `meter`, fitted to HDR_PREVIEW_MAX_WIDTH by
 * `max_height` square pixels, and then turned. All the work is done in the calling thread. If the
 * plugin was built without zimg, the error is GST_CORE_ERROR_MISSING_PLUGIN. */
GBytes *hdr_preview_encode (GstSample *frame, GstElement *meter, gint max_height,
    GstVideoOrientationMethod turn, const gchar **media_type, GError **error);
