/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The no-signal alarm. While stand-ins or gaps come, the streaming thread raises it, and otherwise
 * the watchdog does. The watchdog takes the stream lock, which keeps the messages in order. */
#include "hdr/base/gsthdrpipeline.h"
#include "hdr/meter/gsthdrmonitor-private.h"

/* No frame rate or timestamp is believed that puts the next picture further off than this. */
#define MAX_WAIT (10 * GST_SECOND)
/* For a buffer that was waiting upstream to get here, once the element is free again. */
#define GRACE (100 * GST_MSECOND)
#define MIN_INTERVAL (10 * GST_MSECOND)
#define MAX_INTERVAL (24 * 3600 * GST_SECOND)

typedef struct {
  gboolean is_live;
  GstClockTime latency;
} Latency;

static GstHdrMonitorSettings
latest_settings (GstHdrMonitor *self)
{
  GstHdrMonitorSettings settings;

  gst_hdr_settings_read (self, &settings, sizeof settings);
  return settings;
}

static gboolean
add_latency (GstPad *pad, gboolean (*ask) (GstPad *, GstQuery *), Latency *result)
{
  g_autoptr (GstQuery) query = gst_query_new_latency ();
  gboolean is_live;
  GstClockTime latency;

  if (!ask (pad, query))
    return FALSE;
  gst_query_parse_latency (query, &is_live, &latency, NULL);
  if (is_live && GST_CLOCK_TIME_IS_VALID (latency))
    *result = (Latency){ TRUE, MAX (result->latency, latency) };
  return TRUE;
}

static gboolean
add_latency_of_pad (GstElement *element, GstPad *pad, gpointer result)
{
  add_latency (pad, gst_pad_query, result);
  return TRUE;
}

static void
add_latency_of_element (const GValue *item, gpointer result)
{
  gst_element_foreach_src_pad (g_value_get_object (item), add_latency_of_pad, result);
}

/* For a feed that has fallen silent. One that was live stays so, even if its pad has gone. */
static void
ask_if_live (GstHdrMonitor *self, gboolean has_had_buffer)
{
  Latency answer = { 0 };

  add_latency (GST_BASE_TRANSFORM_SINK_PAD (self), gst_pad_peer_query, &answer);
  /* A demuxer links its pad only when data has come. Until then upstream cannot say that it is
   * live, so every element of the pipeline is asked. */
  if (!answer.is_live && !has_had_buffer)
    gst_hdr_pipeline_foreach (GST_ELEMENT (self), add_latency_of_element, &answer);
  g_mutex_lock (&self->lock);
  if (answer.is_live && has_had_buffer == self->feed.has_had_buffer) {
    self->feed.is_live = TRUE;
    self->feed.latency = answer.latency;
  }
  g_mutex_unlock (&self->lock);
}

/* A feed that is slow, or comes early and in bursts, is not lost before its next picture is late.
 */
static GstClockTime
deadline_of (const GstHdrFeed *feed, GstClockTime timeout)
{
  if (timeout == 0 || feed->has_ended || (feed->has_had_buffer && !feed->is_live) ||
      !GST_CLOCK_TIME_IS_VALID (feed->last_picture))
    return GST_CLOCK_TIME_NONE;
  if (!feed->has_had_picture)
    return feed->last_picture + feed->latency + timeout;

  const GstClockTime late = MAX (
      feed->next_by_rate + timeout / 2, feed->next_by_timestamp + MAX (feed->latency, timeout / 2));

  return MAX (feed->last_picture + timeout, late);
}

static GstHdrFeed
get_feed (GstHdrMonitor *self)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);

  return self->feed;
}

static void
watch_deadline (GstHdrMonitor *self)
{
  const GstHdrFeed feed = get_feed (self);

  gst_hdr_watchdog_call_by (
      &self->watchdog, deadline_of (&feed, latest_settings (self).signal_timeout));
}

void
gst_hdr_monitor_watch_now (GstHdrMonitor *self)
{
  if (gst_hdr_monitor_has_signal (self))
    watch_deadline (self);
  else
    gst_hdr_watchdog_call_by (&self->watchdog, 0);
}

void
gst_hdr_monitor_restart_timeout (GstHdrMonitor *self)
{
  const GstClockTime now = gst_hdr_watchdog_now (&self->watchdog);

  g_mutex_lock (&self->lock);
  self->feed.has_had_picture = FALSE;
  self->feed.last_picture = self->feed.measured_until = now;
  g_mutex_unlock (&self->lock);
  gst_hdr_monitor_watch_now (self);
}

void
gst_hdr_monitor_set_ended (GstHdrMonitor *self, gboolean has_ended)
{
  g_mutex_lock (&self->lock);
  const gboolean starts_again = self->feed.has_ended && !has_ended;

  self->feed.has_ended = has_ended;
  g_mutex_unlock (&self->lock);
  if (starts_again)
    gst_hdr_monitor_restart_timeout (self);
}

void
gst_hdr_monitor_count_loss (GstHdrMonitor *self)
{
  g_mutex_lock (&self->lock);
  const GstClockTime now = gst_hdr_watchdog_now (&self->watchdog);

  if (GST_CLOCK_TIME_IS_VALID (now) && !self->feed.has_ended)
    hdr_programme_count_loss (self->programme, (gint64) now);
  g_mutex_unlock (&self->lock);
}

/* Reports each interval without signal that is over. Returns how long the next one has to go. */
static GstClockTime
report_loss (GstHdrMonitor *self)
{
  const GstClockTime setting = latest_settings (self).interval;
  gint64 missing;

  gst_hdr_monitor_count_loss (self);
  do {
    HdrReport report = { 0 };

    g_mutex_lock (&self->lock);
    const gint64 period = self->programme->timeline.repeat_period;
    const GstClockTime frame = period > 0 ? period : HDR_DEFAULT_PERIOD;
    const GstClockTime interval = setting > 0 ? setting : frame;

    missing = hdr_programme_report_loss (
        self->programme, (gint64) CLAMP (interval, MIN_INTERVAL, MAX_INTERVAL), &report);
    g_mutex_unlock (&self->lock);
    gst_hdr_monitor_send_report (self, &report);
  } while (missing == 0);
  return missing;
}

static void
start_alarm (GstHdrMonitor *self, const GstHdrFeed *feed, GstClockTime now)
{
  HdrReport report = { 0 };

  g_mutex_lock (&self->lock);
  hdr_programme_lose_signal (self->programme, (gint64) feed->last_picture,
      (gint64) feed->measured_until, (gint64) now, &report);
  g_mutex_unlock (&self->lock);
  if (self->analyser)
    hdr_analyser_interrupt (self->analyser);
  gst_hdr_monitor_send_report (self, &report);
}

static void
end_alarm (GstHdrMonitor *self)
{
  HdrReport report = { 0 };

  report_loss (self);
  g_mutex_lock (&self->lock);
  hdr_programme_regain_signal (self->programme, &report);
  g_mutex_unlock (&self->lock);
  gst_hdr_monitor_send_report (self, &report);
  gst_hdr_monitor_restart_timeout (self);
}

void
gst_hdr_monitor_check_signal (GstHdrMonitor *self)
{
  const GstClockTime now = gst_hdr_watchdog_now (&self->watchdog);
  const GstClockTime timeout = latest_settings (self).signal_timeout;
  const GstHdrFeed feed = get_feed (self);

  if (!GST_CLOCK_TIME_IS_VALID (now) || feed.has_ended)
    return;
  if (gst_hdr_monitor_has_signal (self)) {
    if (!feed.is_live || now < deadline_of (&feed, timeout))
      return;
    start_alarm (self, &feed, now);
    gst_hdr_watchdog_call_by (&self->watchdog, now);
  }
  if (timeout == 0)
    end_alarm (self);
  else
    gst_hdr_watchdog_call_by (&self->watchdog, now + report_loss (self));
}

/* Call with the stream lock. `was_busy` tells that the streaming thread had it just now. */
static void
watch_locked (GstHdrMonitor *self, gboolean was_busy)
{
  const GstHdrMonitorClass *klass = GST_HDR_MONITOR_GET_CLASS (self);
  const GstClockTime now = gst_hdr_watchdog_now (&self->watchdog);

  if (!GST_CLOCK_TIME_IS_VALID (now))
    return;
  if (!was_busy || !gst_hdr_monitor_has_signal (self))
    gst_hdr_monitor_check_signal (self);

  const GstClockTime timeout = latest_settings (self).signal_timeout;
  const GstHdrFeed feed = get_feed (self);
  const GstClockTime deadline = deadline_of (&feed, timeout);

  if (gst_hdr_monitor_has_signal (self))
    gst_hdr_watchdog_call_by (&self->watchdog,
        deadline > now ? deadline : now + (feed.is_live ? GRACE : MAX (timeout, GRACE)));
  else if (klass->no_signal && !feed.has_ended)
    gst_hdr_watchdog_call_by (&self->watchdog, klass->no_signal (self, now, feed.latency));
}

void
gst_hdr_monitor_watch (GstElement *element)
{
  GstHdrMonitor *self = GST_HDR_MONITOR (element);
  GstPad *sinkpad = GST_BASE_TRANSFORM_SINK_PAD (self);
  const GstHdrFeed feed = get_feed (self);

  if (gst_hdr_monitor_has_signal (self)) {
    const GstClockTime deadline = deadline_of (&feed, latest_settings (self).signal_timeout);
    const GstClockTime now = gst_hdr_watchdog_now (&self->watchdog);

    if (now < deadline || !GST_CLOCK_TIME_IS_VALID (now)) {
      gst_hdr_watchdog_call_by (&self->watchdog, deadline);
      return;
    }
    ask_if_live (self, feed.has_had_buffer);
  }

  const gboolean was_busy = !GST_PAD_STREAM_TRYLOCK (sinkpad);

  if (was_busy)
    GST_PAD_STREAM_LOCK (sinkpad);
  watch_locked (self, was_busy);
  GST_PAD_STREAM_UNLOCK (sinkpad);
}

void
gst_hdr_monitor_note_buffer (GstHdrMonitor *self)
{
  Latency answer = { 0 };

  self->is_pushing_picture = FALSE;
  if (!self->needs_latency)
    return;
  self->needs_latency =
      !add_latency (GST_BASE_TRANSFORM_SINK_PAD (self), gst_pad_peer_query, &answer);
  g_mutex_lock (&self->lock);
  if (!self->needs_latency) {
    self->feed.has_had_buffer = TRUE;
    self->feed.is_live = answer.is_live;
    self->feed.latency = answer.latency;
  }
  g_mutex_unlock (&self->lock);
  watch_deadline (self);
}

void
gst_hdr_monitor_note_picture (GstHdrMonitor *self)
{
  self->is_pushing_picture = TRUE;
  if (!gst_hdr_monitor_has_signal (self))
    end_alarm (self);
}

GstClockTime
gst_hdr_monitor_max_hold (GstHdrMonitor *self)
{
  const GstHdrMonitorSettings *settings = gst_hdr_filter_settings (GST_HDR_FILTER (self));

  if (!get_feed (self).is_live)
    return 0;
  return settings->signal_timeout > 0 ? settings->signal_timeout : GST_SECOND;
}

void
gst_hdr_monitor_note_measured (GstHdrMonitor *self, GstClockTime running_time, gboolean is_stand_in)
{
  const GstClockTime now = gst_hdr_watchdog_now (&self->watchdog);
  GstHdrFeed *feed = &self->feed;

  if (!GST_CLOCK_TIME_IS_VALID (now))
    return;
  g_mutex_lock (&self->lock);
  const HdrTimeline *timeline = &self->programme->timeline;
  const GstClockTime spacing =
      MIN ((GstClockTime) hdr_timeline_expected_spacing (timeline), MAX_WAIT);

  feed->measured_until = now + timeline->duration;
  if (!is_stand_in) {
    feed->has_had_picture = TRUE;
    feed->last_picture = now;
    feed->next_by_rate = now + spacing;
    feed->next_by_timestamp = running_time < now + MAX_WAIT ? running_time + spacing : 0;
  }
  g_mutex_unlock (&self->lock);
  watch_deadline (self);
}

/* A picture is present for as long as downstream takes over it. */
void
gst_hdr_monitor_note_pushed (GstHdrMonitor *self)
{
  const GstClockTime now = gst_hdr_watchdog_now (&self->watchdog);

  if (!self->is_pushing_picture || !GST_CLOCK_TIME_IS_VALID (now))
    return;
  g_mutex_lock (&self->lock);
  self->feed.last_picture = now;
  self->feed.measured_until = MAX (self->feed.measured_until, now);
  g_mutex_unlock (&self->lock);
}
