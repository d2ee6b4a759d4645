/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/base/gsthdrqos.h"

void
gst_hdr_qos_reset (GstHdrQos *qos, GstHdrWorker *worker)
{
  GST_OBJECT_LOCK (worker->element);
  *qos = (GstHdrQos){ 0 };
  GST_OBJECT_UNLOCK (worker->element);
}

void
gst_hdr_qos_update (GstHdrQos *qos, GstHdrWorker *worker, GstEvent *event)
{
  GstClockTimeDiff lateness;
  GstClockTime time;
  gdouble proportion;

  gst_event_parse_qos (event, NULL, &proportion, &lateness, &time);
  GST_OBJECT_LOCK (worker->element);
  qos->late_until = GST_CLOCK_TIME_IS_VALID (time) && lateness > 0 ? time + lateness : 0;
  qos->proportion = proportion;
  GST_OBJECT_UNLOCK (worker->element);
}

gboolean
gst_hdr_qos_skips (GstHdrQos *qos, GstHdrWorker *worker, const GstSegment *segment,
    GstBuffer *buffer, gboolean is_second_field)
{
  const GstClockTime pts = GST_BUFFER_PTS (buffer);
  const GstClockTime time = segment->format == GST_FORMAT_TIME
      ? gst_segment_to_running_time (segment, GST_FORMAT_TIME, pts)
      : GST_CLOCK_TIME_NONE;

  GST_OBJECT_LOCK (worker->element);
  /* After a step back, the last report would hold every frame off until time had caught up. */
  if (time < qos->position)
    qos->late_until = 0;
  qos->position = time;
  if (!is_second_field)
    qos->skipped_last = time < qos->late_until;

  const GstHdrQos now = *qos;

  GST_OBJECT_UNLOCK (worker->element);
  if (!now.skipped_last)
    return FALSE;

  const GstHdrStats stats = gst_hdr_worker_count_dropped (worker);
  GstMessage *message = gst_message_new_qos (GST_OBJECT (worker->element), FALSE, time,
      gst_segment_to_stream_time (segment, segment->format, pts), pts,
      GST_BUFFER_DURATION (buffer));

  gst_message_set_qos_values (
      message, GST_CLOCK_DIFF (time, now.late_until), now.proportion, GST_FORMAT_PERCENT_MAX);
  gst_message_set_qos_stats (
      message, GST_FORMAT_BUFFERS, stats.n_frames - stats.n_dropped, stats.n_dropped);
  gst_element_post_message (worker->element, message);
  return TRUE;
}

gboolean
gst_hdr_buffer_is_second_field (GstBuffer *buffer, const GstVideoInfo *info)
{
  return info->interlace_mode == GST_VIDEO_INTERLACE_MODE_ALTERNATE &&
      GST_VIDEO_BUFFER_IS_TOP_FIELD (buffer) ==
      (GST_VIDEO_INFO_FIELD_ORDER (info) == GST_VIDEO_FIELD_ORDER_BOTTOM_FIELD_FIRST);
}
