/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The graphics' side of the timing: the pads of fills and keys. Nothing goes on from them. */
#include "hdr/buffers/gsthdrallocation.h"
#include "hdr/base/gsthdrfault.h"
#include "hdr/caps/gsthdrstream.h"
#include "hdr/key/gsthdrtiming-private.h"

/* Beside the queue, one picture is on air and one may still be mapped. */
#define N_HELD (GST_HDR_MIN_QUEUED + 2)
/* After this many microseconds without a frame, live graphics run on by the clock. */
#define PROGRAMME_TIMEOUT (2 * G_TIME_SPAN_SECOND)
/* The fewest pictures between two warnings of wrong timestamps. */
#define QUIET_PICTURES 100
/* A live fill gets a warning when it has had no key for this many pictures. */
#define MAX_UNPAIRED 50

static GstHdrTiming *
timing_of (GstPad *pad)
{
  return gst_pad_get_element_private (pad);
}

/* NULL if the pad takes no data now. */
static GstHdrInput *
find_open_input (GstHdrTiming *timing, const GstPad *pad)
{
  GstHdrInput *input = gst_hdr_timing_find_input (timing, pad);

  return input && !input->is_flushing && !input->is_inactive ? input : NULL;
}

/* Whether the picture that would make room can only come from the thread that would wait for it. */
static gboolean
would_deadlock (const GstHdrTiming *timing, const GstHdrInput *input)
{
  const GstHdrInput *inputs = input->channel->inputs, *partner = &inputs[input == inputs];

  return input->thread == timing->thread ||
      (input->thread == partner->thread && !partner->queue->has_ended &&
          !gst_hdr_picture_queue_peek (partner->queue));
}

/* Whether the programme will take no more of this stream's pictures. */
static gboolean
outlasts_programme (const GstHdrTiming *timing, const GstHdrInput *input)
{
  return timing->is_eos || (timing->is_segment_done && input->seqnum == timing->seqnum);
}

/* Keeps a live source going, so that it is not behind when the programme comes. */
static void
run_by_clock (GstHdrTiming *timing, GstHdrTrack *track)
{
  const GstClockTime now = gst_hdr_timing_clock_time (timing);
  const GstClockTime delay = gst_hdr_timing_delay (timing);

  if (!GST_CLOCK_TIME_IS_VALID (now) || now < delay)
    return;
  gst_hdr_track_start_frame (track, (GstHdrInterval){ now - delay, now - delay });
  gst_hdr_track_advance (track);
}

/* Returns the input with room for a picture, or NULL with the reason in `flow`. */
static GstHdrInput *
wait_for_room (GstHdrTiming *timing, const GstPad *pad, GstFlowReturn *flow)
{
  for (GstHdrInput *input; (input = find_open_input (timing, pad));) {
    GstHdrPictureQueue *queue = input->queue;
    const gint64 timeout = timing->frame_arrival + PROGRAMME_TIMEOUT;
    const gboolean is_idle = g_get_monotonic_time () >= timeout;
    const gboolean must_not_wait = input->is_seeking || would_deadlock (timing, input);

    if (queue->is_live && is_idle)
      run_by_clock (timing, &input->channel->track);
    if (!gst_hdr_picture_queue_is_full (queue,
            must_not_wait        ? GST_CLOCK_TIME_NONE
                : queue->is_live ? timing->latency
                                 : 0))
      return input;
    if (timing->is_eos && !queue->is_live) {
      *flow = GST_FLOW_EOS;
      return NULL;
    }
    if (must_not_wait || outlasts_programme (timing, input))
      gst_hdr_picture_queue_pop (queue);
    else if (queue->is_live && !is_idle)
      g_cond_wait_until (&timing->changed, &timing->lock, timeout);
    else
      g_cond_wait (&timing->changed, &timing->lock);
  }
  *flow = GST_FLOW_FLUSHING;
  return NULL;
}

/* Mends what a picture that starts at `start` shows to be wrong. Returns any warning. */
static gchar *
check_order (GstHdrInput *input, GstClockTime start)
{
  GstHdrPictureQueue *queue = input->queue;
  const GstClockTime lead = gst_hdr_picture_queue_drop_later (queue, start);

  /* Its sender has started again, so it is no longer ahead of the programme. */
  if (queue->is_live && GST_CLOCK_TIME_IS_VALID (start) && GST_CLOCK_TIME_IS_VALID (queue->taken) &&
      start + GST_HDR_MAX_SKEW < queue->taken) {
    while (gst_hdr_picture_queue_peek (queue))
      gst_hdr_picture_queue_pop (queue);
    queue->taken = GST_CLOCK_TIME_NONE;
    input->channel->shift = 0;
  }
  if (lead == 0 || queue->n_pushed < input->quiet_until)
    return NULL;
  input->quiet_until = queue->n_pushed + QUIET_PICTURES;
  return g_strdup_printf ("%s: A picture was stamped %.3f s ahead of the one after it, so it is "
                          "left out. Check the timestamps of the graphic's source.",
      GST_PAD_NAME (input->pad), (gdouble) lead / GST_SECOND);
}

/* Returns any warning. */
static gchar *
check_pairing (GstHdrChannel *channel)
{
  const GstHdrTrack *track = &channel->track;
  const gboolean had_warned = channel->has_warned_of_key;

  channel->has_warned_of_key = track->n_unpaired >= MAX_UNPAIRED && track->fill.is_live &&
      channel->inputs[1].pad && !track->key.has_ended;
  if (had_warned || !channel->has_warned_of_key)
    return NULL;
  return g_strdup_printf ("sink_%u: Its pictures are left out, because key_%u has none with the "
                          "same timestamps. Check the key's source.",
      channel->number, channel->number);
}

static GstFlowReturn
enqueue (GstPad *pad, GstBuffer *buffer, GstClockTime pts, GstClockTime duration, gchar **warning)
{
  GstHdrTiming *timing = timing_of (pad);
  GST_HDR_TIMING_LOCKED (timing);
  GstHdrInput *input = find_open_input (timing, pad);
  GstFlowReturn flow = GST_FLOW_OK;

  if (!input)
    return GST_FLOW_FLUSHING;

  const GstHdrInterval time = gst_hdr_picture_queue_time_next (input->queue, pts, duration);

  *warning = check_order (input, time.start);
  if (!*warning)
    *warning = check_pairing (input->channel);
  input->thread = g_thread_self ();
  input->is_abandoned = input->is_trusted = FALSE;
  if (!(input = wait_for_room (timing, pad, &flow)))
    return flow;
  gst_hdr_picture_queue_push (input->queue, buffer, time);
  gst_hdr_track_advance (&input->channel->track);
  gst_hdr_timing_wake (timing);
  return GST_FLOW_OK;
}

/* The buffer is NULL for a gap. */
static GstFlowReturn
receive (GstPad *pad, GstObject *parent, GstBuffer *buffer, GstClockTime pts, GstClockTime duration)
{
  g_autofree gchar *warning = NULL;
  const GstFlowReturn flow = enqueue (pad, buffer, pts, duration, &warning);

  if (warning)
    GST_ELEMENT_WARNING (parent, STREAM, FAILED, ("%s", warning), (NULL));
  return flow;
}

static GstFlowReturn
gst_hdr_graphic_chain (GstPad *pad, GstObject *parent, GstBuffer *buffer)
{
  const GstFlowReturn flow = receive (pad, parent, gst_hdr_buffer_is_gap (buffer) ? NULL : buffer,
      GST_BUFFER_PTS (buffer), GST_BUFFER_DURATION (buffer));

  gst_buffer_unref (buffer);
  return flow;
}

static gint64
offset_of (GstPad *pad)
{
  g_autoptr (GstPad) peer = gst_pad_get_peer (pad);

  return gst_pad_get_offset (pad) + (peer ? gst_pad_get_offset (peer) : 0);
}

/* Whether the segment answers a seek without a flush that the programme has yet to answer. */
static gboolean
is_early (const GstHdrTiming *timing, const GstHdrInput *input, guint32 seqnum)
{
  return input->seek_seqnum != GST_SEQNUM_INVALID &&
      !gst_hdr_seqnum_precedes (input->seek_seqnum, seqnum) &&
      gst_hdr_seqnum_precedes (timing->seqnum, seqnum) && input->thread != timing->thread &&
      !timing->is_eos && !timing->is_flushing;
}

/* After a seek without a flush, each source counts on from the running time that it had reached. A
 * graphic that is shorter than a loop would drift, so it takes the programme's count. */
static void
start_segment (GstHdrTiming *timing, GstHdrInput *input, GstEvent *event)
{
  const guint32 seqnum = gst_event_get_seqnum (event);
  GstPad *pad = input->pad;

  if (is_early (timing, input, seqnum)) {
    input->queue->has_ended = TRUE;
    gst_hdr_timing_wake (timing);
    while ((input = find_open_input (timing, pad)) && is_early (timing, input, seqnum))
      g_cond_wait (&timing->changed, &timing->lock);
  }
  if (!input)
    return;

  GstHdrPictureQueue *queue = input->queue;

  if (input->seek_seqnum != GST_SEQNUM_INVALID && seqnum == timing->seqnum &&
      seqnum != input->seqnum) {
    gst_hdr_track_flush (&input->channel->track, queue);
    gst_event_copy_segment (event, &queue->segment);
    queue->segment.base = MAX ((gint64) timing->segment.base + offset_of (pad), 0);
    input->channel->shift = 0;
  } else {
    gst_event_copy_segment (event, &queue->segment);
  }
  queue->last_pts = GST_CLOCK_TIME_NONE;
  queue->has_ended = FALSE;
  input->seqnum = seqnum;
}

static void
follow_event (GstHdrTiming *timing, GstHdrInput *input, GstEvent *event)
{
  GstHdrPictureQueue *queue = input->queue;
  GstCaps *caps;

  switch (GST_EVENT_TYPE (event)) {
    case GST_EVENT_FLUSH_START:
      input->is_flushing = TRUE;
      input->flush_seqnum = gst_event_get_seqnum (event);
      break;
    case GST_EVENT_FLUSH_STOP:
      gst_hdr_track_flush (&input->channel->track, queue);
      input->is_flushing = input->is_eos = input->is_abandoned = FALSE;
      input->channel->shift = input->quiet_until = 0;
      input->thread = NULL;
      break;
    case GST_EVENT_STREAM_START:
      queue->has_ended = input->is_eos = FALSE;
      input->channel->shift = 0;
      break;
    case GST_EVENT_CAPS:
      gst_event_parse_caps (event, &caps);
      gst_caps_replace (&queue->caps, caps);
      break;
    case GST_EVENT_SEGMENT:
      input->thread = g_thread_self ();
      input->is_abandoned = FALSE;
      start_segment (timing, input, event);
      break;
    case GST_EVENT_SEGMENT_DONE:
      /* A decoder that has no picture in a segment does not pass the segment on. */
      if (gst_hdr_seqnum_precedes (input->seqnum, gst_event_get_seqnum (event)))
        input->seqnum = gst_event_get_seqnum (event);
      G_GNUC_FALLTHROUGH;
    case GST_EVENT_EOS:
      input->is_eos = GST_EVENT_TYPE (event) == GST_EVENT_EOS;
      queue->has_ended = TRUE;
      gst_hdr_track_advance (&input->channel->track);
      break;
    default:
      break;
  }
}

/* Some decoders leave out pictures that have not changed, so the last one must do for the rest of
 * the clip. */
static void
complete_clip (GstHdrTiming *timing, GstPad *pad)
{
  gint64 duration;

  if (!gst_pad_peer_query_duration (pad, GST_FORMAT_TIME, &duration) || duration < 0)
    return;

  GST_HDR_TIMING_LOCKED (timing);
  GstHdrInput *input = find_open_input (timing, pad);

  if (input)
    gst_hdr_picture_queue_fill_segment (input->queue, duration);
}

/* Bad caps are dealt with when a picture in them is due. */
static gboolean
gst_hdr_graphic_event (GstPad *pad, GstObject *parent, GstEvent *event)
{
  G_GNUC_UNUSED g_autoptr (GstEvent) owned = event;
  GstHdrTiming *timing = timing_of (pad);

  if (GST_EVENT_TYPE (event) == GST_EVENT_GAP) {
    GstClockTime pts, duration;

    gst_event_parse_gap (event, &pts, &duration);
    return receive (pad, parent, NULL, pts, duration) == GST_FLOW_OK;
  }
  if (GST_EVENT_TYPE (event) == GST_EVENT_SEGMENT)
    gst_hdr_timing_update_latency (timing);
  if (GST_EVENT_TYPE (event) == GST_EVENT_EOS || GST_EVENT_TYPE (event) == GST_EVENT_SEGMENT_DONE)
    complete_clip (timing, pad);

  GST_HDR_TIMING_LOCKED (timing);
  GstHdrInput *input = gst_hdr_timing_find_input (timing, pad);

  if (input)
    follow_event (timing, input, event);
  gst_hdr_timing_wake (timing);
  return TRUE;
}

/* A source that can choose should send a key. */
static void
offer_caps (GstPad *pad, GstQuery *query)
{
  g_autoptr (GstCaps) all = gst_pad_get_pad_template_caps (pad), offer = gst_caps_copy_nth (all, 0);
  GstCaps *filter;

  gst_caps_set_simple (offer, "format", G_TYPE_STRING, "AYUV64", NULL);
  gst_caps_append (offer, gst_caps_copy (all));
  gst_query_parse_caps (query, &filter);

  g_autoptr (GstCaps) result = gst_hdr_caps_filter (g_steal_pointer (&offer), filter);

  gst_query_set_caps_result (query, result);
}

static gboolean
gst_hdr_graphic_query (GstPad *pad, GstObject *parent, GstQuery *query)
{
  switch (GST_QUERY_TYPE (query)) {
    case GST_QUERY_ACCEPT_CAPS:
      /* To refuse caps would stop their source with an error, which stops the pipeline. */
      gst_query_set_accept_caps_result (query, TRUE);
      return TRUE;
    case GST_QUERY_CAPS:
      offer_caps (pad, query);
      return TRUE;
    case GST_QUERY_ALLOCATION:
      gst_query_add_allocation_meta (query, GST_VIDEO_META_API_TYPE, NULL);
      gst_query_add_allocation_meta (query, GST_VIDEO_CROP_META_API_TYPE, NULL);
      gst_hdr_allocation_add_buffers (query, N_HELD);
      return TRUE;
    default:
      /* A drain would wait on the programme's output. */
      if (GST_QUERY_IS_SERIALIZED (query))
        return GST_QUERY_TYPE (query) == GST_QUERY_DRAIN;
      return gst_pad_query_default (pad, parent, query);
  }
}

/* An inactive pad's graphic goes off air, and its source is turned away without an error. */
static gboolean
gst_hdr_graphic_activate (GstPad *pad, GstObject *parent, GstPadMode mode, gboolean is_active)
{
  if (!parent)
    return TRUE;

  GstHdrTiming *timing = timing_of (pad);
  GST_HDR_TIMING_LOCKED (timing);
  GstHdrInput *input = gst_hdr_timing_find_input (timing, pad);

  if (input) {
    gst_hdr_input_reset (input);
    input->is_inactive = !is_active;
  }
  timing->needs_latency = TRUE;
  gst_hdr_timing_wake (timing);
  return mode == GST_PAD_MODE_PUSH;
}

static void
on_link_changed (GstPad *pad, GstPad *peer, gpointer unused)
{
  g_autoptr (GstObject) parent = gst_pad_get_parent (pad);

  if (!parent)
    return;

  GstHdrTiming *timing = timing_of (pad);
  GST_HDR_TIMING_LOCKED (timing);
  GstHdrInput *input = gst_hdr_timing_find_input (timing, pad);

  if (input)
    input->is_abandoned = !gst_pad_is_linked (pad);
  timing->needs_latency = TRUE;
  gst_hdr_timing_wake (timing);
}

static GstHdrChannel *
ensure_channel (GstHdrTiming *timing, guint number)
{
  for (guint i = 0; i < timing->channels->len; i++)
    if (((GstHdrChannel *) timing->channels->pdata[i])->number == number)
      return timing->channels->pdata[i];

  GstHdrChannel *channel = g_new0 (GstHdrChannel, 1);

  channel->number = number;
  channel->inputs[0] = (GstHdrInput){ NULL, channel, &channel->track.fill };
  channel->inputs[1] = (GstHdrInput){ NULL, channel, &channel->track.key };
  gst_hdr_track_reset (&channel->track);
  g_ptr_array_add (timing->channels, channel);
  return channel;
}

void
gst_hdr_timing_add_pad (GstHdrTiming *timing, GstPad *pad, guint number, gboolean is_key)
{
  gst_pad_set_element_private (pad, timing);
  gst_pad_set_chain_function (pad, gst_hdr_graphic_chain);
  gst_pad_set_event_function (pad, gst_hdr_graphic_event);
  gst_pad_set_query_function (pad, gst_hdr_graphic_query);
  gst_pad_set_activatemode_function (pad, gst_hdr_graphic_activate);
  g_signal_connect (pad, "linked", G_CALLBACK (on_link_changed), NULL);
  g_signal_connect (pad, "unlinked", G_CALLBACK (on_link_changed), NULL);

  GST_HDR_TIMING_LOCKED (timing);
  GstHdrChannel *channel = ensure_channel (timing, number);
  GstHdrInput *input = &channel->inputs[is_key];

  input->pad = gst_object_ref (pad);
  gst_hdr_input_reset (input);
  channel->track.is_keyed = channel->inputs[1].pad != NULL;
}

void
gst_hdr_timing_remove_pad (GstHdrTiming *timing, GstPad *pad)
{
  GST_HDR_TIMING_LOCKED (timing);
  GstHdrInput *input = gst_hdr_timing_find_input (timing, pad);

  if (!input)
    return;

  const GstHdrChannel *channel = input->channel;

  gst_clear_object (&input->pad);
  gst_hdr_input_reset (input);
  if (!channel->inputs[0].pad && !channel->inputs[1].pad)
    g_ptr_array_remove (timing->channels, input->channel);
  gst_hdr_timing_wake (timing);
}
