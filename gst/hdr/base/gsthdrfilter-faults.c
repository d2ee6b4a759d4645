/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What GstHdrFilter puts out for a buffer that holds no usable picture. */
#include "hdr/base/gsthdrfilter-private.h"

gboolean
gst_hdr_filter_tolerates_faults (GstHdrFilter *filter, GstHdrOnFault on_fault)
{
  return gst_hdr_on_fault_resolve (on_fault, GST_BASE_TRANSFORM_SINK_PAD (filter),
             g_atomic_int_get (&filter->is_running)) != GST_HDR_ON_FAULT_ERROR;
}

gboolean
gst_hdr_filter_refuse_caps (GstHdrFilter *filter, const GstCaps *caps, GError *error)
{
  GstPad *srcpad = GST_BASE_TRANSFORM_SRC_PAD (filter);
  const gboolean is_passthrough = gst_base_transform_is_passthrough (GST_BASE_TRANSFORM (filter));
  /* With no caps yet there is no telling what a right frame would be. */
  const gboolean can_go_on =
      gst_pad_has_current_caps (srcpad) || (is_passthrough && error->domain == GST_STREAM_ERROR);

  /* This clears the flag, since there is nothing to negotiate for. */
  gst_pad_check_reconfigure (srcpad);
  g_clear_error (&filter->caps_fault);
  filter->caps_fault = error;
  if (can_go_on && gst_hdr_filter_tolerates_faults (filter, filter->on_fault)) {
    GST_DEBUG_OBJECT (filter, "goes on without a usable input: %s", error->message);
    gst_clear_caps (&filter->failed_caps);
    if (is_passthrough)
      gst_pad_push_event (srcpad, gst_event_new_caps ((GstCaps *) caps));
    return TRUE;
  }
  /* Caps that were refused come again with each event and buffer. */
  if (!filter->failed_caps || !gst_caps_is_equal (filter->failed_caps, caps))
    gst_element_message_full (GST_ELEMENT (filter), GST_MESSAGE_ERROR, error->domain, error->code,
        g_strdup (error->message), gst_caps_to_string (caps), __FILE__, GST_FUNCTION, __LINE__);
  gst_caps_replace (&filter->failed_caps, (GstCaps *) caps);
  return FALSE;
}

void
gst_hdr_filter_accept_caps (GstHdrFilter *filter)
{
  g_clear_error (&filter->caps_fault);
  gst_clear_caps (&filter->failed_caps);
}

gboolean
gst_hdr_filter_report_fault (GstHdrFilter *filter, const GError *cause, const gchar *effect)
{
  GST_LOG_OBJECT (filter, "cannot use a buffer: %s", cause->message);
  gst_hdr_worker_count (&filter->worker, 1, 1);
  if (!gst_hdr_filter_tolerates_faults (filter, filter->on_fault)) {
    gst_hdr_post_error (filter, cause);
    return FALSE;
  }
  gst_hdr_fault_add (&filter->fault, filter, cause, effect);
  return TRUE;
}

GstFlowReturn
gst_hdr_filter_push_gap (GstHdrFilter *filter, GstBuffer *buffer)
{
  if (GST_BUFFER_PTS_IS_VALID (buffer))
    gst_pad_push_event (GST_BASE_TRANSFORM_SRC_PAD (filter),
        gst_event_new_gap (GST_BUFFER_PTS (buffer), GST_BUFFER_DURATION (buffer)));
  return GST_FLOW_OK;
}

/* Empties the stand-in if its pictures do not have the output's present caps. */
static void
update_stand_in_caps (GstHdrFilter *filter)
{
  GstCaps *caps = gst_pad_get_current_caps (GST_BASE_TRANSFORM_SRC_PAD (filter));

  if (!caps || !filter->stand_in_caps || !gst_caps_is_equal (filter->stand_in_caps, caps))
    gst_hdr_stand_in_reset (&filter->stand_in, NULL);
  gst_caps_take (&filter->stand_in_caps, caps);
}

static GstBuffer *
get_black (GstHdrFilter *filter)
{
  const GstHdrFilterSettings *settings = gst_hdr_filter_settings (filter);
  /* Only the range matters to black, and a signal keeps any label from being refused. */
  const GstHdrOverrides overrides = { .signal = GST_HDR_SIGNAL_HLG,
    .range = GST_HDR_FILTER_GET_CLASS (filter)->labels_output ? GST_HDR_RANGE_AUTO
                                                              : settings->input.range };
  /* A graphic that fails must not cover the programme. */
  const gboolean is_clear = filter->active.is_valid && filter->input.format->has_alpha;
  GstHdrStream output;

  if (!gst_hdr_stream_from_caps (&output, filter->stand_in_caps, &overrides, NULL))
    return NULL;
  return gst_hdr_stand_in_black (
      &filter->stand_in, &filter->worker, &output, is_clear ? 0 : G_MAXUINT16);
}

GstBuffer *
gst_hdr_filter_make_stand_in (
    GstHdrFilter *filter, GstBuffer *buffer, const GError *cause, GstFlowReturn *flow)
{
  update_stand_in_caps (filter);

  GstBuffer *picture = filter->on_fault == GST_HDR_ON_FAULT_HOLD ? filter->stand_in.held : NULL;

  *flow = GST_FLOW_ERROR;
  if (!gst_hdr_filter_report_fault (filter, cause,
          picture ? "Until that ends, the last good frame is held"
                  : "Until that ends, the output is black"))
    return NULL;
  if (!filter->stand_in_caps)
    *flow = gst_hdr_filter_push_gap (filter, buffer);
  else if (picture || (picture = get_black (filter)))
    return gst_hdr_buffer_stand_in (picture, buffer);
  return NULL;
}

GstFlowReturn
gst_hdr_filter_replace_frame (GstHdrFilter *filter, GstBuffer *buffer, const GError *cause)
{
  GstBaseTransform *trans = GST_BASE_TRANSFORM (filter);
  GstFlowReturn flow;

  if (!cause || gst_base_transform_is_passthrough (trans)) {
    if (cause &&
        !gst_hdr_filter_report_fault (
            filter, cause, "Until that ends, buffers pass on and are not measured"))
      return GST_FLOW_ERROR;
    return gst_pad_push (trans->srcpad, gst_buffer_ref (buffer));
  }

  GstBuffer *stand_in = gst_hdr_filter_make_stand_in (filter, buffer, cause, &flow);

  return stand_in ? gst_pad_push (trans->srcpad, stand_in) : flow;
}

gboolean
gst_hdr_filter_keeps_output (GstHdrFilter *filter)
{
  return filter->on_fault == GST_HDR_ON_FAULT_HOLD &&
      !gst_base_transform_is_passthrough (GST_BASE_TRANSFORM (filter));
}

void
gst_hdr_filter_note_output (GstHdrFilter *filter, GstBuffer *output)
{
  const gboolean keeps = gst_hdr_filter_keeps_output (filter);

  if (keeps)
    update_stand_in_caps (filter);
  gst_hdr_stand_in_reset (&filter->stand_in, keeps ? output : NULL);
}
