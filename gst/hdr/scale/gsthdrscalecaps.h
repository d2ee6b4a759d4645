/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* How hdrscale chooses a size: as videoscale does, so that one can stand in for the other. */
#pragma once

#include <gst/video/video.h>

G_BEGIN_DECLS

/* The picture's width over its height, as it is shown. */
gdouble gst_hdr_scale_shape (const GstVideoInfo *info);

/* The same caps with any size and pixel aspect ratio. */
GstCaps *gst_hdr_scale_caps_open (const GstCaps *caps);

/* Fixes the size and the pixel aspect ratio in `out`. It keeps the picture's shape if it can, and
 * then as much of the size as it can. */
void gst_hdr_scale_fixate_size (const GstVideoInfo *in, GstStructure *out);

G_END_DECLS
