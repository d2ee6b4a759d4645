/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/scope/gsthdrscopeslate.h"

#include "hdr/base/gsthdrpipeline.h"
#include "hdr/scope/gsthdrscopecaps.h"
#include "hdr/scope/screen.h"

/* Output that is further behind than this jumps ahead, and does not catch up frame by frame. */
#define MAX_LAG GST_SECOND
/* How uneven stand-ins may be before the clock takes over from them. */
#define INPUT_JITTER (200 * GST_MSECOND)

#define SRC_PAD(slate) GST_BASE_TRANSFORM_SRC_PAD ((slate)->scope)

void
gst_hdr_scope_slate_init (GstHdrScopeSlate *self, GstHdrMonitor *scope)
{
  *self = (GstHdrScopeSlate){ scope, .last_start = GST_CLOCK_TIME_NONE };
}

void
gst_hdr_scope_slate_flush (GstHdrScopeSlate *self)
{
  self->last_start = GST_CLOCK_TIME_NONE;
  self->quiet_until = 0;
  self->is_clocked = self->has_own_segment = FALSE;
  g_atomic_int_set (&self->has_own_times, FALSE);
}

void
gst_hdr_scope_slate_reset (GstHdrScopeSlate *self)
{
  gst_hdr_scope_slate_flush (self);
  gst_clear_buffer (&self->picture);
  gst_clear_caps (&self->caps);
  self->started_pipeline = FALSE;
}

static GstBuffer *
draw (GstHdrScopeSlate *self)
{
  const ScopeSetup setup = { .kernels = GST_HDR_FILTER (self->scope)->worker.kernels,
    .label = self->label,
    .notice = self->has_signal ? "NO PICTURE" : "NO SIGNAL" };
  GstHdrStream output;
  GstHdrFrame frame;
  GstBuffer *buffer = self->caps && gst_hdr_stream_from_caps (&output, self->caps, NULL, NULL)
      ? gst_hdr_frame_map_new (&frame, GST_ELEMENT (self->scope), &output)
      : NULL;

  if (buffer) {
    ScopeScreen *screen = scope_screen_new (&setup, NULL, &output, 1);

    scope_screen_write (screen, &frame.picture);
    scope_screen_free (screen);
    gst_hdr_frame_unmap (&frame);
  }
  return buffer;
}

/* The slate keeps the reference. It reads the latest settings, since only input puts them in force.
 */
static GstBuffer *
get_picture (GstHdrScopeSlate *self)
{
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (SRC_PAD (self));
  const gboolean has_signal = gst_hdr_monitor_has_signal (self->scope);
  GstHdrScopeSettings settings;

  gst_hdr_settings_read (self->scope, &settings, sizeof settings);
  if (!self->picture || caps != self->caps || has_signal != self->has_signal ||
      !g_str_equal (settings.label, self->label)) {
    gst_caps_replace (&self->caps, caps);
    g_strlcpy (self->label, settings.label, sizeof self->label);
    self->has_signal = has_signal;
    gst_clear_buffer (&self->picture);
    self->picture = draw (self);
  }
  return self->picture;
}

static GstClockTime
frame_period (GstHdrScopeSlate *self)
{
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (SRC_PAD (self));
  gint n = 0, d = 1;

  if (caps)
    gst_structure_get_fraction (gst_caps_get_structure (caps, 0), "framerate", &n, &d);
  return n > 0 ? MAX (gst_util_uint64_scale_int (GST_SECOND, d, n), GST_MSECOND)
               : HDR_DEFAULT_PERIOD;
}

static void
play_sink (const GValue *item, gpointer unused)
{
  GstElement *sink = g_value_get_object (item);

  if (!gst_element_is_locked_state (sink))
    gst_element_set_state (sink, GST_STATE_PLAYING);
}

/* A pipeline keeps its sinks paused until every other sink and every decodebin has had data, so
 * without this only the first slate would be shown. */
static void
play_sinks (GstElement *pipeline, gpointer unused)
{
  g_autoptr (GstIterator) sinks = gst_bin_iterate_sinks (GST_BIN (pipeline));

  GST_STATE_LOCK (pipeline);
  if (GST_STATE_TARGET (pipeline) == GST_STATE_PLAYING)
    gst_iterator_foreach (sinks, play_sink, NULL);
  GST_STATE_UNLOCK (pipeline);
}

/* The sinks learnt their latency before there was an input, and not every program acts on a latency
 * message. */
static void
recalculate_latency (GstElement *pipeline, gpointer unused)
{
  gst_bin_recalculate_latency (GST_BIN (pipeline));
}

static void
call_on_pipeline (GstHdrScopeSlate *self, GstElementCallAsyncFunc func)
{
  g_autoptr (GstBin) pipeline = gst_hdr_pipeline_of (GST_ELEMENT (self->scope));

  if (pipeline)
    gst_element_call_async (GST_ELEMENT (pipeline), func, NULL, NULL);
}

/* An input that is a little behind the slates catches up at half steps. One that is far behind, as
 * when a sender has started its timestamps again, goes by the clock. */
static GstClockTime
time_after_slates (GstHdrScopeSlate *self, GstClockTime time)
{
  const GstClockTime now = gst_element_get_current_running_time (GST_ELEMENT (self->scope));
  const GstClockTimeDiff earliest = (GstClockTimeDiff) (self->last_start + GST_MSECOND);

  if (self->last_start - time <= MAX_LAG || !GST_CLOCK_TIME_IS_VALID (now))
    return self->last_start + frame_period (self) / 2;
  return MAX ((GstClockTimeDiff) now + self->offset, earliest);
}

void
gst_hdr_scope_slate_follow (GstHdrScopeSlate *self, GstBuffer *output)
{
  const GstSegment *segment = &GST_BASE_TRANSFORM (self->scope)->segment;
  GstClockTime time = segment->format == GST_FORMAT_TIME
      ? gst_segment_to_running_time (segment, GST_FORMAT_TIME, GST_BUFFER_PTS (output))
      : GST_CLOCK_TIME_NONE;
  const gboolean goes_back = g_atomic_int_get (&self->has_own_times) && time <= self->last_start;

  if (self->has_own_segment && segment->format != GST_FORMAT_UNDEFINED)
    gst_pad_push_event (SRC_PAD (self), gst_event_new_segment (segment));
  if (self->started_pipeline)
    call_on_pipeline (self, recalculate_latency);
  self->has_own_segment = self->started_pipeline = self->is_clocked = FALSE;

  if (goes_back) {
    time = time_after_slates (self, time);
    GST_BUFFER_PTS (output) =
        gst_segment_position_from_running_time (segment, GST_FORMAT_TIME, time);
    GST_BUFFER_DTS (output) = GST_CLOCK_TIME_NONE;
  }
  g_atomic_int_set (&self->has_own_times, goes_back);
  if (GST_CLOCK_TIME_IS_VALID (time))
    self->last_start = time;
}

GstFlowReturn
gst_hdr_scope_slate_replace (GstHdrScopeSlate *self, GstBuffer *buffer)
{
  GstBuffer *picture = get_picture (self);

  if (!picture)
    return GST_PAD_IS_FLUSHING (SRC_PAD (self)) ? GST_FLOW_FLUSHING : GST_FLOW_ERROR;

  GstBuffer *output = gst_hdr_buffer_stand_in (picture, buffer);

  GST_BUFFER_FLAG_UNSET (output, GST_HDR_SCOPE_FIELD_FLAGS);
  gst_hdr_scope_slate_follow (self, output);

  const GstFlowReturn flow = gst_pad_push (SRC_PAD (self), output);
  const GstClockTime now = gst_element_get_current_running_time (GST_ELEMENT (self->scope));

  if (GST_CLOCK_TIME_IS_VALID (now) && !self->has_signal)
    self->quiet_until = now + frame_period (self) + INPUT_JITTER;
  return flow;
}

/* Starts the output where no input has. FALSE if downstream takes nothing. */
static gboolean
start_stream (GstHdrScopeSlate *self)
{
  GstPad *pad = SRC_PAD (self);
  g_autoptr (GstEvent) started = gst_pad_get_sticky_event (pad, GST_EVENT_STREAM_START, 0);
  g_autoptr (GstCaps) caps = gst_hdr_scope_choose_caps_without_input (pad);

  if (!caps)
    return FALSE;
  if (!started) {
    g_autofree gchar *id = gst_pad_create_stream_id (pad, GST_ELEMENT (self->scope), NULL);
    GstEvent *event = gst_event_new_stream_start (id);

    gst_event_set_group_id (event, gst_util_group_id_next ());
    gst_pad_push_event (pad, event);
  }
  return gst_pad_set_caps (pad, caps);
}

/* The input's segment is kept if it has a timestamp for this running time. */
static GstClockTime
timestamp_for (GstHdrScopeSlate *self, GstClockTime time)
{
  g_autoptr (GstEvent) event = gst_pad_get_sticky_event (SRC_PAD (self), GST_EVENT_SEGMENT, 0);
  GstClockTime timestamp = GST_CLOCK_TIME_NONE;
  GstSegment segment = { 0 };

  if (event)
    gst_event_copy_segment (event, &segment);
  if (segment.format == GST_FORMAT_TIME)
    timestamp = gst_segment_position_from_running_time (&segment, GST_FORMAT_TIME, time);
  if (GST_CLOCK_TIME_IS_VALID (timestamp))
    return timestamp;
  gst_segment_init (&segment, GST_FORMAT_TIME);
  gst_pad_push_event (SRC_PAD (self), gst_event_new_segment (&segment));
  self->has_own_segment = TRUE;
  return time;
}

static void
push_at (GstHdrScopeSlate *self, GstClockTime time, GstClockTime duration)
{
  GstBuffer *picture = get_picture (self);

  self->last_start = time;
  self->is_clocked = TRUE;
  g_atomic_int_set (&self->has_own_times, TRUE);
  if (!picture)
    return;

  g_autoptr (GstBuffer) times = gst_buffer_new ();

  GST_BUFFER_PTS (times) = timestamp_for (self, time);
  GST_BUFFER_DURATION (times) = duration;
  /* Downstream posts its own errors, and the input finds out about a flush when it returns. */
  gst_pad_push (SRC_PAD (self), gst_hdr_buffer_stand_in (picture, times));
}

/* A slate is stamped as a picture that arrived now would be, so that the two join up. */
GstClockTime
gst_hdr_scope_slate_tick (GstHdrScopeSlate *self, GstClockTime now, GstClockTime latency)
{
  if (now < self->quiet_until)
    return self->quiet_until;
  if (!gst_pad_has_current_caps (SRC_PAD (self)) && !start_stream (self))
    return now + GST_SECOND;

  const GstClockTime period = frame_period (self);
  GstClockTime time = GST_CLOCK_TIME_IS_VALID (self->last_start) ? self->last_start + period : 0;

  if (!GST_CLOCK_TIME_IS_VALID (self->last_start)) {
    self->started_pipeline = TRUE;
    call_on_pipeline (self, play_sinks);
  }
  if (!self->is_clocked) {
    time = MAX (time, now - MIN (latency, now));
    self->offset = GST_CLOCK_DIFF (now, time);
  }

  GST_OBJECT_LOCK (self->scope);
  const GstClockTimeDiff max_lag = (GstClockTimeDiff) (self->pipeline_latency + MAX_LAG);
  GST_OBJECT_UNLOCK (self->scope);

  const GstClockTimeDiff lag = GST_CLOCK_DIFF (time, now) + self->offset;

  if (lag < 0)
    return now - lag;
  if (lag > max_lag)
    time += lag / period * period;
  push_at (self, time, period);
  return time + period - self->offset;
}

gboolean
gst_hdr_scope_slate_src_event (GstHdrScopeSlate *self, GstEvent *event)
{
  if (GST_EVENT_TYPE (event) == GST_EVENT_LATENCY) {
    GST_OBJECT_LOCK (self->scope);
    gst_event_parse_latency (event, &self->pipeline_latency);
    GST_OBJECT_UNLOCK (self->scope);
  }
  /* A decoder would drop its pictures for the lateness of timestamps that are not its own. */
  return GST_EVENT_TYPE (event) != GST_EVENT_QOS || !g_atomic_int_get (&self->has_own_times);
}
