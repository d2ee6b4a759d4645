/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What the files of hdrsync share. Upstream's thread fills a queue, and a task on the source pad
 * takes from it at each tick of the clock. */
#pragma once

#include "hdr/ancillary/gsthdrtimecode.h"
#include "hdr/base/gsthdrfault.h"
#include "hdr/base/gsthdrstandin.h"
#include "hdr/sync/gsthdrsynccaps.h"
#include "hdr/sync/gsthdrsyncframe.h"
#include "sync/schedule.h"

G_BEGIN_DECLS

GST_DEBUG_CATEGORY_EXTERN (gst_hdr_sync_debug);
#define GST_CAT_DEFAULT gst_hdr_sync_debug

#define GST_HDR_SYNC_DEFAULT_LATENCY (40 * GST_MSECOND)
#define GST_HDR_SYNC_DEFAULT_PERIOD (40 * GST_MSECOND)
/* No input is made to wait before this many frames are queued. */
#define GST_HDR_SYNC_QUEUE 4
/* If downstream holds the output up for longer than this, ticks are left out. If the sink says that
 * it is late, any time is enough. */
#define GST_HDR_SYNC_MAX_LAG (500 * GST_MSECOND)

typedef enum {
  GST_HDR_ON_LOSS_BLACK,
  GST_HDR_ON_LOSS_HOLD,
} GstHdrOnLoss;

typedef struct {
  guint64 latency, timeout; /* nanoseconds */
  GstHdrOnLoss on_loss;
  gboolean ignore_eos;
} GstHdrSyncSettings;

typedef struct {
  guint64 n_frames, n_repeated, n_dropped, n_lost, n_faults;
} GstHdrSyncStats;

/* In nanoseconds. */
typedef struct {
  gint64 upstream; /* as upstream reports it; for a file, the time that it took to start */
  gint64 declared; /* the part of that which downstream is told of */
  gint64 hidden;   /* the part which is added to the timestamps instead */
  gint64 pipeline; /* as the sinks are configured */
  gint64 answered; /* the latest answer to downstream */
} GstHdrSyncLatency;

/* For upstream's thread. */
typedef struct {
  GstSegment segment;
  GstCaps *caps;
  GstHdrStream stream;
  GError *caps_fault;
  GstHdrFault fault;
  GstBuffer *first_field;
  gboolean knows_latency;
} GstHdrSyncInput;

/* For the task. */
typedef struct {
  GstCaps *caps; /* NULL until it is known what to make */
  GstHdrStream stream;
  GstCaps *input_caps; /* that `caps` were made for, or that downstream refused */
  gboolean is_refused, must_send_caps, has_segment, is_discont;
  guint64 tick;       /* the next one; tick n has the timestamp of n frames */
  gint64 shown_until; /* when the frame that is on air was due to end */
  GstHdrStandIn black;
  GstHdrTimecode timecode;
} GstHdrSyncOutput;

#define GST_TYPE_HDR_SYNC (gst_hdr_sync_get_type ())
G_DECLARE_FINAL_TYPE (GstHdrSync, gst_hdr_sync, GST, HDR_SYNC, GstElement)

struct _GstHdrSync {
  GstElement parent;

  GstPad *sinkpad, *srcpad;
  GstHdrWorker worker;
  GstHdrSyncInput input;
  GstHdrSyncOutput output;

  /* The object lock guards all that follows. */
  GCond changed;
  GstClockID clock_id; /* that the task waits for */
  GQueue queue;        /* of GstHdrSyncFrame */
  guint n_queued;      /* the frames among them */
  GstHdrSyncFrame *shown;
  GQueue retired; /* of GstBuffer; see gst_hdr_sync_retire () */
  HdrTiming timing;
  HdrSchedule schedule;
  GstHdrSyncLatency latency;
  GstHdrSyncStats stats;
  gint64 position;    /* the timestamp of the next tick */
  GstFlowReturn flow; /* of the output; the task ends unless this is GST_FLOW_OK */
  gboolean is_playing, is_flushing, is_lost;
  gboolean may_negotiate; /* something has changed that bears on the output's caps */
  gboolean input_has_ended, was_told_to_end;
  gboolean sink_is_late, has_sent_qos, downstream_has_video_meta;
};

static inline GstHdrSyncSettings
gst_hdr_sync_settings (GstHdrSync *self)
{
  GstHdrSyncSettings settings;

  gst_hdr_settings_read (self, &settings, sizeof settings);
  return settings;
}

/* gsthdrsync-queue.c. All but the first need the lock. */
gint64 gst_hdr_sync_time_of (const GstHdrSyncOutput *output, guint64 tick);
/* Moves to the first tick at or after `time`. Ticks are counted from the running time 0, so all
 * synchronisers are in step. */
void gst_hdr_sync_go_to (GstHdrSync *self, gint64 time);
/* Has the task look at its state again. */
void gst_hdr_sync_wake (GstHdrSync *self);
/* Whether a file's first frame goes out before the pipeline has ever played. playbin makes its sink
 * wait for that. */
gboolean gst_hdr_sync_may_preroll (const GstHdrSync *self);
/* Takes the oldest entry off the queue. */
GstHdrSyncFrame *gst_hdr_sync_pop (GstHdrSync *self);
/* The oldest frame in the queue, or the newest. NULL if there is none. */
const GstHdrSyncFrame *gst_hdr_sync_find_frame (const GstHdrSync *self, gboolean newest);
void gst_hdr_sync_empty_queue (GstHdrSync *self);

/* gsthdrsync-latency.c. Those that give a time need the lock. */
/* The running time, less the latency that downstream has been told of for upstream. */
gint64 gst_hdr_sync_now (GstHdrSync *self);
/* How much longer than this element needs the sinks hold each frame. */
gint64 gst_hdr_sync_excess_latency (const GstHdrSync *self);
/* Asks upstream for its latency. `timestamp` is the running time of its first frame, or
 * HDR_NO_TIMESTAMP. */
void gst_hdr_sync_ask_latency (GstHdrSync *self, gint64 timestamp);
void gst_hdr_sync_answer_latency (GstHdrSync *self, GstQuery *query);
/* Has the pipeline ask again, at the first frame and if the answer has changed. */
void gst_hdr_sync_announce_latency (GstHdrSync *self);

/* gsthdrsync-negotiation.c, for the task. */
/* With the lock, which it drops meanwhile. Looks for the first caps, in the neighbours and in the
 * queue. It waits for a change if it is too early to tell. */
GstFlowReturn gst_hdr_sync_find_caps (GstHdrSync *self);
/* Chooses the caps for pictures with these. FALSE if downstream takes none. */
gboolean gst_hdr_sync_negotiate (GstHdrSync *self, GstCaps *input);
/* Sends the events that must come before a buffer. That is left until a tick, so that the caps for
 * black never go out if pictures come in time. */
void gst_hdr_sync_send_caps (GstHdrSync *self);
/* Posts an error unless `flow` is GST_FLOW_EOS, and ends the stream. */
void gst_hdr_sync_send_end (GstHdrSync *self, GstFlowReturn flow);

/* gsthdrsync-input.c */
GstFlowReturn gst_hdr_sync_chain (GstPad *pad, GstObject *parent, GstBuffer *buffer);
gboolean gst_hdr_sync_sink_event (GstPad *pad, GstObject *parent, GstEvent *event);
gboolean gst_hdr_sync_sink_query (GstPad *pad, GstObject *parent, GstQuery *query);
void gst_hdr_sync_input_clear (GstHdrSyncInput *input);

/* gsthdrsync-output.c */
gboolean gst_hdr_sync_start_output (GstHdrSync *self);
void gst_hdr_sync_output_clear (GstHdrSyncOutput *output);

G_END_DECLS
