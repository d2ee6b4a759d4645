/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The state that the threads of a keyer share. */
#pragma once

#include "hdr/key/gsthdrtiming.h"

G_BEGIN_DECLS

#define GST_CAT_DEFAULT gst_hdr_keyer_debug

/* Timestamps that differ by more than this are not merely early or late. */
#define GST_HDR_MAX_SKEW GST_SECOND

typedef struct GstHdrChannel GstHdrChannel;

/* The stream on the pad of a fill or a key. */
typedef struct {
  GstPad *pad; /* NULL while there is none */
  GstHdrChannel *channel;
  GstHdrPictureQueue *queue;
  GThread *thread; /* that brought its latest data */
  gboolean is_flushing, is_inactive, is_eos;
  gboolean is_seeking;   /* its source needs its thread back, for a seek without a flush */
  gboolean has_source;   /* upstream answers queries */
  gboolean is_abandoned; /* it is not waited for until it sends something */
  gboolean is_trusted;   /* its jump ahead is taken to be meant */
  guint32 seqnum;        /* of its segment */
  guint32 flush_seqnum;  /* of its latest flush */
  guint32 seek_seqnum;   /* of the latest seek without a flush that it has been sent */
  guint64 quiet_until;   /* the count of pictures at which it may warn again */
} GstHdrInput;

/* One graphic. */
struct GstHdrChannel {
  guint number;
  GstHdrTrack track;
  GstHdrInput inputs[2]; /* the fill and the key */
  GstClockTime shift;    /* the graphic's running time, less the programme's */
  gboolean has_warned_of_key;
};

struct GstHdrTiming {
  GstElement *element;

  /* This guards all the rest. Nothing is sent to a pad or the bus while it is held. */
  GMutex lock;
  GCond changed;
  GstClockID deadline; /* while the programme waits on the clock */
  GPtrArray *channels;
  gboolean is_playing;

  GstHdrLatencySettings settings;
  gboolean needs_latency; /* upstream may have changed since it was asked */
  gboolean is_live, has_live_programme;
  GstClockTime latency;          /* that a frame may wait beyond its time */
  GstClockTime pipeline_latency; /* that the sinks wait */
  guint32 seek_seqnum;
  guint n_seeks;        /* flushing seeks that have yet to reach every graphic */
  gboolean awaits_seek; /* the programme has answered one that may be on its way here */

  /* The programme. */
  GThread *thread;
  GstSegment segment;
  guint32 seqnum; /* of the segment */
  gboolean is_flushing, has_flushed, is_eos, is_segment_done, has_jumped;
  GstHdrInterval frame;
  gint64 frame_arrival; /* monotonic microseconds */
};

#define GST_HDR_TIMING_LOCKED(timing)                                                              \
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&(timing)->lock)

/* These need the lock. */

/* The inputs of all channels, whether or not they have a pad. NULL past the end. */
static inline GstHdrInput *
gst_hdr_timing_nth_input (const GstHdrTiming *timing, guint n)
{
  if (n / 2 >= timing->channels->len)
    return NULL;

  GstHdrChannel *channel = timing->channels->pdata[n / 2];

  g_assert (channel);
  return &channel->inputs[n % 2];
}

static inline GstHdrInput *
gst_hdr_timing_find_input (const GstHdrTiming *timing, const GstPad *pad)
{
  GstHdrInput *input;

  for (guint n = 0; (input = gst_hdr_timing_nth_input (timing, n)); n++) {
    if (input->pad == pad)
      break;
  }
  return input;
}

/* Makes every thread that waits look again. */
static inline void
gst_hdr_timing_wake (GstHdrTiming *timing)
{
  g_cond_broadcast (&timing->changed);
  if (timing->deadline)
    gst_clock_id_unschedule (timing->deadline);
}

/* The running time by the pipeline's clock. It is unknown unless the element plays. */
static inline GstClockTime
gst_hdr_timing_clock_time (const GstHdrTiming *timing)
{
  return timing->is_playing ? gst_element_get_current_running_time (timing->element)
                            : GST_CLOCK_TIME_NONE;
}

/* How far the programme may be behind the clock, and yet in time. */
static inline GstClockTime
gst_hdr_timing_delay (const GstHdrTiming *timing)
{
  return MAX (timing->latency, timing->pipeline_latency);
}

/* Whether the first of two seqnums is the earlier. False if either is unknown. */
static inline gboolean
gst_hdr_seqnum_precedes (guint32 a, guint32 b)
{
  return a != GST_SEQNUM_INVALID && b != GST_SEQNUM_INVALID && gst_util_seqnum_compare (a, b) < 0;
}

/* Forgets the stream, and keeps the pad. */
static inline void
gst_hdr_input_reset (GstHdrInput *input)
{
  *input = (GstHdrInput){ input->pad, input->channel, input->queue };
  gst_hdr_picture_queue_reset (input->queue);
  gst_hdr_track_hide (&input->channel->track);
}

/* Asks upstream anew which sources are live. The lock must not be held. */
void gst_hdr_timing_update_latency (GstHdrTiming *timing);
/* Takes note if this event of the programme may answer a seek. The lock must not be held. */
void gst_hdr_timing_await_seek (GstHdrTiming *timing, GstEvent *event);

G_END_DECLS
