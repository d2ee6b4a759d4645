/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The base of hdrmeter and hdrscope, so that the two always agree. It has the display and alarm
 * properties and the `reset` signal, measures pictures, follows the stream's time, and notices when
 * a live signal is lost. */
#pragma once

#include "hdr/base/gsthdrfilter.h"
#include "hdr/meter/gsthdrwatchdog.h"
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
  HdrDisplay display;             /* in cd/m2; a peak of 0 is auto */
  HdrLimits limits;               /* without too_bright and display_black */
  guint64 window, signal_timeout; /* nanoseconds */
  guint64 interval; /* nanoseconds; a subclass that gives readings installs its property */
  gboolean r103, flash, robust_peak;
  guint row_step;
  gchar active_area[GST_HDR_TEXT_SIZE];
} GstHdrMonitorSettings;

/* What is known of the feed. The times are running times by the pipeline's clock. */
typedef struct {
  gboolean is_live, has_had_buffer, has_ended;
  gboolean has_had_picture; /* since `last_picture` was set to the start of playing */
  GstClockTime latency;     /* upstream's */
  GstClockTime last_picture;
  GstClockTime next_by_rate, next_by_timestamp; /* when the next picture is expected */
  GstClockTime measured_until;
} GstHdrFeed;

typedef struct {
  GstHdrFilter parent;

  /* For the streaming thread; valid once configure () has chained up. */
  HdrDisplay display;
  HdrProgrammeOptions options;

  /*< private >*/
  HdrAnalyser *analyser; /* from the first configure () until the element stops */
  gboolean area_is_outside;
  gboolean discont, follows_gap; /* of the next frame */
  gboolean is_from_container;
  gboolean needs_latency, is_pushing_picture;
  GstHdrWatchdog watchdog;
  GMutex lock;
  HdrProgramme *programme; /* lock */
  GstHdrFeed feed;         /* lock */
  HdrRect fixed_area; /* lock, except to read it on the streaming thread; empty if there is none */
} GstHdrMonitor;

typedef struct {
  GstHdrFilterClass parent_class;

  /* Optional. Called with the sink pad's stream lock, or on the thread that emits `reset`. */
  void (*report) (GstHdrMonitor *monitor, const HdrReport *report);
  /* Optional. Called on the streaming thread for each frame, and for each repeat of a held one. */
  void (*frame_added) (GstHdrMonitor *monitor, const HdrStatus *status);
  /* Optional. Called on the watchdog's thread, with the sink pad's stream lock, while there is no
   * signal. Returns when to call it again. `latency` is upstream's, and the others are running
   * times.
   */
  GstClockTime (*no_signal) (GstHdrMonitor *monitor, GstClockTime now, GstClockTime latency);
} GstHdrMonitorClass;

GType gst_hdr_monitor_get_type (void);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstHdrMonitor, gst_object_unref)

/* Measures the picture in `buffer`, reports, and returns the state after it. `observer` may be
 * NULL. */
HdrStatus gst_hdr_monitor_measure (GstHdrMonitor *monitor, GstBuffer *buffer,
    const HdrFrame *picture, const HdrLightObserver *observer);
/* The same for a buffer that is not mapped. It suits GstBaseTransform's transform_ip. */
GstFlowReturn gst_hdr_monitor_measure_buffer (GstBaseTransform *monitor, GstBuffer *buffer);
/* Any thread. */
HdrStatus gst_hdr_monitor_status (GstHdrMonitor *monitor);
/* FALSE during the no-signal alarm. Stand-ins then go to replace_frame (), as gaps do. */
gboolean gst_hdr_monitor_has_signal (GstHdrMonitor *monitor);
/* For a replace_frame () that does not chain up: a buffer has come that holds no picture. */
void gst_hdr_monitor_note_gap (GstHdrMonitor *monitor);

G_END_DECLS
