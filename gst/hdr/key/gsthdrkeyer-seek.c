/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* hdrkeyer's seeks and flushes, which succeed whenever the programme's do. */
#include "hdr/key/gsthdrkeyer.h"

#define GST_CAT_DEFAULT gst_hdr_keyer_debug

/* The base class passes a flush on, and starts again after it, only once every pad has had it. So
 * a graphic that has none of its own is given one, and is then told its stream again. */
static void
start_own_flush (GstHdrKeyer *keyer, GstHdrKeyerPad *pad, guint32 seqnum)
{
  if ((guint32) g_atomic_int_get (&pad->flush_seqnum) == seqnum)
    return;

  GstEvent *event = gst_event_new_flush_start ();

  GST_DEBUG_OBJECT (pad, "goes on through the programme's flush");
  g_atomic_int_set (&pad->flush_seqnum, seqnum);
  g_atomic_int_or (&pad->n_own_flushes, 1);
  gst_event_set_seqnum (event, seqnum);
  BASE_CLASS->sink_event (GST_AGGREGATOR (keyer), GST_AGGREGATOR_PAD (pad), event);
}

static void
stop_own_flush (GstHdrKeyer *keyer, GstHdrKeyerPad *pad, guint32 seqnum)
{
  static const GstEventType lost[] = { GST_EVENT_CAPS, GST_EVENT_SEGMENT, GST_EVENT_EOS };

  if (gst_hdr_keyer_pad_count_own_flushes (pad) % 2 == 0)
    return;

  GstEvent *event = gst_event_new_flush_stop (TRUE);

  gst_event_set_seqnum (event, seqnum);
  BASE_CLASS->sink_event (GST_AGGREGATOR (keyer), GST_AGGREGATOR_PAD (pad), event);
  for (gsize i = 0; i < G_N_ELEMENTS (lost); i++)
    if ((event = gst_pad_get_sticky_event (GST_PAD (pad), lost[i], 0)))
      BASE_CLASS->sink_event_pre_queue (GST_AGGREGATOR (keyer), GST_AGGREGATOR_PAD (pad), event);
  g_atomic_int_inc (&pad->n_own_flushes);
}

void
gst_hdr_keyer_flush_graphics (GstHdrKeyer *keyer, GstEvent *event)
{
  g_autoptr (GPtrArray) graphics = gst_hdr_keyer_graphics (keyer);
  const guint32 seqnum = gst_event_get_seqnum (event);

  for (guint i = 0; seqnum != (guint32) g_atomic_int_get (&keyer->seek_seqnum) && i < graphics->len;
       i++) {
    if (GST_EVENT_TYPE (event) == GST_EVENT_FLUSH_START)
      start_own_flush (keyer, graphics->pdata[i], seqnum);
    else
      stop_own_flush (keyer, graphics->pdata[i], seqnum);
  }
}

gboolean
gst_hdr_keyer_seek (GstHdrKeyer *keyer, GstEvent *event)
{
  G_GNUC_UNUSED g_autoptr (GstEvent) owned = event;
  g_autoptr (GstQuery) query = gst_query_new_seeking (GST_FORMAT_TIME);
  const guint32 seqnum = gst_event_get_seqnum (event);
  gboolean is_seekable = TRUE;
  GstSeekFlags flags;

  /* The base class would flush the output before it found out. */
  if (gst_pad_query (GST_AGGREGATOR_SRC_PAD (keyer), query))
    gst_query_parse_seeking (query, NULL, &is_seekable, NULL, NULL);
  if (!is_seekable || (guint32) g_atomic_int_get (&keyer->seek_seqnum) == seqnum)
    return is_seekable;
  g_atomic_int_set (&keyer->seek_seqnum, seqnum);
  if (!BASE_CLASS->src_event (GST_AGGREGATOR (keyer), gst_event_ref (event)))
    return FALSE;

  g_autoptr (GPtrArray) graphics = gst_hdr_keyer_graphics (keyer);

  gst_event_parse_seek (event, NULL, NULL, &flags, NULL, NULL, NULL, NULL);
  for (guint i = 0; i < graphics->len; i++) {
    GstHdrKeyerPad *pad = graphics->pdata[i];

    if ((guint32) g_atomic_int_get (&pad->flush_seqnum) != seqnum)
      gst_pad_push_event (GST_PAD (pad), gst_event_ref (event));
    if (flags & GST_SEEK_FLAG_FLUSH) {
      start_own_flush (keyer, pad, seqnum);
      stop_own_flush (keyer, pad, seqnum);
    }
  }
  return TRUE;
}
