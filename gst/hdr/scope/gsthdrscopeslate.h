/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The picture that hdrscope puts out when it has none to measure, and the timestamps of its output
 * around a loss of signal. Except where noted, call these with the sink pad's stream lock. */
#pragma once

#include "hdr/scope/gsthdrscope-properties.h"

G_BEGIN_DECLS

/* All private. Times are running times. */
typedef struct {
  GstHdrMonitor *scope;

  GstBuffer *picture; /* and what it was drawn for */
  GstCaps *caps;
  gchar label[GST_HDR_TEXT_SIZE];
  gboolean has_signal;

  GstClockTime last_start;  /* of the latest output */
  GstClockTime quiet_until; /* the input is still expected to bring the next slate */
  gboolean is_clocked;      /* the latest output was timed by the clock */
  GstClockTimeDiff offset;  /* from the clock to the timestamps of such output */
  gboolean has_own_segment;
  gboolean started_pipeline; /* slates have been the only output so far */

  gint has_own_times;            /* atomic; the output's timestamps are not the input's */
  GstClockTime pipeline_latency; /* the scope's object lock */
} GstHdrScopeSlate;

void gst_hdr_scope_slate_init (GstHdrScopeSlate *slate, GstHdrMonitor *scope);
/* When the scope stops. */
void gst_hdr_scope_slate_reset (GstHdrScopeSlate *slate);
void gst_hdr_scope_slate_flush (GstHdrScopeSlate *slate);

/* Pushes the slate in place of `buffer`. The source pad has caps. */
GstFlowReturn gst_hdr_scope_slate_replace (GstHdrScopeSlate *slate, GstBuffer *buffer);
/* Pushes the slate if a frame is due, and returns when the next one is. `latency` is upstream's. */
GstClockTime gst_hdr_scope_slate_tick (
    GstHdrScopeSlate *slate, GstClockTime now, GstClockTime latency);
/* Call it before pushing any other output. It restamps a buffer that would go back behind the
 * slates. */
void gst_hdr_scope_slate_follow (GstHdrScopeSlate *slate, GstBuffer *output);
/* Takes note of an event from downstream, and returns whether it concerns the input. Any thread. */
gboolean gst_hdr_scope_slate_src_event (GstHdrScopeSlate *slate, GstEvent *event);

G_END_DECLS
