/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The overlays before an hdroverlay. Nothing in the stream shows that one has drawn by itself, so
 * the pipeline is searched. */
#pragma once

#include "hdr/base/gsthdrfilter.h"

G_BEGIN_DECLS

/* Warns once of each overlay that draws into an HDR picture, in any bin, as far up as the video is
 * raw or to the hdroverlay before. Returns whether one of the overlays is dvdspu. Call it for each
 * buffer: subtitleoverlay may plug a renderer with no change of caps. */
gboolean gst_hdr_overlay_chain_check (GstHdrFilter *overlay, GstBuffer *buffer);

G_END_DECLS
