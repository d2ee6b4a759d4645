/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/sync/gsthdrsyncframe.h"

#include "hdr/base/gsthdrstandin.h"
#include "hdr/buffers/gsthdrmetas.h"

#define MAX_RETIRED 16

void
gst_hdr_sync_frame_free (GstHdrSyncFrame *frame)
{
  gst_clear_buffer (&frame->buffers[0]);
  gst_clear_buffer (&frame->buffers[1]);
  gst_clear_caps (&frame->caps);
  gst_clear_event (&frame->event);
  g_free (frame);
}

static gboolean
remove_data (GstBuffer *buffer, GstMeta **meta, gpointer unused)
{
  if (!gst_hdr_meta_is_of_picture (*meta))
    *meta = NULL;
  return TRUE;
}

GstBuffer *
gst_hdr_sync_share (GstBuffer *picture, gboolean is_repeat)
{
  GstBuffer *buffer = gst_buffer_new ();

  gst_buffer_copy_into (buffer, picture, GST_BUFFER_COPY_METADATA, 0, (gsize) -1);
  /* gst_buffer_copy () would copy the memory of a capture card, which forbids sharing parts. */
  for (guint i = 0; i < gst_buffer_n_memory (picture); i++)
    gst_buffer_append_memory (buffer, gst_buffer_get_memory (picture, i));
  if (is_repeat)
    gst_buffer_foreach_meta (buffer, remove_data, NULL);
  if (gst_hdr_buffer_is_stand_in (picture))
    gst_hdr_buffer_mark_stand_in (buffer);
  GST_BUFFER_FLAG_UNSET (buffer,
      GST_BUFFER_FLAG_DISCONT | GST_BUFFER_FLAG_RESYNC | GST_BUFFER_FLAG_GAP |
          GST_VIDEO_BUFFER_FLAG_RFF);
  return buffer;
}

void
gst_hdr_sync_retire (GQueue *retired, GstHdrSyncFrame *frame)
{
  for (guint i = 0; frame && i < G_N_ELEMENTS (frame->buffers); i++)
    if (frame->buffers[i] && frame->buffers[i]->pool)
      g_queue_push_tail (retired, g_steal_pointer (&frame->buffers[i]));
  g_clear_pointer (&frame, gst_hdr_sync_frame_free);
  while (retired->length > MAX_RETIRED ||
      (retired->length > 0 && gst_buffer_is_all_memory_writable (g_queue_peek_head (retired))))
    gst_buffer_unref (g_queue_pop_head (retired));
}

void
gst_hdr_sync_flag_fields (GstBuffer *buffer, const GstVideoInfo *info, gboolean is_second)
{
  const gboolean is_top =
      is_second == (GST_VIDEO_INFO_FIELD_ORDER (info) == GST_VIDEO_FIELD_ORDER_BOTTOM_FIELD_FIRST);

  if (info->interlace_mode == GST_VIDEO_INTERLACE_MODE_ALTERNATE)
    GST_BUFFER_FLAG_SET (buffer,
        GST_VIDEO_BUFFER_FLAG_INTERLACED |
            (is_top ? GST_VIDEO_BUFFER_FLAG_TOP_FIELD : GST_VIDEO_BUFFER_FLAG_BOTTOM_FIELD));
  else if (info->interlace_mode == GST_VIDEO_INTERLACE_MODE_INTERLEAVED)
    GST_BUFFER_FLAG_SET (
        buffer, GST_VIDEO_BUFFER_FLAG_INTERLACED | (is_top ? GST_VIDEO_BUFFER_FLAG_TFF : 0));
}
