/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Skips frames that are already late, by the rule of GStreamer's own filters. Unlike those, it
 * skips the two fields of a frame together. */
#pragma once

#include <gst/video/video.h>

#include "hdr/base/gsthdrworker.h"

G_BEGIN_DECLS

/* All zero is a stream that is in time. */
typedef struct {
  GstClockTime late_until; /* object lock; frames that start before this running time are late */
  gdouble proportion;      /* object lock */
  GstClockTime position;   /* the running time of the latest buffer */
  gboolean skipped_last;
} GstHdrQos;

/* At a flush, and when the element stops. */
void gst_hdr_qos_reset (GstHdrQos *qos, GstHdrWorker *worker);
/* Takes note of a QoS event from downstream. Any thread. */
void gst_hdr_qos_update (GstHdrQos *qos, GstHdrWorker *worker, GstEvent *event);
/* Whether to skip this buffer. If so, it has been counted in `stats` and reported on the bus, and
 * the next buffer out should be marked DISCONT. A second field goes the way of the first. */
gboolean gst_hdr_qos_skips (GstHdrQos *qos, GstHdrWorker *worker, const GstSegment *segment,
    GstBuffer *buffer, gboolean is_second_field);

/* Whether the stream has one field in each buffer, and this is the later of a frame's two. */
gboolean gst_hdr_buffer_is_second_field (GstBuffer *buffer, const GstVideoInfo *info);

G_END_DECLS
