/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* hdrkeyer's queries. Caps and allocation pass between sink_0 and the output, as in a filter. */
#include "hdr/buffers/gsthdrallocation.h"
#include "hdr/key/gsthdrkeyer.h"

/* Two buffers wait in the queue, and one more is being keyed or is a graphic's picture. */
#define N_HELD 3

static gboolean
gst_hdr_keyer_src_query (GstAggregator *aggregator, GstQuery *query)
{
  if (GST_QUERY_TYPE (query) == GST_QUERY_LATENCY)
    return BASE_CLASS->src_query (aggregator, query);
  return gst_pad_query_default (aggregator->srcpad, GST_OBJECT (aggregator), query);
}

/* To refuse caps would stop their source with an error, which stops the pipeline. */
static gboolean
accepts_caps (GstHdrKeyer *keyer, GstPad *pad, GstCaps *caps)
{
  return !gst_hdr_keyer_pad_is_programme (pad) ||
      gst_pad_peer_query_accept_caps (GST_AGGREGATOR_SRC_PAD (keyer), caps) ||
      (g_atomic_int_get (&keyer->is_running) &&
          gst_hdr_on_fault_resolve (gst_hdr_keyer_settings (keyer).on_fault, pad, TRUE) !=
              GST_HDR_ON_FAULT_ERROR);
}

/* A source that can choose should send a key. */
static void
offer_graphic_caps (GstPad *pad, GstQuery *query)
{
  g_autoptr (GstCaps) all = gst_pad_get_pad_template_caps (pad), offer = gst_caps_copy_nth (all, 0);
  GstCaps *filter;

  gst_caps_set_simple (offer, "format", G_TYPE_STRING, "AYUV64", NULL);
  gst_caps_append (offer, gst_caps_copy (all));
  gst_query_parse_caps (query, &filter);

  g_autoptr (GstCaps) result = gst_hdr_caps_filter (g_steal_pointer (&offer), filter);

  gst_query_set_caps_result (query, result);
}

/* The programme's buffers go on downstream, which answers for them. */
static void
propose_allocation (GstHdrKeyer *keyer, GstHdrKeyerPad *pad, GstQuery *query)
{
  guint n_held = N_HELD;

  if (!gst_hdr_keyer_pad_is_programme (pad)) {
    gst_query_add_allocation_meta (query, GST_VIDEO_META_API_TYPE, NULL);
    gst_query_add_allocation_meta (query, GST_VIDEO_CROP_META_API_TYPE, NULL);
  } else if (pad->caps == keyer->caps) {
    gst_hdr_stand_in_release_pool (&keyer->stand_in);
    gst_pad_peer_query (GST_AGGREGATOR_SRC_PAD (keyer), query);
    n_held += gst_hdr_keyer_settings (keyer).on_fault == GST_HDR_ON_FAULT_HOLD;
  }
  gst_hdr_allocation_add_buffers (query, n_held);
}

static gboolean
answer (GstHdrKeyer *keyer, GstPad *pad, GstQuery *query)
{
  GstCaps *caps;

  switch (GST_QUERY_TYPE (query)) {
    case GST_QUERY_ACCEPT_CAPS:
      gst_query_parse_accept_caps (query, &caps);
      gst_query_set_accept_caps_result (query, accepts_caps (keyer, pad, caps));
      return TRUE;
    case GST_QUERY_CAPS:
      if (gst_hdr_keyer_pad_is_programme (pad))
        return gst_pad_query_default (pad, GST_OBJECT (keyer), query);
      offer_graphic_caps (pad, query);
      return TRUE;
    case GST_QUERY_ALLOCATION:
      propose_allocation (keyer, GST_HDR_KEYER_PAD (pad), query);
      return TRUE;
    default:
      /* A graphic's drain would wait on the programme's output. */
      if (GST_QUERY_IS_SERIALIZED (query) && !gst_hdr_keyer_pad_is_programme (pad))
        return GST_QUERY_TYPE (query) == GST_QUERY_DRAIN;
      return gst_pad_query_default (pad, GST_OBJECT (keyer), query);
  }
}

/* On a flush, GStreamer 1.22's base class hands a queued query back to its owner, who frees it,
 * while the output thread may still be answering it. So the pad's placeholder is queued in its
 * place. */
static gboolean
gst_hdr_keyer_sink_query_pre_queue (
    GstAggregator *aggregator, GstAggregatorPad *sinkpad, GstQuery *query)
{
  GstHdrKeyerPad *pad = GST_HDR_KEYER_PAD (sinkpad);

  if (!GST_QUERY_IS_SERIALIZED (query))
    return BASE_CLASS->sink_query_pre_queue (aggregator, sinkpad, query);
  g_mutex_lock (&pad->query_lock);
  pad->query = query;
  pad->is_answered = FALSE;
  g_mutex_unlock (&pad->query_lock);
  BASE_CLASS->sink_query_pre_queue (aggregator, sinkpad, pad->placeholder);

  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&pad->query_lock);

  pad->query = NULL;
  return pad->is_answered;
}

static gboolean
gst_hdr_keyer_sink_query (GstAggregator *aggregator, GstAggregatorPad *sinkpad, GstQuery *query)
{
  GstHdrKeyer *keyer = GST_HDR_KEYER (aggregator);
  GstHdrKeyerPad *pad = GST_HDR_KEYER_PAD (sinkpad);

  if (query != pad->placeholder)
    return answer (keyer, GST_PAD (pad), query);
  g_mutex_lock (&pad->query_lock);
  if (pad->query)
    pad->is_answered = answer (keyer, GST_PAD (pad), g_steal_pointer (&pad->query));
  g_mutex_unlock (&pad->query_lock);
  return TRUE;
}

static GstIterator *
iterate_programme (GstPad *srcpad, GstObject *parent)
{
  g_auto (GValue) pad = G_VALUE_INIT;

  g_value_take_object (
      g_value_init (&pad, GST_TYPE_PAD), gst_hdr_keyer_programme (GST_HDR_KEYER (parent)));
  return gst_iterator_new_single (GST_TYPE_PAD, g_value_get_object (&pad) ? &pad : NULL);
}

void
gst_hdr_keyer_init_srcpad (GstPad *srcpad)
{
  GST_PAD_SET_PROXY_CAPS (srcpad);
  gst_pad_set_iterate_internal_links_function (srcpad, iterate_programme);
}

/* A live programme alone sets the latency. A file under live graphics takes theirs. */
static GstPadProbeReturn
adjust_latency (GstPad *programme, GstPadProbeInfo *info, gpointer unused)
{
  GstQuery *query = GST_PAD_PROBE_INFO_QUERY (info);
  gboolean is_live = TRUE;
  GstClockTime most = 0, latency;

  if (GST_QUERY_TYPE (query) == GST_QUERY_LATENCY)
    gst_query_parse_latency (query, &is_live, NULL, NULL);

  g_autoptr (GstElement) keyer = is_live ? NULL : gst_pad_get_parent_element (programme);
  g_autoptr (GPtrArray) graphics = keyer ? gst_hdr_keyer_graphics (GST_HDR_KEYER (keyer)) : NULL;

  for (guint i = 0; graphics && i < graphics->len; i++) {
    g_autoptr (GstQuery) own = gst_query_new_latency ();

    if (!gst_pad_peer_query (graphics->pdata[i], own))
      continue;
    gst_query_parse_latency (own, &is_live, &latency, NULL);
    if (is_live) {
      most = MAX (most, latency);
      gst_query_set_latency (query, TRUE, most, GST_CLOCK_TIME_NONE);
    }
  }
  return GST_PAD_PROBE_OK;
}

void
gst_hdr_keyer_init_programme (GstPad *sinkpad)
{
  GST_PAD_SET_PROXY_CAPS (sinkpad);
  gst_pad_add_probe (sinkpad, GST_PAD_PROBE_TYPE_QUERY_UPSTREAM | GST_PAD_PROBE_TYPE_PULL,
      adjust_latency, NULL, NULL);
}

void
gst_hdr_keyer_install_queries (GstAggregatorClass *klass)
{
  klass->sink_query = gst_hdr_keyer_sink_query;
  klass->sink_query_pre_queue = gst_hdr_keyer_sink_query_pre_queue;
  klass->src_query = gst_hdr_keyer_src_query;
}
