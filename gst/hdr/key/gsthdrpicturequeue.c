/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/key/gsthdrpicturequeue.h"

#define MAX_QUEUED 64
#define DEFAULT_FRAME_RATE 25
/* A picture that claims more than this is not a frame of a clip. */
#define MAX_PERIOD GST_SECOND

GstHdrInterval
gst_hdr_interval_in_segment (const GstSegment *segment, GstClockTime pts, GstClockTime duration)
{
  GstClockTime end = GST_CLOCK_TIME_NONE;

  if (segment->format != GST_FORMAT_TIME || !GST_CLOCK_TIME_IS_VALID (pts))
    return (GstHdrInterval){ GST_CLOCK_TIME_NONE, GST_CLOCK_TIME_NONE };
  if (GST_CLOCK_TIME_IS_VALID (duration))
    end = gst_segment_to_running_time (
        segment, GST_FORMAT_TIME, CLAMP (pts + duration, segment->start, segment->stop));

  const GstClockTime start = gst_segment_to_running_time (
      segment, GST_FORMAT_TIME, CLAMP (pts, segment->start, segment->stop));

  /* In reverse the two change places. */
  return (GstHdrInterval){ MIN (start, end), MAX (start, end) };
}

GstClockTime
gst_hdr_frame_period (const GstCaps *caps)
{
  gint n = 0, d = 1;

  if (caps)
    gst_structure_get_fraction (gst_caps_get_structure (caps, 0), "framerate", &n, &d);
  return n > 0 ? gst_util_uint64_scale_int (GST_SECOND, d, n) : GST_SECOND / DEFAULT_FRAME_RATE;
}

void
gst_hdr_picture_assign (GstHdrPicture *to, const GstHdrPicture *from)
{
  static const GstHdrPicture none = { .time = { GST_CLOCK_TIME_NONE, GST_CLOCK_TIME_NONE } };

  from = from ? from : &none;
  gst_buffer_replace (&to->buffer, from->buffer);
  gst_caps_replace (&to->caps, from->caps);
  to->time = from->time;
}

static void
free_picture (gpointer picture)
{
  gst_hdr_picture_assign (picture, NULL);
  g_free (picture);
}

void
gst_hdr_picture_queue_flush (GstHdrPictureQueue *queue)
{
  if (queue->n_pushed > 1 || GST_CLOCK_TIME_IS_VALID (queue->last.time.end))
    gst_hdr_picture_assign (&queue->last, NULL);
  g_queue_clear_full (&queue->pictures, free_picture);
  gst_segment_init (&queue->segment, GST_FORMAT_UNDEFINED);
  queue->last_pts = queue->taken = GST_CLOCK_TIME_NONE;
  queue->has_ended = FALSE;
  queue->n_pushed = queue->n_missed = 0;
}

void
gst_hdr_picture_queue_reset (GstHdrPictureQueue *queue)
{
  gst_hdr_picture_queue_flush (queue);
  gst_hdr_picture_assign (&queue->last, NULL);
  gst_clear_caps (&queue->caps);
}

GstHdrInterval
gst_hdr_picture_queue_time_next (GstHdrPictureQueue *queue, GstClockTime pts, GstClockTime duration)
{
  const GstHdrInterval time = gst_hdr_interval_in_segment (&queue->segment, pts, duration);
  const GstClockTime after = queue->last.time.end;
  /* Some decoders repeat a picture that has not changed, timestamp and all. */
  const gboolean is_repeat = pts == queue->last_pts && GST_CLOCK_TIME_IS_VALID (time.end) &&
      GST_CLOCK_TIME_IS_VALID (after) && queue->last.buffer && duration <= MAX_PERIOD &&
      after - queue->last.time.start <= MAX_PERIOD;

  queue->last_pts = pts;
  return is_repeat ? (GstHdrInterval){ after, after + (time.end - time.start) } : time;
}

static GstClockTime
start_of (const GList *link)
{
  return ((const GstHdrPicture *) link->data)->time.start;
}

GstClockTime
gst_hdr_picture_queue_drop_later (GstHdrPictureQueue *queue, GstClockTime start)
{
  const GList *kept = queue->pictures.tail;
  GstClockTime lead = 0;

  while (kept && GST_CLOCK_TIME_IS_VALID (start_of (kept)) && start_of (kept) > start)
    kept = kept->prev;
  if (!kept && GST_CLOCK_TIME_IS_VALID (queue->taken) && queue->taken > start)
    return 0;
  while (queue->pictures.tail != kept) {
    lead = start_of (queue->pictures.tail) - start;
    free_picture (g_queue_pop_tail (&queue->pictures));
  }
  return lead;
}

void
gst_hdr_picture_queue_push (GstHdrPictureQueue *queue, GstBuffer *buffer, GstHdrInterval time)
{
  GstHdrPicture *picture = g_new0 (GstHdrPicture, 1);

  gst_hdr_picture_assign (picture, &(GstHdrPicture){ buffer, queue->caps, time });
  gst_hdr_picture_assign (&queue->last, picture);
  g_queue_push_tail (&queue->pictures, picture);
  queue->n_pushed++;
  queue->n_missed = 0;
}

void
gst_hdr_picture_queue_fill_segment (GstHdrPictureQueue *queue, GstClockTime duration)
{
  const GstSegment *segment = &queue->segment;

  if (segment->format != GST_FORMAT_TIME || segment->rate < 0 ||
      !GST_CLOCK_TIME_IS_VALID (segment->stop) || !queue->last.buffer)
    return;

  const GstClockTime stop = MIN (
      segment->stop, gst_segment_position_from_stream_time (segment, GST_FORMAT_TIME, duration));
  const GstHdrInterval rest = { queue->last.time.end,
    gst_segment_to_running_time (segment, GST_FORMAT_TIME, stop) };

  if (rest.start < rest.end && GST_CLOCK_TIME_IS_VALID (rest.end))
    gst_hdr_picture_queue_push (queue, queue->last.buffer, rest);
}

const GstHdrPicture *
gst_hdr_picture_queue_peek (const GstHdrPictureQueue *queue)
{
  return queue->pictures.head ? queue->pictures.head->data : NULL;
}

void
gst_hdr_picture_queue_pop (GstHdrPictureQueue *queue)
{
  if (!queue->pictures.head)
    return;
  queue->taken = start_of (queue->pictures.head);
  free_picture (g_queue_pop_head (&queue->pictures));
}

gboolean
gst_hdr_picture_queue_is_full (const GstHdrPictureQueue *queue, GstClockTime span)
{
  const GQueue *pictures = &queue->pictures;

  return pictures->length >= MAX_QUEUED ||
      (pictures->length >= GST_HDR_MIN_QUEUED &&
          start_of (pictures->tail) - start_of (pictures->head) >= span);
}

gboolean
gst_hdr_picture_queue_is_still (const GstHdrPictureQueue *queue)
{
  return queue->has_ended && queue->n_pushed <= 1 && queue->last.buffer &&
      !GST_CLOCK_TIME_IS_VALID (queue->last.time.end);
}
