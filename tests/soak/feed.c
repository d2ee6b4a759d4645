/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "feed.h"

#define PERIOD (20 * GST_MSECOND)
#define STALL_SECONDS 120
#define DESCRIPTION                                                                                \
  "hdrbars is-live=true motion=true ! video/x-raw,width=64,height=36,framerate=50/1 "              \
  "! identity name=feed ! hdrpaint name=upstream ! hdrsync name=sync timeout=60000000 "            \
  "! hdrmap target=sdr name=downstream ! hdrmeter signal-timeout=150000000 ! %s "                  \
  "! fakesink sync=true qos=true max-lateness=20000000"

/* Another chain has a scope too, and Cairo hands memory between threads by atomics that TSan cannot
 * see. */
#ifdef __SANITIZE_THREAD__
#define MAY_DRAW FALSE
#else
#define MAY_DRAW TRUE
#endif

typedef enum {
  FAULT_DEAD,
  FAULT_CUT_SHORT,
  FAULT_STALL,
  FAULT_JUMP,
  FAULT_STRAY_TIMESTAMPS,
  FAULT_NO_TIMESTAMPS,
  FAULT_FLUSH,
  FAULT_PAUSE,
  FAULT_OVERLOAD_UPSTREAM,
  FAULT_OVERLOAD_DOWNSTREAM,
  FAULT_NONE,
} Fault;

struct SoakFeed {
  GstElement *pipeline;
  GThread *thread;
  GRand *rand;    /* the thread that disturbs */
  guint n_faults; /* likewise */
  gint fault, offset_ms, has_alarm, n_pictures, n_ticks, n_late_ticks, is_stopping; /* atomic */
  GstClockTime next_time; /* hdrsync's thread */
};

static GstBusSyncReply
on_message (GstBus *bus, GstMessage *message, gpointer data)
{
  SoakFeed *feed = data;
  const GstStructure *fields = gst_message_get_structure (message);
  g_autoptr (GError) error = NULL;
  gboolean is_active;

  if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_ERROR) {
    gst_message_parse_error (message, &error, NULL);
    g_error ("%s: %s", GST_MESSAGE_SRC_NAME (message), error->message);
  }
  if (gst_message_has_name (message, "hdrmeter-alarm") &&
      g_str_equal (gst_structure_get_string (fields, "kind"), "no-signal") &&
      gst_structure_get_boolean (fields, "active", &is_active))
    g_atomic_int_set (&feed->has_alarm, is_active);
  gst_message_unref (message);
  return GST_BUS_DROP;
}

static GstPadProbeReturn
spoil (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  SoakFeed *feed = data;
  const Fault fault = g_atomic_int_get (&feed->fault);
  GstBuffer *buffer = info->data = gst_buffer_make_writable (info->data);

  GST_BUFFER_PTS (buffer) += g_atomic_int_get (&feed->offset_ms) * GST_MSECOND;
  if (fault == FAULT_CUT_SHORT)
    gst_buffer_set_size (buffer, 16);
  else if (fault == FAULT_STRAY_TIMESTAMPS && GST_BUFFER_OFFSET (buffer) % 3 == 0)
    GST_BUFFER_PTS (buffer) = GST_BUFFER_OFFSET (buffer) % 2 * 3600 * GST_SECOND;
  else if (fault == FAULT_NO_TIMESTAMPS)
    GST_BUFFER_PTS (buffer) = GST_CLOCK_TIME_NONE;
  while (g_atomic_int_get (&feed->fault) == FAULT_STALL)
    g_usleep (1000);
  return fault == FAULT_DEAD ? GST_PAD_PROBE_DROP : GST_PAD_PROBE_OK;
}

static GstPadProbeReturn
slow_down (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  const gboolean is_upstream = g_str_equal (GST_OBJECT_NAME (GST_PAD_PARENT (pad)), "upstream");

  if (g_atomic_int_get (&((SoakFeed *) data)->fault) ==
      (is_upstream ? FAULT_OVERLOAD_UPSTREAM : FAULT_OVERLOAD_DOWNSTREAM))
    g_usleep (3 * PERIOD / 2 / GST_USECOND);
  return GST_PAD_PROBE_OK;
}

static GstPadProbeReturn
note_lateness (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  GstClockTimeDiff lateness = 0;

  if (GST_EVENT_TYPE (info->data) == GST_EVENT_QOS)
    gst_event_parse_qos (info->data, NULL, NULL, &lateness, NULL);
  /* A report stands until the sink has another frame, and filters may skip many before that. */
  if (lateness > 0)
    g_atomic_int_set (&((SoakFeed *) data)->n_late_ticks, 10 + (gint) (lateness / PERIOD));
  return GST_PAD_PROBE_OK;
}

/* Ticks are left out only if the output is held up for nearly half a second, or the sink is late.
 */
static GstPadProbeReturn
on_tick (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  SoakFeed *feed = data;
  const GstClockTime time = GST_BUFFER_PTS (info->data);

  if (g_atomic_int_add (&feed->n_ticks, 1) > 0 && time != feed->next_time &&
      !(GST_BUFFER_IS_DISCONT (info->data) &&
          time > feed->next_time +
                  (g_atomic_int_get (&feed->n_late_ticks) > 0 ? 0 : 400 * GST_MSECOND)))
    g_error ("The tick at %" GST_TIME_FORMAT " is missing", GST_TIME_ARGS (feed->next_time));
  feed->next_time = time + PERIOD;
  g_atomic_int_add (&feed->n_late_ticks, -1);
  if (!gst_buffer_get_custom_meta (info->data, "GstHdrStandInMeta"))
    g_atomic_int_inc (&feed->n_pictures);
  return GST_PAD_PROBE_OK;
}

static void
wait_for (const gint *value, gint least, gint most, const char *what, Fault fault)
{
  for (guint n = 0; g_atomic_int_get (value) < least || g_atomic_int_get (value) > most; n++) {
    if (n > STALL_SECONDS * 1000)
      g_error ("The live feed has waited too long for %s, with fault %d", what, fault);
    g_usleep (1000);
  }
}

static void
flush (SoakFeed *feed)
{
  g_autoptr (GstElement) sync = gst_bin_get_by_name (GST_BIN (feed->pipeline), "sync");
  g_autoptr (GstPad) pad = gst_element_get_static_pad (sync, "sink");
  g_autoptr (GstEvent) segment = gst_pad_get_sticky_event (pad, GST_EVENT_SEGMENT, 0);

  /* The feed is dead meanwhile, so that its source does not stop. */
  g_atomic_int_set (&feed->fault, FAULT_DEAD);
  wait_for (&feed->has_alarm, TRUE, TRUE, "the alarm", FAULT_FLUSH);
  gst_pad_send_event (pad, gst_event_new_flush_start ());
  gst_pad_send_event (pad, gst_event_new_flush_stop (TRUE));
  gst_pad_send_event (pad, g_steal_pointer (&segment));
}

static void
try_fault (SoakFeed *feed, Fault fault)
{
  static const gint offsets_ms[] = { 0, 300, 1500, 60000, 3600000 };
  const gint n_ticks =
      g_rand_int_range (feed->rand, 2, fault == FAULT_OVERLOAD_UPSTREAM ? 120 : 30);

  g_atomic_int_set (&feed->fault, fault);
  if (fault == FAULT_JUMP)
    g_atomic_int_set (
        &feed->offset_ms, offsets_ms[g_rand_int (feed->rand) % G_N_ELEMENTS (offsets_ms)]);
  if (fault == FAULT_FLUSH)
    flush (feed);
  if (fault == FAULT_PAUSE) {
    gst_element_set_state (feed->pipeline, GST_STATE_PAUSED);
    gst_element_set_state (feed->pipeline, GST_STATE_PLAYING);
  }
  if (fault <= FAULT_STALL)
    wait_for (&feed->has_alarm, TRUE, TRUE, "the alarm", fault);
  wait_for (&feed->n_ticks, g_atomic_int_get (&feed->n_ticks) + n_ticks, G_MAXINT, "ticks", fault);
  g_atomic_int_set (&feed->fault, FAULT_NONE);
  wait_for (
      &feed->n_pictures, g_atomic_int_get (&feed->n_pictures) + 5, G_MAXINT, "pictures", fault);
  wait_for (&feed->has_alarm, FALSE, FALSE, "the alarm to end", fault);
}

static gpointer
operate (gpointer data)
{
  SoakFeed *feed = data;

  wait_for (&feed->n_pictures, 5, G_MAXINT, "pictures", FAULT_NONE);
  for (; feed->n_faults < FAULT_NONE || !g_atomic_int_get (&feed->is_stopping); feed->n_faults++)
    try_fault (
        feed, feed->n_faults < FAULT_NONE ? feed->n_faults : g_rand_int (feed->rand) % FAULT_NONE);
  return NULL;
}

static void
watch (SoakFeed *feed, const char *name, GstPadProbeType type, GstPadProbeCallback callback)
{
  g_autoptr (GstElement) element = gst_bin_get_by_name (GST_BIN (feed->pipeline), name);

  gst_pad_add_probe (element->srcpads->data, type, callback, feed, NULL);
}

SoakFeed *
soak_feed_start (guint32 seed)
{
  SoakFeed *feed = g_new0 (SoakFeed, 1);
  g_autoptr (GstElementFactory) scope = gst_element_factory_find ("hdrscope");
  g_autofree char *description = g_strdup_printf (DESCRIPTION,
      scope && MAY_DRAW ? "hdrscope signal-timeout=150000000 ! video/x-raw,width=64,height=36"
                        : "identity");
  g_autoptr (GError) error = NULL;

  feed->pipeline = gst_parse_launch (description, &error);
  if (error)
    g_error ("%s", error->message);
  feed->fault = FAULT_NONE;
  feed->rand = g_rand_new_with_seed (seed);
  watch (feed, "feed", GST_PAD_PROBE_TYPE_BUFFER, spoil);
  watch (feed, "upstream", GST_PAD_PROBE_TYPE_BUFFER, slow_down);
  watch (feed, "sync", GST_PAD_PROBE_TYPE_BUFFER, on_tick);
  watch (feed, "downstream", GST_PAD_PROBE_TYPE_BUFFER, slow_down);
  watch (feed, "sync", GST_PAD_PROBE_TYPE_EVENT_UPSTREAM, note_lateness);
  gst_bus_set_sync_handler (GST_ELEMENT_BUS (feed->pipeline), on_message, feed, NULL);
  gst_element_set_state (feed->pipeline, GST_STATE_PLAYING);
  feed->thread = g_thread_new ("feed", operate, feed);
  return feed;
}

guint
soak_feed_stop (SoakFeed *feed)
{
  g_atomic_int_set (&feed->is_stopping, TRUE);
  g_thread_join (feed->thread);
  gst_element_set_state (feed->pipeline, GST_STATE_NULL);

  const guint n_faults = feed->n_faults;

  gst_object_unref (feed->pipeline);
  g_rand_free (feed->rand);
  g_free (feed);
  return n_faults;
}
