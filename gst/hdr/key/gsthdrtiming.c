/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The programme's side of the timing: which time each graphic is at, and how long a frame waits. */
#include "hdr/key/gsthdrtiming-private.h"

/* A live graphic that has missed this many frames in a row is not waited for until it comes back.
 */
#define MAX_MISSED 2
/* No live source means a timestamp that is this far ahead. */
#define MAX_LEAD (10 * GST_SECOND)

/* How long a frame of a file waits, in microseconds. */
#define PATIENCE_FOR_DOUBT G_TIME_SPAN_SECOND
#define PATIENCE_FOR_SOURCE (5 * G_TIME_SPAN_SECOND)
#define NO_LIMIT G_MAXINT64

static void
free_channel (gpointer data)
{
  GstHdrChannel *channel = data;

  gst_hdr_track_reset (&channel->track);
  gst_clear_object (&channel->inputs[0].pad);
  gst_clear_object (&channel->inputs[1].pad);
  g_free (channel);
}

GstHdrTiming *
gst_hdr_timing_new (GstElement *element)
{
  GstHdrTiming *timing = g_new0 (GstHdrTiming, 1);

  timing->element = element;
  g_mutex_init (&timing->lock);
  g_cond_init (&timing->changed);
  timing->channels = g_ptr_array_new_with_free_func (free_channel);
  gst_hdr_timing_reset (timing);
  return timing;
}

void
gst_hdr_timing_free (GstHdrTiming *timing)
{
  g_ptr_array_unref (timing->channels);
  g_cond_clear (&timing->changed);
  g_mutex_clear (&timing->lock);
  g_free (timing);
}

void
gst_hdr_timing_reset (GstHdrTiming *timing)
{
  GST_HDR_TIMING_LOCKED (timing);
  GstHdrInput *input;

  for (guint n = 0; (input = gst_hdr_timing_nth_input (timing, n)); n++) {
    gst_hdr_input_reset (input);
    gst_hdr_track_reset (&input->channel->track);
    input->channel->track.is_keyed = input->channel->inputs[1].pad != NULL;
    input->channel->shift = 0;
  }
  gst_segment_init (&timing->segment, GST_FORMAT_UNDEFINED);
  timing->seqnum = timing->seek_seqnum = GST_SEQNUM_INVALID;
  timing->is_eos = timing->is_segment_done = timing->is_live = FALSE;
  timing->needs_latency = TRUE;
  timing->latency = timing->pipeline_latency = 0;
  timing->frame = (GstHdrInterval){ GST_CLOCK_TIME_NONE, 0 };
}

void
gst_hdr_timing_set_playing (GstHdrTiming *timing, gboolean is_playing)
{
  GST_HDR_TIMING_LOCKED (timing);

  timing->is_playing = is_playing;
  timing->frame_arrival = g_get_monotonic_time ();
  gst_hdr_timing_wake (timing);
}

void
gst_hdr_timing_set_flushing (GstHdrTiming *timing, gboolean is_flushing)
{
  GST_HDR_TIMING_LOCKED (timing);

  timing->is_flushing = is_flushing;
  timing->has_flushed = TRUE;
  timing->thread = NULL;
  timing->is_eos = timing->is_segment_done = FALSE;
  gst_hdr_timing_wake (timing);
}

void
gst_hdr_timing_follow_programme (GstHdrTiming *timing, GstEvent *event)
{
  const GstEventType type = GST_EVENT_TYPE (event);

  gst_hdr_timing_await_seek (timing, event);
  if (type == GST_EVENT_FLUSH_START || type == GST_EVENT_FLUSH_STOP) {
    gst_hdr_timing_set_flushing (timing, type == GST_EVENT_FLUSH_START);
    return;
  }

  GST_HDR_TIMING_LOCKED (timing);

  if (type == GST_EVENT_SEGMENT) {
    gst_event_copy_segment (event, &timing->segment);
    timing->seqnum = gst_event_get_seqnum (event);
    timing->needs_latency = TRUE;
  } else if (type != GST_EVENT_STREAM_START && type != GST_EVENT_EOS &&
      type != GST_EVENT_SEGMENT_DONE) {
    return;
  }
  timing->is_eos = type == GST_EVENT_EOS;
  timing->is_segment_done = type == GST_EVENT_SEGMENT_DONE;
  timing->thread = timing->is_eos ? NULL : g_thread_self ();
  gst_hdr_timing_wake (timing);
}

static void
go_to_frame (const GstHdrTiming *timing, GstHdrChannel *channel)
{
  gst_hdr_track_start_frame (&channel->track,
      (GstHdrInterval){ timing->frame.start + channel->shift, timing->frame.end + channel->shift });
  gst_hdr_track_advance (&channel->track);
}

/* When the programme goes back without a graphic, that continues from where it was. */
static void
follow_step_back (GstHdrTiming *timing, GstHdrChannel *channel, GstClockTime start)
{
  const GstHdrTrack *track = &channel->track;
  const GstClockTime newest = track->fill.last.time.start;

  if (!GST_CLOCK_TIME_IS_VALID (track->frame.start) || start >= timing->frame.end)
    return;
  if (timing->has_flushed ||
      (start + GST_HDR_MAX_SKEW < timing->frame.start && GST_CLOCK_TIME_IS_VALID (newest) &&
          newest > start + channel->shift + GST_HDR_MAX_SKEW))
    channel->shift += timing->frame.end - start;
}

void
gst_hdr_timing_start_frame (
    GstHdrTiming *timing, GstClockTime pts, GstClockTime duration, const GstCaps *caps)
{
  GST_HDR_TIMING_LOCKED (timing);
  GstHdrInterval frame = gst_hdr_interval_in_segment (&timing->segment, pts, duration);
  const gboolean had_frame = GST_CLOCK_TIME_IS_VALID (timing->frame.start);
  const GstClockTime length =
      GST_CLOCK_TIME_IS_VALID (frame.end) ? frame.end - frame.start : gst_hdr_frame_period (caps);
  GstHdrInput *input;

  for (guint n = 0; (input = gst_hdr_timing_nth_input (timing, n)); n++) {
    if (had_frame && !gst_hdr_track_has_frame (&input->channel->track, input->queue))
      input->queue->n_missed++;
  }
  /* On air, one wrong timestamp must not use up a clip. A second is believed. */
  timing->has_jumped = timing->is_live && had_frame && !timing->has_jumped &&
      GST_CLOCK_TIME_IS_VALID (frame.start) && frame.start > timing->frame.end + MAX_LEAD;
  if (timing->has_jumped || !GST_CLOCK_TIME_IS_VALID (frame.start))
    frame.start = timing->frame.end;
  frame.end = frame.start + length;

  for (guint i = 0; i < timing->channels->len; i++)
    follow_step_back (timing, timing->channels->pdata[i], frame.start);
  timing->frame = frame;
  timing->frame_arrival = g_get_monotonic_time ();
  timing->thread = g_thread_self ();
  timing->has_flushed = FALSE;
  for (guint i = 0; i < timing->channels->len; i++)
    go_to_frame (timing, timing->channels->pdata[i]);
  gst_hdr_timing_wake (timing);
}

/* A live graphic cannot be kept waiting for long. If its picture is far ahead of the programme and
 * yet due by the clock, the programme's timestamps are behind, as Matroska's are when its sender
 * starts late. If its pictures are far ahead of the clock too, its own have jumped. */
static void
retime_live_graphic (GstHdrTiming *timing, GstHdrChannel *channel, GstClockTime clock_time)
{
  const GstHdrPictureQueue *fill = &channel->track.fill;
  const GstHdrPicture *next = gst_hdr_picture_queue_peek (fill);
  const GstClockTime start = next ? next->time.start : GST_CLOCK_TIME_NONE;
  const GstClockTime latency = gst_hdr_timing_delay (timing);

  if (!fill->is_live || !GST_CLOCK_TIME_IS_VALID (start) ||
      start <= timing->frame.start + channel->shift + latency + GST_HDR_MAX_SKEW)
    return;
  if (start <= clock_time)
    channel->shift = MAX (start + latency, clock_time) - latency - timing->frame.start;
  else if (start > clock_time + MAX_LEAD && gst_hdr_picture_queue_is_full (fill, timing->latency))
    channel->shift = start - timing->frame.start;
  else
    return;
  GST_INFO_OBJECT (channel->inputs[0].pad, "runs %" GST_TIME_FORMAT " ahead of the programme",
      GST_TIME_ARGS (channel->shift));
  go_to_frame (timing, channel);
  gst_hdr_timing_wake (timing);
}

/* A full queue cannot take the picture that the frame lacks. */
static gboolean
can_deliver (const GstHdrInput *input)
{
  return input->pad && input->channel->inputs[0].pad && !input->is_inactive &&
      !input->is_abandoned && !gst_hdr_picture_queue_is_full (input->queue, 0);
}

/* Whether the programme is in a segment that the graphic has been asked for, and has yet to start.
 */
static gboolean
lacks_segment (const GstHdrTiming *timing, const GstHdrInput *input)
{
  return input->seek_seqnum != GST_SEQNUM_INVALID && !input->is_eos &&
      gst_hdr_seqnum_precedes (input->seqnum, timing->seqnum) &&
      !gst_hdr_seqnum_precedes (input->seek_seqnum, timing->seqnum);
}

/* Whether the next picture is far ahead, and those after it may yet show that to be a mistake. */
static gboolean
is_in_doubt (const GstHdrInput *input)
{
  const GstHdrTrack *track = &input->channel->track;
  const GstHdrPicture *next = gst_hdr_picture_queue_peek (input->queue);
  const GstClockTime shown_until = track->shown_fill.time.end;

  return next && GST_CLOCK_TIME_IS_VALID (next->time.start) &&
      next->time.start > track->frame.end + GST_HDR_MAX_SKEW && !input->is_trusted &&
      !input->queue->has_ended &&
      (!GST_CLOCK_TIME_IS_VALID (shown_until) || shown_until < track->frame.end);
}

/* How long a frame of a file should wait for this input. */
static gint64
patience_for (const GstHdrTiming *timing, const GstHdrInput *input)
{
  if (!can_deliver (input))
    return 0;
  if (lacks_segment (timing, input))
    return PATIENCE_FOR_SOURCE;
  if (gst_hdr_track_has_frame (&input->channel->track, input->queue))
    return is_in_doubt (input) ? PATIENCE_FOR_DOUBT : 0;
  return input->has_source || input->thread ? NO_LIMIT : PATIENCE_FOR_SOURCE;
}

static void
give_up (GstHdrTiming *timing)
{
  GstHdrInput *input;

  for (guint n = 0; (input = gst_hdr_timing_nth_input (timing, n)); n++) {
    const gint64 patience = patience_for (timing, input);

    input->is_trusted |= patience == PATIENCE_FOR_DOUBT;
    input->is_abandoned |= patience == PATIENCE_FOR_SOURCE;
  }
  timing->awaits_seek = FALSE;
}

/* Waits for one change. False if there is nothing to wait for, or nothing that waiting can bring.
 */
static gboolean
wait_for_files (GstHdrTiming *timing, gint64 since, GstHdrWaitResult *result)
{
  gint64 longest = timing->n_seeks > 0 ? NO_LIMIT : timing->awaits_seek ? PATIENCE_FOR_DOUBT : 0;
  GstHdrInput *input;

  *result = GST_HDR_WAIT_DONE;
  for (guint n = 0; (input = gst_hdr_timing_nth_input (timing, n)); n++) {
    const gint64 patience = patience_for (timing, input);

    if (patience > 0 && input->thread == g_thread_self ())
      *result = GST_HDR_WAIT_OWN_THREAD;
    else
      longest = MAX (longest, patience);
  }
  if (longest == NO_LIMIT)
    g_cond_wait (&timing->changed, &timing->lock);
  else if (longest > 0 && !g_cond_wait_until (&timing->changed, &timing->lock, since + longest))
    give_up (timing);
  return longest > 0;
}

/* Whether the input could still bring the frame's picture within `reach` of the frame's time. */
static gboolean
is_expected (const GstHdrTiming *timing, const GstHdrInput *input, GstClockTime reach)
{
  const GstHdrTrack *track = &input->channel->track;
  const GstHdrPictureQueue *queue = input->queue;
  const GstHdrInterval last = queue->last.time;

  if (!can_deliver (input) || input->thread == g_thread_self () || queue->n_missed >= MAX_MISSED)
    return FALSE;
  if (lacks_segment (timing, input))
    return TRUE;
  if (gst_hdr_track_has_frame (track, queue))
    return FALSE;
  if (GST_CLOCK_TIME_IS_VALID (last.end))
    return last.end + reach >= track->frame.start;
  /* One picture with no duration is a still. */
  return queue->n_pushed == 0 ||
      (queue->n_pushed > 1 && GST_CLOCK_TIME_IS_VALID (last.start) &&
          last.start + reach >= track->frame.start);
}

/* False once the running time has come. */
static gboolean
wait_on_clock (GstHdrTiming *timing, GstClockTime running_time)
{
  g_autoptr (GstClock) clock = gst_element_get_clock (timing->element);

  if (!clock)
    return FALSE;

  GstClockID id = gst_clock_new_single_shot_id (
      clock, gst_element_get_base_time (timing->element) + running_time);

  timing->deadline = id;
  g_mutex_unlock (&timing->lock);

  const GstClockReturn status = gst_clock_id_wait (id, NULL);

  g_mutex_lock (&timing->lock);
  timing->deadline = NULL;
  gst_clock_id_unref (id);
  return status == GST_CLOCK_UNSCHEDULED;
}

/* Waits for one change, like wait_for_files (). `deadline` is unknown at the first call. */
static gboolean
wait_for_live (GstHdrTiming *timing, gint64 since, GstClockTime *deadline)
{
  const GstClockTime now = gst_hdr_timing_clock_time (timing);
  /* How long a frame that comes early may be kept. A live source would lose those behind it. */
  const GstClockTime lead = timing->has_live_programme
      ? MIN (timing->frame.end - timing->frame.start, GST_HDR_MAX_SKEW)
      : GST_HDR_MAX_SKEW;
  gboolean is_missing = FALSE;
  GstHdrInput *input;

  for (guint i = 0; GST_CLOCK_TIME_IS_VALID (now) && i < timing->channels->len; i++)
    retime_live_graphic (timing, timing->channels->pdata[i], now);
  for (guint n = 0; (input = gst_hdr_timing_nth_input (timing, n)); n++) {
    is_missing |= is_expected (timing, input, timing->latency + lead);
  }
  /* A file's first frame comes before live graphics have been started. */
  if (!timing->has_live_programme &&
      (timing->n_seeks > 0 || timing->awaits_seek || (is_missing && !timing->is_playing)))
    return g_cond_wait_until (&timing->changed, &timing->lock, since + PATIENCE_FOR_DOUBT);
  if (!is_missing || !GST_CLOCK_TIME_IS_VALID (now))
    return FALSE;
  if (!GST_CLOCK_TIME_IS_VALID (*deadline))
    *deadline = MIN (timing->frame.start, now + lead) + timing->latency;
  return now < *deadline && wait_on_clock (timing, *deadline);
}

GstHdrWaitResult
gst_hdr_timing_wait (GstHdrTiming *timing)
{
  GST_HDR_TIMING_LOCKED (timing);
  const gint64 since = g_get_monotonic_time ();
  GstClockTime deadline = GST_CLOCK_TIME_NONE;
  GstHdrWaitResult result = GST_HDR_WAIT_DONE;

  for (gboolean is_waiting = TRUE; is_waiting && !timing->is_flushing;) {
    if (timing->needs_latency) {
      g_mutex_unlock (&timing->lock);
      gst_hdr_timing_update_latency (timing);
      g_mutex_lock (&timing->lock);
      continue;
    }
    timing->frame_arrival = g_get_monotonic_time ();
    /* A graphic that has just been added or flushed joins in, once a seek has reached them all. */
    for (guint i = 0; timing->n_seeks == 0 && i < timing->channels->len; i++) {
      GstHdrChannel *channel = timing->channels->pdata[i];

      if (GST_CLOCK_TIME_IS_VALID (channel->track.frame.start))
        continue;
      go_to_frame (timing, channel);
      gst_hdr_timing_wake (timing);
    }
    is_waiting = timing->is_live ? wait_for_live (timing, since, &deadline)
                                 : wait_for_files (timing, since, &result);
  }
  return timing->is_flushing ? GST_HDR_WAIT_FLUSHING : result;
}

gboolean
gst_hdr_timing_is_live (GstHdrTiming *timing)
{
  GST_HDR_TIMING_LOCKED (timing);

  return timing->is_live;
}

void
gst_hdr_timing_select (
    GstHdrTiming *timing, GstPad *fill_pad, GstHdrRepeat repeat, GstHdrSelection *selection)
{
  GST_HDR_TIMING_LOCKED (timing);
  const GstHdrInput *input = gst_hdr_timing_find_input (timing, fill_pad);

  if (!input)
    return;

  GstHdrTrack *track = &input->channel->track;

  gst_hdr_track_expire (track, repeat);
  gst_hdr_picture_assign (&selection->fill, &track->shown_fill);
  gst_hdr_picture_assign (&selection->key, &track->shown_key);
  if (track->shown_key.buffer)
    selection->key_pad = gst_object_ref (input->channel->inputs[1].pad);
  selection->is_still = gst_hdr_track_is_still (track);
}

void
gst_hdr_selection_clear (GstHdrSelection *selection)
{
  gst_hdr_picture_assign (&selection->fill, NULL);
  gst_hdr_picture_assign (&selection->key, NULL);
  gst_clear_object (&selection->key_pad);
}
