/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The pictures of one stream that wait for their time. It has no lock of its own. */
#pragma once

#include <gst/gst.h>

G_BEGIN_DECLS

/* In running time. Either end may be unknown. */
typedef struct {
  GstClockTime start, end;
} GstHdrInterval;

/* What lies outside the segment is moved to its edge. */
GstHdrInterval gst_hdr_interval_in_segment (
    const GstSegment *segment, GstClockTime pts, GstClockTime duration);
/* The length of a frame at the rate of the caps, which may be NULL. With no rate it is 40 ms. */
GstClockTime gst_hdr_frame_period (const GstCaps *caps);

typedef struct {
  GstBuffer *buffer; /* NULL for a gap */
  GstCaps *caps;
  GstHdrInterval time;
} GstHdrPicture;

/* `to` holds references, or is all zero. With no `from` this clears it. */
void gst_hdr_picture_assign (GstHdrPicture *to, const GstHdrPicture *from);

typedef struct {
  /* The owner sets these. */
  GstSegment segment;
  GstCaps *caps;
  gboolean is_live;
  gboolean has_ended;    /* at the end of the stream or of a segment */
  GstClockTime last_pts; /* to be made unknown at a new segment */
  guint n_missed;        /* frames that have had to do without it since the last push */

  GQueue pictures;    /* of GstHdrPicture, the oldest first */
  GstHdrPicture last; /* the newest, which may have left the queue */
  guint64 n_pushed;
  GstClockTime taken; /* the start of the latest picture to leave */
} GstHdrPictureQueue;

/* Frees all that it holds, and leaves it ready for a stream. Call it first on a zeroed queue. */
void gst_hdr_picture_queue_reset (GstHdrPictureQueue *queue);
/* Drops the pictures and the segment. A still is remembered, since decoders do not repeat it. */
void gst_hdr_picture_queue_flush (GstHdrPictureQueue *queue);

/* The time of the picture that comes next, with this timestamp and duration. */
GstHdrInterval gst_hdr_picture_queue_time_next (
    GstHdrPictureQueue *queue, GstClockTime pts, GstClockTime duration);
/* A picture that starts at `start` shows that any queued ones with later times were stamped
 * wrongly, unless the whole stream has gone back. This drops them, and returns by how much the
 * first was ahead, or 0. */
GstClockTime gst_hdr_picture_queue_drop_later (GstHdrPictureQueue *queue, GstClockTime start);
/* It adds a reference to the buffer, which is NULL for a gap. */
void gst_hdr_picture_queue_push (GstHdrPictureQueue *queue, GstBuffer *buffer, GstHdrInterval time);
/* Repeats the newest picture up to the segment's stop, if it has one, or to the end of a clip of
 * this duration if that comes first. */
void gst_hdr_picture_queue_fill_segment (GstHdrPictureQueue *queue, GstClockTime duration);
/* The oldest picture, or NULL. */
const GstHdrPicture *gst_hdr_picture_queue_peek (const GstHdrPictureQueue *queue);
/* Drops the oldest picture, if there is one. */
void gst_hdr_picture_queue_pop (GstHdrPictureQueue *queue);

/* A queue has room for a few pictures, or for `span` nanoseconds of them up to a limit. */
#define GST_HDR_MIN_QUEUED 3
gboolean gst_hdr_picture_queue_is_full (const GstHdrPictureQueue *queue, GstClockTime span);
/* Whether the whole stream was one picture with no duration, which is then in `last`. */
gboolean gst_hdr_picture_queue_is_still (const GstHdrPictureQueue *queue);

G_END_DECLS
