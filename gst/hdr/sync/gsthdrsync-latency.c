/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* hdrsync's latency.
 *
 * A demuxer or decoder tells its latency only once a feed has come, and the output may have begun
 * long before. If the pipeline's latency rose then, every sink would pause for the difference. So
 * the rise is added to the pictures' timestamps instead, unless there is sound to keep them with.
 */
#include "hdr/sync/gsthdrsync.h"
#include "hdr/sync/gsthdrsyncpipeline.h"

gint64
gst_hdr_sync_now (GstHdrSync *self)
{
  GstClock *clock = GST_ELEMENT_CLOCK (self);

  return (clock ? GST_CLOCK_DIFF (GST_ELEMENT_CAST (self)->base_time, gst_clock_get_time (clock))
                : 0) -
      self->latency.declared;
}

static gint64
total_latency (const GstHdrSync *self)
{
  return self->latency.declared + hdr_timing_delay (&self->timing);
}

gint64
gst_hdr_sync_excess_latency (const GstHdrSync *self)
{
  return MAX (self->latency.pipeline - total_latency (self), 0);
}

void
gst_hdr_sync_ask_latency (GstHdrSync *self, gint64 timestamp)
{
  g_autoptr (GstQuery) query = gst_query_new_latency ();
  GstHdrSyncLatency *latency = &self->latency;
  const gboolean has_sound = gst_hdr_pipeline_has_sound (GST_ELEMENT (self));
  gboolean is_live = FALSE;
  GstClockTime upstream = 0;

  if (gst_pad_peer_query (self->sinkpad, query))
    gst_query_parse_latency (query, &is_live, &upstream, NULL);

  GST_OBJECT_LOCK (self);
  self->timing.is_live = is_live;
  self->timing.latency = (gint64) gst_hdr_sync_settings (self).latency;
  if (is_live) {
    latency->upstream = (gint64) upstream;
  } else if (timestamp != HDR_NO_TIMESTAMP && self->is_playing && !self->schedule.has_input) {
    const gint64 start_up = gst_hdr_sync_now (self) + latency->declared - timestamp;

    latency->upstream = start_up < HDR_SCHEDULE_JUMP ? MAX (start_up, 0) : 0;
  }

  const gint64 rise = latency->upstream - latency->declared;
  const gint64 spare = MAX (self->timing.latency - GST_HDR_SYNC_DEFAULT_LATENCY, 0);

  if (self->stats.n_frames == 0 || (has_sound && rise > spare))
    latency->declared = latency->upstream;
  latency->hidden = has_sound ? 0 : MAX (latency->upstream - latency->declared, 0);
  self->timing.lead = latency->declared + latency->upstream;
  GST_DEBUG_OBJECT (self,
      "upstream is %s, with a latency of %" GST_STIME_FORMAT ", of which %" GST_STIME_FORMAT
      " is declared",
      is_live ? "live" : "not live", GST_STIME_ARGS (latency->upstream),
      GST_STIME_ARGS (latency->declared));
  GST_OBJECT_UNLOCK (self);
}

void
gst_hdr_sync_answer_latency (GstHdrSync *self, GstQuery *query)
{
  gst_hdr_sync_ask_latency (self, HDR_NO_TIMESTAMP);
  GST_OBJECT_LOCK (self);
  self->latency.answered = total_latency (self);
  gst_query_set_latency (query, TRUE, self->latency.answered, GST_CLOCK_TIME_NONE);
  GST_OBJECT_UNLOCK (self);
}

void
gst_hdr_sync_announce_latency (GstHdrSync *self)
{
  GST_OBJECT_LOCK (self);

  const gboolean has_changed =
      self->stats.n_frames == 1 || self->latency.answered != total_latency (self);

  self->latency.answered = total_latency (self);
  GST_OBJECT_UNLOCK (self);
  if (has_changed)
    gst_element_post_message (GST_ELEMENT (self), gst_message_new_latency (GST_OBJECT (self)));
}
