/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A buffer mapped as a picture for the engine: cropped, and repacked if its format needs that. */
#pragma once

#include "hdr/buffers/gsthdrlayout.h"

G_BEGIN_DECLS

typedef struct {
  GstVideoFrame video;
  HdrFrame picture;

  /*< private >*/
  const GstHdrStream *stream;
  GstMapFlags flags;
  HdrFrame whole; /* before the crop */
  gint crop_x, crop_y;
  guint8 *repacked, *shifted; /* the memory of `whole` and of `picture`, where they are copies */
} GstHdrFrame;

/* Checks that every row lies inside the buffer. For writing, `stream` must last until the unmap. */
gboolean gst_hdr_frame_try_map (GstHdrFrame *frame, const GstHdrStream *stream, GstBuffer *buffer,
    GstMapFlags flags, GError **error);
/* The same, but a failure posts an error on `element`. */
gboolean gst_hdr_frame_map (GstHdrFrame *frame, GstElement *element, const GstHdrStream *stream,
    GstBuffer *buffer, GstMapFlags flags);
/* Allocates a buffer and maps it for writing. NULL on failure. */
GstBuffer *gst_hdr_frame_map_new (
    GstHdrFrame *frame, GstElement *element, const GstHdrStream *stream);
/* What was written may reach the buffer only now. After GST_MAP_WRITE alone, the padding is zeroed.
 */
void gst_hdr_frame_unmap (GstHdrFrame *frame);

/* Posts an error message with the domain, code and text of `error`. */
void gst_hdr_post_error (gpointer element, const GError *error);

G_END_DECLS
