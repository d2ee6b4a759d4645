/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "events.h"

#include <string.h>

#include "quotas.h"

typedef struct {
  Events *events;
  SoupServerMessage *message;
  GSocket *socket;
  gsize queued;
  gboolean is_waiting; /* libsoup has written all, and has paused the message */
} Stream;

static void
stream_free (gpointer data)
{
  Stream *stream = data;

  g_signal_handlers_disconnect_by_data (stream->message, stream);
  g_object_unref (stream->message);
  g_object_unref (stream->socket);
  g_free (stream);
}

void
events_init (Events *events)
{
  *events = (Events){ g_ptr_array_new_with_free_func (stream_free) };
}

static void
on_wrote_data (SoupServerMessage *message, guint size, Stream *stream)
{
  stream->queued -= size;
  stream->is_waiting = stream->queued == 0;
}

static void
on_finished (SoupServerMessage *message, Stream *stream)
{
  g_ptr_array_remove_fast (stream->events->streams, stream);
}

static void
resume (Stream *stream)
{
  if (stream->is_waiting)
    soup_server_message_unpause (stream->message);
  stream->is_waiting = FALSE;
}

static void
append (Stream *stream, const gchar *text)
{
  stream->queued += strlen (text);
  soup_message_body_append (soup_server_message_get_response_body (stream->message),
      SOUP_MEMORY_COPY, text, strlen (text));
  resume (stream);
}

void
events_subscribe (Events *events, SoupServerMessage *message, GSocket *socket)
{
  SoupMessageHeaders *headers = soup_server_message_get_response_headers (message);
  Stream *stream = g_new (Stream, 1);

  *stream = (Stream){ events, g_object_ref (message), g_object_ref (socket) };
  g_ptr_array_add (events->streams, stream);
  g_signal_connect (message, "wrote-body-data", G_CALLBACK (on_wrote_data), stream);
  g_signal_connect (message, "finished", G_CALLBACK (on_finished), stream);

  soup_server_message_set_status (message, SOUP_STATUS_OK, NULL);
  soup_message_headers_set_content_type (headers, "text/event-stream", NULL);
  soup_message_headers_set_encoding (headers,
      soup_server_message_get_http_version (message) == SOUP_HTTP_1_0 ? SOUP_ENCODING_EOF
                                                                      : SOUP_ENCODING_CHUNKED);
  soup_message_body_set_accumulate (soup_server_message_get_response_body (message), FALSE);
  append (stream, "retry: 1000\n\n");
}

void
events_send (Events *events, const gchar *name, JsonObject *data)
{
  if (events->streams->len == 0)
    return;

  g_autofree gchar *json = hdr_json_print (data, FALSE);
  g_autofree gchar *text = g_strdup_printf ("event: %s\ndata: %s\n", name, json);

  for (guint i = events->streams->len; i-- > 0;) {
    Stream *stream = events->streams->pdata[i];

    if (stream->queued <= MAX_QUEUED_EVENT_BYTES) {
      append (stream, text);
      continue;
    }
    /* A client that is cut off reconnects and reads the state again, so it misses no alarm. */
    g_socket_shutdown (stream->socket, TRUE, TRUE, NULL);
    g_ptr_array_remove_index_fast (events->streams, i);
    events->n_dropped++;
  }
}

void
events_end (Events *events)
{
  for (guint i = 0; i < events->streams->len; i++) {
    Stream *stream = events->streams->pdata[i];

    soup_message_body_complete (soup_server_message_get_response_body (stream->message));
    resume (stream);
  }
}
