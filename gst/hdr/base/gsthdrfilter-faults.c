/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What GstHdrFilter puts out for a buffer that holds no usable picture. */
#include "hdr/buffers/gsthdrallocation.h"
#include "hdr/base/gsthdrfilter-private.h"

static GstHdrOnFault
resolve (GstHdrFilter *filter, GstHdrOnFault policy)
{
  return gst_hdr_on_fault_resolve (
      policy, GST_BASE_TRANSFORM_SINK_PAD (filter), g_atomic_int_get (&filter->is_running));
}

gboolean
gst_hdr_filter_outlasts_faults (GstHdrFilter *filter, gconstpointer settings)
{
  return resolve (filter, ((const GstHdrFilterSettings *) settings)->on_fault) !=
      GST_HDR_ON_FAULT_ERROR;
}

static void
post_error (GstHdrFilter *filter, const GError *error, const GstCaps *caps)
{
  gst_element_message_full (GST_ELEMENT (filter), GST_MESSAGE_ERROR, error->domain, error->code,
      g_strdup (error->message), caps ? gst_caps_to_string (caps) : NULL, __FILE__, GST_FUNCTION,
      __LINE__);
}

gboolean
gst_hdr_filter_refuse_caps (GstHdrFilter *filter, const GstCaps *caps, GError *error)
{
  GstPad *srcpad = GST_BASE_TRANSFORM_SRC_PAD (filter);
  /* With no caps yet there is no telling what a right frame would be. */
  const gboolean can_go_on = gst_pad_has_current_caps (srcpad) ||
      (only_measures (filter) && error->domain == GST_STREAM_ERROR);

  g_clear_error (&filter->caps_fault);
  filter->caps_fault = error;
  if (can_go_on && resolve (filter, filter->on_fault) != GST_HDR_ON_FAULT_ERROR) {
    GST_DEBUG_OBJECT (filter, "goes on without a usable input: %s", error->message);
    gst_clear_caps (&filter->failed_caps);
    if (only_measures (filter))
      gst_pad_push_event (srcpad, gst_event_new_caps ((GstCaps *) caps));
    return TRUE;
  }
  /* Caps that were refused come again with each event and buffer. */
  if (!filter->failed_caps || !gst_caps_is_equal (filter->failed_caps, caps))
    post_error (filter, error, caps);
  gst_caps_replace (&filter->failed_caps, (GstCaps *) caps);
  return FALSE;
}

void
gst_hdr_filter_accept_caps (GstHdrFilter *filter)
{
  g_clear_error (&filter->caps_fault);
  gst_clear_caps (&filter->failed_caps);
}

static gboolean
paint (GstHdrFilter *filter, const GstHdrStream *output, GstBuffer *buffer)
{
  const GstHdrFilterClass *klass = GST_HDR_FILTER_GET_CLASS (filter);
  /* A graphic that fails must not cover the programme. */
  const gboolean is_clear = filter->has_active && filter->input.format->has_alpha;
  GstHdrFrame frame;

  if (!gst_hdr_frame_map (&frame, GST_ELEMENT (filter), output, buffer, GST_MAP_WRITE))
    return FALSE;
  if (!klass->draw_fault || !klass->draw_fault (filter, &frame.picture))
    gst_hdr_paint_black (
        filter->kernels, &frame.picture, output->color.range, is_clear ? 0 : G_MAXUINT16);
  gst_hdr_frame_clear_padding (&frame, output);
  gst_hdr_frame_unmap (&frame);
  return TRUE;
}

static GstBuffer *
make_blank (GstHdrFilter *filter, const GstCaps *caps)
{
  const GstHdrFilterSettings *settings = gst_hdr_filter_settings (filter);
  /* Only the range matters to black, and a signal keeps any label from being refused. */
  const GstHdrOverrides overrides = { .signal = GST_HDR_SIGNAL_HLG,
    .range = GST_HDR_FILTER_GET_CLASS (filter)->labels_output ? GST_HDR_RANGE_AUTO
                                                              : settings->input.range };
  GstAllocationParams params = { .align = HDR_ALIGN - 1 };
  GstHdrStream output;

  if (!gst_hdr_stream_from_caps (&output, caps, &overrides, NULL))
    return NULL;

  g_autoptr (GstBuffer) buffer = gst_buffer_new_allocate (NULL, output.info.size, &params);

  return buffer && paint (filter, &output, buffer) ? g_steal_pointer (&buffer) : NULL;
}

/* Sends on whatever came earlier and is still held back. */
static GstFlowReturn
drain (GstHdrFilter *filter)
{
  const GstHdrFilterClass *klass = GST_HDR_FILTER_GET_CLASS (filter);

  return klass->drain ? klass->drain (filter) : GST_FLOW_OK;
}

static GstFlowReturn
push_gap_event (GstHdrFilter *filter, GstBuffer *buffer)
{
  if (GST_BUFFER_PTS_IS_VALID (buffer))
    gst_pad_push_event (GST_BASE_TRANSFORM_SRC_PAD (filter),
        gst_event_new_gap (GST_BUFFER_PTS (buffer), GST_BUFFER_DURATION (buffer)));
  return GST_FLOW_OK;
}

static GstFlowReturn
push_stand_in (GstHdrFilter *filter, GstBuffer *bad, const GError *cause, const GstCaps *caps)
{
  const gboolean is_drawn = GST_HDR_FILTER_GET_CLASS (filter)->draw_fault != NULL;

  if (!filter->kept_caps || !gst_caps_is_equal (filter->kept_caps, caps)) {
    gst_clear_buffer (&filter->last_output);
    gst_clear_buffer (&filter->blank);
    gst_caps_replace (&filter->kept_caps, (GstCaps *) caps);
  }

  const gboolean holds = filter->on_fault == GST_HDR_ON_FAULT_HOLD && filter->last_output;

  gst_hdr_fault_add (&filter->fault, filter, cause,
      is_drawn    ? "Until that ends, the output says that there is no picture"
          : holds ? "Until that ends, the last good frame is held"
                  : "Until that ends, the output is black");
  if (!holds && !filter->blank)
    filter->blank = make_blank (filter, caps);
  if (!holds && !filter->blank)
    return GST_FLOW_ERROR;
  return gst_pad_push (GST_BASE_TRANSFORM_SRC_PAD (filter),
      gst_hdr_buffer_stand_in (holds ? filter->last_output : filter->blank, bad));
}

GstFlowReturn
gst_hdr_filter_replace (GstHdrFilter *filter, GstBuffer *buffer, const GError *cause)
{
  g_autoptr (GstBuffer) bad = buffer;
  GstPad *srcpad = GST_BASE_TRANSFORM_SRC_PAD (filter);
  const GstFlowReturn flow = drain (filter);
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (srcpad);
  gsize size;

  GST_LOG_OBJECT (filter, "cannot use %" GST_PTR_FORMAT ": %s", bad, cause->message);
  gst_hdr_stats_count (&filter->stats, filter, TRUE);
  if (resolve (filter, filter->on_fault) == GST_HDR_ON_FAULT_ERROR) {
    post_error (filter, cause, NULL);
    return GST_FLOW_ERROR;
  }
  if (flow != GST_FLOW_OK)
    return flow;
  if (only_measures (filter)) {
    gst_hdr_fault_add (
        &filter->fault, filter, cause, "Until that ends, buffers pass on and are not measured");
    return gst_pad_push (srcpad, g_steal_pointer (&bad));
  }
  if (gst_hdr_picture_size (caps, &size))
    return push_stand_in (filter, bad, cause, caps);
  gst_hdr_fault_add (&filter->fault, filter, cause, "Until that ends, frames are skipped");
  return push_gap_event (filter, bad);
}

GstFlowReturn
gst_hdr_filter_pass_gap (GstHdrFilter *filter, GstBuffer *buffer)
{
  g_autoptr (GstBuffer) gap = buffer;
  const GstFlowReturn flow = drain (filter);

  if (flow != GST_FLOW_OK)
    return flow;
  /* What follows a scope expects pictures of the scope's own, whatever the source is. */
  if (GST_HDR_FILTER_GET_CLASS (filter)->draw_fault)
    return push_gap_event (filter, gap);
  return gst_pad_push (GST_BASE_TRANSFORM_SRC_PAD (filter), g_steal_pointer (&gap));
}

void
gst_hdr_filter_count_frame (GstHdrFilter *filter, GstBuffer *buffer)
{
  g_atomic_int_set (&filter->is_running, TRUE);
  gst_clear_buffer (&filter->blank);
  gst_hdr_stats_count (&filter->stats, filter, filter->workaround != NULL);
  if (filter->workaround) {
    const GError cause = { GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT,
      (gchar *) filter->workaround->cause };

    gst_hdr_fault_add (&filter->mended_fault, filter, &cause, filter->workaround->effect);
  } else {
    gst_hdr_fault_end (&filter->mended_fault, filter, GST_BUFFER_PTS (buffer));
  }
  gst_hdr_fault_end (&filter->fault, filter, GST_BUFFER_PTS (buffer));
}

gboolean
gst_hdr_filter_keeps_output (GstHdrFilter *filter)
{
  return filter->on_fault == GST_HDR_ON_FAULT_HOLD && !only_measures (filter) &&
      !GST_HDR_FILTER_GET_CLASS (filter)->draw_fault;
}

void
gst_hdr_filter_note_output (GstHdrFilter *filter, GstBuffer *output)
{
  const gboolean keeps = gst_hdr_filter_keeps_output (filter);

  gst_buffer_replace (&filter->last_output, keeps ? output : NULL);
  gst_clear_caps (&filter->kept_caps);
  if (keeps)
    filter->kept_caps = gst_pad_get_current_caps (GST_BASE_TRANSFORM_SRC_PAD (filter));
}

void
gst_hdr_filter_release_pool (GstHdrFilter *filter)
{
  if (!filter->last_output || !filter->last_output->pool)
    return;

  g_autoptr (GstBuffer) pooled = filter->last_output;

  filter->last_output = gst_buffer_copy_deep (pooled);
}

void
gst_hdr_filter_forget_faults (GstHdrFilter *filter)
{
  gst_hdr_filter_accept_caps (filter);
  gst_hdr_fault_clear (&filter->fault);
  gst_hdr_fault_clear (&filter->mended_fault);
  gst_clear_buffer (&filter->last_output);
  gst_clear_buffer (&filter->blank);
  gst_clear_caps (&filter->kept_caps);
  filter->workaround = NULL;
  g_atomic_int_set (&filter->is_running, FALSE);
}
