/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* hdrkeyer's programme. Its buffers, events and queries pass between sink_0 and the output. */
#include "hdr/buffers/gsthdrallocation.h"
#include "hdr/key/gsthdrkeyedcaps.h"
#include "hdr/key/gsthdrkeyer.h"

/* With `may_defer`, a frame whose graphic is to follow on this very thread, as from a tee with no
 * queues, is kept until the programme's next buffer or event. */
static GstFlowReturn
push_frame (GstHdrKeyer *keyer, GstPad *pad, GstBuffer *buffer, gboolean may_defer)
{
  const GstHdrWaitResult wait = gst_hdr_timing_wait (keyer->timing);

  if (wait == GST_HDR_WAIT_OWN_THREAD && may_defer) {
    keyer->deferred = buffer;
    return GST_FLOW_OK;
  }
  if (wait == GST_HDR_WAIT_FLUSHING ||
      !gst_hdr_keyer_make_frame (keyer, GST_HDR_KEYER_PAD (pad), &buffer)) {
    gst_buffer_unref (buffer);
    return wait == GST_HDR_WAIT_FLUSHING ? GST_FLOW_FLUSHING : GST_FLOW_ERROR;
  }
  if (keyer->is_discont) {
    buffer = gst_buffer_make_writable (buffer);
    GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_DISCONT);
    keyer->is_discont = FALSE;
  }
  return gst_pad_push (keyer->srcpad, buffer);
}

static GstFlowReturn
push_deferred (GstHdrKeyer *keyer, GstPad *pad)
{
  return keyer->deferred ? push_frame (keyer, pad, g_steal_pointer (&keyer->deferred), FALSE)
                         : GST_FLOW_OK;
}

static gboolean
is_late (GstHdrKeyer *keyer, GstBuffer *buffer)
{
  return gst_hdr_keyer_settings (keyer).qos &&
      gst_hdr_qos_skips (&keyer->qos, &keyer->worker, &keyer->segment, buffer,
          gst_hdr_buffer_is_second_field (buffer, &keyer->output.info));
}

static GstFlowReturn
gst_hdr_keyer_chain (GstPad *pad, GstObject *parent, GstBuffer *buffer)
{
  GstHdrKeyer *keyer = GST_HDR_KEYER (parent);
  const GstFlowReturn flow = push_deferred (keyer, pad);

  if (flow == GST_FLOW_OK) {
    buffer = gst_hdr_buffer_without_light (buffer);
    gst_hdr_timing_start_frame (
        keyer->timing, GST_BUFFER_PTS (buffer), GST_BUFFER_DURATION (buffer), keyer->caps);
    if (gst_hdr_buffer_is_gap (buffer))
      return gst_pad_push (keyer->srcpad, buffer);
    if (!is_late (keyer, buffer))
      return push_frame (keyer, pad, buffer, TRUE);
    keyer->is_discont = TRUE;
  }
  gst_buffer_unref (buffer);
  return flow;
}

/* Bad caps are dealt with when a buffer comes in them. Until then the output keeps its own. If it
 * has none, it needs these, since other events are to follow. */
static gboolean
take_caps (GstHdrKeyer *keyer, GstPad *pad, GstEvent *event)
{
  GstCaps *caps;

  gst_event_parse_caps (event, &caps);
  gst_caps_take (&keyer->input_caps, gst_hdr_keyed_caps (keyer->srcpad, caps));
  if (!gst_hdr_keyer_follow_caps (keyer, GST_HDR_KEYER_PAD (pad), NULL) && !keyer->caps)
    gst_pad_push_event (keyer->srcpad, gst_event_new_caps (keyer->input_caps));
  gst_event_unref (event);
  return TRUE;
}

static gboolean
gst_hdr_keyer_sink_event (GstPad *pad, GstObject *parent, GstEvent *event)
{
  GstHdrKeyer *keyer = GST_HDR_KEYER (parent);
  GstClockTime pts, duration;

  if (GST_EVENT_TYPE (event) == GST_EVENT_FLUSH_STOP)
    gst_clear_buffer (&keyer->deferred);
  if (GST_EVENT_IS_SERIALIZED (event))
    push_deferred (keyer, pad);
  gst_hdr_timing_follow_programme (keyer->timing, event);
  switch (GST_EVENT_TYPE (event)) {
    case GST_EVENT_CAPS:
      return take_caps (keyer, pad, event);
    case GST_EVENT_SEGMENT:
      gst_event_copy_segment (event, &keyer->segment);
      break;
    case GST_EVENT_GAP:
      gst_event_parse_gap (event, &pts, &duration);
      /* The graphics run to its end, or they could hold up a demuxer that they share with it. */
      gst_hdr_timing_start_frame (
          keyer->timing, pts + (GST_CLOCK_TIME_IS_VALID (duration) ? duration : 0), 0, keyer->caps);
      break;
    case GST_EVENT_FLUSH_STOP:
      gst_hdr_qos_reset (&keyer->qos, &keyer->worker);
      break;
    default:
      break;
  }
  return gst_pad_push_event (keyer->srcpad, event);
}

/* To refuse caps would stop their source with an error, which stops the pipeline. */
static gboolean
accepts_caps (GstHdrKeyer *keyer, GstPad *pad, GstCaps *caps)
{
  g_autoptr (GstCaps) keyed = gst_hdr_keyed_caps (keyer->srcpad, caps);

  return gst_pad_peer_query_accept_caps (keyer->srcpad, keyed) ||
      (g_atomic_int_get (&keyer->is_running) &&
          gst_hdr_on_fault_resolve (gst_hdr_keyer_settings (keyer).on_fault, pad, TRUE) !=
              GST_HDR_ON_FAULT_ERROR);
}

/* Each side is offered what the other can do, except for light levels. */
static gboolean
answer_caps_query (GstPad *pad, GstObject *parent, GstQuery *query)
{
  GstCaps *filter, *caps;

  gst_query_parse_caps (query, &filter);

  g_autoptr (GstCaps) open_filter = filter ? gst_hdr_caps_without_light (filter) : NULL;
  g_autoptr (GstQuery) proxied = gst_query_new_caps (open_filter);

  if (!gst_pad_query_default (pad, parent, proxied))
    return FALSE;
  gst_query_parse_caps_result (proxied, &caps);

  g_autoptr (GstCaps) result = gst_hdr_caps_filter (gst_hdr_caps_without_light (caps), filter);

  gst_query_set_caps_result (query, result);
  return TRUE;
}

/* The buffers go on downstream, which answers for them. One may be deferred, and one held. */
static void
propose_allocation (GstHdrKeyer *keyer, GstQuery *query)
{
  if (keyer->input_caps == keyer->caps) {
    gst_hdr_stand_in_release_pool (&keyer->stand_in);
    gst_pad_peer_query (keyer->srcpad, query);
  }
  gst_hdr_allocation_add_buffers (
      query, 1 + (gst_hdr_keyer_settings (keyer).on_fault == GST_HDR_ON_FAULT_HOLD));
}

static gboolean
gst_hdr_keyer_sink_query (GstPad *pad, GstObject *parent, GstQuery *query)
{
  GstHdrKeyer *keyer = GST_HDR_KEYER (parent);
  GstCaps *caps;

  if (GST_QUERY_IS_SERIALIZED (query))
    push_deferred (keyer, pad);
  switch (GST_QUERY_TYPE (query)) {
    case GST_QUERY_CAPS:
      return answer_caps_query (pad, parent, query);
    case GST_QUERY_ACCEPT_CAPS:
      gst_query_parse_accept_caps (query, &caps);
      gst_query_set_accept_caps_result (query, accepts_caps (keyer, pad, caps));
      return TRUE;
    case GST_QUERY_ALLOCATION:
      propose_allocation (keyer, query);
      return TRUE;
    default:
      return gst_pad_query_default (pad, parent, query);
  }
}

static gboolean
gst_hdr_keyer_sink_activate (GstPad *pad, GstObject *parent, GstPadMode mode, gboolean is_active)
{
  if (parent)
    gst_hdr_timing_set_flushing (GST_HDR_KEYER (parent)->timing, !is_active);
  return mode == GST_PAD_MODE_PUSH;
}

void
gst_hdr_keyer_init_programme (GstPad *sinkpad)
{
  GST_PAD_SET_PROXY_CAPS (sinkpad);
  gst_pad_set_chain_function (sinkpad, gst_hdr_keyer_chain);
  gst_pad_set_event_function (sinkpad, gst_hdr_keyer_sink_event);
  gst_pad_set_query_function (sinkpad, gst_hdr_keyer_sink_query);
  gst_pad_set_activatemode_function (sinkpad, gst_hdr_keyer_sink_activate);
}

static gboolean
gst_hdr_keyer_src_event (GstPad *pad, GstObject *parent, GstEvent *event)
{
  GstHdrKeyer *keyer = GST_HDR_KEYER (parent);

  if (GST_EVENT_TYPE (event) == GST_EVENT_QOS)
    gst_hdr_qos_update (&keyer->qos, &keyer->worker, event);
  return gst_hdr_timing_send_upstream (keyer->timing, event);
}

static gboolean
gst_hdr_keyer_src_query (GstPad *pad, GstObject *parent, GstQuery *query)
{
  if (GST_QUERY_TYPE (query) == GST_QUERY_CAPS)
    return answer_caps_query (pad, parent, query);
  if (GST_QUERY_TYPE (query) == GST_QUERY_LATENCY)
    return gst_hdr_timing_query_latency (GST_HDR_KEYER (parent)->timing, query);
  return gst_pad_query_default (pad, parent, query);
}

static GstIterator *
gst_hdr_keyer_iterate_programme (GstPad *srcpad, GstObject *parent)
{
  g_auto (GValue) pad = G_VALUE_INIT;

  g_value_take_object (g_value_init (&pad, GST_TYPE_PAD),
      gst_element_get_static_pad (GST_ELEMENT (parent), "sink_0"));
  return gst_iterator_new_single (GST_TYPE_PAD, g_value_get_object (&pad) ? &pad : NULL);
}

void
gst_hdr_keyer_init_srcpad (GstPad *srcpad)
{
  GST_PAD_SET_PROXY_CAPS (srcpad);
  gst_pad_set_event_function (srcpad, gst_hdr_keyer_src_event);
  gst_pad_set_query_function (srcpad, gst_hdr_keyer_src_query);
  gst_pad_set_iterate_internal_links_function (srcpad, gst_hdr_keyer_iterate_programme);
}
