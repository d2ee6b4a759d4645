/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The queue between hdrsync's two threads, and the position of its output. */
#include "hdr/sync/gsthdrsync.h"

void
gst_hdr_sync_wake (GstHdrSync *self)
{
  g_cond_broadcast (&self->changed);
  if (self->clock_id)
    gst_clock_id_unschedule (self->clock_id);
}

gboolean
gst_hdr_sync_may_preroll (const GstHdrSync *self)
{
  return !GST_ELEMENT_CLOCK (self) && !self->timing.is_live && self->stats.n_frames == 0;
}

GstHdrSyncFrame *
gst_hdr_sync_pop (GstHdrSync *self)
{
  GstHdrSyncFrame *frame = g_queue_pop_head (&self->queue);

  self->n_queued -= !frame->event;
  return frame;
}

void
gst_hdr_sync_empty_queue (GstHdrSync *self)
{
  while (self->queue.length > 0)
    gst_hdr_sync_frame_free (gst_hdr_sync_pop (self));
  self->schedule = (HdrSchedule){ 0 };
  g_cond_broadcast (&self->changed);
}

gint64
gst_hdr_sync_time_of (const GstHdrSyncOutput *output, guint64 tick)
{
  const GstVideoInfo *info = &output->stream.info;

  return (gint64) gst_util_uint64_scale (tick, info->fps_d * GST_SECOND, info->fps_n);
}

void
gst_hdr_sync_go_to (GstHdrSync *self, gint64 time)
{
  GstHdrSyncOutput *output = &self->output;
  const GstVideoInfo *info = &output->stream.info;

  output->tick = gst_util_uint64_scale_ceil (MAX (time, 0), info->fps_n, info->fps_d * GST_SECOND);
  self->position = gst_hdr_sync_time_of (output, output->tick);
}

const GstHdrSyncFrame *
gst_hdr_sync_find_frame (const GstHdrSync *self, gboolean newest)
{
  for (const GList *link = newest ? self->queue.tail : self->queue.head; link;
       link = newest ? link->prev : link->next)
    if (!((const GstHdrSyncFrame *) link->data)->event)
      return link->data;
  return NULL;
}
