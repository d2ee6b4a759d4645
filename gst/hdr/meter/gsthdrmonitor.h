/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The base of hdrmeter and hdrscope, so that the two always agree. It has the display and alarm
 * properties and the `reset` signal, measures pictures, and follows the stream's time. */
#pragma once

#include "hdr/base/gsthdrfilter.h"
#include "programme/programme.h"

G_BEGIN_DECLS

#define GST_TYPE_HDR_MONITOR (gst_hdr_monitor_get_type ())
#define GST_HDR_MONITOR(obj)                                                                       \
  (G_TYPE_CHECK_INSTANCE_CAST ((obj), GST_TYPE_HDR_MONITOR, GstHdrMonitor))
#define GST_HDR_MONITOR_CLASS(klass)                                                               \
  (G_TYPE_CHECK_CLASS_CAST ((klass), GST_TYPE_HDR_MONITOR, GstHdrMonitorClass))
#define GST_HDR_MONITOR_GET_CLASS(obj)                                                             \
  (G_TYPE_INSTANCE_GET_CLASS ((obj), GST_TYPE_HDR_MONITOR, GstHdrMonitorClass))

typedef struct {
  GstHdrFilterSettings filter;
  HdrDisplay display; /* in cd/m2; a peak of 0 is auto */
  HdrLimits limits;   /* without too_bright and display_black */
  guint64 window;     /* nanoseconds */
  gboolean r103, flash, robust_peak;
  guint row_step;
  gchar active_area[GST_HDR_TEXT_SIZE];
} GstHdrMonitorSettings;

typedef struct {
  GstHdrFilter parent;

  /* For the streaming thread; valid once configure () has chained up. The subclass sets
   * options.interval. */
  HdrDisplay display;
  HdrProgrammeOptions options;

  /*< private >*/
  HdrAnalyser *analyser; /* from the first configure () until the element stops */
  gboolean area_is_outside;
  gboolean discont;
  GMutex lock;
  HdrProgramme *programme; /* lock */
  HdrRect fixed_area; /* lock, except to read it on the streaming thread; empty if there is none */
} GstHdrMonitor;

typedef struct {
  GstHdrFilterClass parent_class;

  /* Optional. Called with no lock held, on the streaming thread or on the one that emits `reset`.
   */
  void (*report) (GstHdrMonitor *monitor, const HdrReport *report);
} GstHdrMonitorClass;

GType gst_hdr_monitor_get_type (void);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstHdrMonitor, gst_object_unref)

/* Measures the picture in `buffer`, reports, and returns the state after it. `observer` may be
 * NULL. */
HdrStatus gst_hdr_monitor_measure (GstHdrMonitor *monitor, GstBuffer *buffer,
    const HdrFrame *picture, const HdrLightObserver *observer);
/* Any thread. */
HdrStatus gst_hdr_monitor_status (GstHdrMonitor *monitor);

G_END_DECLS
