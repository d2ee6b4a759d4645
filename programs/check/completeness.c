/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "completeness.h"

#include "common/text.h"

/* The last frame may have no duration. Of a short clip, a quarter may be missing. */
#define SLACK GST_SECOND

static GstPadProbeReturn
on_buffer (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  Completeness *completeness = data;
  const GstBuffer *buffer = info->data;
  g_autoptr (GstEvent) event = gst_pad_get_sticky_event (pad, GST_EVENT_SEGMENT, 0);
  const GstSegment *segment = NULL;
  GstClockTime time = GST_BUFFER_PTS_IS_VALID (buffer) ? buffer->pts : buffer->dts;

  if (event)
    gst_event_parse_segment (event, &segment);
  if (!segment || segment->format != GST_FORMAT_TIME || !GST_CLOCK_TIME_IS_VALID (time))
    return GST_PAD_PROBE_OK;
  time += GST_BUFFER_DURATION_IS_VALID (buffer) ? buffer->duration : 0;
  if (gst_segment_to_stream_time_full (segment, GST_FORMAT_TIME, time, &time) > 0) {
    g_mutex_lock (completeness->lock);
    completeness->end = MAX (completeness->end, time);
    g_mutex_unlock (completeness->lock);
  }
  return GST_PAD_PROBE_OK;
}

static void
on_pad_added (GstElement *demuxer, GstPad *pad, gpointer completeness)
{
  gst_pad_add_probe (pad, GST_PAD_PROBE_TYPE_BUFFER, on_buffer, completeness, NULL);
}

void
completeness_watch (Completeness *completeness, GstElement *demuxer)
{
  /* A transport stream has no length of its own: its demuxer estimates one. */
  static const gchar *const with_length[] = { "qtdemux", "matroskademux", "mxfdemux", "avidemux",
    NULL };

  if (g_strv_contains (with_length, GST_OBJECT_NAME (gst_element_get_factory (demuxer))))
    g_signal_connect (demuxer, "pad-added", G_CALLBACK (on_pad_added), completeness);
}

void
completeness_judge (Completeness *completeness, GstClockTime duration, Findings *findings)
{
  const GstClockTime end = MAX (completeness->end, findings->end);

  if (completeness->end == 0 || !GST_CLOCK_TIME_IS_VALID (duration) ||
      end >= duration - MIN (SLACK, duration / 4))
    return;

  g_autofree gchar *reached = hdr_text_time (end), *declared = hdr_text_time (duration);

  findings_set_error (
      findings, "It is cut short: it ends at %s of %s. Copy or fetch it again.", reached, declared);
}
