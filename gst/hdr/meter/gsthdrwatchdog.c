/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/meter/gsthdrwatchdog.h"

/* Mutexes are not fair. Calls with no pause between them could keep the streaming thread out. */
#define PAUSE G_TIME_SPAN_MILLISECOND

void
gst_hdr_watchdog_init (GstHdrWatchdog *self, GstElement *element, GstHdrWatchdogFunc func)
{
  *self = (GstHdrWatchdog){ element, func, .due = GST_CLOCK_TIME_NONE };
  g_mutex_init (&self->lock);
  g_cond_init (&self->changed);
}

void
gst_hdr_watchdog_clear (GstHdrWatchdog *self)
{
  g_mutex_clear (&self->lock);
  g_cond_clear (&self->changed);
}

/* Called with the lock, which it drops while it waits. Returns whether the call was already due. */
static gboolean
wait_until_due (GstHdrWatchdog *self)
{
  g_autoptr (GstClock) clock = gst_element_get_clock (self->element);

  if (!clock || !GST_CLOCK_TIME_IS_VALID (self->due)) {
    g_cond_wait (&self->changed, &self->lock);
    return FALSE;
  }

  const GstClockTime time = gst_element_get_base_time (self->element) + self->due;

  if (self->due == 0 || gst_clock_get_time (clock) >= time)
    return TRUE;

  GstClockID wait = self->wait = gst_clock_new_single_shot_id (clock, time);

  g_mutex_unlock (&self->lock);
  gst_clock_id_wait (wait, NULL);
  g_mutex_lock (&self->lock);
  g_clear_pointer (&self->wait, gst_clock_id_unref);
  return FALSE;
}

static gpointer
run (gpointer data)
{
  GstHdrWatchdog *self = data;

  g_mutex_lock (&self->lock);
  while (!self->is_stopping) {
    if (!wait_until_due (self))
      continue;
    self->due = GST_CLOCK_TIME_NONE;
    g_mutex_unlock (&self->lock);
    self->func (self->element);
    g_usleep (PAUSE);
    g_mutex_lock (&self->lock);
  }
  g_mutex_unlock (&self->lock);
  return NULL;
}

/* Call with the lock. */
static void
set_due (GstHdrWatchdog *self, GstClockTime due)
{
  self->due = due;
  if (self->wait)
    gst_clock_id_unschedule (self->wait);
  g_cond_signal (&self->changed);
}

void
gst_hdr_watchdog_set_playing (GstHdrWatchdog *self, gboolean is_playing)
{
  g_mutex_lock (&self->lock);
  self->is_playing = is_playing;
  set_due (self, GST_CLOCK_TIME_NONE);
  g_mutex_unlock (&self->lock);
}

void
gst_hdr_watchdog_stop (GstHdrWatchdog *self)
{
  g_mutex_lock (&self->lock);
  GThread *thread = g_steal_pointer (&self->thread);

  self->is_stopping = TRUE;
  set_due (self, GST_CLOCK_TIME_NONE);
  g_mutex_unlock (&self->lock);
  if (thread)
    g_thread_join (thread);
}

GstClockTime
gst_hdr_watchdog_now (GstHdrWatchdog *self)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);
  g_autoptr (GstClock) clock = self->is_playing ? gst_element_get_clock (self->element) : NULL;

  if (!clock)
    return GST_CLOCK_TIME_NONE;

  const GstClockTimeDiff now =
      GST_CLOCK_DIFF (gst_element_get_base_time (self->element), gst_clock_get_time (clock));

  return MAX (now, 0);
}

void
gst_hdr_watchdog_call_by (GstHdrWatchdog *self, GstClockTime due)
{
  g_mutex_lock (&self->lock);
  if (self->is_playing && due < self->due) {
    set_due (self, due);
    self->is_stopping = FALSE;
    if (!self->thread)
      self->thread = g_thread_new ("hdr-watchdog", run, self);
  }
  g_mutex_unlock (&self->lock);
}
