/* SPDX-License-Identifier: LGPL-2.1-or-later */
/**
 * SECTION:element-interlacefilter
 * @title: interlacefilter
 *
 * Removes the detail that would twitter once the picture is interlaced (ITU-R BT.2408 7.11). It
 * goes before `interlace`, which does not filter.
 *
 * |[
 * gst-launch-1.0 hdrbars ! interlacefilter ! interlace field-pattern=1:1 ! fakesink
 * ]|
 */
#include "hdr/base/gsthdrfilter.h"
#include "hdr/base/gsthdrheldevents.h"
#include "hdr/buffers/gsthdrallocation.h"
#include "hdr/buffers/gsthdrmetas.h"
#include "interlace/prefilter.h"

GST_DEBUG_CATEGORY_STATIC (interlace_filter_debug);
#define GST_CAT_DEFAULT interlace_filter_debug

/* The input buffers that the temporal modes keep. The mode may change on air, so all ask for them.
 */
#define N_KEPT 2

static GST_HDR_DEFINE_ENUM (mode_get_type, "GstInterlaceFilterMode",
    { HDR_INTERLACE_VERTICAL, "Vertical only, with no delay", "vertical" },
    { HDR_INTERLACE_VERTICAL_TEMPORAL, "Sharper when still and softer in motion",
        "vertical-temporal" },
    { HDR_INTERLACE_MOTION_ADAPTIVE, "Sharper when still and vertical in motion",
        "motion-adaptive" });

typedef struct {
  GstHdrFilterSettings filter;
  HdrInterlaceMode mode;
} Settings;

#define GST_TYPE_INTERLACE_FILTER (gst_interlace_filter_get_type ())
G_DECLARE_FINAL_TYPE (GstInterlaceFilter, gst_interlace_filter, GST, INTERLACE_FILTER, GstHdrFilter)

/* All for the streaming thread. */
struct _GstInterlaceFilter {
  GstHdrFilter parent;

  HdrInterlaceMode mode;
  GstClockTime delay;
  gboolean warned_of_rate;

  GstBuffer *before, *held, *after; /* `held` is the next to go out */
  GQueue events;                    /* that came after `held` */
};

#define parent_class gst_interlace_filter_parent_class
G_DEFINE_TYPE (GstInterlaceFilter, gst_interlace_filter, GST_TYPE_HDR_FILTER)
GST_ELEMENT_REGISTER_DECLARE (interlacefilter);
GST_ELEMENT_REGISTER_DEFINE (
    interlacefilter, "interlacefilter", GST_RANK_NONE, GST_TYPE_INTERLACE_FILTER);

static gboolean
is_always_interlaced (const GstVideoInfo *info)
{
  return GST_VIDEO_INFO_IS_INTERLACED (info) &&
      info->interlace_mode != GST_VIDEO_INTERLACE_MODE_MIXED;
}

static gboolean
is_interlaced (const GstVideoInfo *info, GstBuffer *buffer)
{
  return is_always_interlaced (info) ||
      (GST_VIDEO_INFO_IS_INTERLACED (info) &&
          GST_BUFFER_FLAG_IS_SET (buffer, GST_VIDEO_BUFFER_FLAG_INTERLACED));
}

static GstClockTime
delay_of (HdrInterlaceMode mode, const GstVideoInfo *info)
{
  if (mode == HDR_INTERLACE_VERTICAL || info->fps_n == 0 || is_always_interlaced (info))
    return 0;
  return gst_util_uint64_scale_ceil (GST_SECOND, info->fps_d, info->fps_n);
}

/* The filters overshoot a little, so the light levels hold only where every picture passes. */
static GstCaps *
gst_interlace_filter_transform_caps (
    GstBaseTransform *trans, GstPadDirection direction, GstCaps *caps, GstCaps *filter)
{
  GstVideoInfo info;

  if (direction == GST_PAD_SRC || !gst_caps_is_fixed (caps) ||
      !gst_video_info_from_caps (&info, caps))
    return gst_hdr_caps_filter (gst_hdr_caps_without_levels (caps), filter);

  GstCaps *output = gst_caps_copy (caps);

  if (!is_always_interlaced (&info))
    gst_hdr_caps_drop_light_level (output);
  return gst_hdr_caps_filter (output, filter);
}

static gboolean
gst_interlace_filter_transform_meta (
    GstBaseTransform *trans, GstBuffer *output, GstMeta *meta, GstBuffer *input)
{
  return !gst_hdr_meta_is_outdated (meta, GST_HDR_AFFECTS_PEAKS) &&
      GST_BASE_TRANSFORM_CLASS (parent_class)->transform_meta (trans, output, meta, input);
}

static gboolean
gst_interlace_filter_set_caps (GstBaseTransform *trans, GstCaps *in_caps, GstCaps *out_caps)
{
  GstHdrFilter *filter = GST_HDR_FILTER (trans);

  filter->output = filter->input;
  filter->may_pass_input = GST_VIDEO_INFO_IS_INTERLACED (&filter->input.info);
  return GST_BASE_TRANSFORM_CLASS (parent_class)->set_caps (trans, in_caps, out_caps);
}

static gboolean
gst_interlace_filter_configure (GstHdrFilter *filter)
{
  GstInterlaceFilter *self = GST_INTERLACE_FILTER (filter);
  const Settings *settings = gst_hdr_filter_settings (filter);
  const GstVideoInfo *info = &filter->input.info;
  const GstClockTime delay = delay_of (settings->mode, info);
  const gboolean lacks_rate = settings->mode != HDR_INTERLACE_VERTICAL && info->fps_n == 0;

  if (lacks_rate && !self->warned_of_rate)
    GST_ELEMENT_WARNING (self, STREAM, FORMAT,
        ("The input has no fixed frame rate, so it is filtered as with mode=vertical. Put "
         "videorate first."),
        (NULL));
  self->warned_of_rate = lacks_rate;
  filter->feeds_fields = !GST_VIDEO_INFO_IS_INTERLACED (info);
  self->mode = delay > 0 ? settings->mode : HDR_INTERLACE_VERTICAL;

  GST_DEBUG_OBJECT (self, "%s, with a delay of %" GST_TIME_FORMAT,
      is_always_interlaced (info) ? "passes interlaced input" : "filters", GST_TIME_ARGS (delay));

  if (delay != self->delay)
    gst_element_post_message (GST_ELEMENT (self), gst_message_new_latency (GST_OBJECT (self)));
  self->delay = delay;
  return TRUE;
}

static GstFlowReturn
gst_interlace_filter_prepare_output_buffer (
    GstBaseTransform *trans, GstBuffer *input, GstBuffer **output)
{
  if (!is_interlaced (&GST_HDR_FILTER (trans)->input.info, input))
    return GST_BASE_TRANSFORM_CLASS (parent_class)->prepare_output_buffer (trans, input, output);
  *output = input;
  return GST_FLOW_OK;
}

static GstFlowReturn
gst_interlace_filter_transform_frame (GstHdrFilter *filter, const GstHdrFrame *in, GstHdrFrame *out)
{
  GstInterlaceFilter *self = GST_INTERLACE_FILTER (filter);
  GstBuffer *const neighbours[HDR_TAPS_FRAMES] = {
    [HDR_TAPS_BEFORE] = self->before, [HDR_TAPS_AFTER] = self->after
  };
  HdrPrefilterJob job = { self->mode, filter->input.color.range, .out = &out->picture };
  GstHdrFrame frames[HDR_TAPS_FRAMES];
  guint n = 0;

  /* A frame stands in for a neighbour that it does not have. */
  for (; n < HDR_TAPS_FRAMES; n++) {
    if (neighbours[n] &&
        !gst_hdr_frame_map (
            &frames[n], GST_ELEMENT (self), &filter->input, neighbours[n], GST_MAP_READ))
      break;
    job.in[n] = neighbours[n] ? &frames[n].picture : &in->picture;
  }
  if (n == HDR_TAPS_FRAMES)
    hdr_prefilter_picture (filter->worker.engine, filter->worker.kernels, &job);
  for (guint i = 0; i < n; i++)
    if (neighbours[i])
      gst_hdr_frame_unmap (&frames[i]);
  return n == HDR_TAPS_FRAMES ? GST_FLOW_OK : GST_FLOW_ERROR;
}

/* Takes the input. The base class makes the output buffer and calls transform_frame (). */
static GstFlowReturn
filter_buffer (GstInterlaceFilter *self, GstBuffer *input, GstBuffer **output)
{
  GstBaseTransform *trans = GST_BASE_TRANSFORM (self);

  gst_clear_buffer (&trans->queued_buf);
  trans->queued_buf = input;
  return GST_BASE_TRANSFORM_CLASS (parent_class)->generate_output (trans, output);
}

/* Sends on all that is held back, and starts afresh. */
static GstFlowReturn
drain (GstHdrFilter *filter)
{
  GstInterlaceFilter *self = GST_INTERLACE_FILTER (filter);
  GstFlowReturn flow = GST_FLOW_OK;
  GstBuffer *output = NULL;

  if (self->held)
    flow = filter_buffer (self, g_steal_pointer (&self->held), &output);
  gst_clear_buffer (&self->before);
  if (flow == GST_FLOW_OK && output)
    flow = gst_pad_push (GST_BASE_TRANSFORM_SRC_PAD (self), g_steal_pointer (&output));
  gst_clear_buffer (&output);
  gst_hdr_held_events_send (&self->events, GST_BASE_TRANSFORM (self), parent_class);
  return flow;
}

static GstFlowReturn
gst_interlace_filter_replace_frame (GstHdrFilter *filter, GstBuffer *buffer, const GError *cause)
{
  const GstFlowReturn flow = drain (filter);

  return flow == GST_FLOW_OK
      ? GST_HDR_FILTER_CLASS (parent_class)->replace_frame (filter, buffer, cause)
      : flow;
}

static GstFlowReturn
gst_interlace_filter_skip_frame (GstHdrFilter *filter, GstBuffer *buffer)
{
  return drain (filter);
}

/* Called for each input, and again after each output has been pushed. */
static GstFlowReturn
gst_interlace_filter_generate_output (GstBaseTransform *trans, GstBuffer **output)
{
  GstInterlaceFilter *self = GST_INTERLACE_FILTER (trans);
  g_autoptr (GstBuffer) input = g_steal_pointer (&trans->queued_buf);
  GstFlowReturn flow = GST_FLOW_OK;

  *output = NULL;
  if (!input) {
    gst_hdr_held_events_send (&self->events, GST_BASE_TRANSFORM (self), parent_class);
    return GST_FLOW_OK;
  }

  const gboolean passes = is_interlaced (&GST_HDR_FILTER (self)->input.info, input);

  if (passes || self->delay == 0 || GST_BUFFER_IS_DISCONT (input))
    flow = drain (GST_HDR_FILTER (trans));
  if (flow != GST_FLOW_OK)
    return flow;
  if (passes || self->delay == 0)
    return filter_buffer (self, g_steal_pointer (&input), output);

  self->after = g_steal_pointer (&input);
  if (self->held)
    flow = filter_buffer (self, gst_buffer_ref (self->held), output);
  gst_clear_buffer (&self->before);
  self->before = self->held;
  self->held = g_steal_pointer (&self->after);
  return flow;
}

static void
discard (GstInterlaceFilter *self)
{
  gst_clear_buffer (&self->before);
  gst_clear_buffer (&self->held);
  gst_hdr_held_events_discard (&self->events, GST_BASE_TRANSFORM (self));
}

static gboolean
gst_interlace_filter_sink_event (GstBaseTransform *trans, GstEvent *event)
{
  GstInterlaceFilter *self = GST_INTERLACE_FILTER (trans);

  if (GST_EVENT_TYPE (event) == GST_EVENT_FLUSH_STOP) {
    discard (self);
  } else if (GST_EVENT_IS_SERIALIZED (event)) {
    if (self->held && gst_hdr_event_may_wait (&self->events, event)) {
      g_queue_push_tail (&self->events, event);
      return TRUE;
    }
    drain (GST_HDR_FILTER (trans));
  }
  return GST_BASE_TRANSFORM_CLASS (parent_class)->sink_event (trans, event);
}

/* This uses the property and the caps, so that it is right before the first frame. */
static void
add_latency (GstBaseTransform *trans, GstQuery *query)
{
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (trans->sinkpad);
  GstVideoInfo info;
  gint mode;

  if (!caps || !gst_video_info_from_caps (&info, caps))
    return;
  g_object_get (trans, "mode", &mode, NULL);
  gst_hdr_query_add_latency (query, delay_of (mode, &info));
}

static gboolean
gst_interlace_filter_query (GstBaseTransform *trans, GstPadDirection direction, GstQuery *query)
{
  if (direction == GST_PAD_SINK && GST_QUERY_TYPE (query) == GST_QUERY_DRAIN)
    drain (GST_HDR_FILTER (trans));
  if (!GST_BASE_TRANSFORM_CLASS (parent_class)->query (trans, direction, query))
    return FALSE;
  if (direction == GST_PAD_SRC && GST_QUERY_TYPE (query) == GST_QUERY_LATENCY)
    add_latency (trans, query);
  if (direction == GST_PAD_SINK && GST_QUERY_TYPE (query) == GST_QUERY_ALLOCATION)
    gst_hdr_allocation_add_buffers (query, N_KEPT);
  return TRUE;
}

static gboolean
gst_interlace_filter_stop (GstBaseTransform *trans)
{
  GstInterlaceFilter *self = GST_INTERLACE_FILTER (trans);

  discard (self);
  self->delay = 0;
  self->warned_of_rate = FALSE;
  return GST_BASE_TRANSFORM_CLASS (parent_class)->stop (trans);
}

static void
gst_interlace_filter_class_init (GstInterlaceFilterClass *klass)
{
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);
  GstBaseTransformClass *trans_class = GST_BASE_TRANSFORM_CLASS (klass);

  GST_DEBUG_CATEGORY_INIT (
      interlace_filter_debug, "hdrinterlacefilter", 0, "Filtering before interlacing");
  GST_HDR_FILTER_CLASS (klass)->configure = gst_interlace_filter_configure;
  /* It works on the codes, whatever their curve. */
  GST_HDR_FILTER_CLASS (klass)->harmless_guesses = GST_HDR_GUESSED_CURVE;
  GST_HDR_FILTER_CLASS (klass)->transform_frame = gst_interlace_filter_transform_frame;
  GST_HDR_FILTER_CLASS (klass)->replace_frame = gst_interlace_filter_replace_frame;
  GST_HDR_FILTER_CLASS (klass)->skip_frame = gst_interlace_filter_skip_frame;
  trans_class->prepare_output_buffer = gst_interlace_filter_prepare_output_buffer;
  trans_class->generate_output = gst_interlace_filter_generate_output;
  trans_class->sink_event = gst_interlace_filter_sink_event;
  trans_class->query = gst_interlace_filter_query;
  trans_class->transform_caps = gst_interlace_filter_transform_caps;
  trans_class->transform_meta = gst_interlace_filter_transform_meta;
  trans_class->set_caps = gst_interlace_filter_set_caps;
  trans_class->stop = gst_interlace_filter_stop;

  gst_hdr_class_add_setting (klass, G_STRUCT_OFFSET (Settings, mode),
      g_param_spec_enum ("mode", "Mode",
          "The filter; all but vertical delay by one frame. No effect on interlaced input",
          mode_get_type (), HDR_INTERLACE_VERTICAL, GST_HDR_SETTING_FLAGS));

  gst_element_class_set_static_metadata (element_class, "Interlacing filter", "Filter/Effect/Video",
      "Filters progressive video so that it does not twitter when interlaced (BT.2408)",
      "The gst-hdr project");
}

static void
gst_interlace_filter_init (GstInterlaceFilter *self)
{
}
