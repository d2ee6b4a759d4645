/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/base/gsthdrfilter-private.h"
#include "hdr/buffers/gsthdrpool.h"
#include "hdr/caps/gsthdrscore.h"

#define NOT_TAKEN                                                                                  \
  "The next element does not take the new size, frame rate or format. Put hdrscale, videorate or " \
  "hdrmap between."

GST_DEBUG_CATEGORY (gst_hdr_filter_debug);

G_DEFINE_ABSTRACT_TYPE (GstHdrFilter, gst_hdr_filter, GST_TYPE_BASE_TRANSFORM)

gconstpointer
gst_hdr_filter_settings (GstHdrFilter *filter)
{
  return &filter->active;
}

/* FALSE if the stream must stop. Otherwise the caps may still be a fault. */
static gboolean
take_caps (GstHdrFilter *filter, const GstCaps *caps)
{
  GstPad *srcpad = GST_BASE_TRANSFORM_SRC_PAD (filter);
  GError *error = NULL;

  /* The parent class has not seen caps that were a fault. */
  if (filter->caps_fault)
    gst_pad_mark_reconfigure (srcpad);
  if (gst_hdr_filter_adopt_settings (filter, caps, &error)) {
    gst_hdr_filter_accept_caps (filter);
    return TRUE;
  }
  gst_pad_check_reconfigure (srcpad);
  return gst_hdr_filter_refuse_caps (filter, caps, error);
}

static void
configure (GstHdrFilter *filter)
{
  const GstHdrFilterClass *klass = GST_HDR_FILTER_GET_CLASS (filter);
  const GstHdrFilterSettings *settings = gst_hdr_filter_settings (filter);

  if (!filter->engine || filter->engine_width < filter->input.info.width ||
      filter->engine_threads != settings->n_threads) {
    /* The new one first, so that the shared threads live on. */
    HdrEngine *old = filter->engine;

    filter->engine_width = filter->input.info.width;
    filter->engine_threads = settings->n_threads;
    filter->engine = hdr_engine_new (filter->engine_width, (int) filter->engine_threads);
    hdr_engine_free (old);
  }
  filter->needs_configure = FALSE;
  if (klass->configure)
    klass->configure (filter);
  gst_hdr_filter_update_allocation (filter);
}

/* A live source sends its caps well before its first frame, which then finds the plan, the threads
 * and the output's memory ready. */
static void
warm_up (GstHdrFilter *filter)
{
  GstBaseTransform *trans = GST_BASE_TRANSFORM (filter);
  g_autoptr (GstBufferPool) pool = gst_base_transform_get_buffer_pool (trans);

  if (filter->engine || !gst_pad_has_current_caps (trans->srcpad))
    return;
  configure (filter);
  if (pool && !filter->may_pass_input)
    gst_hdr_pool_warm_up (pool);
}

static gboolean
handle_caps (GstHdrFilter *filter, GstEvent *event)
{
  GstBaseTransform *trans = GST_BASE_TRANSFORM (filter);
  const GstHdrFilterClass *klass = GST_HDR_FILTER_GET_CLASS (filter);
  GstCaps *caps;

  gst_event_parse_caps (event, &caps);
  if (!take_caps (filter, caps))
    return FALSE;
  if (filter->caps_fault || (klass->skips_negotiation && klass->skips_negotiation (filter)))
    return TRUE;
  if (PARENT_CLASS->sink_event (trans, gst_event_ref (event))) {
    warm_up (filter);
    return TRUE;
  }
  if (only_measures (filter) || GST_PAD_IS_FLUSHING (trans->srcpad) ||
      !gst_pad_has_current_caps (trans->srcpad) ||
      !gst_hdr_filter_outlasts_faults (filter, &filter->active))
    return FALSE;
  gst_pad_check_reconfigure (trans->srcpad);
  return gst_hdr_filter_refuse_caps (
      filter, caps, g_error_new_literal (GST_CORE_ERROR, GST_CORE_ERROR_NEGOTIATION, NOT_TAKEN));
}

static gboolean
sink_event (GstBaseTransform *trans, GstEvent *event)
{
  if (GST_EVENT_TYPE (event) != GST_EVENT_CAPS)
    return PARENT_CLASS->sink_event (trans, event);

  const gboolean is_handled = handle_caps (GST_HDR_FILTER (trans), event);

  gst_event_unref (event);
  return is_handled;
}

static gboolean
query (GstBaseTransform *trans, GstPadDirection direction, GstQuery *query)
{
  GstHdrFilter *filter = GST_HDR_FILTER (trans);
  const GstHdrFilterClass *klass = GST_HDR_FILTER_GET_CLASS (filter);
  const GstQueryType type = GST_QUERY_TYPE (query);

  if (direction == GST_PAD_SRC && klass->labels_output &&
      gst_hdr_vouch_for_label (trans->srcpad, query))
    return TRUE;
  if (direction == GST_PAD_SINK && (type == GST_QUERY_ALLOCATION || type == GST_QUERY_DRAIN))
    gst_hdr_filter_release_pool (filter);
  /* The parent class would negotiate first. */
  if (direction == GST_PAD_SINK && type == GST_QUERY_ALLOCATION && filter->caps_fault)
    return !only_measures (filter) || gst_pad_peer_query (trans->srcpad, query);
  if (!PARENT_CLASS->query (trans, direction, query))
    return FALSE;
  if (direction == GST_PAD_SINK && type == GST_QUERY_CAPS)
    gst_hdr_query_prefer_native_formats (query);
  return TRUE;
}

static gboolean
set_caps (GstBaseTransform *trans, GstCaps *in_caps, GstCaps *out_caps)
{
  GST_HDR_FILTER (trans)->needs_configure = TRUE;
  return TRUE;
}

static gboolean
follow_settings (GstHdrFilter *filter, GstBuffer *buffer)
{
  GstBaseTransform *trans = GST_BASE_TRANSFORM (filter);

  if (trans->segment.format == GST_FORMAT_TIME)
    gst_hdr_settings_sync (filter,
        gst_segment_to_stream_time (&trans->segment, GST_FORMAT_TIME, GST_BUFFER_PTS (buffer)));

  /* What downstream refused may suit it once it has changed. */
  if (!gst_hdr_settings_have_changed (filter) &&
      !((filter->has_refused || filter->caps_fault) && gst_pad_needs_reconfigure (trans->srcpad)))
    return !filter->failed_caps;

  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (trans->sinkpad);

  return caps && take_caps (filter, caps);
}

static GstFlowReturn
submit_input_buffer (GstBaseTransform *trans, gboolean is_discont, GstBuffer *buffer)
{
  GstHdrFilter *filter = GST_HDR_FILTER (trans);
  g_autoptr (GError) error = NULL;

  if (filter->failed_caps || !(filter->has_active || filter->caps_fault) ||
      !follow_settings (filter, buffer)) {
    gst_buffer_unref (buffer);
    return GST_FLOW_NOT_NEGOTIATED;
  }
  if (gst_hdr_buffer_is_gap (buffer))
    return gst_hdr_filter_pass_gap (filter, buffer);
  if (filter->caps_fault || !gst_hdr_buffer_check (buffer, &filter->input, &error))
    return gst_hdr_filter_replace (filter, buffer, error ? error : filter->caps_fault);

  /* This renegotiates, if the settings have asked for that. */
  const GstFlowReturn flow = PARENT_CLASS->submit_input_buffer (trans, is_discont, buffer);

  if (flow != GST_FLOW_OK)
    return flow;
  if (filter->needs_configure)
    configure (filter);
  if (trans->queued_buf)
    gst_hdr_filter_count_frame (filter, trans->queued_buf);
  return GST_FLOW_OK;
}

/* The wait for a buffer from downstream's pool is not this element's work. */
static GstFlowReturn
prepare_output_buffer (GstBaseTransform *trans, GstBuffer *input, GstBuffer **output)
{
  const GstFlowReturn flow = PARENT_CLASS->prepare_output_buffer (trans, input, output);

  GST_HDR_FILTER (trans)->work_started = gst_util_get_timestamp ();
  return flow;
}

static GstFlowReturn
generate_output (GstBaseTransform *trans, GstBuffer **output)
{
  GstHdrFilter *filter = GST_HDR_FILTER (trans);

  filter->work_started = gst_util_get_timestamp ();

  const GstFlowReturn flow = PARENT_CLASS->generate_output (trans, output);

  if (flow == GST_FLOW_OK && *output) {
    gst_hdr_stats_add_time (&filter->stats, filter, filter->work_started);
    gst_hdr_filter_note_output (filter, *output);
  }
  return flow;
}

static gboolean
start (GstBaseTransform *trans)
{
  GstHdrFilter *filter = GST_HDR_FILTER (trans);

  gst_hdr_settings_flush (filter);
  gst_hdr_stats_reset (&filter->stats, filter);
  if (filter->refused_backend)
    GST_ELEMENT_WARNING (filter, LIBRARY, SETTINGS,
        ("GST_HDR_BACKEND is \"%s\", which cannot run here, so %s is used. The back ends are c, "
         "orc, avx2 and avx512.",
            filter->refused_backend, filter->kernels->name),
        (NULL));
  return TRUE;
}

static gboolean
stop (GstBaseTransform *trans)
{
  GstHdrFilter *filter = GST_HDR_FILTER (trans);

  g_clear_pointer (&filter->engine, hdr_engine_free);
  filter->has_active = filter->has_refused = filter->has_proposed = FALSE;
  filter->warned = 0;
  g_clear_pointer (&filter->refusal, g_free);
  gst_hdr_filter_forget_faults (filter);
  return TRUE;
}

static void
finalize (GObject *object)
{
  GstHdrFilter *filter = GST_HDR_FILTER (object);

  hdr_engine_free (filter->engine);
  g_free (filter->refused_backend);
  G_OBJECT_CLASS (gst_hdr_filter_parent_class)->finalize (object);
}

static void
gst_hdr_filter_class_init (GstHdrFilterClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstBaseTransformClass *transform_class = GST_BASE_TRANSFORM_CLASS (klass);

  GST_DEBUG_CATEGORY_INIT (gst_hdr_filter_debug, "hdrfilter", 0, "Elements that read HDR pictures");
  object_class->finalize = finalize;
  gst_hdr_filter_install_properties (klass);

  transform_class->start = start;
  transform_class->stop = stop;
  transform_class->sink_event = sink_event;
  transform_class->set_caps = set_caps;
  transform_class->submit_input_buffer = submit_input_buffer;
  transform_class->prepare_output_buffer = prepare_output_buffer;
  transform_class->generate_output = generate_output;
  transform_class->query = query;
  gst_hdr_filter_install_allocation (transform_class);

  gst_type_mark_as_plugin_api (GST_TYPE_HDR_FILTER, 0);
}

static void
gst_hdr_filter_init (GstHdrFilter *filter)
{
  const char *refused;

  filter->kernels = hdr_kernels_choose (&refused);
  filter->refused_backend = g_strdup (refused);
  /* Else downstream's colorimetry is offered upstream, where videoconvert would only relabel. */
  gst_base_transform_set_prefer_passthrough (GST_BASE_TRANSFORM (filter), FALSE);
}
