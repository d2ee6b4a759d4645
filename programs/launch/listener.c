/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "listener.h"

#include <gio/gnetworking.h>

#include "quotas.h"

G_STATIC_ASSERT (MAX_EVENT_STREAMS < MAX_CONNECTIONS);

#define NEVER G_MAXINT64

typedef struct {
  GSocket *socket;
  GSocketAddress *remote;
  gint64 deadline;
} Connection;

struct Listener {
  SoupServer *server;
  GSocketService *service;
  GPtrArray *connections;
  gchar *url;
};

/* libsoup sees the end of the stream, and closes it. */
static void
connection_free (gpointer data)
{
  Connection *connection = data;

  g_socket_shutdown (connection->socket, TRUE, TRUE, NULL);
  g_object_unref (connection->socket);
  g_object_unref (connection->remote);
  g_free (connection);
}

void
listener_close_idle (Listener *listener)
{
  const gint64 now = g_get_monotonic_time ();

  for (guint i = listener->connections->len; i-- > 0;) {
    const Connection *connection = listener->connections->pdata[i];

    if (g_socket_is_closed (connection->socket) || connection->deadline < now)
      g_ptr_array_remove_index_fast (listener->connections, i);
  }
}

/* The oldest goes, so that silent clients cannot lock the operator out. */
static void
close_oldest_if_full (Listener *listener)
{
  Connection *oldest = NULL;

  listener_close_idle (listener);
  if (listener->connections->len < MAX_CONNECTIONS)
    return;
  for (guint i = 0; i < listener->connections->len; i++) {
    Connection *connection = listener->connections->pdata[i];

    if (!oldest || connection->deadline < oldest->deadline)
      oldest = connection;
  }
  g_ptr_array_remove_fast (listener->connections, oldest);
}

static gboolean
on_incoming (
    GSocketService *service, GSocketConnection *stream, GObject *source, Listener *listener)
{
  GSocket *socket = g_socket_connection_get_socket (stream);
  g_autoptr (GSocketAddress) local = g_socket_get_local_address (socket, NULL);
  g_autoptr (GSocketAddress) remote = g_socket_get_remote_address (socket, NULL);

  if (!local || !remote)
    return TRUE;

  const Connection connection = { g_object_ref (socket), g_object_ref (remote),
    g_get_monotonic_time () + MAX_REQUEST_SECONDS * G_TIME_SPAN_SECOND };
  close_oldest_if_full (listener);
  g_ptr_array_add (listener->connections, g_memdup2 (&connection, sizeof connection));
  g_socket_set_option (socket, IPPROTO_TCP, TCP_NODELAY, 1, NULL);
  g_socket_set_option (socket, SOL_SOCKET, SO_SNDBUF, MAX_SOCKET_BYTES, NULL);
  soup_server_accept_iostream (listener->server, G_IO_STREAM (stream), local, remote, NULL);
  return TRUE;
}

static gchar *
url_of (GInetSocketAddress *socket_address)
{
  GInetAddress *address = g_inet_socket_address_get_address (socket_address);
  g_autofree gchar *host = g_inet_address_get_is_any (address) ? g_strdup (g_get_host_name ())
                                                               : g_inet_address_to_string (address);

  return g_uri_join (G_URI_FLAGS_NONE, "http", NULL, host,
      g_inet_socket_address_get_port (socket_address), "/", NULL, NULL);
}

Listener *
listener_new (SoupServer *server, GInetSocketAddress *address, GError **error)
{
  g_autoptr (GSocketService) service = g_socket_service_new ();
  g_autoptr (GSocketAddress) bound = NULL;
  Listener *listener;

  g_socket_listener_set_backlog (G_SOCKET_LISTENER (service), MAX_CONNECTIONS);
  if (!g_socket_listener_add_address (G_SOCKET_LISTENER (service), G_SOCKET_ADDRESS (address),
          G_SOCKET_TYPE_STREAM, G_SOCKET_PROTOCOL_TCP, NULL, &bound, error))
    return NULL;

  listener = g_new (Listener, 1);
  *listener = (Listener){ server, g_object_ref (service),
    g_ptr_array_new_with_free_func (connection_free), url_of (G_INET_SOCKET_ADDRESS (bound)) };
  g_signal_connect (service, "incoming", G_CALLBACK (on_incoming), listener);
  return listener;
}

void
listener_free (Listener *listener)
{
  g_signal_handlers_disconnect_by_data (listener->service, listener);
  g_socket_service_stop (listener->service);
  g_socket_listener_close (G_SOCKET_LISTENER (listener->service));
  g_object_unref (listener->service);
  g_ptr_array_unref (listener->connections);
  g_free (listener->url);
  g_free (listener);
}

const gchar *
listener_get_url (const Listener *listener)
{
  return listener->url;
}

GSocket *
listener_keep_open (Listener *listener, SoupServerMessage *message)
{
  for (guint i = 0; i < listener->connections->len; i++) {
    Connection *connection = listener->connections->pdata[i];

    /* libsoup returns the same address object that it was given. */
    if (connection->remote == soup_server_message_get_remote_address (message)) {
      connection->deadline = NEVER;
      return connection->socket;
    }
  }
  return NULL;
}
