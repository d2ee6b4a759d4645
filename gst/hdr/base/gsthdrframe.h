/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A buffer mapped as a picture for the engine. */
#pragma once

#include "hdr/base/gsthdrstream.h"

G_BEGIN_DECLS

typedef struct {
  GstVideoFrame video;
  HdrFrame picture;
} GstHdrFrame;

/* Checks that every row lies inside the buffer. On failure it posts an error on `element`. */
gboolean gst_hdr_frame_map (GstHdrFrame *frame, GstElement *element, const GstHdrStream *stream,
    GstBuffer *buffer, GstMapFlags flags);
void gst_hdr_frame_unmap (GstHdrFrame *frame);

/* Whether the buffer can be read by someone who knows the caps and ignores GstVideoMeta. */
gboolean gst_hdr_buffer_has_plain_layout (GstBuffer *buffer, const GstHdrStream *stream);
/* Zeroes the bytes between the rows and planes of a plain layout, which files and links carry. */
void gst_hdr_frame_clear_padding (const GstHdrFrame *frame, const GstHdrStream *stream);

G_END_DECLS
