/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* hdrkeyer's events. To the programme the keyer is a filter: they pass between sink_0
 * and the output, and no graphic affects them. */
#include "hdr/key/gsthdrkeyer.h"

#define GST_CAT_DEFAULT gst_hdr_keyer_debug

gboolean
gst_hdr_keyer_follow_caps (GstHdrKeyer *keyer, GstHdrKeyerPad *programme, GError **error)
{
  GstCaps *caps = programme->caps;

  if (!gst_hdr_keyer_pad_read_caps (programme, caps)) {
    g_propagate_error (error, g_error_copy (programme->caps_error));
    return FALSE;
  }
  if (!keyer->caps || !gst_caps_is_equal (keyer->caps, caps)) {
    if (!gst_pad_peer_query_accept_caps (GST_AGGREGATOR_SRC_PAD (keyer), caps)) {
      g_set_error (error, GST_CORE_ERROR, GST_CORE_ERROR_NEGOTIATION,
          "The output has the programme's caps, and the next element does not take them. Put "
          "hdrmap after the keyer.");
      return FALSE;
    }
    GST_DEBUG_OBJECT (keyer, "puts out %" GST_PTR_FORMAT, caps);
    gst_hdr_stand_in_reset (&keyer->stand_in, NULL);
    gst_aggregator_set_src_caps (GST_AGGREGATOR (keyer), caps);
    GST_OBJECT_LOCK (keyer);
    keyer->parent.info = programme->stream.info;
    GST_OBJECT_UNLOCK (keyer);
  }
  gst_caps_replace (&keyer->caps, caps);
  keyer->output = programme->stream;
  return TRUE;
}

/* The caps go out as they come in. */
static gboolean
gst_hdr_keyer_negotiate (GstAggregator *aggregator)
{
  return TRUE;
}

static void
follow_segment (GstHdrKeyer *keyer, GstEvent *event)
{
  const GstSegment *segment;

  gst_event_parse_segment (event, &segment);
  keyer->segment_seqnum = gst_event_get_seqnum (event);
  gst_aggregator_update_segment (GST_AGGREGATOR (keyer), segment);
}

/* The base class holds the segment back until the next buffer, and these events must follow it. */
static gboolean
push_after_segment (GstHdrKeyer *keyer, GstHdrKeyerPad *programme, GstEvent *event)
{
  GstPad *srcpad = GST_AGGREGATOR_SRC_PAD (keyer);
  const GstSegment *segment = &GST_AGGREGATOR_PAD (programme)->segment, *sent = NULL;
  g_autoptr (GstEvent) latest = gst_pad_get_sticky_event (srcpad, GST_EVENT_SEGMENT, 0);

  if (!keyer->caps) {
    gst_event_unref (event);
    return TRUE;
  }
  if (latest)
    gst_event_parse_segment (latest, &sent);
  if (segment->format != GST_FORMAT_UNDEFINED && (!sent || !gst_segment_is_equal (sent, segment))) {
    GstEvent *update = gst_event_new_segment (segment);

    gst_event_set_seqnum (update, keyer->segment_seqnum);
    gst_pad_push_event (srcpad, update);
  }
  return gst_pad_push_event (srcpad, event);
}

/* Unless it is live, the base class does not even send EOS while a pad is empty. */
static void
stop_waiting (GstHdrKeyer *keyer)
{
  g_autoptr (GPtrArray) graphics = gst_hdr_keyer_graphics (keyer);
  GstSegment segment;

  gst_segment_init (&segment, GST_FORMAT_TIME);
  for (guint i = 0; i < graphics->len; i++) {
    GstAggregatorPad *pad = graphics->pdata[i];

    if (gst_aggregator_pad_has_buffer (pad) || gst_aggregator_pad_is_eos (pad))
      continue;

    GstEvent *event = gst_event_new_segment (&segment);

    if (keyer->segment_seqnum != GST_SEQNUM_INVALID)
      gst_event_set_seqnum (event, keyer->segment_seqnum);
    BASE_CLASS->sink_event (GST_AGGREGATOR (keyer), pad, event);
    BASE_CLASS->sink_event (GST_AGGREGATOR (keyer), pad, gst_event_new_gap (0, 0));
  }
}

static gboolean
programme_event (GstHdrKeyer *keyer, GstHdrKeyerPad *pad, GstEvent *event)
{
  switch (GST_EVENT_TYPE (event)) {
    case GST_EVENT_FLUSH_START:
    case GST_EVENT_FLUSH_STOP:
      gst_hdr_keyer_flush_graphics (keyer, event);
      break;
    case GST_EVENT_SEGMENT:
      follow_segment (keyer, event);
      break;
    case GST_EVENT_EOS:
      stop_waiting (keyer);
      break;
    case GST_EVENT_STREAM_START:
      break;
    default:
      if (GST_EVENT_IS_SERIALIZED (event))
        return push_after_segment (keyer, pad, event);
  }
  return BASE_CLASS->sink_event (GST_AGGREGATOR (keyer), GST_AGGREGATOR_PAD (pad), event);
}

static gboolean
graphic_event (GstHdrKeyer *keyer, GstHdrKeyerPad *pad, GstEvent *event)
{
  gboolean is_for_base = TRUE;

  switch (GST_EVENT_TYPE (event)) {
    case GST_EVENT_FLUSH_START:
      g_atomic_int_set (&pad->flush_seqnum, gst_event_get_seqnum (event));
      g_atomic_int_set (&pad->has_jumped, TRUE);
      break;
    case GST_EVENT_SEGMENT:
      /* The base class gives the output the number of the latest segment on any pad. */
      event = gst_event_make_writable (event);
      if (keyer->segment_seqnum != GST_SEQNUM_INVALID)
        gst_event_set_seqnum (event, keyer->segment_seqnum);
      break;
    case GST_EVENT_GAP:
      is_for_base = GST_AGGREGATOR_PAD (pad)->segment.format == GST_FORMAT_TIME;
      break;
    case GST_EVENT_FLUSH_STOP:
    case GST_EVENT_STREAM_START:
    case GST_EVENT_EOS:
      break;
    default:
      is_for_base = FALSE;
  }
  if (is_for_base)
    return BASE_CLASS->sink_event (GST_AGGREGATOR (keyer), GST_AGGREGATOR_PAD (pad), event);
  gst_event_unref (event);
  return TRUE;
}

/* Bad caps are dealt with when a buffer comes in them. */
static gboolean
gst_hdr_keyer_sink_event (GstAggregator *aggregator, GstAggregatorPad *sinkpad, GstEvent *event)
{
  GstHdrKeyer *keyer = GST_HDR_KEYER (aggregator);
  GstHdrKeyerPad *pad = GST_HDR_KEYER_PAD (sinkpad);
  const gboolean is_programme = gst_hdr_keyer_pad_is_programme (pad);
  GstCaps *caps;

  if (GST_EVENT_TYPE (event) != GST_EVENT_CAPS)
    return (is_programme ? programme_event : graphic_event) (keyer, pad, event);
  gst_event_parse_caps (event, &caps);
  gst_caps_replace (&pad->caps, caps);
  gst_event_unref (event);
  if (is_programme)
    gst_hdr_keyer_follow_caps (keyer, pad, NULL);
  return TRUE;
}

static GstFlowReturn
gst_hdr_keyer_sink_event_pre_queue (
    GstAggregator *aggregator, GstAggregatorPad *sinkpad, GstEvent *event)
{
  GstHdrKeyerPad *pad = GST_HDR_KEYER_PAD (sinkpad);
  const gboolean is_queued =
      GST_EVENT_IS_SERIALIZED (event) && GST_EVENT_TYPE (event) != GST_EVENT_FLUSH_STOP;
  GstFlowReturn flow;
  gint count;

  do {
    count = gst_hdr_keyer_pad_count_own_flushes (pad);
    flow = is_queued && count % 2
        ? GST_FLOW_FLUSHING
        : BASE_CLASS->sink_event_pre_queue (aggregator, sinkpad, gst_event_ref (event));
  } while (gst_hdr_keyer_pad_wait_for_flush (pad, flow, count));
  gst_event_unref (event);
  return flow;
}

static gboolean
gst_hdr_keyer_src_event (GstAggregator *aggregator, GstEvent *event)
{
  if (GST_EVENT_TYPE (event) == GST_EVENT_SEEK)
    return gst_hdr_keyer_seek (GST_HDR_KEYER (aggregator), event);
  return gst_pad_event_default (aggregator->srcpad, GST_OBJECT (aggregator), event);
}

void
gst_hdr_keyer_install_events (GstAggregatorClass *klass)
{
  klass->negotiate = gst_hdr_keyer_negotiate;
  klass->sink_event = gst_hdr_keyer_sink_event;
  klass->sink_event_pre_queue = gst_hdr_keyer_sink_event_pre_queue;
  klass->src_event = gst_hdr_keyer_src_event;
}
