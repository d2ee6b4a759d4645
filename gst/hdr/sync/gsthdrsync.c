/* SPDX-License-Identifier: LGPL-2.1-or-later */
/**
 * SECTION:element-hdrsync
 * @title: hdrsync
 *
 * A frame synchroniser. It puts out one frame on each tick of the pipeline's clock, whatever its
 * input does, and copies no picture. A late frame is covered by a repeat, and a surplus one is
 * dropped. When the input is lost, it shows black or holds the last picture.
 *
 * |[
 * gst-launch-1.0 srtsrc uri=srt://:9000 keep-listening=true ! decodebin ! hdrmap target=hlg ! \
 *     hdrsync ! video/x-raw,width=1920,height=1080,framerate=50/1 ! hdrmeter ! fakesink
 * ]|
 *
 * Since: 0.3
 */
#include "hdr/sync/gsthdrsync.h"

#include "hdr/settings/gsthdrenums.h"
#include "hdr/sync/gsthdrsyncpipeline.h"

GST_DEBUG_CATEGORY (gst_hdr_sync_debug);

#define SETTING(member) G_STRUCT_OFFSET (GstHdrSyncSettings, member)

static GST_HDR_DEFINE_ENUM (on_loss_get_type, "GstHdrOnLoss",
    { GST_HDR_ON_LOSS_BLACK, "Black, or nothing if the format has alpha", "black" },
    { GST_HDR_ON_LOSS_HOLD, "The last picture", "hold" });

G_DEFINE_TYPE_WITH_CODE (GstHdrSync, gst_hdr_sync, GST_TYPE_ELEMENT,
    GST_DEBUG_CATEGORY_INIT (gst_hdr_sync_debug, "hdrsync", 0, "Frame synchroniser"))
GST_ELEMENT_REGISTER_DECLARE (hdrsync);
GST_ELEMENT_REGISTER_DEFINE (hdrsync, "hdrsync", GST_RANK_NONE, GST_TYPE_HDR_SYNC)

#define PARENT_CLASS GST_ELEMENT_CLASS (gst_hdr_sync_parent_class)

static gboolean
gst_hdr_sync_src_event (GstPad *pad, GstObject *parent, GstEvent *event)
{
  GstHdrSync *self = GST_HDR_SYNC (parent);
  GstClockTime latency;
  GstClockTimeDiff lateness;

  switch (GST_EVENT_TYPE (event)) {
    case GST_EVENT_QOS:
      /* A frame that upstream skipped would only be repeated here, so the event goes no further. */
      gst_event_parse_qos (event, NULL, NULL, &lateness, NULL);
      GST_OBJECT_LOCK (self);
      self->sink_is_late = lateness > 0;
      GST_OBJECT_UNLOCK (self);
      gst_event_unref (event);
      return TRUE;
    case GST_EVENT_LATENCY:
      gst_event_parse_latency (event, &latency);
      GST_OBJECT_LOCK (self);
      self->latency.pipeline = (gint64) latency;
      GST_OBJECT_UNLOCK (self);
      /* It holds for this element even if nothing is linked upstream yet. */
      gst_pad_event_default (pad, parent, event);
      return TRUE;
    case GST_EVENT_RECONFIGURE:
      GST_OBJECT_LOCK (self);
      self->may_negotiate = TRUE;
      g_cond_broadcast (&self->changed);
      GST_OBJECT_UNLOCK (self);
      return gst_pad_event_default (pad, parent, event);
    default:
      return gst_pad_event_default (pad, parent, event);
  }
}

static gboolean
gst_hdr_sync_src_query (GstPad *pad, GstObject *parent, GstQuery *query)
{
  GstHdrSync *self = GST_HDR_SYNC (parent);

  switch (GST_QUERY_TYPE (query)) {
    case GST_QUERY_CAPS:
      return gst_hdr_sync_answer_caps (self->sinkpad, query);
    case GST_QUERY_LATENCY:
      gst_hdr_sync_answer_latency (self, query);
      return TRUE;
    default:
      return gst_pad_query_default (pad, parent, query);
  }
}

static gboolean
gst_hdr_sync_src_activate_mode (GstPad *pad, GstObject *parent, GstPadMode mode, gboolean active)
{
  GstHdrSync *self = GST_HDR_SYNC (parent);

  if (active)
    return mode == GST_PAD_MODE_PUSH && gst_hdr_sync_start_output (self);
  GST_OBJECT_LOCK (self);
  self->flow = GST_FLOW_FLUSHING;
  gst_hdr_sync_wake (self);
  GST_OBJECT_UNLOCK (self);
  return gst_pad_stop_task (pad);
}

/* The element counts as a source, so that an application can end it while its input is dead. */
static gboolean
gst_hdr_sync_send_event (GstElement *element, GstEvent *event)
{
  GstHdrSync *self = GST_HDR_SYNC (element);

  if (GST_EVENT_IS_UPSTREAM (event) && !GST_EVENT_IS_DOWNSTREAM (event))
    return PARENT_CLASS->send_event (element, event);
  GST_OBJECT_LOCK (self);
  self->was_told_to_end |= GST_EVENT_TYPE (event) == GST_EVENT_EOS;
  gst_hdr_sync_wake (self);
  GST_OBJECT_UNLOCK (self);
  gst_event_unref (event);
  return TRUE;
}

static void
reset (GstHdrSync *self)
{
  gst_hdr_sync_input_clear (&self->input);
  gst_hdr_sync_output_clear (&self->output);
  GST_OBJECT_LOCK (self);
  gst_hdr_sync_empty_queue (self);
  g_clear_pointer (&self->shown, gst_hdr_sync_frame_free);
  g_queue_clear_full (&self->retired, (GDestroyNotify) gst_buffer_unref);
  self->timing = (HdrTiming){ GST_HDR_SYNC_DEFAULT_PERIOD, GST_HDR_SYNC_DEFAULT_PERIOD };
  self->latency = (GstHdrSyncLatency){ 0 };
  self->position = 0;
  self->is_flushing = self->input_has_ended = FALSE;
  self->sink_is_late = self->has_sent_qos = self->downstream_has_video_meta = FALSE;
  GST_OBJECT_UNLOCK (self);
}

static GstStateChangeReturn
gst_hdr_sync_change_state (GstElement *element, GstStateChange transition)
{
  GstHdrSync *self = GST_HDR_SYNC (element);
  const gboolean plays = GST_STATE_TRANSITION_NEXT (transition) == GST_STATE_PLAYING;

  if (transition == GST_STATE_CHANGE_NULL_TO_READY)
    gst_hdr_pipeline_skip_preroll (element);
  if (transition == GST_STATE_CHANGE_READY_TO_PAUSED)
    gst_hdr_settings_flush (self);
  GST_OBJECT_LOCK (self);
  if (transition == GST_STATE_CHANGE_READY_TO_PAUSED)
    self->stats = (GstHdrSyncStats){ 0 };

  const gboolean lacks_clock = plays && !GST_ELEMENT_CLOCK (self);

  self->is_playing = plays && !lacks_clock;
  gst_hdr_sync_wake (self);
  GST_OBJECT_UNLOCK (self);
  if (lacks_clock) {
    GST_ELEMENT_ERROR (
        self, CORE, CLOCK, ("hdrsync needs a clock. Put it in a pipeline that has one."), (NULL));
    return GST_STATE_CHANGE_FAILURE;
  }

  const GstStateChangeReturn result = PARENT_CLASS->change_state (element, transition);

  if (transition == GST_STATE_CHANGE_PAUSED_TO_READY)
    reset (self);
  if (result != GST_STATE_CHANGE_SUCCESS ||
      GST_STATE_TRANSITION_NEXT (transition) != GST_STATE_PAUSED)
    return result;
  /* Inside playbin, a bin that says it is live never reports that its sink has prerolled. */
  return transition == GST_STATE_CHANGE_READY_TO_PAUSED && gst_hdr_pipeline_prerolls (element)
      ? GST_STATE_CHANGE_SUCCESS
      : GST_STATE_CHANGE_NO_PREROLL;
}

static void
gst_hdr_sync_finalize (GObject *object)
{
  reset (GST_HDR_SYNC (object));
  g_cond_clear (&GST_HDR_SYNC (object)->changed);
  G_OBJECT_CLASS (gst_hdr_sync_parent_class)->finalize (object);
}

static void
get_stats (gconstpointer member, GValue *value)
{
  const GstHdrSyncStats *stats = member;

  g_value_take_boxed (value,
      gst_structure_new ("application/x-hdr-stats", "frames", G_TYPE_UINT64, stats->n_frames,
          "repeated", G_TYPE_UINT64, stats->n_repeated, "dropped", G_TYPE_UINT64, stats->n_dropped,
          "lost", G_TYPE_UINT64, stats->n_lost, "faults", G_TYPE_UINT64, stats->n_faults, NULL));
}

static void
add_properties (GstHdrSyncClass *klass)
{
  gst_hdr_class_add_setting (klass, SETTING (on_loss),
      g_param_spec_enum ("on-loss", "On loss",
          "What to show after the timeout, until pictures return", on_loss_get_type (),
          GST_HDR_ON_LOSS_BLACK, GST_HDR_UNCONTROLLED_FLAGS));
  gst_hdr_class_add_setting (klass, SETTING (timeout),
      g_param_spec_uint64 ("timeout", "Timeout",
          "How long the last picture is repeated before the input counts as lost, in nanoseconds",
          0, G_MAXUINT64, 200 * GST_MSECOND, GST_HDR_UNCONTROLLED_FLAGS));
  gst_hdr_class_add_setting (klass, SETTING (latency),
      g_param_spec_uint64 ("latency", "Latency",
          "How late a frame may come and still be shown at its time, in nanoseconds", 0,
          10 * GST_SECOND, GST_HDR_SYNC_DEFAULT_LATENCY, GST_HDR_UNCONTROLLED_FLAGS));
  gst_hdr_class_add_setting (klass, SETTING (ignore_eos),
      g_param_spec_boolean ("ignore-eos", "Ignore the end",
          "Treat the end of the input as a loss, and go on", FALSE, GST_HDR_UNCONTROLLED_FLAGS));
  gst_hdr_class_add_status (klass, offsetof (GstHdrSync, stats), get_stats,
      g_param_spec_boxed ("stats", "Statistics",
          "Since the start: the frames that went out, those among them that were repeated or that "
          "stood in while the input was lost, the input's frames that were dropped, and its faults",
          GST_TYPE_STRUCTURE, G_PARAM_READABLE | G_PARAM_STATIC_STRINGS));
}

static void
gst_hdr_sync_class_init (GstHdrSyncClass *klass)
{
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);
  g_autoptr (GstCaps) caps = gst_hdr_template_caps ();

  G_OBJECT_CLASS (klass)->finalize = gst_hdr_sync_finalize;
  element_class->change_state = gst_hdr_sync_change_state;
  element_class->send_event = gst_hdr_sync_send_event;
  add_properties (klass);
  gst_element_class_add_pad_template (
      element_class, gst_pad_template_new ("sink", GST_PAD_SINK, GST_PAD_ALWAYS, caps));
  gst_element_class_add_pad_template (
      element_class, gst_pad_template_new ("src", GST_PAD_SRC, GST_PAD_ALWAYS, caps));
  gst_element_class_set_static_metadata (element_class, "Frame synchroniser", "Filter/Video",
      "Puts out a frame on each tick of the clock, whatever its input does", "The gst-hdr project");
}

static GstPad *
new_pad (GstHdrSync *self, const gchar *name)
{
  return gst_pad_new_from_template (
      gst_element_class_get_pad_template (GST_ELEMENT_GET_CLASS (self), name), name);
}

static void
gst_hdr_sync_init (GstHdrSync *self)
{
  g_cond_init (&self->changed);
  gst_hdr_worker_init (&self->worker, self);
  reset (self);
  GST_OBJECT_FLAG_SET (self, GST_ELEMENT_FLAG_SOURCE | GST_ELEMENT_FLAG_REQUIRE_CLOCK);

  self->sinkpad = new_pad (self, "sink");
  gst_pad_set_chain_function (self->sinkpad, gst_hdr_sync_chain);
  gst_pad_set_event_function (self->sinkpad, gst_hdr_sync_sink_event);
  gst_pad_set_query_function (self->sinkpad, gst_hdr_sync_sink_query);
  /* Caps that downstream refuses are a loss of the input, and no reason to stop. */
  GST_PAD_SET_ACCEPT_TEMPLATE (self->sinkpad);
  gst_element_add_pad (GST_ELEMENT (self), self->sinkpad);

  self->srcpad = new_pad (self, "src");
  gst_pad_set_event_function (self->srcpad, gst_hdr_sync_src_event);
  gst_pad_set_query_function (self->srcpad, gst_hdr_sync_src_query);
  gst_pad_set_activatemode_function (self->srcpad, gst_hdr_sync_src_activate_mode);
  gst_element_add_pad (GST_ELEMENT (self), self->srcpad);
}
