/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The active format description (SMPTE ST 2016-1) of a picture that is put in another frame. */
#pragma once

#include <gst/video/video.h>

G_BEGIN_DECLS

/* The shapes are the two frames' widths over their heights, as displayed. Without borders, the
 * picture is stretched. Gives GST_VIDEO_AFD_UNAVAILABLE if no code describes the result. */
GstVideoAFDValue gst_hdr_afd_reshape (
    GstVideoAFDValue afd, gdouble from_shape, gdouble to_shape, gboolean has_borders);
/* The same, for a picture whose edges are cut off to fill the frame. */
GstVideoAFDValue gst_hdr_afd_crop (GstVideoAFDValue afd, gdouble from_shape, gdouble to_shape);

G_END_DECLS
