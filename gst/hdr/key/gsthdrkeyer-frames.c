/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* hdrkeyer's output thread: one frame out for each frame of the programme. */
#include "hdr/key/gsthdrkeyer.h"

#define GST_CAT_DEFAULT gst_hdr_keyer_debug

/* The base class has no way to wait for a pad that is yet to be requested. */
#define PAD_POLL 10000 /* microseconds */
#define MAX_POLLS 500
#define DEFAULT_FRAME_RATE 25

/* Both ends are known: a programme with no timestamps is timed by its frame rate. */
static GstHdrInterval
time_frame (GstHdrKeyer *keyer, GstHdrKeyerPad *programme, GstBuffer *buffer)
{
  GstHdrInterval frame = gst_hdr_keyer_pad_interval_of (programme, buffer);
  const GstVideoInfo *info = &keyer->output.info;

  if (!GST_CLOCK_TIME_IS_VALID (frame.start))
    frame.start = keyer->position;
  if (!GST_CLOCK_TIME_IS_VALID (frame.end))
    frame.end = frame.start +
        (info->fps_n > 0 ? gst_util_uint64_scale_int (GST_SECOND, info->fps_d, info->fps_n)
                         : GST_SECOND / DEFAULT_FRAME_RATE);
  return frame;
}

/* Asked in a live pipeline while a pad has no buffer. The base class adds the latency to it. */
static GstClockTime
gst_hdr_keyer_get_next_time (GstAggregator *aggregator)
{
  GstHdrKeyer *keyer = GST_HDR_KEYER (aggregator);
  g_autoptr (GstHdrKeyerPad) programme = gst_hdr_keyer_programme (keyer);

  if (!programme)
    return GST_CLOCK_TIME_NONE;

  g_autoptr (GstBuffer) buffer = gst_aggregator_pad_peek_buffer (GST_AGGREGATOR_PAD (programme));

  if (!buffer)
    return gst_aggregator_pad_is_eos (GST_AGGREGATOR_PAD (programme)) ? 0 : GST_CLOCK_TIME_NONE;

  g_autoptr (GPtrArray) graphics = gst_hdr_keyer_graphics (keyer);

  for (guint i = 0; i < graphics->len; i++)
    if (!gst_aggregator_pad_has_buffer (graphics->pdata[i]) &&
        gst_hdr_keyer_pad_is_awaited (graphics->pdata[i]))
      return time_frame (keyer, programme, buffer).start;
  return 0;
}

/* `latency` is GST_CLOCK_TIME_NONE unless the pipeline is live. */
static gboolean
must_wait (GstHdrKeyer *keyer, GstHdrInterval frame, GstClockTime latency)
{
  g_autoptr (GPtrArray) graphics = gst_hdr_keyer_graphics (keyer);
  const gboolean is_live = GST_CLOCK_TIME_IS_VALID (latency);
  gboolean is_missing = FALSE;

  for (guint i = 0; i < graphics->len; i++)
    if (!gst_hdr_keyer_pad_advance (graphics->pdata[i], frame))
      is_missing |= !is_live || gst_hdr_keyer_pad_is_awaited (graphics->pdata[i]);
  if (!is_missing || !is_live)
    return is_missing;
  if (gst_element_get_current_running_time (GST_ELEMENT (keyer)) < frame.start + latency)
    return TRUE;
  GST_DEBUG_OBJECT (
      keyer, "a graphic is late for the frame at %" GST_TIME_FORMAT, GST_TIME_ARGS (frame.start));
  return FALSE;
}

static GstFlowReturn
fail (GstHdrKeyer *keyer, const GError *error)
{
  gst_hdr_post_error (keyer, error);
  return GST_FLOW_ERROR;
}

/* One frame's work. */
typedef struct {
  GstHdrKeyer *keyer;
  GstHdrKeyerPad *programme;
  GstBuffer *buffer;
  GstHdrInterval interval;
  GstHdrOnFault on_fault;
  gboolean is_live, has_fault;
} Frame;

/* Puts a stand-in in the place of a bad buffer. The graphics stay on black, as on any picture. */
static GstFlowReturn
replace_programme (Frame *frame, const GError *cause, gboolean *is_held)
{
  GstHdrKeyer *keyer = frame->keyer;
  const GstHdrOnFault policy = gst_hdr_on_fault_resolve (
      frame->on_fault, GST_PAD (frame->programme), g_atomic_int_get (&keyer->is_running));

  frame->has_fault = TRUE;
  if (policy == GST_HDR_ON_FAULT_ERROR || !keyer->caps)
    return fail (keyer, cause);
  *is_held = policy == GST_HDR_ON_FAULT_HOLD && keyer->stand_in.held;

  GstBuffer *picture = *is_held
      ? keyer->stand_in.held
      : gst_hdr_stand_in_black (&keyer->stand_in, &keyer->worker, &keyer->output, G_MAXUINT16);

  if (!picture)
    return fail (keyer, cause);
  gst_hdr_fault_add (&frame->programme->fault, keyer, cause,
      *is_held ? "Until that ends, the last good frame is held"
               : "Until that ends, the programme is black");

  g_autoptr (GstBuffer) bad = frame->buffer;

  frame->buffer = gst_hdr_buffer_stand_in (picture, bad);
  return GST_FLOW_OK;
}

static GstFlowReturn
load_graphic (Frame *frame, GstHdrKeyerPad *pad)
{
  g_autoptr (GError) error = NULL;
  const gboolean holds = frame->on_fault == GST_HDR_ON_FAULT_HOLD;

  if (gst_hdr_keyer_pad_load (pad, frame->interval, &error)) {
    gst_hdr_fault_end (&pad->fault, frame->keyer, GST_BUFFER_PTS (frame->buffer));
    return GST_FLOW_OK;
  }
  frame->has_fault = TRUE;
  g_prefix_error (&error, "%s: ", GST_PAD_NAME (pad));
  if (!frame->is_live && !holds && frame->on_fault != GST_HDR_ON_FAULT_BLACK)
    return fail (frame->keyer, error);
  gst_hdr_fault_add (&pad->fault, frame->keyer, error,
      holds ? "Until that ends, the graphic's last good picture is held"
            : "Until that ends, the graphic is left out");
  if (!holds)
    gst_hdr_graphic_clear (&pad->graphic);
  return GST_FLOW_OK;
}

static GstFlowReturn
key_graphics (Frame *frame)
{
  GstHdrKeyer *keyer = frame->keyer;
  g_autoptr (GPtrArray) pads = gst_hdr_keyer_graphics (keyer);
  g_autoptr (GPtrArray) graphics = g_ptr_array_sized_new (pads->len);
  g_autoptr (GError) error = NULL;

  for (guint i = 0; i < pads->len; i++) {
    GstHdrKeyerPad *pad = pads->pdata[i];

    if (load_graphic (frame, pad) != GST_FLOW_OK)
      return GST_FLOW_ERROR;
    g_ptr_array_add (graphics, &pad->graphic);
  }
  if (!gst_hdr_blend_prepare (&keyer->blend, graphics, &keyer->output))
    return GST_FLOW_OK;

  GstBuffer *copy = gst_hdr_blend_copy_if_shared (&keyer->blend, frame->buffer);

  if (copy) {
    gst_buffer_unref (frame->buffer);
    frame->buffer = copy;
  }
  if (!gst_hdr_blend_apply (&keyer->blend, graphics, &keyer->output, frame->buffer, &error))
    return fail (keyer, error);
  return GST_FLOW_OK;
}

static GstFlowReturn
make_frame (Frame *frame)
{
  GstHdrKeyer *keyer = frame->keyer;
  g_autoptr (GError) error = NULL;
  gboolean is_held = FALSE;

  if (!gst_hdr_keyer_follow_caps (keyer, frame->programme, &error) ||
      !gst_hdr_buffer_check (frame->buffer, &keyer->output, &error)) {
    const GstFlowReturn flow = replace_programme (frame, error, &is_held);

    return flow != GST_FLOW_OK || is_held ? flow : key_graphics (frame);
  }
  gst_hdr_fault_end (&frame->programme->fault, keyer, GST_BUFFER_PTS (frame->buffer));
  gst_hdr_stand_in_reset (&keyer->stand_in, NULL);
  g_atomic_int_set (&keyer->is_running, TRUE);

  const GstFlowReturn flow = key_graphics (frame);

  if (frame->on_fault == GST_HDR_ON_FAULT_HOLD)
    gst_hdr_stand_in_reset (&keyer->stand_in, frame->buffer);
  return flow;
}

static gboolean
sync_pad (GstElement *element, GstPad *pad, gpointer stream_time)
{
  gst_hdr_settings_sync (pad, *(const GstClockTime *) stream_time);
  return TRUE;
}

static gboolean
finish_pad (GstElement *element, GstPad *pad, gpointer interval)
{
  if (!gst_hdr_keyer_pad_is_programme (pad))
    gst_hdr_keyer_pad_finish_frame (GST_HDR_KEYER_PAD (pad), *(const GstHdrInterval *) interval);
  return TRUE;
}

/* Lets controllers, and then handlers of samples-selected, set the properties for this frame. */
static void
select_samples (const Frame *frame)
{
  GstHdrKeyerPad *pad = frame->programme;
  GstBuffer *buffer = frame->buffer;
  GstClockTime time = GST_CLOCK_TIME_NONE;

  GST_OBJECT_LOCK (pad);
  if (GST_AGGREGATOR_PAD (pad)->segment.format == GST_FORMAT_TIME)
    time = gst_segment_to_stream_time (
        &GST_AGGREGATOR_PAD (pad)->segment, GST_FORMAT_TIME, GST_BUFFER_PTS (buffer));
  GST_OBJECT_UNLOCK (pad);
  gst_element_foreach_sink_pad (GST_ELEMENT (frame->keyer), sync_pad, &time);

  gst_buffer_replace (&pad->buffer, buffer);
  gst_caps_replace (&pad->buffer_caps, pad->caps);
  gst_aggregator_selected_samples (GST_AGGREGATOR (frame->keyer), GST_BUFFER_PTS (buffer),
      GST_BUFFER_DTS (buffer), GST_BUFFER_DURATION (buffer), NULL);
  gst_clear_buffer (&pad->buffer);
}

static GstSample *
gst_hdr_keyer_peek_next_sample (GstAggregator *aggregator, GstAggregatorPad *sinkpad)
{
  const GstHdrKeyerPad *pad = GST_HDR_KEYER_PAD (sinkpad);

  return pad->buffer ? gst_sample_new (pad->buffer, pad->buffer_caps, &sinkpad->segment, NULL)
                     : NULL;
}

static GstFlowReturn
push_frame (Frame *frame)
{
  GstHdrKeyer *keyer = frame->keyer;
  const GstHdrKeyerSettings settings = gst_hdr_keyer_settings (keyer);
  GstFlowReturn flow = GST_FLOW_OK;

  frame->on_fault = settings.on_fault;
  gst_hdr_worker_prepare (&keyer->worker, settings.n_threads);
  keyer->position = frame->interval.end;
  if (!gst_hdr_buffer_is_gap (frame->buffer)) {
    select_samples (frame);

    const GstClockTime start = gst_util_get_timestamp ();

    flow = make_frame (frame);
    gst_hdr_worker_count (&keyer->worker, 1, frame->has_fault);
    gst_hdr_worker_add_time (&keyer->worker, start);
  }
  gst_element_foreach_sink_pad (GST_ELEMENT (keyer), finish_pad, &frame->interval);
  if (flow == GST_FLOW_OK)
    return gst_aggregator_finish_buffer (GST_AGGREGATOR (keyer), frame->buffer);
  gst_buffer_unref (frame->buffer);
  return flow;
}

/* A file's first frames must not go out while a demuxer is still to link their graphic. */
static gboolean
awaits_pad (GstHdrKeyer *keyer, GstClockTime latency)
{
  GST_OBJECT_LOCK (keyer);
  const gboolean is_pending = keyer->pending_pads->len > 0;
  GST_OBJECT_UNLOCK (keyer);

  return is_pending && !GST_CLOCK_TIME_IS_VALID (latency) &&
      !g_atomic_int_get (&keyer->is_running) && keyer->n_polls < MAX_POLLS;
}

static GstFlowReturn
gst_hdr_keyer_aggregate (GstAggregator *aggregator, gboolean timeout)
{
  GstHdrKeyer *keyer = GST_HDR_KEYER (aggregator);
  const GstClockTime latency = gst_aggregator_get_latency (aggregator);
  g_autoptr (GstHdrKeyerPad) programme = gst_hdr_keyer_programme (keyer);

  if (!programme || awaits_pad (keyer, latency)) {
    if (++keyer->n_polls == MAX_POLLS && !programme)
      GST_ELEMENT_WARNING (keyer, CORE, PAD,
          ("There is no programme, so nothing goes out. Link it to sink_0."), (NULL));
    g_usleep (PAD_POLL);
    return GST_AGGREGATOR_FLOW_NEED_DATA;
  }

  GstAggregatorPad *queue = GST_AGGREGATOR_PAD (programme);
  GstBuffer *next = gst_aggregator_pad_peek_buffer (queue);

  if (!next)
    return gst_aggregator_pad_is_eos (queue) ? GST_FLOW_EOS : GST_AGGREGATOR_FLOW_NEED_DATA;

  Frame frame = { keyer, programme, .interval = time_frame (keyer, programme, next),
    .is_live = GST_CLOCK_TIME_IS_VALID (latency) };

  gst_buffer_unref (next);
  if (must_wait (keyer, frame.interval, latency) ||
      !(frame.buffer = gst_aggregator_pad_pop_buffer (queue)))
    return GST_AGGREGATOR_FLOW_NEED_DATA;
  return push_frame (&frame);
}

void
gst_hdr_keyer_install_frames (GstAggregatorClass *klass)
{
  klass->aggregate = gst_hdr_keyer_aggregate;
  klass->get_next_time = gst_hdr_keyer_get_next_time;
  klass->peek_next_sample = gst_hdr_keyer_peek_next_sample;
}
