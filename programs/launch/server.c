/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "server.h"

#include <sys/resource.h>

#include "quotas.h"
#include "routes.h"
#include "status-line.h"

#define DELIVERY_MS 20
#define SHUTDOWN_TIMEOUT (G_TIME_SPAN_SECOND / 2)
#define NICENESS 10

struct Server {
  Model *model;
  GAsyncQueue *queue;
  const AccessRules *rules;

  GMainContext *context;
  GThread *thread;
  SoupServer *soup;
  Listener *listener;
  gint64 last_second; /* of the model's time, at the last tick */
  gint is_stopping;   /* atomic */
};

static void
refuse_size (SoupServerMessage *message)
{
  routes_send_error (message,
      http_error_new (SOUP_STATUS_REQUEST_ENTITY_TOO_LARGE, "A body may have %d bytes at most.",
          MAX_BODY_BYTES));
}

/* libsoup reads a refused request to its end before it answers. None of it is kept. */
static void
on_chunk (SoupServerMessage *message, GBytes *chunk, gpointer unused)
{
  SoupMessageBody *body = soup_server_message_get_request_body (message);

  if (soup_server_message_get_status (message) == 0 && body->length > MAX_BODY_BYTES)
    refuse_size (message);
  if (soup_server_message_get_status (message) != 0)
    soup_message_body_truncate (body);
}

static void
on_request_started (SoupServer *soup, SoupServerMessage *message, gpointer unused)
{
  static const gchar *const headers[][2] = {
    /* libsoup closes a connection that it did not accept itself, and does not say so. */
    { "Connection", "close" },
    { "Cache-Control", "no-store" },
    { "X-Content-Type-Options", "nosniff" },
    { "Cross-Origin-Resource-Policy", "same-origin" },
    { "Content-Security-Policy",
        "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'" },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (headers); i++)
    soup_message_headers_replace (
        soup_server_message_get_response_headers (message), headers[i][0], headers[i][1]);
  g_signal_connect (message, "got-chunk", G_CALLBACK (on_chunk), NULL);
}

static void
on_headers (SoupServer *soup, SoupServerMessage *message, const gchar *path, GHashTable *query,
    gpointer data)
{
  const Server *server = data;
  SoupMessageHeaders *headers = soup_server_message_get_request_headers (message);
  HttpError *error = access_rules_check (server->rules, message);

  /* A thread that never sleeps gets whole time slices at any priority, and each delays a frame. */
  g_usleep (G_USEC_PER_SEC / MAX_REQUESTS_A_SECOND);
  /* libsoup would copy the response for each range. */
  soup_message_headers_remove (headers, "Range");
  if (error)
    routes_send_error (message, error);
  else if (soup_message_headers_get_content_length (headers) > MAX_BODY_BYTES)
    refuse_size (message);
}

/* Not called for a request that has been refused. */
static void
on_request (SoupServer *soup, SoupServerMessage *message, const gchar *path, GHashTable *query,
    gpointer data)
{
  Server *server = data;

  routes_answer (server->model, server->listener, message, path);
}

static gboolean
on_timer (gpointer data)
{
  Server *server = data;
  const gint64 second = model_get_time (server->model) / HDR_SECOND;

  bus_events_deliver (server->queue, server->model);
  if (second == server->last_second)
    return G_SOURCE_CONTINUE;
  server->last_second = second;
  listener_close_idle (server->listener);
  model_tick (server->model);
  status_line_post (server->model);
  return G_SOURCE_CONTINUE;
}

/* On Linux a nice value belongs to one thread. Elsewhere it would slow the pipeline too. */
static void
lower_priority (void)
{
#ifdef __linux__
  setpriority (PRIO_PROCESS, 0, getpriority (PRIO_PROCESS, 0) + NICENESS);
#endif
}

static void
end_event_streams (Server *server)
{
  const gint64 deadline = g_get_monotonic_time () + SHUTDOWN_TIMEOUT;
  g_autoptr (JsonObject) event = model_new_event (NULL);
  Events *events = &server->model->events;

  bus_events_deliver (server->queue, server->model);
  events_send (events, "end", event);
  events_end (events);
  while (events->streams->len > 0 && g_get_monotonic_time () < deadline)
    g_main_context_iteration (server->context, TRUE);
}

static gpointer
serve (gpointer data)
{
  Server *server = data;

  lower_priority ();
  g_main_context_push_thread_default (server->context);
  while (!g_atomic_int_get (&server->is_stopping))
    g_main_context_iteration (server->context, TRUE);
  end_event_streams (server);
  g_main_context_pop_thread_default (server->context);
  return NULL;
}

Server *
server_start (Model *model, GAsyncQueue *queue, const AccessRules *rules, GError **error)
{
  Server *server = g_new (Server, 1);
  g_autoptr (GSource) timer = g_timeout_source_new (DELIVERY_MS);

  *server = (Server){ model, queue, rules, g_main_context_new () };
  g_main_context_push_thread_default (server->context);
  server->soup = soup_server_new ("raw-paths", TRUE, "server-header", "gst-hdr-launch", NULL);
  server->listener = listener_new (server->soup, rules->address, error);
  g_main_context_pop_thread_default (server->context);
  if (!server->listener) {
    server_stop (server);
    return NULL;
  }

  g_signal_connect (server->soup, "request-started", G_CALLBACK (on_request_started), NULL);
  soup_server_add_early_handler (server->soup, NULL, on_headers, server, NULL);
  soup_server_add_handler (server->soup, NULL, on_request, server, NULL);
  g_source_set_callback (timer, on_timer, server, NULL);
  g_source_attach (timer, server->context);
  server->thread = g_thread_new ("hdr-server", serve, server);
  return server;
}

void
server_stop (Server *server)
{
  g_atomic_int_set (&server->is_stopping, TRUE);
  g_main_context_wakeup (server->context);
  g_clear_pointer (&server->thread, g_thread_join);

  g_main_context_push_thread_default (server->context);
  g_clear_pointer (&server->listener, listener_free);
  soup_server_disconnect (server->soup);
  g_object_unref (server->soup);
  g_main_context_pop_thread_default (server->context);
  g_main_context_unref (server->context);
  g_free (server);
}

const gchar *
server_get_url (const Server *server)
{
  return listener_get_url (server->listener);
}
