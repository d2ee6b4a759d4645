/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "player.h"

#include <glib-unix.h>
#include <signal.h>

#include "bus-events.h"
#include "common/messages.h"
#include "common/text.h"
#include "console.h"
#include "status-line.h"

#define END_SECONDS 5
/* The most messages that wait for a terminal that has stopped reading. Clients still get the rest.
 */
#define MAX_UNPRINTED 1000

typedef struct {
  GAsyncQueue *queue;
  gboolean prints_readings;
} BusFilter;

typedef struct {
  GstElement *pipeline;
  const PlayerOptions *options;
  GMainLoop *loop;
  gboolean is_live, is_buffering, is_ending, has_played;
  PlayerResult result;
  guint end_timer;
} Player;

static gint n_unprinted; /* atomic */

static gboolean
is_only_printed (GstMessage *message)
{
  return GST_MESSAGE_TYPE (message) == GST_MESSAGE_PROPERTY_NOTIFY ||
      (!GST_MESSAGE_TYPE_IS_EXTENDED (message) &&
          (GST_MESSAGE_TYPE (message) &
              (GST_MESSAGE_ELEMENT | GST_MESSAGE_QOS | GST_MESSAGE_WARNING | GST_MESSAGE_INFO |
                  GST_MESSAGE_TAG | GST_MESSAGE_APPLICATION)) &&
          !gst_message_has_name (message, "hdrmeter-summary"));
}

/* In the thread that posts. */
static GstBusSyncReply
on_posted (GstBus *bus, GstMessage *message, gpointer data)
{
  const BusFilter *filter = data;

  bus_events_push (filter->queue, message);
  if (!is_only_printed (message))
    return GST_BUS_PASS;
  if ((gst_message_has_name (message, "hdrmeter") && !filter->prints_readings) ||
      g_atomic_int_get (&n_unprinted) >= MAX_UNPRINTED) {
    gst_message_unref (message);
    return GST_BUS_DROP;
  }
  g_atomic_int_inc (&n_unprinted);
  return GST_BUS_PASS;
}

void
player_connect (GstElement *pipeline, GAsyncQueue *queue, const PlayerOptions *options)
{
  g_autoptr (GstBus) bus = gst_element_get_bus (pipeline);
  const BusFilter filter = { queue, options->messages };

  gst_bus_set_sync_handler (bus, on_posted, g_memdup2 (&filter, sizeof filter), g_free);
  if (options->verbose)
    gst_element_add_property_deep_notify_watch (pipeline, NULL, TRUE);
}

static void
print_lines (FILE *stream, const gchar *indent, const gchar *text)
{
  g_auto (GStrv) lines = g_strsplit (text, "\n", -1);

  for (gchar **line = lines; *line; line++) {
    if (**line)
      console_print (stream, "%s%s", indent, *line);
  }
}

static void
print_problem (const Player *player, GstMessage *message, const gchar *kind)
{
  g_autoptr (GError) error = NULL;
  g_autofree gchar *debug = NULL;

  gst_structure_get (gst_message_get_structure (message), "gerror", G_TYPE_ERROR, &error, "debug",
      G_TYPE_STRING, &debug, NULL);
  console_print (stderr, "%s from %s: %s", kind, GST_MESSAGE_SRC_NAME (message), error->message);
  /* Other plugins often give the cause only there. */
  if (debug && (player->options->verbose || !element_is_ours (GST_MESSAGE_SRC (message))))
    print_lines (stderr, "  ", debug);
}

static void
print_meter_message (const Player *player, GstMessage *message)
{
  const GstStructure *fields = gst_message_get_structure (message);
  g_autofree gchar *text = NULL;

  if (gst_message_has_name (message, "hdrmeter-summary")) {
    if (hdr_message_uint64 (fields, "frames") == 0) {
      const GstClockTime lost = hdr_message_uint64 (fields, "time-no-signal");

      text = hdr_text_time (lost);
      console_print (stdout, "%s measured no frames%s%s", GST_MESSAGE_SRC_NAME (message),
          lost > 0 ? ", and had no signal for " : "", lost > 0 ? text : "");
      return;
    }
    text = hdr_message_describe_summary (fields);
    console_print (stdout, "Summary of %s", GST_MESSAGE_SRC_NAME (message));
    print_lines (stdout, "", text);
  } else if (gst_message_has_name (message, "hdrmeter-alarm") && !player->options->quiet) {
    text = hdr_message_describe_alarm (fields);
    console_print (stdout, "%s: %s", GST_MESSAGE_SRC_NAME (message), text);
  }
}

static void
print_property (GstMessage *message)
{
  const GValue *value;
  const gchar *name;
  g_autofree gchar *path = gst_object_get_path_string (GST_MESSAGE_SRC (message));
  g_autofree gchar *text = NULL;

  gst_message_parse_property_notify (message, NULL, &name, &value);
  if (value && GST_VALUE_HOLDS_CAPS (value))
    text = gst_caps_to_string (gst_value_get_caps (value));
  else if (value)
    text = g_strdup_value_contents (value);
  console_print (stdout, "%s: %s = %s", path, name, text ? text : "");
}

static void
print_message (Player *player, GstMessage *message)
{
  if (is_only_printed (message))
    g_atomic_int_add (&n_unprinted, -1);
  if (gst_message_has_name (message, STATUS_LINE_MESSAGE)) {
    if (!player->options->quiet)
      console_show_status (gst_structure_get_string (gst_message_get_structure (message), "text"));
    return;
  }
  if (player->options->messages && gst_message_get_structure (message)) {
    g_autofree gchar *text = gst_structure_to_string (gst_message_get_structure (message));

    console_print (stdout, "Message from %s (%s): %s", GST_MESSAGE_SRC_NAME (message),
        GST_MESSAGE_TYPE_NAME (message), text);
  }
  switch (GST_MESSAGE_TYPE (message)) {
    case GST_MESSAGE_ERROR:
      if (!player->has_played && element_is_ours (GST_MESSAGE_SRC (message)))
        player->result = PLAYER_START_FAILED;
      else if (player->result == PLAYER_ENDED)
        player->result = PLAYER_FAILED;
      print_problem (player, message, "Error");
      break;
    case GST_MESSAGE_WARNING:
      print_problem (player, message, "Warning");
      break;
    case GST_MESSAGE_INFO:
      if (!player->options->quiet)
        print_problem (player, message, "Note");
      break;
    case GST_MESSAGE_ELEMENT:
      print_meter_message (player, message);
      break;
    case GST_MESSAGE_PROPERTY_NOTIFY:
      print_property (message);
      break;
    default:
      break;
  }
}

static void
follow_buffering (Player *player, GstMessage *message)
{
  gint percent;

  gst_message_parse_buffering (message, &percent);
  if (player->is_live || player->is_ending || player->is_buffering == (percent < 100))
    return;
  player->is_buffering = percent < 100;
  gst_element_set_state (
      player->pipeline, player->is_buffering ? GST_STATE_PAUSED : GST_STATE_PLAYING);
}

/* decodebin fails when it is ended before it has had any data. */
static gboolean
is_end_of_absent_feed (const Player *player, GstMessage *message)
{
  g_autoptr (GError) error = NULL;

  if (player->is_ending && GST_MESSAGE_TYPE (message) == GST_MESSAGE_ERROR)
    gst_message_parse_error (message, &error, NULL);
  return g_error_matches (error, GST_STREAM_ERROR, GST_STREAM_ERROR_TYPE_NOT_FOUND);
}

static gboolean
on_message (GstBus *bus, GstMessage *message, gpointer data)
{
  Player *player = data;
  GstState state;

  if (is_end_of_absent_feed (player, message))
    return G_SOURCE_CONTINUE;
  print_message (player, message);
  switch (GST_MESSAGE_TYPE (message)) {
    case GST_MESSAGE_EOS:
    case GST_MESSAGE_ERROR:
      g_main_loop_quit (player->loop);
      break;
    case GST_MESSAGE_STATE_CHANGED:
      gst_message_parse_state_changed (message, NULL, &state, NULL);
      if (GST_MESSAGE_SRC (message) == GST_OBJECT (player->pipeline) && state == GST_STATE_PLAYING)
        player->has_played = TRUE;
      break;
    case GST_MESSAGE_BUFFERING:
      follow_buffering (player, message);
      break;
    case GST_MESSAGE_LATENCY:
      gst_bin_recalculate_latency (GST_BIN (player->pipeline));
      break;
    case GST_MESSAGE_CLOCK_LOST:
      gst_element_set_state (player->pipeline, GST_STATE_PAUSED);
      gst_element_set_state (player->pipeline, GST_STATE_PLAYING);
      break;
    case GST_MESSAGE_REQUEST_STATE:
      gst_message_parse_request_state (message, &state);
      gst_element_set_state (player->pipeline, state);
      break;
    default:
      break;
  }
  return G_SOURCE_CONTINUE;
}

/* imagefreeze goes on for ever after its source has ended. */
static void
end_still (const GValue *item, gpointer unused)
{
  g_autoptr (GstPad) pad = gst_element_get_static_pad (g_value_get_object (item), "src");
  g_autoptr (GstPad) peer = gst_pad_get_peer (pad);

  if (peer)
    gst_pad_send_event (peer, gst_event_new_eos ());
}

/* Whether the chain that leads to this element starts at a pad that nothing is linked to, and has
 * none of ours, which would pass its own end on. */
static gboolean
is_unfed (GstElement *element)
{
  g_autoptr (GstPad) pad = gst_element_get_static_pad (element, "sink");
  g_autoptr (GstPad) peer = pad ? gst_pad_get_peer (pad) : NULL;
  g_autoptr (GstElement) before = peer ? gst_pad_get_parent_element (peer) : NULL;

  return before ? !element_is_ours (GST_OBJECT (before)) && is_unfed (before) : pad && !peer;
}

/* A demuxer that has had no data passes no end on, but a scope or hdrsync plays all the same. */
static void
end_unfed (const GValue *item, gpointer unused)
{
  GstElement *element = g_value_get_object (item);

  if (element_is_ours (GST_OBJECT (element)) && is_unfed (element)) {
    g_autoptr (GstPad) pad = gst_element_get_static_pad (element, "sink");

    gst_pad_send_event (pad, gst_event_new_eos ());
  }
}

static void
send_eos (GstElement *pipeline, gpointer unused)
{
  g_autoptr (GstIterator) stills =
      gst_bin_iterate_all_by_element_factory_name (GST_BIN (pipeline), "imagefreeze");
  g_autoptr (GstIterator) elements = gst_bin_iterate_recurse (GST_BIN (pipeline));

  gst_iterator_foreach (elements, end_unfed, NULL);
  /* That may have ended the run already, and udpsrc frees memory twice if it is ended once stopped.
   */
  GST_STATE_LOCK (pipeline);
  if (GST_STATE (pipeline) >= GST_STATE_PAUSED)
    gst_element_send_event (pipeline, gst_event_new_eos ());
  GST_STATE_UNLOCK (pipeline);
  gst_iterator_foreach (stills, end_still, NULL);
}

static gboolean
on_end_overdue (gpointer data)
{
  Player *player = data;

  console_print (stderr, "The stream has not ended yet. Press Ctrl-C again to stop it at once.");
  player->end_timer = 0;
  return G_SOURCE_REMOVE;
}

/* The first signal ends the stream, and only a second one stops at once. An encoder may take long
 * to drain, and its file is lost if it is interrupted. */
static gboolean
on_signal (gpointer data)
{
  Player *player = data;
  GstState state = GST_STATE_NULL;

  gst_element_get_state (player->pipeline, &state, NULL, 0);
  if (player->is_ending || state != GST_STATE_PLAYING) {
    g_main_loop_quit (player->loop);
    return G_SOURCE_CONTINUE;
  }
  player->is_ending = TRUE;
  player->end_timer = g_timeout_add_seconds (END_SECONDS, on_end_overdue, player);
  /* Sending the event waits for the source, which may be stuck. */
  gst_element_call_async (player->pipeline, send_eos, NULL, NULL);
  return G_SOURCE_CONTINUE;
}

/* A meter that the end of the stream did not reach has not posted its summary yet. */
static void
summarize (const GValue *item, gpointer unused)
{
  GstElement *element = g_value_get_object (item);

  if (element_is_meter (element)) {
    g_autoptr (GstPad) pad = gst_element_get_static_pad (element, "src");
    g_autoptr (GstEvent) eos = gst_pad_get_sticky_event (pad, GST_EVENT_EOS, 0);

    if (!eos && (gst_pad_has_current_caps (pad) || GST_STATE (element) == GST_STATE_PLAYING))
      g_signal_emit_by_name (element, "reset");
  }
}

static void
finish (Player *player, GstBus *bus)
{
  g_autoptr (GstIterator) elements = gst_bin_iterate_recurse (GST_BIN (player->pipeline));

  gst_iterator_foreach (elements, summarize, NULL);
  /* Elements may warn as they stop, and the pipeline would flush that away. */
  gst_pipeline_set_auto_flush_bus (GST_PIPELINE (player->pipeline), FALSE);
  for (gint round = 0; round < 2; round++) {
    for (GstMessage *message; (message = gst_bus_pop (bus)); gst_message_unref (message))
      print_message (player, message);
    console_show_status (NULL);
    gst_element_set_state (player->pipeline, GST_STATE_NULL);
  }
  gst_bus_set_flushing (bus, TRUE);
}

PlayerResult
player_run (GstElement *pipeline, const gchar *url, const PlayerOptions *options)
{
  g_autoptr (GstBus) bus = gst_element_get_bus (pipeline);
  g_autoptr (GMainLoop) loop = g_main_loop_new (NULL, FALSE);
  Player player = { pipeline, options, loop };
  const guint sources[] = {
    g_unix_signal_add (SIGINT, on_signal, &player),
    g_unix_signal_add (SIGTERM, on_signal, &player),
  };
  GstStateChangeReturn paused;

  console_print (stdout, "The control room is at %s", url);
  paused = gst_element_set_state (pipeline, GST_STATE_PAUSED);
  player.is_live = paused == GST_STATE_CHANGE_NO_PREROLL;
  if (paused == GST_STATE_CHANGE_FAILURE ||
      gst_element_set_state (pipeline, GST_STATE_PLAYING) == GST_STATE_CHANGE_FAILURE) {
    player.result = PLAYER_FAILED;
  } else {
    gst_bus_add_watch (bus, on_message, &player);
    g_main_loop_run (loop);
    gst_bus_remove_watch (bus);
  }

  /* From here a signal kills, in case an element hangs as it stops. */
  for (gsize i = 0; i < G_N_ELEMENTS (sources); i++)
    g_source_remove (sources[i]);
  g_clear_handle_id (&player.end_timer, g_source_remove);
  finish (&player, bus);
  return player.result;
}
