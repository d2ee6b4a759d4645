/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* hdrsync's sink pad. It gives each frame its place and queues it. Segments, gaps and flushes end
 * here, since the output has a time line of its own. */
#include "hdr/base/gsthdrqos.h"
#include "hdr/buffers/gsthdrallocation.h"
#include "hdr/sync/gsthdrsync.h"

#define LOOKAHEAD_BYTES (256 << 20)
#define MAX_QUEUED_EVENTS 64
#define MAX_TIMESTAMP (G_MAXINT64 / 4) /* 73 years, which keeps sums of times from overflowing */

void
gst_hdr_sync_input_clear (GstHdrSyncInput *input)
{
  gst_clear_caps (&input->caps);
  gst_clear_buffer (&input->first_field);
  g_clear_error (&input->caps_fault);
  gst_hdr_fault_clear (&input->fault);
  *input = (GstHdrSyncInput){ 0 };
}

/* With the lock. */
static GstFlowReturn
input_flow (const GstHdrSync *self)
{
  return self->is_flushing ? GST_FLOW_FLUSHING : self->flow;
}

/* With the lock. How far ahead of their time the frames of a live input are taken. A source that is
 * kept waiting stamps its next packets late, and a demuxer takes that for a slow clock. */
static gint64
lookahead (const GstHdrSync *self)
{
  const gint64 n_frames = LOOKAHEAD_BYTES / MAX (self->input.stream.info.size, 1);
  const gint64 most = HDR_SCHEDULE_JUMP + self->timing.lead;

  return MAX (MIN (n_frames, most / self->timing.input_period), 2) * self->timing.input_period;
}

/* With the lock. A live input is never made to wait for downstream, so the oldest frames go. */
static void
enqueue (GstHdrSync *self, GstHdrSyncFrame *frame)
{
  const gint64 span = lookahead (self) + hdr_timing_delay (&self->timing) +
      gst_hdr_sync_excess_latency (self) + GST_HDR_SYNC_MAX_LAG;
  const gint64 max_frames = span / self->timing.input_period + 2 * GST_HDR_SYNC_QUEUE;

  g_queue_push_tail (&self->queue, frame);
  self->n_queued += !frame->event;
  while (self->n_queued > max_frames || self->queue.length > max_frames + MAX_QUEUED_EVENTS) {
    g_autoptr (GstHdrSyncFrame) oldest = gst_hdr_sync_pop (self);

    self->stats.n_dropped += !oldest->event;
  }
  if (self->stats.n_frames == 0)
    gst_hdr_sync_wake (self);
}

static gboolean
check_buffer (GstHdrSync *self, GstBuffer *buffer)
{
  GstHdrSyncInput *input = &self->input;
  g_autoptr (GError) error = NULL;

  if (!input->caps_fault && gst_hdr_buffer_check (buffer, &input->stream, &error)) {
    gst_hdr_fault_end (&input->fault, self, GST_BUFFER_PTS (buffer));
    return TRUE;
  }
  GST_OBJECT_LOCK (self);
  self->stats.n_faults++;
  GST_OBJECT_UNLOCK (self);
  if (input->fault.n_frames++ == 0) {
    input->fault.cause = g_strdup ((error ? error : input->caps_fault)->message);
    GST_ELEMENT_WARNING (self, STREAM, FORMAT,
        ("%s Until that ends, the input counts as lost.", input->fault.cause), (NULL));
  }
  return FALSE;
}

/* Takes the buffer. NULL until a whole frame has come. */
static GstHdrSyncFrame *
make_frame (GstHdrSyncInput *input, GstBuffer *buffer)
{
  const GstVideoInfo *info = &input->stream.info;
  GstHdrSyncFrame frame = { .buffers = { buffer } };

  if (gst_hdr_buffer_is_second_field (buffer, info)) {
    frame = (GstHdrSyncFrame){ .buffers = { g_steal_pointer (&input->first_field), buffer } };
  } else if (info->interlace_mode == GST_VIDEO_INTERLACE_MODE_ALTERNATE) {
    gst_buffer_replace (&input->first_field, buffer);
    frame.buffers[0] = NULL;
  }
  if (!frame.buffers[0]) {
    gst_buffer_unref (buffer);
    return NULL;
  }
  frame.caps = gst_caps_ref (input->caps);
  if (info->fps_n > 0)
    frame.period = MAX (GST_SECOND * info->fps_d / info->fps_n, GST_MSECOND);
  return g_memdup2 (&frame, sizeof frame);
}

/* FALSE if the buffer lies outside the segment, as before the target of an accurate seek. */
static gboolean
read_timestamp (const GstSegment *segment, GstBuffer *buffer, gint64 *timestamp)
{
  const GstClockTime pts = GST_BUFFER_PTS (buffer), duration = GST_BUFFER_DURATION (buffer);
  guint64 time;

  *timestamp = HDR_NO_TIMESTAMP;
  if (segment->format != GST_FORMAT_TIME || !GST_CLOCK_TIME_IS_VALID (pts))
    return TRUE;

  const gint sign = gst_segment_to_running_time_full (segment, GST_FORMAT_TIME, pts, &time);

  if (time < MAX_TIMESTAMP)
    *timestamp = sign * (gint64) time;
  return gst_segment_clip (segment, GST_FORMAT_TIME, pts,
      GST_CLOCK_TIME_IS_VALID (duration) ? pts + duration : pts, NULL, NULL);
}

/* With the lock. Takes the frame, and gives how much upstream should skip. */
static gint64
place_frame (GstHdrSync *self, GstHdrSyncFrame *frame, gint64 timestamp)
{
  HdrTiming *timing = &self->timing;
  gint64 now = gst_hdr_sync_now (self);

  /* A file is read as the output needs it, so it is not late when the output is. */
  if (!timing->is_live && self->stats.n_frames > 0)
    now = MIN (now, self->position + hdr_timing_delay (timing));
  if (timestamp != HDR_NO_TIMESTAMP)
    timestamp += self->latency.hidden;
  timing->input_period = frame->period > 0 ? frame->period : timing->period;
  frame->place = hdr_schedule_place (&self->schedule, timing, timestamp, now);
  GST_LOG_OBJECT (self, "a frame for %" GST_STIME_FORMAT " is %" GST_STIME_FORMAT " late",
      GST_STIME_ARGS (frame->place), GST_STIME_ARGS (now - frame->place));
  enqueue (self, frame);
  return self->schedule.overload.backlog;
}

/* With the lock. */
static gboolean
must_wait (GstHdrSync *self)
{
  if (input_flow (self) != GST_FLOW_OK)
    return FALSE;
  if (!self->is_playing && !gst_hdr_sync_may_preroll (self))
    return TRUE;
  if (self->n_queued < GST_HDR_SYNC_QUEUE)
    return FALSE;
  return !self->timing.is_live ||
      self->schedule.last_place - gst_hdr_sync_now (self) > lookahead (self);
}

static GstFlowReturn
wait_for_room (GstHdrSync *self)
{
  while (must_wait (self))
    g_cond_wait (&self->changed, GST_OBJECT_GET_LOCK (self));
  return input_flow (self);
}

GstFlowReturn
gst_hdr_sync_chain (GstPad *pad, GstObject *parent, GstBuffer *buffer)
{
  GstHdrSync *self = GST_HDR_SYNC (parent);
  GstHdrSyncInput *input = &self->input;
  g_autoptr (GstBuffer) owned = buffer;
  g_autoptr (GstHdrSyncFrame) frame = NULL;
  gint64 timestamp = HDR_NO_TIMESTAMP, backlog = 0;

  if (!input->caps)
    return GST_FLOW_NOT_NEGOTIATED;
  if (!gst_hdr_buffer_is_gap (buffer) && check_buffer (self, buffer))
    frame = make_frame (input, g_steal_pointer (&owned));
  if (frame && !read_timestamp (&input->segment, frame->buffers[0], &timestamp))
    g_clear_pointer (&frame, gst_hdr_sync_frame_free);

  GST_OBJECT_LOCK (self);
  GstFlowReturn flow = wait_for_room (self);

  if (frame && flow == GST_FLOW_OK && !input->knows_latency) {
    GST_OBJECT_UNLOCK (self);
    input->knows_latency = TRUE;
    gst_hdr_sync_ask_latency (self, timestamp);
    GST_OBJECT_LOCK (self);
    flow = wait_for_room (self);
  }
  if (frame && flow == GST_FLOW_OK)
    backlog = place_frame (self, g_steal_pointer (&frame), timestamp);
  self->has_sent_qos |= backlog > 0;
  GST_OBJECT_UNLOCK (self);
  if (backlog > 0 && timestamp >= 0)
    gst_pad_push_event (pad, gst_event_new_qos (GST_QOS_TYPE_UNDERFLOW, 1.0, backlog, timestamp));
  return flow;
}

static void
set_caps (GstHdrSyncInput *input, GstEvent *event)
{
  GstCaps *caps;

  gst_event_parse_caps (event, &caps);
  gst_caps_replace (&input->caps, caps);
  gst_clear_buffer (&input->first_field);
  g_clear_error (&input->caps_fault);
  gst_hdr_sync_read_caps (&input->stream, caps, &input->caps_fault);
  input->knows_latency = FALSE;
}

/* An output that has ended is flushed too, so that a seek can play the input again. */
static gboolean
flush (GstHdrSync *self, GstEvent *event)
{
  const gboolean starts = GST_EVENT_TYPE (event) == GST_EVENT_FLUSH_START;

  GST_OBJECT_LOCK (self);

  const gboolean has_ended = self->flow == GST_FLOW_EOS;

  self->is_flushing = starts;
  self->input_has_ended = FALSE;
  gst_hdr_sync_empty_queue (self);
  GST_OBJECT_UNLOCK (self);
  if (!starts) {
    gst_clear_buffer (&self->input.first_field);
    self->input.knows_latency = FALSE;
  }
  if (!has_ended) {
    gst_event_unref (event);
    return TRUE;
  }
  return gst_pad_push_event (self->srcpad, event) && (starts || gst_hdr_sync_start_output (self));
}

gboolean
gst_hdr_sync_sink_event (GstPad *pad, GstObject *parent, GstEvent *event)
{
  GstHdrSync *self = GST_HDR_SYNC (parent);
  const GstEventType type = GST_EVENT_TYPE (event);

  if (type == GST_EVENT_FLUSH_START || type == GST_EVENT_FLUSH_STOP)
    return flush (self, event);
  if (!GST_EVENT_IS_SERIALIZED (event))
    return gst_pad_event_default (pad, parent, event);

  GST_OBJECT_LOCK (self);
  switch (type) {
    case GST_EVENT_CAPS:
      set_caps (&self->input, event);
      break;
    case GST_EVENT_SEGMENT:
      gst_event_copy_segment (event, &self->input.segment);
      break;
    case GST_EVENT_EOS:
      self->input_has_ended = TRUE;
      gst_hdr_sync_wake (self);
      break;
    case GST_EVENT_GAP:
    case GST_EVENT_SEGMENT_DONE:
    case GST_EVENT_STREAM_GROUP_DONE:
      break;
    default:
      self->input_has_ended &= type != GST_EVENT_STREAM_START;
      enqueue (self,
          g_memdup2 (
              &(GstHdrSyncFrame){ .event = gst_event_ref (event) }, sizeof (GstHdrSyncFrame)));
  }
  if (type == GST_EVENT_SEGMENT && self->stats.n_frames == 0) {
    self->may_negotiate = TRUE;
    gst_hdr_sync_wake (self);
  }
  GST_OBJECT_UNLOCK (self);
  gst_event_unref (event);
  return TRUE;
}

/* Downstream's pools are not offered, because the last frame may be held for ever. */
static gboolean
propose_allocation (GstHdrSync *self, GstQuery *query)
{
  GST_OBJECT_LOCK (self);

  const gboolean has_video_meta = self->downstream_has_video_meta;
  const gint64 n_waiting = hdr_timing_delay (&self->timing) / self->timing.input_period + 1;

  GST_OBJECT_UNLOCK (self);
  if (has_video_meta)
    gst_query_add_allocation_meta (query, GST_VIDEO_META_API_TYPE, NULL);
  gst_hdr_allocation_complete (query);
  /* One more frame is on air, and a sink may still hold the one before, which is let go a tick
   * later. */
  gst_hdr_allocation_add_buffers (query, (guint) n_waiting + 3);
  return TRUE;
}

/* Upstream wants all of its buffers back. */
static gboolean
drain (GstHdrSync *self)
{
  GST_OBJECT_LOCK (self);
  while (self->n_queued > 0 && self->stats.n_frames > 0 && input_flow (self) == GST_FLOW_OK)
    g_cond_wait (&self->changed, GST_OBJECT_GET_LOCK (self));
  g_queue_clear_full (&self->retired, (GDestroyNotify) gst_buffer_unref);
  for (guint i = 0; self->shown && i < G_N_ELEMENTS (self->shown->buffers); i++) {
    GstHdrStandIn held = { self->shown->buffers[i] };

    gst_hdr_stand_in_release_pool (&held);
    self->shown->buffers[i] = held.held;
  }
  GST_OBJECT_UNLOCK (self);
  return TRUE;
}

gboolean
gst_hdr_sync_sink_query (GstPad *pad, GstObject *parent, GstQuery *query)
{
  GstHdrSync *self = GST_HDR_SYNC (parent);

  switch (GST_QUERY_TYPE (query)) {
    case GST_QUERY_CAPS:
      return gst_hdr_sync_answer_caps (self->srcpad, query);
    case GST_QUERY_ALLOCATION:
      return propose_allocation (self, query);
    case GST_QUERY_DRAIN:
      return drain (self);
    default:
      return gst_pad_query_default (pad, parent, query);
  }
}
