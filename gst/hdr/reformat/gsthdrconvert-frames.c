/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Deals hdrconvert's inputs out to its frames. Each field is made as soon as its picture has come,
 * straight into the frame that goes out. */
#include "hdr/reformat/gsthdrconvert.h"

/* With no rate, or played backwards, each input frame makes one output frame. Any rate will do. */
#define NOMINAL_RATE 25

static gint
pictures_in_frame (GstHdrConvert *self)
{
  return gst_hdr_convert_pace (&GST_HDR_FILTER (self)->output.info).n_pictures;
}

gboolean
gst_hdr_convert_awaits_captions (GstHdrConvert *self)
{
  const GstVideoInfo *in = &GST_HDR_FILTER (self)->input.info,
                     *out = &GST_HDR_FILTER (self)->output.info;

  return gst_hdr_ancillary_has_captions (self->ancillary) && in->fps_n > 0 && out->fps_n > 0 &&
      !gst_hdr_pace_locks (gst_hdr_convert_pace (in), gst_hdr_convert_pace (out)) &&
      gst_util_fraction_compare (in->fps_n, in->fps_d, out->fps_n, out->fps_d) > 0;
}

/* Takes the frame. */
static GstFlowReturn
push (GstHdrConvert *self, GstBuffer *frame)
{
  GstBaseTransform *trans = GST_BASE_TRANSFORM (self);

  if (!gst_hdr_buffer_is_stand_in (frame))
    gst_hdr_filter_note_output (GST_HDR_FILTER (self), frame);
  if (trans->segment.format == GST_FORMAT_TIME && GST_BUFFER_PTS_IS_VALID (frame))
    trans->segment.position = GST_BUFFER_PTS (frame);
  self->is_discont = FALSE;
  return gst_pad_push (trans->srcpad, frame);
}

static GstFlowReturn
push_frame (GstHdrConvert *self)
{
  if (!self->frame)
    return GST_FLOW_OK;
  gst_hdr_ancillary_write_data (self->ancillary, self->frame, &GST_HDR_FILTER (self)->output.info);
  return push (self, g_steal_pointer (&self->frame));
}

static GstClockTime
next_timestamp (GstHdrConvert *self, const GstHdrInput *input)
{
  return MAX (gst_hdr_cadence_stamp (&self->cadence, input->span) - self->time_base, 0);
}

/* Takes the buffer, and makes it the frame that starts at the next tick. */
static void
begin_frame (GstHdrConvert *self, GstHdrInput *input, GstBuffer *frame)
{
  const GstVideoInfo *info = &GST_HDR_FILTER (self)->output.info;
  GstHdrCadence *cadence = &self->cadence;
  const gint64 tick = gst_hdr_cadence_tick (cadence, 0);

  GST_BUFFER_PTS (frame) = next_timestamp (self, input);
  GST_BUFFER_DURATION (frame) = info->fps_n > 0
      ? (GstClockTime) (gst_hdr_cadence_tick (cadence, pictures_in_frame (self)) - tick)
      : GST_BUFFER_DURATION (input->buffer);
  if (self->is_discont)
    GST_BUFFER_FLAG_SET (frame, GST_BUFFER_FLAG_DISCONT);
  gst_hdr_convert_describe_frame (self, input, frame);
  gst_hdr_ancillary_write_timecode (
      self->ancillary, frame, info, cadence->n_missed, MAX (tick - input->span.start, 0));
  cadence->n_missed = 0;
  self->frame = frame;
}

/* A repeat shares its picture. The picture's own buffer goes last, so that its memory is free again
 * when it returns to its pool. */
static GstFlowReturn
show_frames (GstHdrConvert *self, GstHdrInput *input, gint n, gboolean forwards, gint64 n_frames)
{
  g_autoptr (GstBuffer) picture = forwards ? gst_hdr_buffer_share_picture (input->buffer) : NULL;
  GstFlowReturn flow = push_frame (self);

  if (flow == GST_FLOW_OK && !forwards)
    flow = gst_hdr_convert_render (self, input, n, &picture, 0, pictures_in_frame (self));
  for (gint64 left = n_frames; left > 0 && flow == GST_FLOW_OK; left--) {
    begin_frame (self, input,
        left > 1 ? gst_hdr_buffer_share_picture (picture) : g_steal_pointer (&picture));
    gst_hdr_cadence_advance (&self->cadence, pictures_in_frame (self));
    if (left > 1)
      flow = push_frame (self);
  }
  return flow;
}

static GstFlowReturn
show_first_field (GstHdrConvert *self, GstHdrInput *input, gint n)
{
  g_autoptr (GstBuffer) frame = NULL;
  GstFlowReturn flow = push_frame (self);

  if (flow == GST_FLOW_OK)
    flow = gst_hdr_convert_render (self, input, n, &frame, 0, 1);
  if (flow == GST_FLOW_OK) {
    begin_frame (self, input, g_steal_pointer (&frame));
    gst_hdr_cadence_advance (&self->cadence, 1);
  }
  return flow;
}

/* There is no frame if its first field came too late. */
static GstFlowReturn
show_second_field (GstHdrConvert *self, GstHdrInput *input, gint n)
{
  gst_hdr_cadence_advance (&self->cadence, 1);
  return self->frame ? gst_hdr_convert_render (self, input, n, &self->frame, 1, 2) : GST_FLOW_OK;
}

static GstFlowReturn
skip_ticks (GstHdrConvert *self, gint64 n_ticks)
{
  const GstFlowReturn flow = push_frame (self);

  self->cadence.n_missed += (n_ticks + pictures_in_frame (self) - 1) / pictures_in_frame (self);
  self->is_discont = TRUE;
  gst_hdr_cadence_advance (&self->cadence, n_ticks);
  return flow;
}

/* Shows field `n` of the input, or all of a whole one, at each tick before `end`. */
static GstFlowReturn
show_until (GstHdrConvert *self, GstHdrInput *input, gint n, gint64 end)
{
  const gint per_frame = pictures_in_frame (self);
  GstFlowReturn flow = GST_FLOW_OK;
  gint64 n_ticks;

  while (
      flow == GST_FLOW_OK && (n_ticks = gst_hdr_cadence_count_before (&self->cadence, end)) > 0) {
    /* Half of a whole frame that pull-down repeats is made as a field. */
    const gboolean forwards = input->is_stand_in ||
        (gst_hdr_convert_can_forward (self, input, n) &&
            (!input->is_whole || n_ticks >= per_frame));

    if (gst_hdr_cadence_is_mid_frame (&self->cadence))
      flow = show_second_field (self, input, n);
    else if (input->is_late)
      flow = skip_ticks (self, n_ticks);
    else if (forwards || n_ticks >= per_frame)
      flow = show_frames (self, input, n, forwards, MAX (n_ticks / per_frame, 1));
    else
      flow = show_first_field (self, input, n);
  }
  return flow;
}

static gint
last_field (const GstHdrInput *input)
{
  return input->is_whole ? 0 : input->arrival.n_halves - 1;
}

GstFlowReturn
gst_hdr_convert_finish_frame (GstHdrConvert *self)
{
  GstHdrInput *last = g_queue_peek_tail (&self->inputs.past);
  GstFlowReturn flow = GST_FLOW_OK;

  if (last && gst_hdr_cadence_is_mid_frame (&self->cadence))
    flow = show_second_field (self, last, last_field (last));
  return flow == GST_FLOW_OK ? push_frame (self) : flow;
}

static void
set_paces (GstHdrConvert *self)
{
  const GstHdrFilter *filter = GST_HDR_FILTER (self);
  GstHdrPace in = gst_hdr_convert_pace (&filter->input.info);
  GstHdrPace out = gst_hdr_convert_pace (&filter->output.info);

  /* The caps that are at fault may have any rate. */
  if (filter->caps_fault)
    in = (GstHdrPace){ 0, 1, 1 };
  if (out.n == 0 || GST_BASE_TRANSFORM (self)->segment.rate < 0) {
    out = out.n > 0 ? out : (GstHdrPace){ NOMINAL_RATE, 1, out.n_pictures };
    in = (GstHdrPace){ out.n, out.d, in.n_pictures };
  }
  gst_hdr_cadence_set_paces (&self->cadence, in, out);
}

/* Finds the input's span, and ends what the one before it began or must fill. */
static GstFlowReturn
place (GstHdrConvert *self, GstHdrInput *input)
{
  GstHdrInput *last = g_queue_peek_tail (&self->inputs.past);
  GstHdrArrival arrival = input->arrival;
  GstFlowReturn flow = GST_FLOW_OK;

  set_paces (self);
  /* Some sources give both fields the frame's timestamp. */
  if (input->is_second_field && last && last->arrival.time == arrival.time)
    arrival.time = GST_HDR_NO_TIME;
  if (arrival.time != GST_HDR_NO_TIME)
    arrival.time += self->time_base;
  if (gst_hdr_cadence_jumps (&self->cadence, arrival.time)) {
    flow = gst_hdr_convert_finish_frame (self);
    gst_hdr_cadence_cut (&self->cadence);
    self->is_discont = TRUE;
  }
  input->span = gst_hdr_cadence_place (&self->cadence, &arrival);
  if (flow == GST_FLOW_OK && last)
    flow = show_until (self, last, last_field (last), input->span.start);
  self->is_discont |= GST_BUFFER_IS_DISCONT (input->buffer);
  return flow;
}

static gboolean
is_house_frame (GstHdrConvert *self, GstHdrInput *input)
{
  return !input->is_stand_in && !input->is_late && !self->frame &&
      !(self->effects & GST_HDR_AFFECTS_RATE) && input->arrival.n_halves == 2 &&
      !gst_hdr_cadence_is_mid_frame (&self->cadence) &&
      gst_hdr_cadence_count_before (&self->cadence, input->span.end) == pictures_in_frame (self) &&
      gst_hdr_convert_can_forward (self, input, 0);
}

static void
forget_inputs (GstHdrConvert *self)
{
  const gboolean may_repeat =
      !self->cadence.is_locked || gst_hdr_cadence_is_mid_frame (&self->cadence);

  gst_hdr_inputs_forget (&self->inputs, self->looks_ahead ? HDR_DEINTERLACE_REACH : may_repeat);
}

/* The input's own buffer goes on. After a cut, it may have to move to the output's next frame. */
static GstFlowReturn
pass (GstHdrConvert *self, GstHdrInput *input)
{
  GstBuffer *frame = gst_buffer_ref (input->buffer);
  const GstClockTime time =
      GST_BUFFER_PTS_IS_VALID (frame) ? next_timestamp (self, input) : GST_CLOCK_TIME_NONE;

  self->cadence.n_missed = 0;
  gst_hdr_cadence_advance (&self->cadence, pictures_in_frame (self));
  forget_inputs (self);
  if (time != GST_BUFFER_PTS (frame) || (self->is_discont && !GST_BUFFER_IS_DISCONT (frame))) {
    frame = gst_buffer_make_writable (frame);
    GST_BUFFER_PTS (frame) = time;
    GST_BUFFER_DTS (frame) = GST_CLOCK_TIME_NONE;
    GST_BUFFER_FLAG_SET (frame, self->is_discont ? GST_BUFFER_FLAG_DISCONT : 0);
  }
  return push (self, frame);
}

static void
read_data (GstHdrConvert *self, const GstHdrInput *input)
{
  if (gst_hdr_ancillary_read (
          self->ancillary, input->buffer, input->is_second_field, self->effects) ||
      self->warned_of_data)
    return;
  self->warned_of_data = TRUE;
  GST_ELEMENT_WARNING (self, STREAM, FORMAT,
      ("Some captions or ancillary packets were lost. They are malformed, or there are more than "
       "the output's frame rate can carry. Check them at the source, or keep the input's rate."),
      (NULL));
}

static GstFlowReturn
show (GstHdrConvert *self, GstHdrInput *input)
{
  const gint n_pictures = last_field (input) + 1;
  const GstHdrSpan span = input->span;
  GstFlowReturn flow = GST_FLOW_OK;

  read_data (self, input);
  /* A field that has lost its partner would put every later one in the wrong place. */
  if (self->setup.keeps_fields && input->is_second_field &&
      !gst_hdr_cadence_is_mid_frame (&self->cadence))
    gst_hdr_cadence_cut (&self->cadence);
  else
    for (gint n = 0; n < n_pictures && flow == GST_FLOW_OK; n++)
      flow =
          show_until (self, input, n, span.start + (span.end - span.start) * (n + 1) / n_pictures);
  if (flow == GST_FLOW_OK && !gst_hdr_cadence_is_mid_frame (&self->cadence) &&
      (!gst_hdr_convert_awaits_captions (self) ||
          gst_hdr_cadence_has_reached (&self->cadence, span.end)))
    flow = push_frame (self);
  forget_inputs (self);
  return flow;
}

GstFlowReturn
gst_hdr_convert_send (GstHdrConvert *self, gboolean drains)
{
  GstFlowReturn flow = GST_FLOW_OK;
  GstHdrInput *input;

  while (flow == GST_FLOW_OK && (input = g_queue_peek_head (&self->inputs.waiting)) &&
      (drains || !self->looks_ahead || gst_hdr_inputs_see_ahead (&self->inputs))) {
    flow = place (self, input);
    gst_hdr_inputs_advance (&self->inputs);
    if (flow != GST_FLOW_OK)
      break;
    flow = is_house_frame (self, input) && gst_hdr_ancillary_pass (self->ancillary, input->buffer)
        ? pass (self, input)
        : show (self, input);
  }
  if (flow == GST_FLOW_OK && drains)
    flow = gst_hdr_convert_finish_frame (self);
  if (flow != GST_FLOW_OK) {
    /* Upstream may go on, as behind a tee, and nothing must pile up meanwhile. */
    gst_clear_buffer (&self->frame);
    self->cadence = (GstHdrCadence){ 0 };
  }
  if (flow != GST_FLOW_OK || drains)
    gst_hdr_inputs_clear (&self->inputs);
  return flow;
}
