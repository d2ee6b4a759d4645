/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Disc and DVB subtitles have a Y'CbCr palette. GStreamer turns it into R'G'B' with BT.709's
 * matrix, which is wrong for HDR, and rounds down, which darkens it by up to 4 codes of 10 bits. */
#pragma once

#include <gst/gst.h>

G_BEGIN_DECLS

/* The palette's own colours, as AYUV, for a rectangle's ARGB with straight alpha. NULL if the
 * buffer does not hold such a picture. */
GstBuffer *gst_hdr_palette_restore (GstBuffer *argb);

G_END_DECLS
