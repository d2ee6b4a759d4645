/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/meter/gsthdrmonitor-private.h"

#include <math.h>
#include <string.h>

#include "hdr/meter/gsthdrmonitor-properties.h"

GST_DEBUG_CATEGORY (gst_hdr_monitor_debug);

/* BT.2408 4.1: pictures look too bright above this part of an HDR display's peak. */
#define TOO_BRIGHT 0.25

G_STATIC_ASSERT (HDR_TIME_NONE == GST_CLOCK_TIME_NONE);

G_DEFINE_ABSTRACT_TYPE_WITH_CODE (GstHdrMonitor, gst_hdr_monitor, GST_TYPE_HDR_FILTER,
    GST_DEBUG_CATEGORY_INIT (gst_hdr_monitor_debug, "hdrmonitor", 0, "HDR measurement"))

/* PQ is absolute; its peak is that of the monitor that it is commonly judged on. */
static HdrDisplay
display_for (const GstHdrMonitorSettings *settings, HdrTransfer transfer)
{
  HdrDisplay display = settings->display;

  if (display.peak == 0.0)
    display.peak = transfer == HDR_TRANSFER_SDR ? HDR_SDR_PEAK : HDR_HLG_PEAK;
  return display;
}

static gboolean
refuse (GError **error, const gchar *text)
{
  g_set_error_literal (error, GST_LIBRARY_ERROR, GST_LIBRARY_ERROR_SETTINGS, text);
  return FALSE;
}

static void
set_fixed_area (GstHdrMonitor *self, HdrRect area)
{
  g_mutex_lock (&self->lock);
  self->fixed_area = area;
  g_mutex_unlock (&self->lock);
}

/* An area that is in force stays accepted when the picture shrinks, so that the meter goes on. */
static gboolean
check_area (GstHdrMonitor *self, const gchar *text, const GstVideoInfo *info, GError **error)
{
  HdrAreaMode mode;
  HdrRect area;

  g_mutex_lock (&self->lock);
  const HdrRect in_force = self->fixed_area;
  g_mutex_unlock (&self->lock);

  if (!hdr_area_parse (text, &mode, &area)) {
    g_set_error (error, GST_LIBRARY_ERROR, GST_LIBRARY_ERROR_SETTINGS,
        "\"active-area\" cannot be \"%s\". Give full, auto, or \"x,y,width,height\" in pixels, "
        "such as \"0,138,1920,804\".",
        text);
    return FALSE;
  }
  if (mode == HDR_AREA_FIXED && !hdr_rect_fits (area, info->width, info->height) &&
      !hdr_rect_equal (area, in_force)) {
    g_set_error (error, GST_LIBRARY_ERROR, GST_LIBRARY_ERROR_SETTINGS,
        "\"active-area\" is \"%s\", which reaches outside the %dx%d picture. Give it as "
        "\"x,y,width,height\", or set it to auto.",
        text, info->width, info->height);
    return FALSE;
  }
  return TRUE;
}

static gboolean
gst_hdr_monitor_check (GstHdrFilter *filter, gconstpointer data, GstCaps *caps,
    const GstHdrStream *input, GError **error)
{
  const GstHdrMonitorSettings *settings = data;
  const HdrTransfer transfer = input->color.transfer;
  const HdrDisplay display = display_for (settings, transfer);

  if (settings->limits.low > settings->limits.high)
    return refuse (error, "\"low\" is above \"high\". Lower the one or raise the other.");
  if (settings->limits.extended_low > settings->limits.extended_high)
    return refuse (
        error, "\"extended-low\" is above \"extended-high\". Lower the one or raise the other.");
  if (display.peak < 1.0)
    return refuse (error, "\"display-peak\" is below 1 cd/m2. Give it in cd/m2, or 0 for auto.");
  if (transfer != HDR_TRANSFER_PQ &&
      (display.black >= display.peak ||
          (transfer == HDR_TRANSFER_HLG &&
              hdr_hlg_black_lift (display.peak, display.black,
                  hdr_hlg_gamma (display.peak, display.surround)) >= 1.0)))
    return refuse (error,
        "\"display-black\" is too near \"display-peak\" to show a picture. Give both in cd/m2.");
  return check_area (GST_HDR_MONITOR (filter), settings->active_area, &input->info, error);
}

static gdouble
too_bright_for (HdrTransfer transfer, HdrDisplay display)
{
  if (transfer == HDR_TRANSFER_SDR)
    return INFINITY;
  return TOO_BRIGHT * (transfer == HDR_TRANSFER_PQ ? HDR_HLG_PEAK : display.peak);
}

static void
configure_analyser (GstHdrMonitor *self, const GstHdrMonitorSettings *settings)
{
  const GstHdrFilter *filter = GST_HDR_FILTER (self);
  const GstHdrStream *input = &filter->input;
  HdrAnalyserOptions options = {
    .kernels = filter->worker.kernels,
    .engine = filter->worker.engine,
    .format = input->format,
    .signal = input->color,
    .is_srgb = input->tag.transfer == GST_VIDEO_TRANSFER_SRGB,
    .display = self->display,
    .row_step = (int) settings->row_step,
    .r103 = settings->r103,
    .robust_peak = settings->robust_peak,
    .flash = settings->flash,
    .black = settings->limits.black_duration > 0,
    .freeze = settings->limits.freeze_duration > 0,
  };

  hdr_area_parse (settings->active_area, &options.area_mode, &options.area);
  set_fixed_area (self, options.area);
  GST_DEBUG_OBJECT (self,
      "area %s, row step %d, r103 %d, robust peak %d, flash %d (sRGB curve %d), black %d, freeze "
      "%d",
      settings->active_area, options.row_step, options.r103, options.robust_peak, options.flash,
      options.is_srgb, options.black, options.freeze);
  if (!self->analyser)
    self->analyser = hdr_analyser_new ();
  hdr_analyser_configure (self->analyser, &options);
}

static gboolean
gst_hdr_monitor_configure (GstHdrFilter *filter)
{
  GstHdrMonitor *self = GST_HDR_MONITOR (filter);
  const GstHdrMonitorSettings *settings = gst_hdr_filter_settings (filter);
  const HdrTransfer transfer = filter->input.color.transfer;
  HdrLimits *limits = &self->options.limits;

  self->display = display_for (settings, transfer);
  self->options.interval = settings->interval;
  self->options.window = (gint64) settings->window;
  *limits = settings->limits;
  limits->too_bright = too_bright_for (transfer, self->display);
  limits->display_black = transfer == HDR_TRANSFER_PQ ? 0.0 : self->display.black;
  GST_DEBUG_OBJECT (self, "display of %g to %g cd/m2, too bright above %g", self->display.black,
      self->display.peak, limits->too_bright);
  configure_analyser (self, settings);
  return TRUE;
}

static HdrStamp
stamp_of (GstBuffer *buffer, const GstSegment *segment)
{
  const GstVideoTimeCodeMeta *meta = gst_buffer_get_video_time_code_meta (buffer);
  HdrStamp stamp = { GST_BUFFER_PTS (buffer), HDR_TIME_NONE, HDR_TIME_NONE, HDR_TIME_NONE };

  if (segment->format == GST_FORMAT_TIME) {
    stamp.stream_time = gst_segment_to_stream_time (segment, GST_FORMAT_TIME, stamp.timestamp);
    stamp.running_time = gst_segment_to_running_time (segment, GST_FORMAT_TIME, stamp.timestamp);
  }
  if (meta) {
    g_autofree gchar *text = gst_video_time_code_to_string (&meta->tc);

    g_strlcpy (stamp.timecode, text ? text : "", sizeof stamp.timecode);
  }
  return stamp;
}

static GstClockTime
at_rate (GstClockTime duration, gdouble rate)
{
  const gdouble scaled = (gdouble) duration / fabs (rate);

  return GST_CLOCK_TIME_IS_VALID (duration) && scaled < 0x1p63 ? (GstClockTime) scaled
                                                               : GST_CLOCK_TIME_NONE;
}

/* In running time, which goes on from clip to clip of a playlist, and forwards in reverse play. */
static HdrFrameTime
time_of (GstHdrMonitor *self, GstBuffer *buffer, const HdrStamp *stamp)
{
  const GstSegment *segment = &GST_BASE_TRANSFORM (self)->segment;
  const GstVideoInfo *info = &GST_HDR_FILTER (self)->input.info;
  HdrFrameTime time = {
    .start = segment->format == GST_FORMAT_TIME ? stamp->running_time : stamp->timestamp,
    .duration = at_rate (GST_BUFFER_DURATION (buffer), segment->rate),
    .period = HDR_TIME_NONE,
    .discont = self->discont || GST_BUFFER_IS_DISCONT (buffer),
    .follows_gap = self->follows_gap,
    .max_hold = gst_hdr_monitor_max_hold (self),
  };

  if (info->fps_n > 0 && info->fps_d > 0) {
    time.period =
        at_rate (gst_util_uint64_scale_int (GST_SECOND, info->fps_d, info->fps_n), segment->rate);
    if (info->interlace_mode == GST_VIDEO_INTERLACE_MODE_ALTERNATE)
      time.period /= 2;
  }
  return time;
}

void
gst_hdr_monitor_send_report (GstHdrMonitor *self, const HdrReport *report)
{
  const GstHdrMonitorClass *klass = GST_HDR_MONITOR_GET_CLASS (self);

  for (gint i = 0; i < report->n_alarms; i++)
    GST_DEBUG_OBJECT (self, "alarm %s %s, at a value of %g",
        hdr_alarm_name (report->alarms[i].kind), report->alarms[i].active ? "starts" : "ends",
        report->alarms[i].value);
  if (klass->report)
    klass->report (self, report);
}

static gboolean
is_bottom_field_first (GstBuffer *buffer, const GstVideoInfo *info)
{
  if (GST_VIDEO_INFO_FIELD_ORDER (info) != GST_VIDEO_FIELD_ORDER_UNKNOWN)
    return GST_VIDEO_INFO_FIELD_ORDER (info) == GST_VIDEO_FIELD_ORDER_BOTTOM_FIELD_FIRST;
  return !GST_BUFFER_FLAG_IS_SET (buffer, GST_VIDEO_BUFFER_FLAG_TFF);
}

/* New caps or a crop can leave a fixed area outside the picture. */
static void
warn_if_area_is_outside (GstHdrMonitor *self, const HdrFrame *picture)
{
  const HdrRect area = self->fixed_area;
  const gint height = hdr_frame_full_height (picture);
  const gboolean is_outside = area.width > 0 && !hdr_rect_fits (area, picture->width, height);

  if (is_outside && !self->area_is_outside)
    GST_ELEMENT_WARNING (self, LIBRARY, SETTINGS,
        ("The picture is now %dx%d, and \"active-area\" reaches outside it, so all of it is "
         "measured. Set another area, or auto.",
            picture->width, height),
        (NULL));
  self->area_is_outside = is_outside;
}

static void
report_frame (GstHdrMonitor *self, const HdrStatus *status, const HdrReport *report)
{
  const GstHdrMonitorClass *klass = GST_HDR_MONITOR_GET_CLASS (self);

  if (klass->frame_added)
    klass->frame_added (self, status);
  gst_hdr_monitor_send_report (self, report);
}

/* Counts the last frame up to `next`, which is NULL at the end of the stream. */
static void
finish_last_frame (GstHdrMonitor *self, const HdrFrameTime *next)
{
  for (;;) {
    HdrReport report = { 0 };

    g_mutex_lock (&self->lock);
    const gboolean is_repeated =
        hdr_programme_repeat (self->programme, &self->options, self->analyser, next, &report);
    const HdrStatus status = self->programme->status;
    g_mutex_unlock (&self->lock);

    if (!is_repeated)
      return;
    report_frame (self, &status, &report);
  }
}

HdrStatus
gst_hdr_monitor_measure (GstHdrMonitor *self, GstBuffer *buffer, const HdrFrame *picture,
    const HdrLightObserver *observer)
{
  const GstVideoInfo *info = &GST_HDR_FILTER (self)->input.info;
  const GstSegment *segment = &GST_BASE_TRANSFORM (self)->segment;
  HdrMeasuredFrame frame = { .stamp = stamp_of (buffer, segment), .rate = segment->rate };
  HdrReport report = { 0 };
  HdrStatus status;

  frame.time = time_of (self, buffer, &frame.stamp);
  finish_last_frame (self, &frame.time);
  g_mutex_lock (&self->lock);
  const HdrPlacement place = hdr_programme_next_placement (self->programme, &frame.time);
  const HdrRect last_area = self->programme->status.area;
  g_mutex_unlock (&self->lock);

  warn_if_area_is_outside (self, picture);
  hdr_analyser_measure (
      self->analyser, picture, is_bottom_field_first (buffer, info), place, observer, &frame);
  self->discont = self->follows_gap = FALSE;
  GST_LOG_OBJECT (self, "mean %g cd/m2 at %" GST_TIME_FORMAT, frame.light.mean,
      GST_TIME_ARGS (frame.stamp.timestamp));
  if (!hdr_rect_equal (frame.area, last_area))
    GST_DEBUG_OBJECT (self, "measuring %dx%d at %d,%d", frame.area.width, frame.area.height,
        frame.area.x, frame.area.y);

  g_mutex_lock (&self->lock);
  hdr_programme_add (self->programme, &self->options, &frame, &report);
  status = self->programme->status;
  g_mutex_unlock (&self->lock);

  gst_hdr_monitor_note_measured (
      self, frame.stamp.running_time, gst_hdr_buffer_is_stand_in (buffer));
  report_frame (self, &status, &report);
  return status;
}

HdrStatus
gst_hdr_monitor_status (GstHdrMonitor *self)
{
  HdrStatus status;

  g_mutex_lock (&self->lock);
  status = self->programme->status;
  g_mutex_unlock (&self->lock);
  return status;
}

gboolean
gst_hdr_monitor_has_signal (GstHdrMonitor *self)
{
  return hdr_has_signal (gst_hdr_monitor_status (self).alarms);
}

static void
apply_and_report (GstHdrMonitor *self, void (*action) (HdrProgramme *, HdrReport *))
{
  HdrReport report = { 0 };

  gst_hdr_monitor_count_loss (self);
  g_mutex_lock (&self->lock);
  action (self->programme, &report);
  g_mutex_unlock (&self->lock);
  gst_hdr_monitor_send_report (self, &report);
}

static void
gst_hdr_monitor_reset (GstHdrMonitor *self)
{
  apply_and_report (self, hdr_programme_reset);
}

/* Takes note of a buffer that has a picture, and returns whether to measure it. */
static gboolean
accept_picture (GstHdrMonitor *self, GstBuffer *buffer)
{
  if (gst_hdr_buffer_is_stand_in (buffer))
    gst_hdr_monitor_check_signal (self);
  else
    gst_hdr_monitor_note_picture (self);
  return gst_hdr_monitor_has_signal (self);
}

static GstFlowReturn
gst_hdr_monitor_submit_input_buffer (GstBaseTransform *trans, gboolean is_discont, GstBuffer *input)
{
  GstHdrMonitor *self = GST_HDR_MONITOR (trans);

  gst_hdr_monitor_note_buffer (self);

  const GstFlowReturn flow = GST_BASE_TRANSFORM_CLASS (gst_hdr_monitor_parent_class)
                                 ->submit_input_buffer (trans, is_discont, input);

  if (flow != GST_FLOW_OK || !trans->queued_buf || accept_picture (self, trans->queued_buf))
    return flow;

  g_autoptr (GstBuffer) stand_in = g_steal_pointer (&trans->queued_buf);

  return GST_HDR_FILTER_GET_CLASS (self)->replace_frame (GST_HDR_FILTER (self), stand_in, NULL);
}

GstFlowReturn
gst_hdr_monitor_measure_buffer (GstBaseTransform *trans, GstBuffer *buffer)
{
  GstHdrFrame frame;

  if (!gst_hdr_frame_map (
          &frame, GST_ELEMENT (trans), &GST_HDR_FILTER (trans)->input, buffer, GST_MAP_READ))
    return GST_FLOW_ERROR;
  gst_hdr_monitor_measure (GST_HDR_MONITOR (trans), buffer, &frame.picture, NULL);
  gst_hdr_frame_unmap (&frame);
  return GST_FLOW_OK;
}

/* A frame that is too late to go out is still measured. */
static GstFlowReturn
gst_hdr_monitor_skip_frame (GstHdrFilter *filter, GstBuffer *buffer)
{
  return accept_picture (GST_HDR_MONITOR (filter), buffer)
      ? gst_hdr_monitor_measure_buffer (GST_BASE_TRANSFORM (filter), buffer)
      : GST_FLOW_OK;
}

/* The parent class calls this again after it has pushed the output. */
static GstFlowReturn
gst_hdr_monitor_generate_output (GstBaseTransform *trans, GstBuffer **output)
{
  if (!trans->queued_buf)
    gst_hdr_monitor_note_pushed (GST_HDR_MONITOR (trans));
  return GST_BASE_TRANSFORM_CLASS (gst_hdr_monitor_parent_class)->generate_output (trans, output);
}

void
gst_hdr_monitor_note_gap (GstHdrMonitor *self)
{
  self->follows_gap = TRUE;
  gst_hdr_monitor_check_signal (self);
}

static GstFlowReturn
gst_hdr_monitor_replace_frame (GstHdrFilter *filter, GstBuffer *buffer, const GError *cause)
{
  gst_hdr_monitor_note_gap (GST_HDR_MONITOR (filter));
  return GST_HDR_FILTER_CLASS (gst_hdr_monitor_parent_class)->replace_frame (filter, buffer, cause);
}

static gboolean
names_container (GstEvent *event)
{
  GstTagList *tags;

  gst_event_parse_tag (event, &tags);
  return gst_tag_list_get_tag_size (tags, GST_TAG_CONTAINER_FORMAT) > 0;
}

/* Demuxers send gap events while a frame is held, only to keep the other streams moving. */
static gboolean
is_missing_picture (const GstHdrMonitor *self, GstEvent *gap)
{
  GstClockTime duration;

  gst_event_parse_gap (gap, NULL, &duration);
  return duration > 0 && !self->is_from_container;
}

static gboolean
gst_hdr_monitor_sink_event (GstBaseTransform *trans, GstEvent *event)
{
  GstHdrMonitor *self = GST_HDR_MONITOR (trans);

  switch (GST_EVENT_TYPE (event)) {
    case GST_EVENT_STREAM_START:
      self->is_from_container = FALSE;
      gst_hdr_monitor_set_ended (self, FALSE);
      break;
    case GST_EVENT_TAG:
      self->is_from_container |= names_container (event);
      break;
    case GST_EVENT_SEGMENT:
      self->discont |= !self->is_from_container;
      self->needs_latency = TRUE;
      break;
    case GST_EVENT_GAP:
      self->follows_gap |= is_missing_picture (self, event);
      gst_hdr_monitor_check_signal (self);
      break;
    case GST_EVENT_EOS:
      finish_last_frame (self, NULL);
      apply_and_report (self, hdr_programme_summarize);
      gst_hdr_monitor_set_ended (self, TRUE);
      break;
    case GST_EVENT_FLUSH_STOP:
      apply_and_report (self, hdr_programme_interrupt);
      if (self->analyser)
        hdr_analyser_interrupt (self->analyser);
      self->discont = self->follows_gap = TRUE;
      gst_hdr_monitor_set_ended (self, FALSE);
      gst_hdr_monitor_restart_timeout (self);
      break;
    default:
      break;
  }
  return GST_BASE_TRANSFORM_CLASS (gst_hdr_monitor_parent_class)->sink_event (trans, event);
}

static GstStateChangeReturn
gst_hdr_monitor_change_state (GstElement *element, GstStateChange transition)
{
  GstHdrMonitor *self = GST_HDR_MONITOR (element);

  if (transition == GST_STATE_CHANGE_PLAYING_TO_PAUSED) {
    gst_hdr_monitor_count_loss (self);
    gst_hdr_watchdog_set_playing (&self->watchdog, FALSE);
  }

  const GstStateChangeReturn result =
      GST_ELEMENT_CLASS (gst_hdr_monitor_parent_class)->change_state (element, transition);

  if (transition == GST_STATE_CHANGE_PAUSED_TO_PLAYING) {
    gst_hdr_watchdog_set_playing (&self->watchdog, TRUE);
    gst_hdr_monitor_restart_timeout (self);
  } else if (transition == GST_STATE_CHANGE_PAUSED_TO_READY) {
    /* Only now are the pads flushing, so that the thread cannot be held up downstream. */
    gst_hdr_watchdog_stop (&self->watchdog);
  }
  return result;
}

static gboolean
gst_hdr_monitor_set_clock (GstElement *element, GstClock *clock)
{
  const gboolean is_set =
      GST_ELEMENT_CLASS (gst_hdr_monitor_parent_class)->set_clock (element, clock);

  gst_hdr_monitor_restart_timeout (GST_HDR_MONITOR (element));
  /* The watchdog may be waiting on the last clock. */
  gst_hdr_watchdog_call_by (&GST_HDR_MONITOR (element)->watchdog, 0);
  return is_set;
}

static gboolean
gst_hdr_monitor_start (GstBaseTransform *trans)
{
  GstHdrMonitor *self = GST_HDR_MONITOR (trans);

  g_mutex_lock (&self->lock);
  memset (self->programme, 0, sizeof *self->programme);
  self->feed = (GstHdrFeed){ 0 };
  g_mutex_unlock (&self->lock);
  self->needs_latency = TRUE;
  return GST_BASE_TRANSFORM_CLASS (gst_hdr_monitor_parent_class)->start (trans);
}

static gboolean
gst_hdr_monitor_stop (GstBaseTransform *trans)
{
  GstHdrMonitor *self = GST_HDR_MONITOR (trans);

  /* A live pipeline is stopped with no EOS, and its last interval still belongs in the log. */
  apply_and_report (self, hdr_programme_interrupt);
  g_clear_pointer (&self->analyser, hdr_analyser_free);
  set_fixed_area (self, (HdrRect){ 0 });
  self->area_is_outside = FALSE;
  return GST_BASE_TRANSFORM_CLASS (gst_hdr_monitor_parent_class)->stop (trans);
}

static void
gst_hdr_monitor_finalize (GObject *object)
{
  GstHdrMonitor *self = GST_HDR_MONITOR (object);

  gst_hdr_watchdog_clear (&self->watchdog);
  g_free (self->programme);
  g_mutex_clear (&self->lock);
  G_OBJECT_CLASS (gst_hdr_monitor_parent_class)->finalize (object);
}

static void
gst_hdr_monitor_class_init (GstHdrMonitorClass *klass)
{
  GstBaseTransformClass *trans_class = GST_BASE_TRANSFORM_CLASS (klass);
  GstHdrFilterClass *filter_class = GST_HDR_FILTER_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = gst_hdr_monitor_finalize;
  GST_ELEMENT_CLASS (klass)->change_state = gst_hdr_monitor_change_state;
  GST_ELEMENT_CLASS (klass)->set_clock = gst_hdr_monitor_set_clock;
  trans_class->submit_input_buffer = gst_hdr_monitor_submit_input_buffer;
  trans_class->generate_output = gst_hdr_monitor_generate_output;
  trans_class->start = gst_hdr_monitor_start;
  trans_class->stop = gst_hdr_monitor_stop;
  trans_class->sink_event = gst_hdr_monitor_sink_event;
  filter_class->reads_slog3 = TRUE;
  filter_class->replace_frame = gst_hdr_monitor_replace_frame;
  filter_class->skip_frame = gst_hdr_monitor_skip_frame;
  filter_class->check = gst_hdr_monitor_check;
  filter_class->configure = gst_hdr_monitor_configure;
  gst_hdr_monitor_install_properties (klass);

  /**
   * GstHdrMonitor::reset:
   *
   * Ends the programme and starts a new one: the means, MaxCLL and MaxFALL start afresh.
   */
  g_signal_new_class_handler ("reset", G_TYPE_FROM_CLASS (klass),
      G_SIGNAL_RUN_LAST | G_SIGNAL_ACTION, G_CALLBACK (gst_hdr_monitor_reset), NULL, NULL, NULL,
      G_TYPE_NONE, 0);

  gst_type_mark_as_plugin_api (GST_TYPE_HDR_MONITOR, 0);
}

static void
gst_hdr_monitor_init (GstHdrMonitor *self)
{
  g_mutex_init (&self->lock);
  self->programme = g_new0 (HdrProgramme, 1);
  gst_hdr_watchdog_init (&self->watchdog, GST_ELEMENT (self), gst_hdr_monitor_watch);
  g_signal_connect (self, "notify::signal-timeout", G_CALLBACK (gst_hdr_monitor_watch_now), NULL);
  g_signal_connect (self, "notify::interval", G_CALLBACK (gst_hdr_monitor_watch_now), NULL);
}
