/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Calls a function at a running time of a playing element, from a thread of its own. Unlike a
 * clock's callback, the function may block. Any thread may call these, except where noted. */
#pragma once

#include <gst/gst.h>

G_BEGIN_DECLS

typedef void (*GstHdrWatchdogFunc) (GstElement *element);

/* All private. */
typedef struct {
  GstElement *element;
  GstHdrWatchdogFunc func;

  GMutex lock; /* for the rest; the element's object lock is taken inside it */
  GCond changed;
  GThread *thread; /* from the first call that is asked for */
  gboolean is_playing, is_stopping;
  GstClockTime due;
  GstClockID wait;
} GstHdrWatchdog;

void gst_hdr_watchdog_init (GstHdrWatchdog *watchdog, GstElement *element, GstHdrWatchdogFunc func);
void gst_hdr_watchdog_clear (GstHdrWatchdog *watchdog);

/* Either value forgets the call that was asked for. A call that has begun is not waited for. */
void gst_hdr_watchdog_set_playing (GstHdrWatchdog *watchdog, gboolean is_playing);
/* Waits for the thread to end. It must not be playing, and the function must be able to return. */
void gst_hdr_watchdog_stop (GstHdrWatchdog *watchdog);

/* The running time, or GST_CLOCK_TIME_NONE if it is not playing or has no clock. */
GstClockTime gst_hdr_watchdog_now (GstHdrWatchdog *watchdog);
/* Asks for one call, at this running time or earlier. It has no effect unless it is playing. */
void gst_hdr_watchdog_call_by (GstHdrWatchdog *watchdog, GstClockTime due);

G_END_DECLS
