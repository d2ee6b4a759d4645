/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Where a buffer's picture lies, and whether all of it is there. */
#pragma once

#include "hdr/caps/gsthdrstream.h"

G_BEGIN_DECLS

/* The buffer's crop meta, if the caps describe the cropped picture, as they do after videocrop. */
const GstVideoCropMeta *gst_hdr_buffer_crop (GstBuffer *buffer, const GstHdrStream *stream);
/* Whether the buffer can be read by someone who knows the caps and ignores its metas. */
gboolean gst_hdr_buffer_has_plain_layout (GstBuffer *buffer, const GstHdrStream *stream);

/* Maps a buffer whose every row lies inside it. `picture` then reaches from the buffer's top left
 * to the end of the crop; in a repacked format it has no memory. */
gboolean gst_hdr_buffer_map (GstBuffer *buffer, const GstHdrStream *stream, GstMapFlags flags,
    GstVideoFrame *video, HdrFrame *picture, GError **error);
/* Whether the buffer could be mapped for reading. */
gboolean gst_hdr_buffer_check (GstBuffer *buffer, const GstHdrStream *stream, GError **error);

G_END_DECLS
