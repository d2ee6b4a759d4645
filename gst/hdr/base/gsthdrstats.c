/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/base/gsthdrstats.h"

GParamSpec *
gst_hdr_stats_param_spec (void)
{
  return g_param_spec_boxed ("stats", "Statistics",
      "Since the start: the frames that came in, the faults among them, and the mean-time and "
      "worst-time of the work on one and the total-time, in nanoseconds",
      GST_TYPE_STRUCTURE, G_PARAM_READABLE | G_PARAM_STATIC_STRINGS);
}

void
gst_hdr_stats_count (GstHdrStats *stats, gpointer element, gboolean is_fault)
{
  GST_OBJECT_LOCK (element);
  stats->n_frames++;
  stats->n_faults += is_fault;
  GST_OBJECT_UNLOCK (element);
}

void
gst_hdr_stats_add_time (GstHdrStats *stats, gpointer element, GstClockTime start)
{
  const GstClockTime time = gst_util_get_timestamp () - start;

  GST_OBJECT_LOCK (element);
  stats->n_timed++;
  stats->total_time += time;
  stats->worst_time = MAX (stats->worst_time, time);
  GST_OBJECT_UNLOCK (element);
}

void
gst_hdr_stats_reset (GstHdrStats *stats, gpointer element)
{
  GST_OBJECT_LOCK (element);
  *stats = (GstHdrStats){ 0 };
  GST_OBJECT_UNLOCK (element);
}

GstStructure *
gst_hdr_stats_to_structure (const GstHdrStats *stats, gpointer element)
{
  GST_OBJECT_LOCK (element);
  const GstHdrStats now = *stats;
  GST_OBJECT_UNLOCK (element);

  return gst_structure_new ("application/x-hdr-stats", "frames", G_TYPE_UINT64, now.n_frames,
      "faults", G_TYPE_UINT64, now.n_faults, "mean-time", G_TYPE_UINT64,
      now.total_time / MAX (now.n_timed, 1), "worst-time", G_TYPE_UINT64, now.worst_time,
      "total-time", G_TYPE_UINT64, now.total_time, NULL);
}
