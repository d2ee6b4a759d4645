/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A buffer mapped as a picture for the engine: cropped, and repacked if its format needs that. */
#pragma once

#include "hdr/buffers/gsthdrlayout.h"

G_BEGIN_DECLS

typedef struct {
  GstVideoFrame video;
  HdrFrame picture;

  /*< private >*/
  GstMapFlags flags;
  HdrFrame whole; /* before the crop */
  gint crop_x, crop_y;
  guint8 *repacked, *shifted; /* the memory of `whole` and of `picture`, where they are copies */
} GstHdrFrame;

/* Checks that every row lies inside the buffer. */
gboolean gst_hdr_frame_try_map (GstHdrFrame *frame, const GstHdrStream *stream, GstBuffer *buffer,
    GstMapFlags flags, GError **error);
/* The same, but a failure posts an error on `element`. */
gboolean gst_hdr_frame_map (GstHdrFrame *frame, GstElement *element, const GstHdrStream *stream,
    GstBuffer *buffer, GstMapFlags flags);
/* What was written may reach the buffer only now. */
void gst_hdr_frame_unmap (GstHdrFrame *frame);

/* Zeroes the bytes between the rows and planes of a plain layout, which files and links carry. */
void gst_hdr_frame_clear_padding (const GstHdrFrame *frame, const GstHdrStream *stream);

G_END_DECLS
