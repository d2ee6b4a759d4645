/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/meter/gsthdrmonitor.h"

#include <math.h>
#include <string.h>

GST_DEBUG_CATEGORY_STATIC (gst_hdr_monitor_debug);
#define GST_CAT_DEFAULT gst_hdr_monitor_debug

/* BT.2408 4.1: pictures look too bright above this part of the display's peak. */
#define TOO_BRIGHT 0.25
#define MAX_WINDOW (GST_SECOND * 3600 * 24)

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

static gboolean
gst_hdr_monitor_check (GstHdrFilter *filter, gconstpointer data, const GstCaps *caps,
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
  return TRUE;
}

static void
free_meters (GstHdrMonitor *self)
{
  g_clear_pointer (&self->light_meter, hdr_light_meter_free);
  g_clear_pointer (&self->r103, hdr_r103_free);
}

static void
gst_hdr_monitor_configure (GstHdrFilter *filter)
{
  GstHdrMonitor *self = GST_HDR_MONITOR (filter);
  const GstHdrMonitorSettings *settings = gst_hdr_filter_settings (filter);
  const GstHdrStream *input = &filter->input;

  self->display = display_for (settings, input->color.transfer);
  self->options.window = (gint64) settings->window;
  self->options.limits = settings->limits;
  self->options.limits.too_bright =
      TOO_BRIGHT * (input->color.transfer == HDR_TRANSFER_PQ ? HDR_HLG_PEAK : self->display.peak);
  GST_DEBUG_OBJECT (self, "display of %g to %g cd/m2", self->display.black, self->display.peak);

  free_meters (self);
  self->light_meter =
      hdr_light_meter_new (filter->kernels, input->format, input->color, self->display);
  if (settings->r103)
    self->r103 = hdr_r103_new (filter->kernels, input->format, input->color, input->info.width,
        input->info.height, hdr_engine_n_threads (filter->engine));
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
  };

  if (info->fps_n > 0 && info->fps_d > 0) {
    time.period =
        at_rate (gst_util_uint64_scale_int (GST_SECOND, info->fps_d, info->fps_n), segment->rate);
    if (info->interlace_mode == GST_VIDEO_INTERLACE_MODE_ALTERNATE)
      time.period /= 2;
  }
  return time;
}

static void
pass_on (GstHdrMonitor *self, const HdrReport *report)
{
  const GstHdrMonitorClass *klass = GST_HDR_MONITOR_GET_CLASS (self);

  if (klass->report)
    klass->report (self, report);
}

HdrStatus
gst_hdr_monitor_measure (GstHdrMonitor *self, GstBuffer *buffer, const HdrFrame *picture,
    const HdrLightObserver *observer)
{
  HdrEngine *engine = GST_HDR_FILTER (self)->engine;
  HdrMeasuredFrame frame = { .stamp = stamp_of (buffer, &GST_BASE_TRANSFORM (self)->segment) };
  HdrReport report = { 0 };
  HdrStatus status;

  frame.time = time_of (self, buffer, &frame.stamp);
  frame.light = hdr_light_meter_measure (self->light_meter, engine, picture, observer);
  frame.out_of_range = self->r103 ? hdr_r103_measure (self->r103, engine, picture) : NAN;
  self->discont = FALSE;
  GST_LOG_OBJECT (self, "mean %g cd/m2 at %" GST_TIME_FORMAT, frame.light.mean,
      GST_TIME_ARGS (frame.stamp.timestamp));

  g_mutex_lock (&self->lock);
  hdr_programme_add (self->programme, &self->options, &frame, &report);
  status = self->programme->status;
  g_mutex_unlock (&self->lock);

  pass_on (self, &report);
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

static void
apply_and_report (GstHdrMonitor *self, void (*action) (HdrProgramme *, HdrReport *))
{
  HdrReport report = { 0 };

  g_mutex_lock (&self->lock);
  action (self->programme, &report);
  g_mutex_unlock (&self->lock);
  pass_on (self, &report);
}

static void
gst_hdr_monitor_reset (GstHdrMonitor *self)
{
  apply_and_report (self, hdr_programme_reset);
}

static gboolean
gst_hdr_monitor_sink_event (GstBaseTransform *trans, GstEvent *event)
{
  GstHdrMonitor *self = GST_HDR_MONITOR (trans);

  switch (GST_EVENT_TYPE (event)) {
    case GST_EVENT_EOS:
      apply_and_report (self, hdr_programme_summarize);
      break;
    case GST_EVENT_FLUSH_STOP:
      apply_and_report (self, hdr_programme_interrupt);
      self->discont = TRUE;
      break;
    case GST_EVENT_SEGMENT:
    case GST_EVENT_GAP:
      self->discont = TRUE;
      break;
    default:
      break;
  }
  return GST_BASE_TRANSFORM_CLASS (gst_hdr_monitor_parent_class)->sink_event (trans, event);
}

static gboolean
gst_hdr_monitor_start (GstBaseTransform *trans)
{
  GstBaseTransformClass *parent = GST_BASE_TRANSFORM_CLASS (gst_hdr_monitor_parent_class);
  GstHdrMonitor *self = GST_HDR_MONITOR (trans);

  g_mutex_lock (&self->lock);
  memset (self->programme, 0, sizeof *self->programme);
  g_mutex_unlock (&self->lock);
  return !parent->start || parent->start (trans);
}

static gboolean
gst_hdr_monitor_stop (GstBaseTransform *trans)
{
  GstHdrMonitor *self = GST_HDR_MONITOR (trans);

  /* A live pipeline is stopped with no EOS, and its last interval still belongs in the log. */
  apply_and_report (self, hdr_programme_interrupt);
  free_meters (self);
  return GST_BASE_TRANSFORM_CLASS (gst_hdr_monitor_parent_class)->stop (trans);
}

static void
gst_hdr_monitor_finalize (GObject *object)
{
  GstHdrMonitor *self = GST_HDR_MONITOR (object);

  g_free (self->programme);
  g_mutex_clear (&self->lock);
  G_OBJECT_CLASS (gst_hdr_monitor_parent_class)->finalize (object);
}

#define SETTING(member) G_STRUCT_OFFSET (GstHdrMonitorSettings, member)

static void
add_settings (GstHdrMonitorClass *klass)
{
  static const struct {
    gsize offset;
    const gchar *name, *nick, *blurb;
    gdouble min, max, preset;
  } numbers[] = {
    { SETTING (display.peak), "display-peak", "Display peak",
        "Nominal peak of the display, in cd/m2 (0 = 1000 for HDR, 100 for SDR). No effect on the "
        "readings of PQ, which is absolute",
        0.0, HDR_PQ_PEAK, 0.0 },
    { SETTING (display.black), "display-black", "Display black",
        "Black level of the display, in cd/m2. No effect on PQ", 0.0, 100.0, 0.0 },
    { SETTING (display.surround), "surround", "Surround",
        "Luminance around the display, in cd/m2, which adjusts the HLG system gamma. No effect on "
        "PQ or SDR",
        0.001, HDR_PQ_PEAK, HDR_REFERENCE_SURROUND },
    { SETTING (limits.low), "low", "Low", "Bottom of the normal zone, in cd/m2", 0.0, HDR_PQ_PEAK,
        5.0 },
    { SETTING (limits.high), "high", "High", "Top of the normal zone, in cd/m2", 0.0, HDR_PQ_PEAK,
        80.0 },
    { SETTING (limits.extended_low), "extended-low", "Extended low",
        "Short-term mean below which the range alarm starts, in cd/m2", 0.0, HDR_PQ_PEAK, 2.5 },
    { SETTING (limits.extended_high), "extended-high", "Extended high",
        "Short-term mean above which the range alarm starts, in cd/m2", 0.0, HDR_PQ_PEAK, 160.0 },
    { SETTING (limits.jump_ratio), "jump-ratio", "Jump ratio",
        "Ratio between the means of two frames in a row that counts as a jump", 1.0, G_MAXDOUBLE,
        16.0 },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (numbers); i++)
    gst_hdr_filter_class_add_setting (klass, numbers[i].offset,
        g_param_spec_double (numbers[i].name, numbers[i].nick, numbers[i].blurb, numbers[i].min,
            numbers[i].max, numbers[i].preset, GST_HDR_SETTING_FLAGS));
  gst_hdr_filter_class_add_setting (klass, SETTING (window),
      g_param_spec_uint64 ("window", "Window",
          "Time that the short-term mean covers, in nanoseconds (0 = one frame)", 0, MAX_WINDOW,
          3 * GST_SECOND, GST_HDR_SETTING_FLAGS));
  gst_hdr_filter_class_add_setting (klass, SETTING (r103),
      g_param_spec_boolean ("r103", "EBU R 103",
          "Measure how much of each picture is outside the preferred range of EBU R 103", FALSE,
          GST_HDR_SETTING_FLAGS));
}

static void
gst_hdr_monitor_class_init (GstHdrMonitorClass *klass)
{
  GstBaseTransformClass *trans_class = GST_BASE_TRANSFORM_CLASS (klass);
  GstHdrFilterClass *filter_class = GST_HDR_FILTER_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = gst_hdr_monitor_finalize;
  trans_class->start = gst_hdr_monitor_start;
  trans_class->stop = gst_hdr_monitor_stop;
  trans_class->sink_event = gst_hdr_monitor_sink_event;
  filter_class->check = gst_hdr_monitor_check;
  filter_class->configure = gst_hdr_monitor_configure;
  add_settings (klass);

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
  /* A frame that is dropped for lateness is a frame that is not measured. */
  gst_base_transform_set_qos_enabled (GST_BASE_TRANSFORM (self), FALSE);
}
