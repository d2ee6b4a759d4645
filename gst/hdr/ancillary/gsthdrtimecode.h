/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Timecode that counts the frames that go out, whatever is repeated or dropped. It is set from the
 * input's at the start, and again wherever that jumps. */
#pragma once

#include <gst/video/video.h>

G_BEGIN_DECLS

/* All zero has no timecode. */
typedef struct {
  GstVideoTimeCode *input; /* the latest that came in */
  GstVideoTimeCode *next;  /* the next to go out */
  gboolean has_jumped;
} GstHdrTimecode;

/* Call this for each frame that comes in, in order, even if it is dropped. Gives the frame's own
 * timecode, which lasts until the next call, or NULL. */
const GstVideoTimeCode *gst_hdr_timecode_read (GstHdrTimecode *timecode, GstBuffer *buffer);
/* Replaces the timecode of a writable buffer that goes out as `info` says, and that starts `offset`
 * nanoseconds after the latest frame that came in. */
void gst_hdr_timecode_write (
    GstHdrTimecode *timecode, GstBuffer *buffer, const GstVideoInfo *info, GstClockTime offset);
/* In place of writing, for a frame that goes out with the timecode that was just read. */
void gst_hdr_timecode_follow_input (GstHdrTimecode *timecode);
/* Call this after each frame that goes out, or for frames that should have. */
void gst_hdr_timecode_advance (GstHdrTimecode *timecode, gint64 n_frames);
void gst_hdr_timecode_clear (GstHdrTimecode *timecode);

G_END_DECLS
