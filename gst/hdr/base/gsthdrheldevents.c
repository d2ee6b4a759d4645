/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/base/gsthdrheldevents.h"

#include <gst/video/video.h>

#define MAX_WAITING_EVENTS 64

gboolean
gst_hdr_event_may_wait (const GQueue *events, GstEvent *event)
{
  switch (GST_EVENT_TYPE (event)) {
    case GST_EVENT_STREAM_START:
    case GST_EVENT_CAPS:
    case GST_EVENT_SEGMENT:
    case GST_EVENT_GAP:
    case GST_EVENT_SEGMENT_DONE:
    case GST_EVENT_STREAM_GROUP_DONE:
    case GST_EVENT_EOS:
      return FALSE;
    default:
      return events->length < MAX_WAITING_EVENTS &&
          !gst_video_event_parse_still_frame (event, NULL);
  }
}

void
gst_hdr_held_events_send (GQueue *events, GstBaseTransform *trans, gpointer parent_class)
{
  for (GstEvent *event; (event = g_queue_pop_head (events));)
    GST_BASE_TRANSFORM_CLASS (parent_class)->sink_event (trans, event);
}

void
gst_hdr_held_events_discard (GQueue *events, GstBaseTransform *trans)
{
  for (GstEvent *event; (event = g_queue_pop_head (events)); gst_event_unref (event))
    if (GST_EVENT_IS_STICKY (event))
      gst_pad_store_sticky_event (trans->srcpad, event);
}
