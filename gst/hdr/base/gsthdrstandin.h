/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The picture that goes out in place of a bad frame: black, or the last good frame. */
#pragma once

#include "hdr/base/gsthdrworker.h"
#include "hdr/buffers/gsthdrframe.h"

G_BEGIN_DECLS

/* For the streaming thread. All zero is empty. Clear it when the output's caps change. */
typedef struct {
  GstBuffer *held, *black;
} GstHdrStandIn;

/* Call this for each good frame, with the output to hold or with NULL. NULL also clears it. */
void gst_hdr_stand_in_reset (GstHdrStandIn *stand_in, GstBuffer *held);
/* Swaps the held frame for a copy. A pool cannot be set up anew while one of its buffers is out. */
void gst_hdr_stand_in_release_pool (GstHdrStandIn *stand_in);
/* The signal's black, with any key at `alpha` (0..65535). The stand-in keeps the reference. NULL on
 * failure. */
GstBuffer *gst_hdr_stand_in_black (
    GstHdrStandIn *stand_in, const GstHdrWorker *worker, const GstHdrStream *output, guint16 alpha);

/* The mark of a buffer that has no new picture from the feed. It is a custom meta with no tags, so
 * filters pass it on. The buffer must be writable to be marked. */
#define GST_HDR_STAND_IN_META "GstHdrStandInMeta"
void gst_hdr_stand_in_meta_register (void);
void gst_hdr_buffer_mark_stand_in (GstBuffer *buffer);
gboolean gst_hdr_buffer_is_stand_in (GstBuffer *buffer);

/* A new, marked buffer with the pixels of `picture`, and the times, flags and metas of `bad`. */
GstBuffer *gst_hdr_buffer_stand_in (GstBuffer *picture, GstBuffer *bad);

G_END_DECLS
