/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/base/gsthdrfilter-private.h"
#include "hdr/buffers/gsthdrpool.h"
#include "hdr/caps/gsthdrrefusal.h"
#include "hdr/caps/gsthdrscore.h"
#include "hdr/settings/gsthdrtraits.h"

GST_DEBUG_CATEGORY (gst_hdr_filter_debug);

G_DEFINE_ABSTRACT_TYPE (GstHdrFilter, gst_hdr_filter, GST_TYPE_BASE_TRANSFORM)

gboolean
gst_hdr_filter_read_input (GstHdrFilter *filter, gconstpointer settings, const GstCaps *caps,
    GstHdrStream *input, GError **error)
{
  GstHdrOverrides overrides = ((const GstHdrFilterSettings *) settings)->input;

  overrides.allows_slog3 = GST_HDR_FILTER_GET_CLASS (filter)->reads_slog3;
  return gst_hdr_stream_from_caps (input, caps, &overrides, error);
}

gboolean
gst_hdr_filter_validate (gpointer filter, gpointer settings, GstCaps *given, GError **error)
{
  const GstHdrFilterClass *klass = GST_HDR_FILTER_GET_CLASS (filter);
  g_autoptr (GstCaps) caps = given
      ? gst_caps_ref (given)
      : gst_pad_get_current_caps (GST_BASE_TRANSFORM_SINK_PAD (filter));
  GstHdrStream input;

  return !caps ||
      (gst_hdr_filter_read_input (filter, settings, caps, &input, error) &&
          (!klass->check || klass->check (filter, settings, caps, &input, error)));
}

gboolean
gst_hdr_filter_set_input (GstHdrFilter *filter, GstCaps *caps)
{
  GstBaseTransform *trans = GST_BASE_TRANSFORM (filter);
  GstHdrFilterSettings latest;
  GError *error = NULL;

  /* The parent class has not seen caps that were a fault. */
  if (filter->caps_fault)
    gst_pad_mark_reconfigure (trans->srcpad);
  if (gst_hdr_settings_have_changed (filter))
    gst_clear_caps (&filter->failed_caps);

  const gboolean is_usable =
      gst_hdr_settings_apply (filter, &filter->active, gst_hdr_filter_validate, caps, &error);

  gst_hdr_settings_read (filter, &latest, sizeof latest);
  filter->on_fault = latest.on_fault;
  if (!is_usable)
    return gst_hdr_filter_refuse_caps (filter, caps, error);
  gst_hdr_filter_accept_caps (filter);
  GST_OBJECT_LOCK (filter);
  gst_hdr_filter_read_input (filter, &filter->active.values, caps, &filter->input, NULL);
  gst_caps_replace (&filter->input_caps, caps);
  GST_OBJECT_UNLOCK (filter);
  filter->needs_configure = TRUE;
  filter->warned |= GST_HDR_FILTER_GET_CLASS (filter)->harmless_guesses;
  gst_hdr_warn_of_guesses (trans->sinkpad, &filter->input, &filter->warned);
  return TRUE;
}

static gboolean
configure_subclass (GstHdrFilter *filter)
{
  const GstHdrFilterSettings *settings = gst_hdr_filter_settings (filter);

  gst_hdr_worker_prepare (&filter->worker, settings->n_threads);
  if (!GST_HDR_FILTER_GET_CLASS (filter)->configure (filter))
    return FALSE;
  filter->needs_configure = FALSE;
  gst_hdr_filter_update_allocation (filter);
  return TRUE;
}

/* A live source sends its caps well before its first frame, which then finds the plan, the threads
 * and the output's memory ready. */
static void
warm_up (GstHdrFilter *filter)
{
  GstBaseTransform *trans = GST_BASE_TRANSFORM (filter);
  g_autoptr (GstBufferPool) pool = gst_base_transform_get_buffer_pool (trans);

  if (!filter->worker.engine && gst_pad_has_current_caps (trans->srcpad) &&
      configure_subclass (filter) && pool && !filter->may_pass_input)
    gst_hdr_pool_warm_up (pool);
}

/* For caps that the parent class could not negotiate. FALSE if the stream must stop. */
static gboolean
report_refusal (GstHdrFilter *filter, GstCaps *caps)
{
  GstBaseTransform *trans = GST_BASE_TRANSFORM (filter);
  g_autoptr (GstCaps) offered =
      GST_BASE_TRANSFORM_GET_CLASS (trans)->transform_caps (trans, GST_PAD_SINK, caps, NULL);
  const gboolean goes_on = !gst_base_transform_is_passthrough (trans) &&
      gst_pad_has_current_caps (trans->srcpad) &&
      gst_hdr_filter_tolerates_faults (filter, filter->on_fault);
  /* Where the caps do not show the cause, an element further on has had its own, and told of it. */
  const gchar *cause = goes_on ? gst_hdr_explain_refusal (trans->srcpad, offered)
                               : gst_hdr_find_refusal (trans->srcpad, offered);

  return cause &&
      gst_hdr_filter_refuse_caps (
          filter, caps, g_error_new_literal (GST_CORE_ERROR, GST_CORE_ERROR_NEGOTIATION, cause));
}

static gboolean
handle_caps (GstHdrFilter *filter, GstEvent *event)
{
  GstBaseTransform *trans = GST_BASE_TRANSFORM (filter);
  g_autoptr (GstCaps) reported = filter->failed_caps ? gst_caps_ref (filter->failed_caps) : NULL;
  GstCaps *caps;

  gst_event_parse_caps (event, &caps);
  if (!gst_hdr_filter_set_input (filter, caps))
    return FALSE;
  if (filter->caps_fault)
    return TRUE;
  if (PARENT_CLASS->sink_event (trans, gst_event_ref (event))) {
    warm_up (filter);
    return TRUE;
  }
  /* The parent class tries again after the flush, with the pad's caps, so they must be these. */
  if (GST_PAD_IS_FLUSHING (trans->srcpad))
    return TRUE;
  /* So that caps which come again get no second error. */
  gst_caps_replace (&filter->failed_caps, reported);
  return report_refusal (filter, caps);
}

static gboolean
gst_hdr_filter_sink_event (GstBaseTransform *trans, GstEvent *event)
{
  GstHdrFilter *filter = GST_HDR_FILTER (trans);

  if (GST_EVENT_TYPE (event) == GST_EVENT_FLUSH_STOP)
    gst_hdr_qos_reset (&filter->qos, &filter->worker);
  if (GST_EVENT_TYPE (event) != GST_EVENT_CAPS)
    return PARENT_CLASS->sink_event (trans, event);

  const gboolean is_handled = handle_caps (filter, event);

  gst_event_unref (event);
  return is_handled;
}

/* The parent class is not told of QoS, since it would skip one field of a frame alone. */
static gboolean
gst_hdr_filter_src_event (GstBaseTransform *trans, GstEvent *event)
{
  GstHdrFilter *filter = GST_HDR_FILTER (trans);

  if (GST_EVENT_TYPE (event) != GST_EVENT_QOS)
    return PARENT_CLASS->src_event (trans, event);
  gst_hdr_qos_update (&filter->qos, &filter->worker, event);
  return gst_pad_push_event (trans->sinkpad, event);
}

static gboolean
gst_hdr_filter_query (GstBaseTransform *trans, GstPadDirection direction, GstQuery *query)
{
  GstHdrFilter *filter = GST_HDR_FILTER (trans);
  const GstHdrFilterClass *klass = GST_HDR_FILTER_GET_CLASS (filter);
  const GstQueryType type = GST_QUERY_TYPE (query);

  if (direction == GST_PAD_SRC && klass->labels_output &&
      gst_hdr_answer_label_query (trans->srcpad, query))
    return TRUE;
  if (direction == GST_PAD_SINK && (type == GST_QUERY_ALLOCATION || type == GST_QUERY_DRAIN))
    gst_hdr_stand_in_release_pool (&filter->stand_in);
  /* The parent class would negotiate first. */
  if (direction == GST_PAD_SINK && type == GST_QUERY_ALLOCATION && filter->caps_fault)
    return !gst_base_transform_is_passthrough (trans) || gst_pad_peer_query (trans->srcpad, query);
  if (!PARENT_CLASS->query (trans, direction, query))
    return FALSE;
  if (direction == GST_PAD_SINK && type == GST_QUERY_CAPS)
    gst_hdr_query_prefer_native_formats (query);
  return TRUE;
}

static gboolean
gst_hdr_filter_set_caps (GstBaseTransform *trans, GstCaps *in_caps, GstCaps *out_caps)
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
      !((filter->active.refused || filter->caps_fault) &&
          gst_pad_needs_reconfigure (trans->srcpad)))
    return !filter->failed_caps;

  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (trans->sinkpad);

  return caps && gst_hdr_filter_set_input (filter, caps);
}

static gboolean
is_late (GstHdrFilter *filter, GstBuffer *buffer)
{
  GstBaseTransform *trans = GST_BASE_TRANSFORM (filter);
  /* `interlace` starts a new pair at each discontinuity. */
  const gboolean is_second_field = filter->feeds_fields
      ? filter->next_is_second_field && !GST_BUFFER_IS_DISCONT (buffer)
      : gst_hdr_buffer_is_second_field (buffer, &filter->input.info);

  filter->next_is_second_field = !is_second_field;
  return gst_base_transform_is_qos_enabled (trans) &&
      gst_hdr_qos_skips (&filter->qos, &filter->worker, &trans->segment, buffer, is_second_field);
}

static GstFlowReturn
skip_frame (GstHdrFilter *filter)
{
  const GstHdrFilterClass *klass = GST_HDR_FILTER_GET_CLASS (filter);
  g_autoptr (GstBuffer) buffer = g_steal_pointer (&GST_BASE_TRANSFORM (filter)->queued_buf);
  const GstFlowReturn flow = klass->skip_frame ? klass->skip_frame (filter, buffer) : GST_FLOW_OK;

  return flow == GST_FLOW_OK ? GST_BASE_TRANSFORM_FLOW_DROPPED : flow;
}

static GstFlowReturn
gst_hdr_filter_submit_input_buffer (GstBaseTransform *trans, gboolean is_discont, GstBuffer *input)
{
  GstHdrFilter *filter = GST_HDR_FILTER (trans);
  const GstHdrFilterClass *klass = GST_HDR_FILTER_GET_CLASS (filter);
  g_autoptr (GstBuffer) buffer = input;
  g_autoptr (GError) error = NULL;

  if (filter->failed_caps || !(filter->active.is_valid || filter->caps_fault) ||
      !follow_settings (filter, buffer))
    return GST_FLOW_NOT_NEGOTIATED;
  if (gst_hdr_buffer_is_gap (buffer))
    return klass->replace_frame (filter, buffer, NULL);
  if (filter->caps_fault || !gst_hdr_buffer_check (buffer, &filter->input, &error))
    return klass->replace_frame (filter, buffer, error ? error : filter->caps_fault);

  /* This renegotiates, if downstream has asked for that. */
  const GstFlowReturn flow =
      PARENT_CLASS->submit_input_buffer (trans, is_discont, g_steal_pointer (&buffer));

  if (flow != GST_FLOW_OK)
    return flow;
  if (filter->needs_configure && !configure_subclass (filter)) {
    gst_clear_buffer (&trans->queued_buf);
    return GST_PAD_IS_FLUSHING (trans->srcpad) ? GST_FLOW_FLUSHING : GST_FLOW_NOT_NEGOTIATED;
  }
  g_atomic_int_set (&filter->is_running, TRUE);
  gst_hdr_fault_end (&filter->fault, filter, GST_BUFFER_PTS (trans->queued_buf));
  if (is_late (filter, trans->queued_buf))
    return skip_frame (filter);
  gst_hdr_worker_count (&filter->worker, 1, 0);
  return GST_FLOW_OK;
}

void
gst_hdr_query_add_latency (GstQuery *query, GstClockTime delay)
{
  GstClockTime min, max;
  gboolean is_live;

  gst_query_parse_latency (query, &is_live, &min, &max);
  gst_query_set_latency (
      query, is_live, min + delay, GST_CLOCK_TIME_IS_VALID (max) ? max + delay : max);
}

gboolean
gst_hdr_filter_may_forward (GstHdrFilter *filter, GstBuffer *input)
{
  return (filter->downstream_has_video_meta && !gst_hdr_buffer_crop (input, &filter->input)) ||
      gst_hdr_buffer_has_plain_layout (input, &filter->input);
}

static GstFlowReturn
gst_hdr_filter_prepare_output_buffer (GstBaseTransform *trans, GstBuffer *input, GstBuffer **output)
{
  GstHdrFilter *filter = GST_HDR_FILTER (trans);
  GstFlowReturn flow = GST_FLOW_OK;

  if (filter->is_identity && gst_hdr_filter_may_forward (filter, input))
    *output = input;
  else
    flow = PARENT_CLASS->prepare_output_buffer (trans, input, output);
  /* The wait for a buffer from downstream's pool is not this element's work. */
  filter->work_started = gst_util_get_timestamp ();
  return flow;
}

static GstFlowReturn
gst_hdr_filter_transform (GstBaseTransform *trans, GstBuffer *input, GstBuffer *output)
{
  GstHdrFilter *filter = GST_HDR_FILTER (trans);
  GstFlowReturn flow = GST_FLOW_ERROR;
  GstHdrFrame in, out;

  if (output == input)
    return GST_FLOW_OK;
  if (!gst_hdr_frame_map (&in, GST_ELEMENT (trans), &filter->input, input, GST_MAP_READ))
    return GST_FLOW_ERROR;
  if (gst_hdr_frame_map (&out, GST_ELEMENT (trans), &filter->output, output, GST_MAP_WRITE)) {
    flow = GST_HDR_FILTER_GET_CLASS (filter)->transform_frame (filter, &in, &out);
    gst_hdr_frame_unmap (&out);
  }
  gst_hdr_frame_unmap (&in);
  return flow;
}

static GstFlowReturn
gst_hdr_filter_generate_output (GstBaseTransform *trans, GstBuffer **output)
{
  GstHdrFilter *filter = GST_HDR_FILTER (trans);

  filter->work_started = gst_util_get_timestamp ();

  const GstFlowReturn flow = PARENT_CLASS->generate_output (trans, output);

  if (flow == GST_FLOW_OK && *output) {
    gst_hdr_worker_add_time (&filter->worker, filter->work_started);
    gst_hdr_filter_note_output (filter, *output);
  }
  return flow;
}

static gboolean
gst_hdr_filter_start (GstBaseTransform *trans)
{
  gst_hdr_settings_flush (trans);
  gst_hdr_worker_start (&GST_HDR_FILTER (trans)->worker);
  return TRUE;
}

static gboolean
gst_hdr_filter_stop (GstBaseTransform *trans)
{
  GstHdrFilter *filter = GST_HDR_FILTER (trans);

  gst_hdr_worker_stop (&filter->worker);
  gst_hdr_qos_reset (&filter->qos, &filter->worker);
  gst_hdr_active_settings_clear (&filter->active);
  gst_hdr_filter_accept_caps (filter);
  gst_hdr_fault_clear (&filter->fault);
  gst_hdr_stand_in_reset (&filter->stand_in, NULL);
  gst_clear_caps (&filter->stand_in_caps);
  GST_OBJECT_LOCK (filter);
  gst_clear_caps (&filter->input_caps);
  GST_OBJECT_UNLOCK (filter);
  filter->has_proposed = FALSE;
  filter->warned = 0;
  g_atomic_int_set (&filter->is_running, FALSE);
  return TRUE;
}

static void
get_input_status (gconstpointer instance, GValue *value)
{
  const GstHdrFilter *filter = instance;

  g_value_take_boxed (value, gst_hdr_stream_to_structure (&filter->input, filter->input_caps));
}

static void
gst_hdr_filter_class_init (GstHdrFilterClass *klass)
{
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);
  GstBaseTransformClass *transform_class = GST_BASE_TRANSFORM_CLASS (klass);
  g_autoptr (GstCaps) caps = gst_hdr_template_caps ();

  GST_DEBUG_CATEGORY_INIT (gst_hdr_filter_debug, "hdrfilter", 0, "Elements that read HDR pictures");
  gst_element_class_add_pad_template (
      element_class, gst_pad_template_new ("sink", GST_PAD_SINK, GST_PAD_ALWAYS, caps));
  gst_element_class_add_pad_template (
      element_class, gst_pad_template_new ("src", GST_PAD_SRC, GST_PAD_ALWAYS, caps));
  gst_hdr_class_add_overrides (klass, offsetof (GstHdrFilterSettings, input));
  gst_hdr_class_add_setting (
      klass, offsetof (GstHdrFilterSettings, on_fault), gst_hdr_on_fault_param_spec ());
  gst_hdr_class_add_worker (
      klass, offsetof (GstHdrFilter, worker), offsetof (GstHdrFilterSettings, n_threads));
  g_type_set_qdata (GST_TYPE_HDR_FILTER, GST_HDR_GROUP_QUARK, (gpointer) "input");

  /**
   * GstHdrFilter:input-status:
   *
   * Since: 0.3
   */
  gst_hdr_class_add_status (klass, 0, get_input_status,
      g_param_spec_boxed ("input-status", "Input status",
          "How the input is read (empty before the caps): its signal, whether that was guessed, a "
          "description, the width, height and depth, whether it is interlaced, and the max-cll and "
          "max-fall that it declares, in cd/m2 (0 = none)",
          GST_TYPE_STRUCTURE, G_PARAM_READABLE | G_PARAM_STATIC_STRINGS));

  /**
   * GstHdrFilter::check-properties:
   * @properties: names and values
   *
   * Tries a change on the present input, without making it.
   *
   * Returns: (nullable): why the change would be refused, or %NULL
   *
   * Since: 0.2
   */
  gst_hdr_class_add_check_signal (klass, gst_hdr_filter_validate);

  transform_class->start = gst_hdr_filter_start;
  transform_class->stop = gst_hdr_filter_stop;
  transform_class->sink_event = gst_hdr_filter_sink_event;
  transform_class->src_event = gst_hdr_filter_src_event;
  transform_class->set_caps = gst_hdr_filter_set_caps;
  transform_class->submit_input_buffer = gst_hdr_filter_submit_input_buffer;
  transform_class->prepare_output_buffer = gst_hdr_filter_prepare_output_buffer;
  transform_class->generate_output = gst_hdr_filter_generate_output;
  transform_class->transform = gst_hdr_filter_transform;
  transform_class->query = gst_hdr_filter_query;
  klass->replace_frame = gst_hdr_filter_replace_frame;
  gst_hdr_filter_install_allocation (transform_class);

  gst_type_mark_as_plugin_api (GST_TYPE_HDR_FILTER, 0);
}

static void
gst_hdr_filter_init (GstHdrFilter *filter)
{
  gst_hdr_worker_init (&filter->worker, filter);
  /* Else downstream's colorimetry is offered upstream, where videoconvert would only relabel. */
  gst_base_transform_set_prefer_passthrough (GST_BASE_TRANSFORM (filter), FALSE);
  gst_base_transform_set_qos_enabled (GST_BASE_TRANSFORM (filter), TRUE);
}
