/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A graphic in time: it pairs each fill with its key, and says which pair is on air. It has no lock
 * of its own and never waits. All its times are the graphic's own running time. */
#pragma once

#include "hdr/key/gsthdrpicturequeue.h"

G_BEGIN_DECLS

/* The pad's properties of the same names. */
typedef struct {
  gboolean repeat_after_eos;
  guint64 max_last_buffer_repeat; /* nanoseconds */
} GstHdrRepeat;

typedef struct {
  GstHdrPictureQueue fill, key;
  gboolean is_keyed; /* a fill shows only with a picture from `key` */

  GstHdrInterval frame; /* of the programme; unknown until the first, and after a flush */
  GstHdrPicture shown_fill, shown_key;
  guint n_unpaired; /* fills in a row that have gone for want of a key */

  /*< private >*/
  gboolean is_new;       /* the shown pair has not been on air yet */
  gboolean took_untimed; /* for this frame */
} GstHdrTrack;

/* Frees all that it holds. Call it first on a zeroed track. */
void gst_hdr_track_reset (GstHdrTrack *track);
/* Takes the graphic off air until its next picture. */
void gst_hdr_track_hide (GstHdrTrack *track);
/* Flushes one of its two queues. */
void gst_hdr_track_flush (GstHdrTrack *track, GstHdrPictureQueue *queue);

/* Goes on to the programme's next frame, both of whose ends are known. */
void gst_hdr_track_start_frame (GstHdrTrack *track, GstHdrInterval frame);
/* Takes the pictures that are due from the queues. Call it after any change to them. */
void gst_hdr_track_advance (GstHdrTrack *track);
/* Whether one of its two queues has had every picture that the frame could show. */
gboolean gst_hdr_track_has_frame (const GstHdrTrack *track, const GstHdrPictureQueue *queue);
/* Settles `shown_fill` and `shown_key` for the frame, by hiding a pair whose time is over. */
void gst_hdr_track_expire (GstHdrTrack *track, GstHdrRepeat repeat);
/* Whether the shown pair is sure to stay. */
gboolean gst_hdr_track_is_still (const GstHdrTrack *track);

G_END_DECLS
