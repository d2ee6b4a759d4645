/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Keys graphics that are in buffers into a programme's buffer, for hdrkeyer and hdroverlay. All
 * zero is an empty value of both structs. */
#pragma once

#include "blend/blender.h"
#include "hdr/base/gsthdrworker.h"
#include "hdr/buffers/gsthdrframe.h"
#include "methods/map.h"

G_BEGIN_DECLS

typedef struct {
  /* The owner sets these before each frame. */
  HdrLayerPlacement placement;
  HdrMethod method;
  gdouble reference_white; /* cd/m2 */
  gboolean is_still;       /* otherwise it counts as one after it has stayed for a few frames */

  /*< private >*/
  GstBuffer *buffer; /* mapped for as long as it is here */
  GstHdrFrame frame;
  GstHdrStream stream;
  HdrLayer *layer;
  gboolean has_picture, is_visible;
  guint n_shown;
  struct {
    HdrMapOptions options;
    HdrColorimetry from, to;
    const HdrFormat *from_format, *to_format;
  } planned;
} GstHdrGraphic;

/* A buffer with the memory of the one before is the same picture, and is not looked at again. A
 * failure leaves the one before in place. */
gboolean gst_hdr_graphic_set (
    GstHdrGraphic *graphic, GstBuffer *buffer, const GstHdrStream *stream, GError **error);
void gst_hdr_graphic_clear (GstHdrGraphic *graphic);

typedef struct {
  const GstHdrWorker *worker; /* the owner's, with its engine prepared */

  /*< private >*/
  GstBufferPool *pool; /* for copies of a programme that others still read */
  gsize pool_size;
} GstHdrBlend;

/* Readies an array of GstHdrGraphic for a frame, and returns whether any of them shows. */
gboolean gst_hdr_blend_prepare (
    GstHdrBlend *blend, const GPtrArray *graphics, const GstHdrStream *programme);
/* A copy with all its metas, or NULL if the buffer can be written as it is. GStreamer would copy
 * shared memory too, but on one thread and into fresh pages. */
GstBuffer *gst_hdr_blend_copy_if_shared (GstHdrBlend *blend, GstBuffer *buffer);
/* Keys the prepared graphics, the lowest first, into a writable buffer. */
gboolean gst_hdr_blend_apply (GstHdrBlend *blend, const GPtrArray *graphics,
    const GstHdrStream *programme, GstBuffer *buffer, GError **error);
void gst_hdr_blend_clear (GstHdrBlend *blend);

G_END_DECLS
