/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* hdrconvert's buffers, events and queries, up to the point where they make frames. */
#include "hdr/base/gsthdrheldevents.h"
#include "hdr/buffers/gsthdrallocation.h"
#include "hdr/reformat/gsthdrconvert.h"
#include "hdr/reformat/gsthdrorientation.h"
#include "hdr/reformat/gsthdrraster.h"

#define BASE_CLASS GST_BASE_TRANSFORM_CLASS (PARENT_CLASS)

static GstFlowReturn
send_frames (GstHdrConvert *self, gboolean drains)
{
  const GstFlowReturn flow = gst_hdr_convert_send (self, drains);

  gst_hdr_held_events_send (&self->events, GST_BASE_TRANSFORM (self), PARENT_CLASS);
  return flow;
}

static void
discard (GstHdrConvert *self)
{
  gst_hdr_inputs_clear (&self->inputs);
  gst_hdr_held_events_discard (&self->events, GST_BASE_TRANSFORM (self));
  gst_hdr_ancillary_reset (self->ancillary);
  gst_clear_buffer (&self->frame);
  self->cadence = (GstHdrCadence){ 0 };
  self->is_discont = TRUE;
}

static GstClockTime
round_up (GstHdrPace pace, gint n_halves)
{
  return pace.n > 0
      ? gst_util_uint64_scale_ceil (n_halves * GST_SECOND, pace.d, 2 * (guint64) pace.n)
      : 0;
}

/* The most by which a frame can go out after the input with its timestamp came. */
static GstClockTime
find_latency (GstHdrConvert *self)
{
  const GstHdrFilter *filter = GST_HDR_FILTER (self);
  const GstHdrPace out = gst_hdr_convert_pace (&filter->output.info);
  const GstHdrPace in =
      filter->input.info.fps_n > 0 ? gst_hdr_convert_pace (&filter->input.info) : out;
  const gboolean has_both_fields = !(self->effects & GST_HDR_AFFECTS_RATE) &&
      !self->has_pull_down &&
      filter->input.info.interlace_mode != GST_VIDEO_INTERLACE_MODE_ALTERNATE;
  const gint n_halves =
      gst_hdr_convert_awaits_captions (self) ? 2 : out.n_pictures == 2 && !has_both_fields;

  return round_up (in, self->looks_ahead ? 2 : 0) + round_up (out, n_halves) +
      gst_hdr_pace_wait (gst_hdr_convert_pace (&filter->input.info), out);
}

static void
update_latency (GstHdrConvert *self)
{
  const GstClockTime latency = find_latency (self);

  if (latency == self->latency)
    return;
  GST_DEBUG_OBJECT (self, "the latency is %" GST_TIME_FORMAT, GST_TIME_ARGS (latency));
  GST_OBJECT_LOCK (self);
  self->latency = latency;
  GST_OBJECT_UNLOCK (self);
  gst_element_post_message (GST_ELEMENT (self), gst_message_new_latency (GST_OBJECT (self)));
}

static gboolean
gst_hdr_convert_configure (GstHdrFilter *filter)
{
  if (!GST_HDR_FILTER_CLASS (PARENT_CLASS)->configure (filter))
    return FALSE;
  update_latency (GST_HDR_CONVERT (filter));
  return TRUE;
}

/* Fixes what the output takes from the first picture. Caps that cannot be read fix nothing, and the
 * parent class reports them. */
static void
settle (GstHdrConvert *self, const GstCaps *caps, GstBuffer *buffer)
{
  GstHdrConvertSettings settings;
  GstHdrStream stream;

  gst_hdr_settings_read (self, &settings, sizeof settings);
  if (!gst_hdr_filter_read_input (GST_HDR_FILTER (self), &settings, caps, &stream, NULL))
    return;

  g_autoptr (GstCaps) model = gst_hdr_raster_model (&stream, caps, self->orientation.transposes,
      gst_hdr_inputs_first_field (&self->inputs, buffer, &stream.info));

  gst_hdr_converter_settle (GST_HDR_CONVERTER (self), model, &stream);
}

static void
set_orientation (GstHdrConvert *self, HdrOrientation orientation)
{
  if (gst_hdr_orientation_equal (orientation, self->orientation))
    return;
  send_frames (self, TRUE);
  self->orientation = orientation;
  GST_HDR_FILTER (self)->needs_configure = TRUE;
}

/* The output's frames stay evenly spaced in running time, from one item to the next. */
static void
start_segment (GstHdrConvert *self, GstEvent *event)
{
  const GstSegment *segment, *old = &GST_BASE_TRANSFORM (self)->segment;

  gst_event_parse_segment (event, &segment);

  const gboolean is_plain = segment->format == GST_FORMAT_TIME && segment->rate == 1;

  self->time_base = is_plain ? (gint64) (segment->base - segment->start - segment->offset) : 0;
  if (!is_plain || old->rate != 1)
    self->cadence = (GstHdrCadence){ 0 };
}

static gboolean
has_caps (GstPad *pad, GstEvent *event)
{
  g_autoptr (GstCaps) current = gst_pad_get_current_caps (pad);
  GstCaps *caps;

  gst_event_parse_caps (event, &caps);
  return current && gst_caps_is_equal (current, caps);
}

/* Keeps a serialised event in its place among the frames. */
static gboolean
forward_event (GstHdrConvert *self, GstEvent *event)
{
  GstBaseTransform *trans = GST_BASE_TRANSFORM (self);
  const GstEventType type = GST_EVENT_TYPE (event);

  if (gst_hdr_event_may_wait (&self->events, event)) {
    if (g_queue_is_empty (&self->inputs.waiting))
      return BASE_CLASS->sink_event (trans, event);
    g_queue_push_tail (&self->events, event);
    return TRUE;
  }
  if (type != GST_EVENT_CAPS || !has_caps (trans->sinkpad, event)) {
    send_frames (self, TRUE);
    gst_hdr_cadence_cut (&self->cadence);
    self->inputs.has_flags &= type != GST_EVENT_CAPS;
    self->has_pull_down &= type != GST_EVENT_CAPS;
  }
  if (type == GST_EVENT_SEGMENT)
    start_segment (self, event);
  return BASE_CLASS->sink_event (trans, event);
}

static gboolean
follows_caps (GstEvent *event)
{
  return GST_EVENT_IS_STICKY (event) && GST_EVENT_TYPE (event) != GST_EVENT_STREAM_START &&
      GST_EVENT_TYPE (event) != GST_EVENT_STREAM_GROUP_DONE &&
      GST_EVENT_TYPE (event) != GST_EVENT_EOS;
}

static gboolean
replay_event (GstPad *pad, GstEvent **stored, gpointer self)
{
  GstEvent *event = follows_caps (*stored) ? gst_event_ref (*stored) : NULL;
  HdrOrientation known;

  if (event && GST_EVENT_TYPE (event) == GST_EVENT_TAG)
    event = gst_hdr_take_orientation (event, &known);
  if (event)
    forward_event (self, event);
  return TRUE;
}

/* `buffer` is NULL if a gap or the end comes first. */
static void
stop_awaiting (GstHdrConvert *self, GstBuffer *buffer)
{
  GstPad *sinkpad = GST_BASE_TRANSFORM_SINK_PAD (self);
  g_autoptr (GstCaps) caps = self->awaits_picture ? gst_pad_get_current_caps (sinkpad) : NULL;

  self->awaits_picture = FALSE;
  if (!caps)
    return;
  settle (self, caps, buffer);
  gst_pad_sticky_events_foreach (sinkpad, replay_event, self);
}

/* With mode=auto the output depends on the orientation tag, which follows the caps, and on the
 * first buffer's flags. */
static void
note_first_caps (GstHdrConvert *self, GstEvent *event)
{
  GstHdrConvertSettings settings;
  GstCaps *caps;

  gst_hdr_settings_read (self, &settings, sizeof settings);
  gst_event_parse_caps (event, &caps);
  if (settings.mode == GST_HDR_MODE_AUTO)
    self->awaits_picture = TRUE;
  else if (!self->awaits_picture)
    settle (self, caps, NULL);
}

static gboolean
gst_hdr_convert_sink_event (GstBaseTransform *trans, GstEvent *event)
{
  GstHdrConvert *self = GST_HDR_CONVERT (trans);
  const GstEventType type = GST_EVENT_TYPE (event);
  HdrOrientation orientation =
      type == GST_EVENT_STREAM_START ? (HdrOrientation){ 0 } : self->orientation;

  if (type == GST_EVENT_FLUSH_STOP)
    discard (self);
  if (type == GST_EVENT_FLUSH_STOP || !GST_EVENT_IS_SERIALIZED (event))
    return BASE_CLASS->sink_event (trans, event);
  if (type == GST_EVENT_TAG)
    event = gst_hdr_take_orientation (event, &orientation);
  set_orientation (self, orientation);
  if (type == GST_EVENT_CAPS && !gst_hdr_converter_is_settled (GST_HDR_CONVERTER (self)))
    note_first_caps (self, event);
  if (self->awaits_picture && follows_caps (event)) {
    gst_event_unref (event);
    return TRUE;
  }
  if (type != GST_EVENT_STREAM_START && !gst_hdr_event_may_wait (&self->events, event))
    stop_awaiting (self, NULL);
  return forward_event (self, event);
}

static GstFlowReturn
gst_hdr_convert_submit_input_buffer (GstBaseTransform *trans, gboolean is_discont, GstBuffer *input)
{
  stop_awaiting (GST_HDR_CONVERT (trans), input);
  return BASE_CLASS->submit_input_buffer (trans, is_discont, input);
}

/* Takes the buffer. */
static GstFlowReturn
add_input (GstHdrConvert *self, GstBuffer *buffer, gboolean is_late)
{
  GstHdrFilter *filter = GST_HDR_FILTER (self);
  GstHdrInput *input = gst_hdr_inputs_add (&self->inputs, buffer, &filter->input.info);

  input->is_late = is_late;
  self->has_pull_down |= input->arrival.n_halves == 3;

  const GstFlowReturn flow = send_frames (self, FALSE);

  filter->next_is_second_field = gst_hdr_cadence_is_mid_frame (&self->cadence);
  update_latency (self);
  return flow;
}

/* It pushes the frames itself, since one input may make several, or part of one. */
static GstFlowReturn
gst_hdr_convert_generate_output (GstBaseTransform *trans, GstBuffer **output)
{
  GstHdrFilter *filter = GST_HDR_FILTER (trans);
  GstHdrPeakWatch *watch = &GST_HDR_CONVERTER (trans)->peak_watch;
  const gboolean had_warned = watch->clip.has_warned;

  *output = NULL;
  if (!trans->queued_buf)
    return GST_FLOW_OK;
  gst_hdr_peak_watch_look (watch, filter, trans->queued_buf);
  if (watch->clip.has_warned != had_warned)
    gst_hdr_convert_configure (filter);
  return add_input (GST_HDR_CONVERT (trans), g_steal_pointer (&trans->queued_buf), FALSE);
}

/* A late buffer keeps its place, for its captions and for the deinterlacing of its neighbours. */
static GstFlowReturn
gst_hdr_convert_skip_frame (GstHdrFilter *filter, GstBuffer *buffer)
{
  return add_input (GST_HDR_CONVERT (filter), gst_buffer_ref (buffer), TRUE);
}

static GstFlowReturn
gst_hdr_convert_replace_frame (GstHdrFilter *filter, GstBuffer *buffer, const GError *cause)
{
  GstHdrConvert *self = GST_HDR_CONVERT (filter);
  GstFlowReturn flow = send_frames (self, TRUE);
  GstBuffer *stand_in;

  if (flow != GST_FLOW_OK)
    return flow;
  if (!cause) {
    gst_hdr_cadence_cut (&self->cadence);
    return GST_HDR_FILTER_CLASS (PARENT_CLASS)->replace_frame (filter, buffer, NULL);
  }
  if (!(stand_in = gst_hdr_filter_make_stand_in (filter, buffer, cause, &flow)))
    return flow;

  GstHdrInput *input = gst_hdr_inputs_add (&self->inputs, stand_in, &filter->input.info);

  input->is_stand_in = input->is_whole = TRUE;
  input->is_second_field = FALSE;
  return send_frames (self, TRUE);
}

/* Either side may be anything, whatever the other is. */
static GstCaps *
gst_hdr_convert_transform_caps (
    GstBaseTransform *trans, GstPadDirection direction, GstCaps *caps, GstCaps *filter)
{
  if (gst_caps_is_empty (caps))
    return gst_caps_new_empty ();
  return gst_hdr_caps_filter (
      gst_pad_get_pad_template_caps (direction == GST_PAD_SINK ? trans->srcpad : trans->sinkpad),
      filter);
}

static gboolean
gst_hdr_convert_set_caps (GstBaseTransform *trans, GstCaps *in_caps, GstCaps *out_caps)
{
  g_autoptr (GstCaps) current = gst_pad_get_current_caps (trans->srcpad);

  if (current && !gst_caps_is_equal (current, out_caps))
    gst_hdr_convert_finish_frame (GST_HDR_CONVERT (trans));
  return BASE_CLASS->set_caps (trans, in_caps, out_caps);
}

/* A pool cannot be set up anew while one of its buffers is out. */
static void
release_pool (GstHdrConvert *self)
{
  if (self->frame && self->frame->pool)
    gst_mini_object_take (
        (GstMiniObject **) &self->frame, GST_MINI_OBJECT (gst_buffer_copy_deep (self->frame)));
}

static gboolean
gst_hdr_convert_decide_allocation (GstBaseTransform *trans, GstQuery *query)
{
  release_pool (GST_HDR_CONVERT (trans));
  return BASE_CLASS->decide_allocation (trans, query);
}

static gboolean
gst_hdr_convert_propose_allocation (
    GstBaseTransform *trans, GstQuery *decide_query, GstQuery *query)
{
  /* Without a query of its own, the parent class would ask downstream about the input's caps. */
  g_autoptr (GstQuery) own = gst_query_new_allocation (NULL, FALSE);
  GstVideoInfo info;
  GstCaps *caps;

  gst_query_parse_allocation (query, &caps, NULL);
  if (!caps || !gst_video_info_from_caps (&info, caps) ||
      !BASE_CLASS->propose_allocation (trans, own, query))
    return FALSE;
  gst_hdr_allocation_add_buffers (query,
      info.interlace_mode == GST_VIDEO_INTERLACE_MODE_ALTERNATE
          ? 2 * HDR_DEINTERLACE_REACH
          : gst_hdr_convert_pace (&info).n_pictures);
  return TRUE;
}

static void
add_latency (GstHdrConvert *self, GstQuery *query)
{
  GST_OBJECT_LOCK (self);
  const GstClockTime own = self->latency;
  GST_OBJECT_UNLOCK (self);

  gst_hdr_query_add_latency (query, own);
}

/* With this, hdrsync can start before the feed does. Links are made earlier, and are not told the
 * mode, so that a conflict gets an error that names it. */
static void
narrow_to_mode (GstHdrConvert *self, GstQuery *query)
{
  GstHdrConvertSettings settings;
  GstCaps *all;

  gst_hdr_settings_read (self, &settings, sizeof settings);
  gst_query_parse_caps_result (query, &all);

  g_autoptr (GstCaps) caps = gst_hdr_caps_filter (gst_hdr_mode_caps (settings.mode), all);

  gst_query_set_caps_result (query, caps);
}

/* The black with which hdrsync starts then counts as the first picture. */
static void
keep_expected_caps (GstHdrConvert *self, GstQuery *query)
{
  const GstStructure *answer = gst_query_get_structure (query);
  g_autoptr (GstCaps) caps = NULL;
  GstHdrStream stream;

  if (answer && gst_structure_has_name (answer, GST_HDR_EXPECTED_CAPS_QUERY) &&
      gst_structure_get (answer, "caps", GST_TYPE_CAPS, &caps, NULL) &&
      gst_hdr_stream_from_caps (&stream, caps, NULL, NULL)) {
    g_autoptr (GstCaps) model = gst_hdr_raster_model (&stream, caps, FALSE,
        gst_hdr_inputs_first_field (&(GstHdrInputs){ 0 }, NULL, &stream.info));

    gst_hdr_converter_settle (GST_HDR_CONVERTER (self), model, &stream);
  }
}

static gboolean
gst_hdr_convert_query (GstBaseTransform *trans, GstPadDirection direction, GstQuery *query)
{
  GstHdrConvert *self = GST_HDR_CONVERT (trans);
  const GstQueryType type = GST_QUERY_TYPE (query);

  if (direction == GST_PAD_SINK && type == GST_QUERY_DRAIN)
    send_frames (self, TRUE);
  /* The parent class would negotiate first. */
  if (direction == GST_PAD_SINK && type == GST_QUERY_ALLOCATION && self->awaits_picture)
    return gst_hdr_convert_propose_allocation (trans, NULL, query);
  if (!BASE_CLASS->query (trans, direction, query))
    return FALSE;
  if (direction == GST_PAD_SRC && type == GST_QUERY_LATENCY)
    add_latency (self, query);
  if (direction == GST_PAD_SRC && type == GST_QUERY_CAPS && gst_pad_is_active (trans->srcpad))
    narrow_to_mode (self, query);
  if (direction == GST_PAD_SRC && type == GST_QUERY_CUSTOM)
    keep_expected_caps (self, query);
  return TRUE;
}

static gboolean
gst_hdr_convert_start (GstBaseTransform *trans)
{
  GstHdrConvert *self = GST_HDR_CONVERT (trans);

  self->reformatter = hdr_reformatter_new ();
  self->ancillary = gst_hdr_ancillary_new ();
  self->is_discont = TRUE;
  return BASE_CLASS->start (trans);
}

static gboolean
gst_hdr_convert_stop (GstBaseTransform *trans)
{
  GstHdrConvert *self = GST_HDR_CONVERT (trans);

  discard (self);
  g_clear_pointer (&self->reformatter, hdr_reformatter_free);
  g_clear_pointer (&self->ancillary, gst_hdr_ancillary_free);
  self->orientation = (HdrOrientation){ 0 };
  self->awaits_picture = self->has_pull_down = self->warned_of_data = self->inputs.has_flags =
      FALSE;
  GST_OBJECT_LOCK (self);
  self->latency = 0;
  GST_OBJECT_UNLOCK (self);
  return BASE_CLASS->stop (trans);
}

void
gst_hdr_convert_install_stream (GstHdrConvertClass *klass)
{
  GstBaseTransformClass *trans_class = GST_BASE_TRANSFORM_CLASS (klass);
  GstHdrFilterClass *filter_class = GST_HDR_FILTER_CLASS (klass);

  trans_class->start = gst_hdr_convert_start;
  trans_class->stop = gst_hdr_convert_stop;
  trans_class->sink_event = gst_hdr_convert_sink_event;
  trans_class->query = gst_hdr_convert_query;
  trans_class->transform_caps = gst_hdr_convert_transform_caps;
  trans_class->set_caps = gst_hdr_convert_set_caps;
  trans_class->decide_allocation = gst_hdr_convert_decide_allocation;
  trans_class->propose_allocation = gst_hdr_convert_propose_allocation;
  trans_class->submit_input_buffer = gst_hdr_convert_submit_input_buffer;
  trans_class->generate_output = gst_hdr_convert_generate_output;
  filter_class->configure = gst_hdr_convert_configure;
  filter_class->skip_frame = gst_hdr_convert_skip_frame;
  filter_class->replace_frame = gst_hdr_convert_replace_frame;
}
