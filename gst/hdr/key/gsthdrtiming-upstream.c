/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What the timing asks of the sources: their latency, and seeks. */
#include "hdr/base/gsthdrpipeline.h"
#include "hdr/key/gsthdrtiming-private.h"

/* Keeps sums of times from wrapping. */
#define MAX_LATENCY ((GstClockTime) G_MAXINT64 / 4)

static GPtrArray *
list_pads (GstHdrTiming *timing)
{
  GST_HDR_TIMING_LOCKED (timing);
  GPtrArray *pads = g_ptr_array_new_with_free_func (gst_object_unref);
  GstHdrInput *input;

  for (guint n = 0; (input = gst_hdr_timing_nth_input (timing, n)); n++) {
    if (input->pad)
      g_ptr_array_add (pads, gst_object_ref (input->pad));
  }
  return pads;
}

typedef struct {
  gboolean is_known, is_live;
  GstClockTime min, max;
} Latency;

static Latency
ask_latency (GstPad *pad)
{
  g_autoptr (GstQuery) query = gst_query_new_latency ();
  Latency latency = { .is_known = pad && gst_pad_peer_query (pad, query) };

  if (latency.is_known)
    gst_query_parse_latency (query, &latency.is_live, &latency.min, &latency.max);
  if (!latency.is_live)
    latency = (Latency){ latency.is_known, FALSE, 0, GST_CLOCK_TIME_NONE };
  return latency;
}

/* A live programme alone sets the latency. A file under live graphics takes theirs. */
static Latency
find_latency (GstHdrTiming *timing, gboolean *has_changed)
{
  g_mutex_lock (&timing->lock);
  timing->needs_latency = FALSE;
  g_mutex_unlock (&timing->lock);

  g_autoptr (GstPad) sinkpad = gst_element_get_static_pad (timing->element, "sink_0");
  g_autoptr (GPtrArray) pads = list_pads (timing);
  const Latency programme = ask_latency (sinkpad);
  Latency total = programme;

  for (guint i = 0; i < pads->len; i++) {
    const Latency graphic = ask_latency (pads->pdata[i]);
    GST_HDR_TIMING_LOCKED (timing);
    GstHdrInput *input = gst_hdr_timing_find_input (timing, pads->pdata[i]);

    if (!input)
      continue;
    input->has_source = graphic.is_known;
    input->queue->is_live = graphic.is_live;
    total.is_live |= graphic.is_live;
    if (!programme.is_live)
      total.min = MAX (total.min, graphic.min);
  }

  GST_HDR_TIMING_LOCKED (timing);
  const GstHdrLatencySettings *settings = &timing->settings;

  total.is_live |= settings->force_live;
  total.min = MIN (MAX (total.min, settings->min_upstream_latency), MAX_LATENCY) +
      MIN (settings->latency, MAX_LATENCY);
  *has_changed = total.is_live && total.min != timing->latency;
  timing->has_live_programme = programme.is_live || settings->force_live;
  timing->is_live = total.is_live;
  timing->latency = total.min;
  gst_hdr_timing_wake (timing);
  return total;
}

static void
post_latency (GstHdrTiming *timing)
{
  gst_element_post_message (
      timing->element, gst_message_new_latency (GST_OBJECT (timing->element)));
}

void
gst_hdr_timing_update_latency (GstHdrTiming *timing)
{
  gboolean has_changed;

  find_latency (timing, &has_changed);
  if (has_changed)
    post_latency (timing);
}

gboolean
gst_hdr_timing_query_latency (GstHdrTiming *timing, GstQuery *query)
{
  gboolean has_changed;
  const Latency latency = find_latency (timing, &has_changed);

  gst_query_set_latency (query, latency.is_live, latency.min, latency.max);
  return latency.is_known;
}

void
gst_hdr_timing_set_latency (GstHdrTiming *timing, const GstHdrLatencySettings *settings)
{
  g_mutex_lock (&timing->lock);
  timing->settings = *settings;
  timing->needs_latency = TRUE;
  gst_hdr_timing_wake (timing);
  g_mutex_unlock (&timing->lock);
  post_latency (timing);
}

/* A bin ends a segment only when all its sources have, so a file must not outlast the programme,
 * and a live source stays out of the segment. */
static GstEvent *
make_graphic_seek (GstPad *programme, GstEvent *seek, gboolean is_live)
{
  gdouble rate;
  GstFormat format;
  GstSeekFlags flags;
  GstSeekType start_type, stop_type;
  gint64 start, stop, duration;

  gst_event_parse_seek (seek, &rate, &format, &flags, &start_type, &start, &stop_type, &stop);
  if (!(flags & GST_SEEK_FLAG_SEGMENT))
    return gst_event_ref (seek);
  if (is_live) {
    flags &= ~GST_SEEK_FLAG_SEGMENT;
    stop_type = GST_SEEK_TYPE_SET;
    stop = -1;
  } else if ((stop_type != GST_SEEK_TYPE_SET || stop < 0) &&
      gst_pad_peer_query_duration (programme, format, &duration) && duration >= MAX (start, 0)) {
    stop_type = GST_SEEK_TYPE_SET;
    stop = duration;
  }

  GstEvent *own = gst_event_new_seek (rate, format, flags, start_type, start, stop_type, stop);

  gst_event_set_seqnum (own, gst_event_get_seqnum (seek));
  return own;
}

/* Notes that the seek with this seqnum will bring a segment to each graphic that is not live. */
static void
expect_segments (GstHdrTiming *timing, guint32 seqnum)
{
  GST_HDR_TIMING_LOCKED (timing);
  GstHdrInput *input;

  for (guint n = 0; (input = gst_hdr_timing_nth_input (timing, n)); n++)
    input->seek_seqnum = input->queue->is_live ? GST_SEQNUM_INVALID : seqnum;
  gst_hdr_timing_wake (timing);
}

static void
seek_graphic (
    GstHdrTiming *timing, GstPad *pad, GstPad *programme, GstEvent *seek, gboolean flushes)
{
  const guint32 seqnum = gst_event_get_seqnum (seek);
  GST_HDR_TIMING_LOCKED (timing);
  GstHdrInput *input = gst_hdr_timing_find_input (timing, pad);

  /* A graphic from the programme's own demuxer has had the seek. */
  if (!input || input->flush_seqnum == seqnum || input->seqnum == seqnum)
    return;

  /* A live source needs only to hear that the running time starts again. */
  const gboolean is_live = input->queue->is_live;

  if (is_live && !flushes)
    return;
  input->is_seeking = !flushes;
  gst_hdr_timing_wake (timing);
  g_mutex_unlock (&timing->lock);

  const gboolean is_done = gst_pad_push_event (pad, make_graphic_seek (programme, seek, is_live));

  g_mutex_lock (&timing->lock);
  if (!(input = gst_hdr_timing_find_input (timing, pad)))
    return;
  input->is_seeking = FALSE;
  if (!is_done)
    input->seek_seqnum = GST_SEQNUM_INVALID;
  gst_hdr_timing_wake (timing);
}

/* It succeeds whenever the programme's does. */
static gboolean
seek (GstHdrTiming *timing, GstPad *programme, GstEvent *event)
{
  const guint32 seqnum = gst_event_get_seqnum (event);
  GstSeekFlags flags;

  gst_event_parse_seek (event, NULL, NULL, &flags, NULL, NULL, NULL, NULL);
  g_mutex_lock (&timing->lock);

  /* Each sink of a pipeline sends the same seek. */
  const gboolean is_repeat = timing->seek_seqnum == seqnum;
  const gboolean flushes = (flags & GST_SEEK_FLAG_FLUSH) != 0;

  timing->n_seeks += flushes && !is_repeat;
  g_mutex_unlock (&timing->lock);
  if (is_repeat)
    return TRUE;
  expect_segments (timing, flushes ? GST_SEQNUM_INVALID : seqnum);

  const gboolean is_done = gst_pad_push_event (programme, gst_event_ref (event));
  g_autoptr (GPtrArray) pads = list_pads (timing);

  for (guint i = 0; is_done && i < pads->len; i++)
    seek_graphic (timing, pads->pdata[i], programme, event, flushes);
  if (!is_done)
    expect_segments (timing, GST_SEQNUM_INVALID);

  GST_HDR_TIMING_LOCKED (timing);

  timing->seek_seqnum = is_done ? seqnum : GST_SEQNUM_INVALID;
  timing->n_seeks -= flushes;
  gst_hdr_timing_wake (timing);
  return is_done;
}

/* A pipeline holds its state lock until it has given an event to all its sinks. */
static void
outwait_seek (GstElement *element, gpointer data)
{
  GstHdrTiming *timing = data;
  g_autoptr (GstBin) pipeline = gst_hdr_pipeline_of (element);
  GstElement *sender = pipeline ? GST_ELEMENT (pipeline) : element;

  GST_STATE_LOCK (sender);
  g_mutex_lock (&timing->lock);
  timing->awaits_seek = FALSE;
  gst_hdr_timing_wake (timing);
  g_mutex_unlock (&timing->lock);
  GST_STATE_UNLOCK (sender);
}

/* A seek can reach the programme's demuxer through the sound's sink, before it comes here. */
void
gst_hdr_timing_await_seek (GstHdrTiming *timing, GstEvent *event)
{
  GST_HDR_TIMING_LOCKED (timing);
  const gboolean answers = GST_EVENT_TYPE (event) == GST_EVENT_FLUSH_START ||
      (GST_EVENT_TYPE (event) == GST_EVENT_SEGMENT && timing->is_segment_done);

  if (!answers || timing->n_seeks > 0 || gst_event_get_seqnum (event) == timing->seek_seqnum)
    return;
  timing->awaits_seek = TRUE;
  gst_element_call_async (timing->element, outwait_seek, timing, NULL);
}

static void
pass_latency_to_graphics (GstHdrTiming *timing, GstEvent *event)
{
  g_autoptr (GPtrArray) pads = list_pads (timing);

  g_mutex_lock (&timing->lock);
  gst_event_parse_latency (event, &timing->pipeline_latency);
  g_mutex_unlock (&timing->lock);
  for (guint i = 0; i < pads->len; i++)
    gst_pad_push_event (pads->pdata[i], gst_event_ref (event));
}

gboolean
gst_hdr_timing_send_upstream (GstHdrTiming *timing, GstEvent *event)
{
  g_autoptr (GstEvent) owned = event;
  g_autoptr (GstPad) programme = gst_element_get_static_pad (timing->element, "sink_0");

  if (GST_EVENT_TYPE (event) == GST_EVENT_LATENCY)
    pass_latency_to_graphics (timing, event);
  if (!programme)
    return FALSE;
  if (GST_EVENT_TYPE (event) == GST_EVENT_SEEK)
    return seek (timing, programme, event);
  return gst_pad_push_event (programme, g_steal_pointer (&owned));
}
