/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* How hdrsync's task chooses the output's caps, and tells downstream of them. */
#include "hdr/sync/gsthdrsync.h"

#include "hdr/caps/gsthdrrefusal.h"

static void
start_stream (GstHdrSync *self)
{
  g_autoptr (GstEvent) sent = gst_pad_get_sticky_event (self->srcpad, GST_EVENT_STREAM_START, 0);

  if (!sent) {
    g_autofree gchar *id = g_uuid_string_random ();
    GstEvent *event = gst_event_new_stream_start (id);

    gst_event_set_group_id (event, gst_util_group_id_next ());
    gst_pad_push_event (self->srcpad, event);
  }
}

static void
start_segment (GstHdrSync *self)
{
  GstSegment segment;

  if (self->output.has_segment)
    return;
  self->output.has_segment = self->output.is_discont = TRUE;
  gst_segment_init (&segment, GST_FORMAT_TIME);
  gst_pad_push_event (self->srcpad, gst_event_new_segment (&segment));
}

/* Upstream may use strides of its own if downstream can follow them. */
static void
ask_for_video_meta (GstHdrSync *self)
{
  g_autoptr (GstQuery) query = gst_query_new_allocation (self->output.caps, FALSE);
  const gboolean has_meta = gst_pad_peer_query (self->srcpad, query) &&
      gst_query_find_allocation_meta (query, GST_VIDEO_META_API_TYPE, NULL);

  GST_OBJECT_LOCK (self);

  const gboolean has_changed = has_meta != self->downstream_has_video_meta;

  self->downstream_has_video_meta = has_meta;
  GST_OBJECT_UNLOCK (self);
  if (has_changed)
    gst_pad_push_event (self->sinkpad, gst_event_new_reconfigure ());
}

static void
set_caps (GstHdrSync *self, GstCaps *caps)
{
  GstHdrSyncOutput *output = &self->output;
  GstHdrStream stream;

  output->must_send_caps = TRUE;
  if ((output->caps && gst_caps_is_equal (caps, output->caps)) ||
      !gst_hdr_sync_read_caps (&stream, caps, NULL))
    return;
  GST_DEBUG_OBJECT (self, "puts out %" GST_PTR_FORMAT, caps);
  gst_caps_replace (&output->caps, caps);
  gst_hdr_stand_in_reset (&output->black, NULL);
  output->stream = stream;
  GST_OBJECT_LOCK (self);
  self->timing.period = MAX (gst_hdr_sync_time_of (output, 1), 1);
  gst_hdr_sync_go_to (self, self->position);
  GST_OBJECT_UNLOCK (self);
}

void
gst_hdr_sync_send_caps (GstHdrSync *self)
{
  const gboolean must_send = self->output.must_send_caps;

  self->output.must_send_caps = FALSE;
  if (must_send) {
    g_autoptr (GstCaps) sent = gst_pad_get_current_caps (self->srcpad);

    start_stream (self);
    if (sent != self->output.caps)
      gst_pad_push_event (self->srcpad, gst_event_new_caps (self->output.caps));
  }
  start_segment (self);
  if (must_send)
    ask_for_video_meta (self);
}

/* The rate that is on air is kept for as long as downstream takes it. */
static GstHdrRate
wanted_rate (GstHdrSync *self, const GstCaps *input)
{
  GstHdrRate rate = { self->output.stream.info.fps_n, self->output.stream.info.fps_d };

  if (rate.n == 0)
    gst_structure_get_fraction (gst_caps_get_structure (input, 0), "framerate", &rate.n, &rate.d);
  return rate;
}

/* `input` may be NULL. */
static const gchar *
explain_refusal (GstHdrSync *self, const GstCaps *input)
{
  g_autoptr (GstCaps) offered = input ? gst_caps_copy (input) : gst_caps_new_empty ();

  if (input)
    gst_structure_remove_field (gst_caps_get_structure (offered, 0), "framerate");
  return gst_hdr_explain_refusal (self->srcpad, offered);
}

/* Whether downstream takes pictures with these caps. */
static gboolean
negotiate (GstHdrSync *self, GstCaps *input, GstHdrRate rate)
{
  GstHdrSyncOutput *output = &self->output;
  const gboolean is_new = !output->input_caps || !gst_caps_is_equal (input, output->input_caps);

  if (!gst_pad_check_reconfigure (self->srcpad) && !is_new)
    return !output->is_refused;

  g_autoptr (GstCaps) caps = gst_hdr_sync_output_caps (self->srcpad, input, rate);

  if (caps) {
    set_caps (self, caps);
  } else if (output->caps && (is_new || !output->is_refused)) {
    GST_ELEMENT_WARNING (self, CORE, NEGOTIATION,
        ("%s Until that ends, the input counts as lost.", explain_refusal (self, input)),
        ("%" GST_PTR_FORMAT, input));
  }
  gst_caps_replace (&output->input_caps, input);
  output->is_refused = !caps;
  return !output->is_refused;
}

/* With the lock. The rate of a feed whose caps have none, such as raw video over RTP. It is not
 * known until a few frames have come. */
static GstHdrRate
measure_rate (const GstHdrSync *self)
{
  if (self->n_queued < GST_HDR_SYNC_QUEUE && !self->input_has_ended && !self->was_told_to_end)
    return (GstHdrRate){ 0, 1 };
  if (self->n_queued < 2)
    return gst_hdr_rate_nearest (GST_HDR_SYNC_DEFAULT_PERIOD);
  return gst_hdr_rate_nearest (
      (gst_hdr_sync_find_frame (self, TRUE)->place - gst_hdr_sync_find_frame (self, FALSE)->place) /
      (self->n_queued - 1));
}

GstFlowReturn
gst_hdr_sync_find_caps (GstHdrSync *self)
{
  const GstHdrSyncFrame *first = gst_hdr_sync_find_frame (self, FALSE);
  g_autoptr (GstCaps) input = first ? gst_caps_ref (first->caps) : NULL;
  GstHdrRate rate = first ? wanted_rate (self, input) : (GstHdrRate){ 0, 1 };
  gboolean is_refused = FALSE;

  if (first && rate.n == 0)
    rate = measure_rate (self);
  if (rate.n == 0 && !self->may_negotiate) {
    g_cond_wait (&self->changed, GST_OBJECT_GET_LOCK (self));
    return GST_FLOW_OK;
  }
  self->may_negotiate = FALSE;
  GST_OBJECT_UNLOCK (self);
  if (rate.n > 0) {
    negotiate (self, input, rate);
    is_refused = !self->output.caps;
  } else {
    g_autoptr (GstCaps) caps = gst_hdr_sync_starting_caps (self->sinkpad, self->srcpad);

    if (caps)
      set_caps (self, caps);
  }
  GST_OBJECT_LOCK (self);
  return is_refused ? GST_FLOW_NOT_NEGOTIATED : GST_FLOW_OK;
}

gboolean
gst_hdr_sync_negotiate (GstHdrSync *self, GstCaps *input)
{
  return negotiate (self, input, wanted_rate (self, input));
}

void
gst_hdr_sync_send_end (GstHdrSync *self, GstFlowReturn flow)
{
  if (flow == GST_FLOW_NOT_NEGOTIATED)
    GST_ELEMENT_ERROR (self, CORE, NEGOTIATION,
        ("%s", explain_refusal (self, self->output.input_caps)),
        ("%" GST_PTR_FORMAT, self->output.input_caps));
  else if (flow != GST_FLOW_EOS)
    GST_ELEMENT_FLOW_ERROR (self, flow);
  start_stream (self);
  start_segment (self);
  gst_pad_push_event (self->srcpad, gst_event_new_eos ());
}
