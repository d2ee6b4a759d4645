/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What the files of GstHdrMonitor share. Not for subclasses. */
#pragma once

#include "hdr/meter/gsthdrmonitor.h"

G_BEGIN_DECLS

GST_DEBUG_CATEGORY_EXTERN (gst_hdr_monitor_debug);
#define GST_CAT_DEFAULT gst_hdr_monitor_debug

/* gsthdrmonitor.c */
void gst_hdr_monitor_send_report (GstHdrMonitor *monitor, const HdrReport *report);

/* gsthdrmonitor-signal.c. These need the stream lock. A buffer calls them in this order. */
void gst_hdr_monitor_note_buffer (GstHdrMonitor *monitor);
/* The buffer is a true picture. This ends the alarm. */
void gst_hdr_monitor_note_picture (GstHdrMonitor *monitor);
/* Something other than a true picture has come. This starts the alarm, if it is time. */
void gst_hdr_monitor_check_signal (GstHdrMonitor *monitor);
/* For HdrFrameTime. */
GstClockTime gst_hdr_monitor_max_hold (GstHdrMonitor *monitor);
void gst_hdr_monitor_note_measured (
    GstHdrMonitor *monitor, GstClockTime running_time, gboolean is_stand_in);
void gst_hdr_monitor_note_pushed (GstHdrMonitor *monitor);
void gst_hdr_monitor_set_ended (GstHdrMonitor *monitor, gboolean has_ended);

/* Any thread may call these. */
void gst_hdr_monitor_restart_timeout (GstHdrMonitor *monitor);
/* Brings the time without signal up to date. */
void gst_hdr_monitor_count_loss (GstHdrMonitor *monitor);
/* Has the watchdog look again, since a setting has changed. */
void gst_hdr_monitor_watch_now (GstHdrMonitor *monitor);

/* The GstHdrWatchdogFunc. */
void gst_hdr_monitor_watch (GstElement *element);

G_END_DECLS
