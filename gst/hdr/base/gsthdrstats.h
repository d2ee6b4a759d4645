/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The `stats` property of an element that reads pictures. The element's object lock guards it. */
#pragma once

#include <gst/gst.h>

G_BEGIN_DECLS

typedef struct {
  guint64 n_frames, n_faults, n_timed;
  GstClockTime total_time, worst_time;
} GstHdrStats;

GParamSpec *gst_hdr_stats_param_spec (void);

/* These take the lock. */
void gst_hdr_stats_count (GstHdrStats *stats, gpointer element, gboolean is_fault);
/* Adds the time since `start`, which is from gst_util_get_timestamp (). */
void gst_hdr_stats_add_time (GstHdrStats *stats, gpointer element, GstClockTime start);
void gst_hdr_stats_reset (GstHdrStats *stats, gpointer element);
GstStructure *gst_hdr_stats_to_structure (const GstHdrStats *stats, gpointer element);

G_END_DECLS
