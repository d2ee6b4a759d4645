/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* hdrsync's task, which sends one frame at each tick of the clock. */
#include "hdr/buffers/gsthdrmetas.h"
#include "hdr/sync/gsthdrsync.h"

void
gst_hdr_sync_output_clear (GstHdrSyncOutput *output)
{
  gst_clear_caps (&output->caps);
  gst_clear_caps (&output->input_caps);
  gst_hdr_stand_in_reset (&output->black, NULL);
  gst_hdr_timecode_clear (&output->timecode);
  *output = (GstHdrSyncOutput){ 0 };
}

/* With the lock. The output starts with the first frame if that has come, so that it is neither
 * dropped nor kept waiting behind black. */
static void
choose_first_tick (GstHdrSync *self, gint64 now)
{
  const GstHdrSyncFrame *first = gst_hdr_sync_find_frame (self, FALSE);
  const gint64 start = first ? CLAMP (first->place, now - GST_HDR_SYNC_MAX_LAG, now) : now;

  gst_hdr_sync_go_to (self, start - hdr_schedule_reach (&self->schedule, &self->timing));
}

/* With the lock, which it drops meanwhile. A seek that reaches another sink resets the running
 * time, and what waits downstream would then never be due. */
static void
restart_time (GstHdrSync *self, gint64 now)
{
  GST_INFO_OBJECT (self, "the running time has gone back");
  gst_hdr_sync_empty_queue (self);
  gst_hdr_sync_go_to (self, now);
  self->output.shown_until = self->position;
  self->output.has_segment = FALSE;
  GST_OBJECT_UNLOCK (self);
  gst_pad_push_event (self->srcpad, gst_event_new_flush_start ());
  gst_pad_push_event (self->srcpad, gst_event_new_flush_stop (FALSE));
  GST_OBJECT_LOCK (self);
}

/* With the lock. */
static void
skip_ticks (GstHdrSync *self, gint64 until)
{
  const guint64 first = self->output.tick;

  gst_hdr_sync_go_to (self, until);
  GST_INFO_OBJECT (self, "was held up for %" G_GUINT64_FORMAT " ticks", self->output.tick - first);
  gst_hdr_timecode_advance (&self->output.timecode, (gint64) (self->output.tick - first));
  self->output.is_discont = TRUE;
}

/* With the lock, which it drops meanwhile. FALSE if something changed before the tick came. */
static gboolean
wait_for_tick (GstHdrSync *self)
{
  const gint64 now = gst_hdr_sync_now (self), delay = hdr_timing_delay (&self->timing);
  const gint64 due = now - delay - gst_hdr_sync_excess_latency (self);

  if (self->stats.n_frames == 0) {
    choose_first_tick (self, now);
  } else if (self->position > now + self->latency.declared + 2 * self->timing.period) {
    restart_time (self, now);
    return FALSE;
  } else if (due - self->position > (self->sink_is_late ? 0 : GST_HDR_SYNC_MAX_LAG)) {
    skip_ticks (self, due);
  }

  GstClockID id = self->clock_id = gst_clock_new_single_shot_id (GST_ELEMENT_CLOCK (self),
      GST_ELEMENT_CAST (self)->base_time + self->latency.declared + self->position + delay);

  GST_OBJECT_UNLOCK (self);

  const GstClockReturn result = gst_clock_id_wait (id, NULL);

  GST_OBJECT_LOCK (self);
  g_clear_pointer (&self->clock_id, gst_clock_id_unref);
  return result != GST_CLOCK_UNSCHEDULED;
}

/* With the lock, which it drops meanwhile. Sends the events that are due, and gives the newest
 * frame that is, or NULL. */
static GstHdrSyncFrame *
take_due (GstHdrSync *self)
{
  const gint64 reach = self->position + hdr_schedule_reach (&self->schedule, &self->timing);
  GstHdrSyncFrame *newest = NULL;

  for (const GstHdrSyncFrame *head;
       (head = g_queue_peek_head (&self->queue)) && (head->event || head->place <= reach);) {
    g_autoptr (GstHdrSyncFrame) entry = NULL;

    /* An event goes after the frame that it followed. */
    if (head->event && newest &&
        (self->n_queued == 0 || gst_hdr_sync_find_frame (self, FALSE)->place > reach))
      break;
    entry = gst_hdr_sync_pop (self);
    if (entry->event) {
      GST_OBJECT_UNLOCK (self);
      if (GST_EVENT_TYPE (entry->event) != GST_EVENT_STREAM_START)
        gst_hdr_sync_send_caps (self);
      gst_pad_push_event (self->srcpad, g_steal_pointer (&entry->event));
      GST_OBJECT_LOCK (self);
      continue;
    }
    gst_hdr_timecode_read (&self->output.timecode, entry->buffers[0]);
    self->stats.n_dropped += newest != NULL;
    g_clear_pointer (&newest, gst_hdr_sync_frame_free);
    newest = g_steal_pointer (&entry);
  }
  g_cond_broadcast (&self->changed);
  return newest;
}

/* With the lock, which it drops meanwhile. Whether the tick has a new frame, which is then `shown`.
 */
static gboolean
advance_frame (GstHdrSync *self)
{
  GstHdrSyncOutput *output = &self->output;
  g_autoptr (GstHdrSyncFrame) frame = take_due (self);

  gst_hdr_sync_retire (&self->retired, NULL);
  if (!frame)
    return FALSE;
  GST_OBJECT_UNLOCK (self);

  const gboolean is_taken = gst_hdr_sync_negotiate (self, frame->caps);

  GST_OBJECT_LOCK (self);
  if (!is_taken) {
    self->stats.n_faults++;
    return FALSE;
  }
  hdr_schedule_show (&self->schedule, &self->timing, self->position, frame->place);
  output->shown_until = self->position + MAX (frame->period, self->timing.period);
  gst_hdr_sync_retire (&self->retired, self->shown);
  self->shown = g_steal_pointer (&frame);
  return TRUE;
}

static gboolean
has_other_rate (const GstCaps *caps, const GstVideoInfo *output)
{
  gint n = 0, d = 1;

  gst_structure_get_fraction (gst_caps_get_structure (caps, 0), "framerate", &n, &d);
  return n > 0 && gst_util_fraction_compare (n, d, output->fps_n, output->fps_d) != 0;
}

/* With the lock. Shares out the picture of this tick, or leaves `buffers` NULL for black. Gives
 * whether that is a stand-in. */
static gboolean
choose_picture (GstHdrSync *self, gboolean is_new, GstBuffer *buffers[2])
{
  const GstHdrSyncSettings settings = gst_hdr_sync_settings (self);
  const gint64 overdue = self->position - self->output.shown_until;
  /* A file with a variable rate may show one picture for long. */
  const gboolean has_next = !self->timing.is_live && self->n_queued > 0 && !self->output.is_refused;

  self->is_lost = !is_new &&
      (self->is_lost || (!has_next && overdue >= 0 && (guint64) overdue >= settings.timeout));
  self->stats.n_frames++;
  self->stats.n_lost += self->is_lost;
  self->stats.n_repeated += !is_new && !self->is_lost;
  if (self->shown && (!self->is_lost || settings.on_loss == GST_HDR_ON_LOSS_HOLD))
    for (guint i = 0; i < 2 && self->shown->buffers[i]; i++) {
      buffers[i] = gst_hdr_sync_share (self->shown->buffers[i], !is_new);
      if (has_other_rate (self->shown->caps, &self->output.stream.info))
        gst_hdr_buffer_remove_outdated (buffers[i], GST_HDR_AFFECTS_RATE);
    }
  return self->is_lost || overdue >= 0;
}

/* A graphic's black is transparent, so that it does not cover the programme. */
static GstBuffer *
make_black (GstHdrSync *self, gboolean is_second_field)
{
  GstHdrSyncOutput *output = &self->output;
  GstBuffer *black = gst_hdr_stand_in_black (&output->black, &self->worker, &output->stream, 0);

  if (black) {
    black = gst_hdr_sync_share (black, TRUE);
    gst_hdr_sync_flag_fields (black, &output->stream.info, is_second_field);
  }
  return black;
}

/* Takes the buffers. */
static GstFlowReturn
push_tick (GstHdrSync *self, GstBuffer *buffers[2], gboolean is_stand_in)
{
  GstHdrSyncOutput *output = &self->output;
  const guint n = output->stream.info.interlace_mode == GST_VIDEO_INTERLACE_MODE_ALTERNATE ? 2 : 1;
  const gint64 start = gst_hdr_sync_time_of (output, output->tick),
               end = gst_hdr_sync_time_of (output, output->tick + 1);
  GstFlowReturn flow = GST_FLOW_OK;

  for (guint i = 0; i < n && flow == GST_FLOW_OK; i++) {
    GstBuffer *buffer = buffers[i] ? g_steal_pointer (&buffers[i]) : make_black (self, i > 0);

    if (!buffer)
      return GST_FLOW_ERROR;
    GST_BUFFER_PTS (buffer) = start + (end - start) * i / n;
    GST_BUFFER_DTS (buffer) = GST_CLOCK_TIME_NONE;
    GST_BUFFER_DURATION (buffer) = start + (end - start) * (i + 1) / n - GST_BUFFER_PTS (buffer);
    GST_BUFFER_OFFSET (buffer) = output->tick * n + i;
    GST_BUFFER_OFFSET_END (buffer) = GST_BUFFER_OFFSET (buffer) + 1;
    if (output->is_discont)
      GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_DISCONT);
    output->is_discont = FALSE;
    if (is_stand_in)
      gst_hdr_buffer_mark_stand_in (buffer);
    gst_hdr_timecode_write (&output->timecode, buffer, &output->stream.info, 0);
    flow = gst_pad_push (self->srcpad, buffer);
  }
  gst_clear_buffer (&buffers[1]);
  gst_hdr_timecode_advance (&output->timecode, 1);
  /* A part of the pipeline that is being flushed or restarted must not stop the rest. */
  return flow == GST_FLOW_FLUSHING ? GST_FLOW_OK : flow;
}

/* With the lock, which it drops meanwhile. */
static GstFlowReturn
send_tick (GstHdrSync *self)
{
  GstBuffer *buffers[2] = { NULL };
  const gboolean is_new = advance_frame (self);
  const gboolean is_stand_in = choose_picture (self, is_new, buffers);
  /* The last QoS event could make a decoder skip a feed that has started again from 0. */
  const gboolean withdraws_qos = self->is_lost && self->has_sent_qos;

  self->has_sent_qos &= !withdraws_qos;
  GST_OBJECT_UNLOCK (self);
  if (withdraws_qos)
    gst_pad_push_event (self->sinkpad, gst_event_new_qos (GST_QOS_TYPE_OVERFLOW, 1.0, 0, 0));
  gst_hdr_sync_send_caps (self);
  gst_hdr_sync_announce_latency (self);

  const GstFlowReturn flow = push_tick (self, buffers, is_stand_in);

  GST_OBJECT_LOCK (self);
  self->position = gst_hdr_sync_time_of (&self->output, ++self->output.tick);
  return flow;
}

/* With the lock. The application's end of stream takes effect even if the input is dead. */
static gboolean
has_ended (GstHdrSync *self)
{
  const gboolean input_ends =
      self->input_has_ended && (self->was_told_to_end || !gst_hdr_sync_settings (self).ignore_eos);

  return self->n_queued == 0 &&
      ((input_ends && self->position >= self->output.shown_until) ||
          (self->was_told_to_end && self->is_lost));
}

/* With the lock, which it drops meanwhile. */
static GstFlowReturn
step (GstHdrSync *self)
{
  self->timing.latency = (gint64) gst_hdr_sync_settings (self).latency;
  if (!self->is_playing && !(self->n_queued > 0 && gst_hdr_sync_may_preroll (self))) {
    g_cond_wait (&self->changed, GST_OBJECT_GET_LOCK (self));
    return GST_FLOW_OK;
  }
  if (has_ended (self))
    return GST_FLOW_EOS;
  if (!self->output.caps ||
      (self->stats.n_frames == 0 && self->n_queued > 0 && !self->output.input_caps))
    return gst_hdr_sync_find_caps (self);
  if (!self->is_playing) {
    gst_hdr_sync_go_to (self, 0);
    return send_tick (self);
  }
  return wait_for_tick (self) && self->is_playing ? send_tick (self) : GST_FLOW_OK;
}

static void
loop (gpointer data)
{
  GstHdrSync *self = data;
  GstFlowReturn flow = GST_FLOW_OK;

  GST_OBJECT_LOCK (self);
  while (flow == GST_FLOW_OK && self->flow == GST_FLOW_OK)
    flow = step (self);

  const gboolean is_stopping = self->flow == GST_FLOW_FLUSHING;

  if (!is_stopping)
    self->flow = flow;
  g_cond_broadcast (&self->changed);
  GST_OBJECT_UNLOCK (self);
  gst_pad_pause_task (self->srcpad);
  if (!is_stopping)
    gst_hdr_sync_send_end (self, flow);
}

gboolean
gst_hdr_sync_start_output (GstHdrSync *self)
{
  GST_PAD_STREAM_LOCK (self->srcpad);
  self->output.has_segment = FALSE;
  GST_OBJECT_LOCK (self);
  self->flow = GST_FLOW_OK;
  self->may_negotiate = self->is_lost = TRUE;
  self->was_told_to_end = FALSE;
  GST_OBJECT_UNLOCK (self);
  GST_PAD_STREAM_UNLOCK (self->srcpad);
  return gst_pad_start_task (self->srcpad, loop, self, NULL);
}
