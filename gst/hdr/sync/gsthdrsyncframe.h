/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What waits in hdrsync for its tick, and the buffers that go out for it. */
#pragma once

#include <gst/video/video.h>

G_BEGIN_DECLS

/* A frame, or an event that must keep its place among the frames. */
typedef struct {
  GstBuffer *buffers[2]; /* the second is NULL unless each field has a buffer of its own */
  GstCaps *caps;
  gint64 place, period; /* nanoseconds; see sync/schedule.h */
  GstEvent *event;
} GstHdrSyncFrame;

void gst_hdr_sync_frame_free (GstHdrSyncFrame *frame);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstHdrSyncFrame, gst_hdr_sync_frame_free)

/* A writable buffer that shares the memory of `picture`. A repeat has the metas that describe the
 * picture, and not the captions and other data that came with it. */
GstBuffer *gst_hdr_sync_share (GstBuffer *picture, gboolean is_repeat);
/* Frees a frame that has gone off air, which may be NULL. A pool throws away a buffer that returns
 * while its memory is shared, so such buffers wait in `retired` until a later call. */
void gst_hdr_sync_retire (GQueue *retired, GstHdrSyncFrame *frame);
/* Sets the flags of a made picture that goes out as `info` says, as the first or second field. */
void gst_hdr_sync_flag_fields (GstBuffer *buffer, const GstVideoInfo *info, gboolean is_second);

G_END_DECLS
