/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Keys graphics that are in buffers into a programme's buffer, for hdrkeyer and hdroverlay. All
 * zero is an empty value of both structs. */
#pragma once

#include "blend/blender.h"
#include "blend/resize.h"
#include "hdr/base/gsthdrworker.h"
#include "hdr/buffers/gsthdrframe.h"
#include "methods/map.h"

G_BEGIN_DECLS

/* A buffer that is mapped for as long as it is here. */
typedef struct {
  GstBuffer *buffer;
  GstHdrFrame frame;
  GstHdrStream stream;
} GstHdrMapped;

typedef struct {
  /* The owner sets these before each frame. */
  HdrLayerPlacement placement;
  gint width, height; /* on the programme, from 0 to HDR_MAX_DIMENSION */
  HdrMethod method;
  gdouble reference_white; /* cd/m2 */
  gboolean is_still;       /* otherwise it counts as one after it has stayed for a few frames */

  GstHdrMapped fill, key; /* read-only */

  /*< private >*/
  HdrLayer *layer;
  HdrResizer *resizer;
  gboolean has_picture, is_visible;
  struct {
    gint width, height;
    HdrRect part; /* that a scaled layer holds; otherwise all zero */
  } made;
  guint n_shown;
  struct {
    HdrMapOptions options;
    HdrColorimetry from, to;
    const HdrFormat *from_format, *to_format;
  } planned;
} GstHdrGraphic;

/* `key` and its stream are NULL for a fill that has its key as alpha. Otherwise both have the same
 * size. Buffers with the memory of those before are the same picture, and are not looked at again.
 * A failure leaves the picture before in place. */
gboolean gst_hdr_graphic_set (GstHdrGraphic *graphic, GstBuffer *fill,
    const GstHdrStream *fill_stream, GstBuffer *key, const GstHdrStream *key_stream,
    GError **error);
/* Lets go of the buffers, and keeps the plan and the filters for the next. */
void gst_hdr_graphic_release (GstHdrGraphic *graphic);
void gst_hdr_graphic_clear (GstHdrGraphic *graphic);

typedef struct {
  const GstHdrWorker *worker; /* the owner's, with its engine prepared */

  /*< private >*/
  GstBufferPool *pool; /* for copies of a programme that others still read */
  gsize pool_size;
  gboolean has_warned_of_size;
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
