/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/key/gsthdrtrack.h"

#include "hdr/base/gsthdrstandin.h"

/* A fill or a key stops waiting for a partner that has been silent for this many frames. */
#define MAX_MISSED 8

#define IS_KNOWN GST_CLOCK_TIME_IS_VALID

void
gst_hdr_track_hide (GstHdrTrack *track)
{
  gst_hdr_picture_assign (&track->shown_fill, NULL);
  gst_hdr_picture_assign (&track->shown_key, NULL);
}

void
gst_hdr_track_flush (GstHdrTrack *track, GstHdrPictureQueue *queue)
{
  gst_hdr_picture_queue_flush (queue);
  track->n_unpaired = 0;
  track->frame = (GstHdrInterval){ GST_CLOCK_TIME_NONE, GST_CLOCK_TIME_NONE };
  /* A still stays, since a decoder does not send it again for a time after its start. So does a
   * live picture, as if the next were late. */
  if (IS_KNOWN (track->shown_fill.time.end) && track->fill.is_live)
    track->shown_fill.time = (GstHdrInterval){ 0, 0 };
  else if (IS_KNOWN (track->shown_fill.time.end))
    gst_hdr_track_hide (track);
}

void
gst_hdr_track_reset (GstHdrTrack *track)
{
  gst_hdr_track_flush (track, &track->fill);
  gst_hdr_track_hide (track);
  gst_hdr_picture_queue_reset (&track->fill);
  gst_hdr_picture_queue_reset (&track->key);
}

/* The moment for which a frame takes its graphics. It is a little way in, since containers round
 * their timestamps. */
static GstClockTime
now_of (const GstHdrTrack *track)
{
  return track->frame.start + (track->frame.end - track->frame.start) / 4;
}

/* Two inputs of a card, or two containers, do not stamp a frame exactly alike. A fill and its key
 * may differ by just under half a frame. */
static GstClockTime
tolerance_of (const GstHdrPicture *picture)
{
  const GstHdrInterval time = picture->time;
  GstClockTime length = gst_hdr_frame_period (picture->caps);

  if (IS_KNOWN (time.end) && time.end > time.start)
    length = MIN (length, time.end - time.start);
  return length * 9 / 20;
}

/* Whether the queue has had the partner of any picture that starts by `time`. */
static gboolean
has_partners_up_to (const GstHdrPictureQueue *queue, GstClockTime time)
{
  const GstHdrInterval last = queue->last.time;

  if (queue->has_ended || queue->n_pushed == 0 || !IS_KNOWN (last.start))
    return queue->has_ended;
  return (IS_KNOWN (last.end) ? last.end : last.start) >= time + tolerance_of (&queue->last);
}

gboolean
gst_hdr_track_has_frame (const GstHdrTrack *track, const GstHdrPictureQueue *queue)
{
  const GstHdrInterval last = queue->last.time;

  if (queue->has_ended || queue->n_pushed == 0)
    return queue->has_ended;
  if (!IS_KNOWN (last.start))
    return track->took_untimed || gst_hdr_picture_queue_peek (queue);
  if (!IS_KNOWN (last.end))
    return last.start >= track->frame.start;
  return queue == &track->key ? has_partners_up_to (queue, now_of (track))
                              : last.end > now_of (track);
}

/* Pictures with no timestamps go one to a frame, unless they come live. */
static gboolean
is_due (const GstHdrTrack *track, const GstHdrPicture *picture)
{
  if (!IS_KNOWN (picture->time.start))
    return !track->took_untimed || track->fill.is_live;
  return picture->time.start <= now_of (track);
}

static void
show (GstHdrTrack *track, const GstHdrPicture *fill, const GstHdrPicture *key, GstHdrInterval time)
{
  gst_hdr_picture_assign (&track->shown_fill, fill);
  gst_hdr_picture_assign (&track->shown_key, key);
  track->shown_fill.time = time;
  track->is_new = TRUE;
  track->n_unpaired = 0;
  if (!IS_KNOWN (time.start)) {
    track->shown_fill.time.start = now_of (track);
    track->took_untimed = TRUE;
  }
}

static gboolean
take_fill (GstHdrTrack *track)
{
  const GstHdrPicture *fill = gst_hdr_picture_queue_peek (&track->fill);

  if (!fill || !is_due (track, fill))
    return FALSE;
  show (track, fill, NULL, fill->time);
  gst_hdr_picture_queue_pop (&track->fill);
  return TRUE;
}

static gboolean
are_same_frame (const GstHdrPicture *fill, const GstHdrPicture *key)
{
  const GstClockTime a = fill->time.start, b = key->time.start;

  /* A stand-in has the time of one frame and the picture of another. */
  if (!fill->buffer || !key->buffer ||
      gst_hdr_buffer_is_stand_in (fill->buffer) != gst_hdr_buffer_is_stand_in (key->buffer))
    return FALSE;
  if (!IS_KNOWN (a) || !IS_KNOWN (b))
    return a == b;
  return MAX (a, b) - MIN (a, b) < MIN (tolerance_of (fill), tolerance_of (key));
}

/* Drops the oldest picture, which has no partner. If it is a gap, the graphic goes off air. */
static gboolean
discard (GstHdrTrack *track, GstHdrPictureQueue *queue)
{
  if (!gst_hdr_picture_queue_peek (queue)->buffer)
    gst_hdr_track_hide (track);
  else if (queue == &track->fill)
    track->n_unpaired++;
  gst_hdr_picture_queue_pop (queue);
  return TRUE;
}

/* The oldest picture of `queue` is due, and the other queue is empty. It goes with a still.
 * Otherwise it waits for its partner, unless that would hold up its source for nothing. */
static gboolean
take_alone (GstHdrTrack *track, GstHdrPictureQueue *queue, const GstHdrPictureQueue *other)
{
  const GstHdrPicture *picture = gst_hdr_picture_queue_peek (queue);

  if (!picture->buffer)
    return discard (track, queue);
  if (gst_hdr_picture_queue_is_still (other)) {
    show (track, queue == &track->fill ? picture : &other->last,
        queue == &track->key ? picture : &other->last, picture->time);
    gst_hdr_picture_queue_pop (queue);
    return TRUE;
  }

  const GstClockTime start = picture->time.start;
  const gboolean is_hopeless = other->n_missed >= MAX_MISSED ||
      (IS_KNOWN (start) ? has_partners_up_to (other, start) : other->has_ended);

  if (!is_hopeless || !gst_hdr_picture_queue_is_full (queue, 0))
    return FALSE;
  track->took_untimed |= !IS_KNOWN (start);
  return discard (track, queue);
}

static gboolean
take_pair (GstHdrTrack *track)
{
  const GstHdrPicture *fill = gst_hdr_picture_queue_peek (&track->fill);
  const GstHdrPicture *key = gst_hdr_picture_queue_peek (&track->key);

  if (fill && key && are_same_frame (fill, key)) {
    if (!is_due (track, fill))
      return FALSE;
    show (track, fill, key, IS_KNOWN (fill->time.end) ? fill->time : key->time);
    gst_hdr_picture_queue_pop (&track->fill);
    gst_hdr_picture_queue_pop (&track->key);
    return TRUE;
  }

  /* An unknown time counts as the earliest. */
  const gboolean fill_is_first = !key || (fill && fill->time.start + 1 <= key->time.start + 1);
  const GstHdrPicture *first = fill_is_first ? fill : key;
  GstHdrPictureQueue *queue = fill_is_first ? &track->fill : &track->key;

  if (!first || !is_due (track, first))
    return FALSE;
  if (!fill || !key)
    return take_alone (track, queue, fill_is_first ? &track->key : &track->fill);
  return discard (track, queue);
}

void
gst_hdr_track_advance (GstHdrTrack *track)
{
  while (IS_KNOWN (track->frame.start) && (track->is_keyed ? take_pair : take_fill) (track))
    continue;
}

void
gst_hdr_track_start_frame (GstHdrTrack *track, GstHdrInterval frame)
{
  track->took_untimed &= frame.start == track->frame.start;
  track->frame = frame;
}

static gboolean
is_drained (const GstHdrPictureQueue *queue)
{
  return queue->has_ended && !gst_hdr_picture_queue_peek (queue);
}

/* Whether no other pair can follow. */
static gboolean
has_ended (const GstHdrTrack *track)
{
  const GstHdrPictureQueue *fill = &track->fill, *key = &track->key;

  if (!track->is_keyed || gst_hdr_picture_queue_is_still (key))
    return is_drained (fill);
  return is_drained (key) || (is_drained (fill) && !gst_hdr_picture_queue_is_still (fill));
}

gboolean
gst_hdr_track_is_still (const GstHdrTrack *track)
{
  return has_ended (track) && !IS_KNOWN (track->shown_fill.time.end);
}

void
gst_hdr_track_expire (GstHdrTrack *track, GstHdrRepeat repeat)
{
  GstHdrInterval *time = &track->shown_fill.time;
  const gboolean has_end = IS_KNOWN (time->end);
  GstClockTime *since = has_end ? &time->end : &time->start;
  const GstClockTime now = now_of (track);

  if (!track->shown_fill.buffer || !IS_KNOWN (track->frame.start))
    return;
  /* A live picture that comes late is repeated from the time at which it came. */
  if (track->is_new && track->fill.is_live)
    *since = MAX (*since, now);
  track->is_new = FALSE;
  if (*since <= now &&
      (has_ended (track) ? has_end && !repeat.repeat_after_eos
                         : now - *since > repeat.max_last_buffer_repeat))
    gst_hdr_track_hide (track);
}
