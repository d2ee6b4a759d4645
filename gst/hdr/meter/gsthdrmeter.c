/* SPDX-License-Identifier: LGPL-2.1-or-later */
/**
 * SECTION:element-hdrmeter
 * @title: hdrmeter
 *
 * Measures the brightness of HLG, PQ or SDR video as BT.2408 section 4 describes: the mean, over
 * every pixel, of the luminance that a display shows. It also gives MaxCLL, MaxFALL and, if asked,
 * the area outside EBU R 103's range, and alarms for harmful flashing, highlights, black and frozen
 * pictures, and the loss of a live signal. It can leave out letterbox bars. Buffers pass on
 * untouched.
 *
 * It posts `hdrmeter` each #GstHdrMeter:interval, `hdrmeter-alarm` when an alarm starts or ends,
 * and `hdrmeter-summary` at the end of the stream and on `reset`. docs/monitoring.md lists their
 * fields, and the columns of the log.
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 -m hdrbars num-buffers=50 ! hdrmeter log-location=brightness.csv ! fakesink
 * gst-launch-1.0 -m filesrc location=programme.mp4 ! decodebin ! hdrmeter active-area=auto \
 *     flash=true robust-peak=true peak-limit=1000 ! fakesink
 * ]|
 */
#include "files/path.h"
#include "hdr/meter/gsthdrmetermessages.h"
#include "hdr/meter/gsthdrmonitor.h"
#include "programme/csv.h"
#include "log/log.h"

GST_DEBUG_CATEGORY_STATIC (gst_hdr_meter_debug);
#define GST_CAT_DEFAULT gst_hdr_meter_debug

/* How long the log may take to finish, once there are no more pictures to hold up. */
#define DRAIN_TIME G_USEC_PER_SEC

#define GST_TYPE_HDR_METER (gst_hdr_meter_get_type ())
G_DECLARE_FINAL_TYPE (GstHdrMeter, gst_hdr_meter, GST, HDR_METER, GstHdrMonitor)

typedef struct {
  GstHdrMonitorSettings monitor;
  gboolean post_messages;
  gchar log_location[GST_HDR_PATH_SIZE];
} GstHdrMeterSettings;

#define SETTING(member) G_STRUCT_OFFSET (GstHdrMeterSettings, member)

struct _GstHdrMeter {
  GstHdrMonitor parent;

  GMutex lock; /* for the settings, and all below */
  gboolean is_started;
  HdrLog *log;
  HdrLog *last_log; /* a reference to the newest since the start, open or closed */
};

enum {
  PROP_MEAN = 1,
  PROP_SHORT_TERM,
  PROP_LONG_TERM,
};

G_DEFINE_TYPE_WITH_CODE (GstHdrMeter, gst_hdr_meter, GST_TYPE_HDR_MONITOR,
    GST_DEBUG_CATEGORY_INIT (gst_hdr_meter_debug, "hdrmeter", 0, "HDR brightness meter"))
GST_ELEMENT_REGISTER_DECLARE (hdrmeter);
GST_ELEMENT_REGISTER_DEFINE (hdrmeter, "hdrmeter", GST_RANK_NONE, GST_TYPE_HDR_METER)

/* Call with the lock. Waits for nothing. */
static void
reopen_log (GstHdrMeter *self)
{
  const GstHdrMeterSettings *settings = gst_hdr_settings_peek (self);
  HdrLog *old = g_steal_pointer (&self->log);

  if (self->is_started && settings->log_location[0] != '\0') {
    g_autofree gchar *path = hdr_path_from_location (settings->log_location);
    g_autoptr (HdrLog) previous = self->last_log;

    GST_DEBUG_OBJECT (self, "logging to %s", path);
    self->log = hdr_log_open (path, hdr_csv_header, previous);
    self->last_log = hdr_log_ref (self->log);
  } else if (!self->is_started) {
    g_clear_pointer (&self->last_log, hdr_log_unref);
  }
  if (old)
    hdr_log_close (old);
}

/* The same location is opened again too, which is how a log is rotated. */
static void
on_settings (gpointer self, gconstpointer settings, GstHdrChanges batch)
{
  if (gst_hdr_settings_batch_has (self, batch, SETTING (log_location)))
    reopen_log (self);
}

static HdrLog *
get_log (GstHdrMeter *self)
{
  HdrLog *log;

  g_mutex_lock (&self->lock);
  log = self->log ? hdr_log_ref (self->log) : NULL;
  g_mutex_unlock (&self->lock);
  return log;
}

static void
warn_of_log_problem (GstHdrMeter *self, HdrLog *log)
{
  g_autofree gchar *problem = hdr_log_take_problem (log);

  if (problem)
    GST_ELEMENT_WARNING (self, RESOURCE, WRITE,
        ("%s Put the disk right, or set \"log-location\" to another.", problem), (NULL));
}

static void
drain_log (GstHdrMeter *self)
{
  g_autoptr (HdrLog) log = get_log (self);

  if (log) {
    hdr_log_drain (log, DRAIN_TIME);
    warn_of_log_problem (self, log);
  }
}

static void
gst_hdr_meter_report (GstHdrMonitor *monitor, const HdrReport *report)
{
  GstHdrMeter *self = GST_HDR_METER (monitor);
  g_autoptr (HdrLog) log = get_log (self);
  gboolean post_messages;

  /* Under the lock, so that no row goes to a log that a new location has just closed. */
  g_mutex_lock (&self->lock);
  for (gint i = 0; self->log && i < report->n_readings; i++) {
    g_autoptr (GString) row = g_string_new (NULL);

    hdr_csv_append_row (row, &report->readings[i], g_get_real_time ());
    hdr_log_append (self->log, row->str);
  }
  post_messages = ((const GstHdrMeterSettings *) gst_hdr_settings_peek (self))->post_messages;
  g_mutex_unlock (&self->lock);

  if (log)
    warn_of_log_problem (self, log);
  if (post_messages)
    gst_hdr_meter_post_report (GST_ELEMENT (self), report);
}

static void
set_started (GstHdrMeter *self, gboolean is_started)
{
  g_mutex_lock (&self->lock);
  self->is_started = is_started;
  reopen_log (self);
  g_mutex_unlock (&self->lock);
}

static gboolean
gst_hdr_meter_start (GstBaseTransform *trans)
{
  if (!GST_BASE_TRANSFORM_CLASS (gst_hdr_meter_parent_class)->start (trans))
    return FALSE;
  set_started (GST_HDR_METER (trans), TRUE);
  return TRUE;
}

static gboolean
gst_hdr_meter_stop (GstBaseTransform *trans)
{
  const gboolean stopped = GST_BASE_TRANSFORM_CLASS (gst_hdr_meter_parent_class)->stop (trans);

  drain_log (GST_HDR_METER (trans));
  set_started (GST_HDR_METER (trans), FALSE);
  return stopped;
}

/* So that the log is whole by the time that the application hears of the end. */
static GstPadProbeReturn
drain_log_before_eos (GstPad *pad, GstPadProbeInfo *info, gpointer self)
{
  if (GST_EVENT_TYPE (GST_PAD_PROBE_INFO_EVENT (info)) == GST_EVENT_EOS)
    drain_log (self);
  return GST_PAD_PROBE_OK;
}

static void
gst_hdr_meter_get_property (GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  const HdrStatus status = gst_hdr_monitor_status (GST_HDR_MONITOR (object));

  switch (id) {
    case PROP_MEAN:
      g_value_set_double (value, status.light.mean);
      break;
    case PROP_SHORT_TERM:
      g_value_set_double (value, status.short_term);
      break;
    case PROP_LONG_TERM:
      g_value_set_double (value, status.long_term);
      break;
    default:
      gst_hdr_get_setting (object, id, value, pspec);
  }
}

static void
gst_hdr_meter_finalize (GObject *object)
{
  g_mutex_clear (&GST_HDR_METER (object)->lock);
  G_OBJECT_CLASS (gst_hdr_meter_parent_class)->finalize (object);
}

static void
add_reading (
    GObjectClass *klass, guint id, const gchar *name, const gchar *nick, const gchar *blurb)
{
  g_object_class_install_property (klass, id,
      g_param_spec_double (
          name, nick, blurb, 0.0, G_MAXDOUBLE, 0.0, G_PARAM_READABLE | G_PARAM_STATIC_STRINGS));
}

static void
add_properties (GObjectClass *klass)
{
  gst_hdr_class_add_setting (klass, SETTING (post_messages),
      g_param_spec_boolean ("post-messages", "Post messages",
          "Post readings, alarms and summaries on the bus. No effect on the log", TRUE,
          GST_HDR_UNCONTROLLED_FLAGS));
  gst_hdr_class_add_path_setting (klass, SETTING (log_location),
      g_param_spec_string ("log-location", "Log location",
          "CSV file to append a row to each interval", NULL, GST_HDR_UNCONTROLLED_FLAGS));
  gst_hdr_class_add_setting (klass, SETTING (monitor.interval),
      g_param_spec_uint64 ("interval", "Interval",
          "Time between readings, in nanoseconds (0 = every frame). No effect on alarms", 0,
          G_MAXUINT64, 100 * GST_MSECOND, GST_HDR_SETTING_FLAGS));
  add_reading (klass, PROP_MEAN, "mean", "Mean",
      "Mean luminance of the last frame, in cd/m2 (0 while there is no signal)");
  add_reading (klass, PROP_SHORT_TERM, "short-term", "Short-term mean",
      "Mean luminance over the window, in cd/m2 (0 while there is no signal)");
  add_reading (klass, PROP_LONG_TERM, "long-term", "Long-term mean",
      "Mean luminance since the start or the last reset, in cd/m2");
}

static void
gst_hdr_meter_class_init (GstHdrMeterClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);
  GstBaseTransformClass *trans_class = GST_BASE_TRANSFORM_CLASS (klass);

  object_class->get_property = gst_hdr_meter_get_property;
  object_class->finalize = gst_hdr_meter_finalize;
  add_properties (object_class);

  gst_element_class_set_static_metadata (element_class, "HDR brightness meter",
      "Filter/Analyzer/Video",
      "Measures displayed brightness (BT.2408), MaxCLL, MaxFALL and EBU R 103 range",
      "The gst-hdr project");

  trans_class->passthrough_on_same_caps = TRUE;
  trans_class->transform_ip = gst_hdr_monitor_measure_buffer;
  trans_class->start = gst_hdr_meter_start;
  trans_class->stop = gst_hdr_meter_stop;
  GST_HDR_MONITOR_CLASS (klass)->report = gst_hdr_meter_report;
}

static void
gst_hdr_meter_init (GstHdrMeter *self)
{
  GstBaseTransform *trans = GST_BASE_TRANSFORM (self);

  g_mutex_init (&self->lock);
  gst_hdr_settings_watch (self, &self->lock, on_settings);
  gst_base_transform_set_passthrough (trans, TRUE);
  gst_base_transform_set_gap_aware (trans, TRUE);
  /* Dropping a late frame would save no work, since it is measured anyway. */
  gst_base_transform_set_qos_enabled (trans, FALSE);
  gst_pad_add_probe (
      trans->srcpad, GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, drain_log_before_eos, self, NULL);
}
