/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Which input picture each output picture shows, and when. A picture is a frame or a field.
 *
 * The output's pictures fall on ticks, which are counted from one origin and so never drift. Each
 * tick shows the input whose span of time it lies in, so nothing waits for a later input. The
 * spans are counted at the input's rate too, which keeps rounded or jittery timestamps from making
 * the pattern of repeats uneven.
 *
 * Where the two sides have the same rate of frames or of pictures, the cadence is locked. Nothing
 * is then repeated or dropped, and the timestamps follow the input's. Times are in nanoseconds. */
#pragma once

#include <gst/gst.h>

G_BEGIN_DECLS

#define GST_HDR_NO_TIME G_MININT64
/* A duration or a rate that makes a frame last longer counts as unknown. */
#define GST_HDR_MAX_FRAME_SECONDS 3600

typedef struct {
  gint n, d;       /* frames a second; n is 0 if that is not known */
  gint n_pictures; /* in a frame: 1 or 2 */
} GstHdrPace;

/* All zero is the start of a stream. */
typedef struct {
  gboolean is_locked;
  guint64 n_missed; /* frames that holes in time have left out; the caller resets it */

  /*< private >*/
  GstHdrPace input, output;
  gboolean has_ticks, has_input;
  gint64 origin, next;     /* the next tick is this many pictures after the origin */
  gint64 anchor, n_halves; /* the next input is due this many half frames after the anchor */
  gint64 end;              /* of the latest span */
  gint64 error;            /* the latest timestamp less the time at which it was due */
  gint64 offset;           /* an output's timestamp less its tick */
} GstHdrCadence;

typedef struct {
  gint64 time, duration; /* GST_HDR_NO_TIME and 0 if they are not known */
  gint n_halves;         /* of a frame, that the buffer stands for */
  gboolean is_film;      /* a frame that is shown for three fields by 2:3 pull-down */
} GstHdrArrival;

typedef struct {
  gint64 start, end;
} GstHdrSpan;

/* The length of `n_halves` half frames. */
gint64 gst_hdr_pace_time (GstHdrPace pace, gint64 n_halves);
gboolean gst_hdr_pace_has_same_frames (GstHdrPace a, GstHdrPace b);
gboolean gst_hdr_pace_locks (GstHdrPace input, GstHdrPace output);
/* The most by which a tick can come before the timestamp of the input that it shows. */
gint64 gst_hdr_pace_wait (GstHdrPace input, GstHdrPace output);

/* The output's rate must be known. A change of either pace is a cut. */
void gst_hdr_cadence_set_paces (GstHdrCadence *cadence, GstHdrPace input, GstHdrPace output);
/* The next input does not follow from the last, and starts on a frame of the output. */
void gst_hdr_cadence_cut (GstHdrCadence *cadence);
/* Whether an input at this time needs a cut. Finish any half-made frame before it. */
gboolean gst_hdr_cadence_jumps (const GstHdrCadence *cadence, gint64 time);
/* The ticks before the span's start still belong to the input before. */
GstHdrSpan gst_hdr_cadence_place (GstHdrCadence *cadence, const GstHdrArrival *arrival);

/* How many ticks, from the next on, come before `time`. */
gint64 gst_hdr_cadence_count_before (const GstHdrCadence *cadence, gint64 time);
/* Whether the next tick is no later than `time`. */
gboolean gst_hdr_cadence_has_reached (const GstHdrCadence *cadence, gint64 time);
gboolean gst_hdr_cadence_is_mid_frame (const GstHdrCadence *cadence);
/* The tick that comes `n` after the next. */
gint64 gst_hdr_cadence_tick (const GstHdrCadence *cadence, gint64 n);
/* The timestamp for the next tick, which is in or near `span`. */
gint64 gst_hdr_cadence_stamp (const GstHdrCadence *cadence, GstHdrSpan span);
void gst_hdr_cadence_advance (GstHdrCadence *cadence, gint64 n_ticks);

G_END_DECLS
