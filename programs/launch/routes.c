/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "routes.h"

#include <string.h>

#include "metrics.h"
#include "quotas.h"

/* JSON-GLib's parser recurses without a limit. */
#define MAX_BRACKETS 512

typedef struct {
  Model *model;
  Listener *listener;
  SoupServerMessage *message;
  const gchar *name; /* what stood for the route's "*" */
  Element *element;  /* of that name, for a route under /api/elements */
} Request;

/* Returns NULL, for a route to pass on. */
static HttpError *
reply (
    SoupServerMessage *message, SoupStatus status, const gchar *type, const gchar *body, gsize size)
{
  soup_server_message_set_status (message, status, NULL);
  soup_server_message_set_response (message, type, SOUP_MEMORY_COPY, body, size);
  return NULL;
}

/* Takes `object`. */
static HttpError *
reply_json (SoupServerMessage *message, SoupStatus status, JsonObject *object)
{
  g_autofree gchar *json = hdr_json_print (object, FALSE);

  json_object_unref (object);
  return reply (message, status, "application/json", json, strlen (json));
}

void
routes_send_error (SoupServerMessage *message, HttpError *error)
{
  if (error->status == SOUP_STATUS_UNAUTHORIZED)
    soup_message_headers_replace (soup_server_message_get_response_headers (message),
        "WWW-Authenticate", "Basic realm=\"gst-hdr-launch\"");
  reply_json (message, error->status, json_object_ref (error->body));
  http_error_free (error);
}

static JsonObject *
parse_body (const Request *request)
{
  g_autoptr (GBytes) body =
      soup_message_body_flatten (soup_server_message_get_request_body (request->message));
  gsize size, n_brackets = 0;
  const gchar *text = g_bytes_get_data (body, &size);

  for (gsize i = 0; i < size; i++)
    n_brackets += text[i] == '[' || text[i] == '{';
  return n_brackets > 0 && n_brackets <= MAX_BRACKETS ? hdr_json_parse_object (text, (gssize) size)
                                                      : NULL;
}

static JsonArray *
list_members (JsonObject *object)
{
  g_autoptr (GList) members = json_object_get_members (object);
  JsonArray *names = json_array_new ();

  for (GList *link = members; link; link = link->next)
    json_array_add_string_element (names, link->data);
  return names;
}

static HttpError *
get_elements (const Request *request)
{
  return reply_json (request->message, SOUP_STATUS_OK, model_describe (request->model));
}

static HttpError *
get_element (const Request *request)
{
  return reply_json (request->message, SOUP_STATUS_OK, element_describe (request->element));
}

static HttpError *
change (const Request *request, JsonObject *values)
{
  HttpError *error = model_change (request->model, request->element, values);

  return error ? error : get_element (request);
}

static HttpError *
patch_element (const Request *request)
{
  g_autoptr (JsonObject) values = parse_body (request);

  if (!values)
    return http_error_new (SOUP_STATUS_BAD_REQUEST,
        "The body must be a JSON object of properties, such as {\"sdr-white\": 90}.");
  return change (request, values);
}

static HttpError *
post_preset (const Request *request)
{
  g_autoptr (JsonObject) body = parse_body (request);
  JsonObject *presets = request->element->presets;
  const gchar *name = hdr_json_get_text (body, "name");

  if (!name || !json_object_has_member (presets, name))
    return http_error_set_valid (
        http_error_new (SOUP_STATUS_BAD_REQUEST,
            "The body must name one of the element's presets, as in {\"name\": "
            "\"sdr-web\"}."),
        list_members (presets));
  return change (request,
      json_object_get_object_member (json_object_get_object_member (presets, name), "properties"));
}

static HttpError *
refuse_non_meter (const Request *request)
{
  return http_error_new (SOUP_STATUS_NOT_FOUND, "This is for meters, and the element is an %s.",
      request->element->factory);
}

static HttpError *
post_reset (const Request *request)
{
  if (!element_can_reset (request->element))
    return refuse_non_meter (request);
  g_signal_emit_by_name (request->element->gst, "reset");
  return get_element (request);
}

static HttpError *
get_history (const Request *request)
{
  const Meter *meter = request->element->meter;

  return meter ? reply_json (request->message, SOUP_STATUS_OK,
                     meter_describe_history (meter, model_get_time (request->model)))
               : refuse_non_meter (request);
}

static HttpError *
get_picture (const Request *request)
{
  g_autoptr (GError) error = NULL;
  const gchar *type;

  if (!request->element->grabber)
    return refuse_non_meter (request);
  if (request->element->meter->is_active[HDR_ALARM_NO_SIGNAL])
    return http_error_new (SOUP_STATUS_SERVICE_UNAVAILABLE, "The meter has no signal.");

  g_autoptr (GBytes) file = grabber_get_preview (request->element->grabber, &type, &error);

  if (g_error_matches (error, GST_CORE_ERROR, GST_CORE_ERROR_MISSING_PLUGIN))
    return http_error_new (SOUP_STATUS_NOT_IMPLEMENTED, "%s", error->message);
  if (!file)
    return http_error_new (SOUP_STATUS_SERVICE_UNAVAILABLE, "The meter has no picture to show.");
  return reply (request->message, SOUP_STATUS_OK, type, g_bytes_get_data (file, NULL),
      g_bytes_get_size (file));
}

static HttpError *
get_events (const Request *request)
{
  Events *events = &request->model->events;

  if (events->streams->len >= MAX_EVENT_STREAMS)
    return http_error_new (SOUP_STATUS_SERVICE_UNAVAILABLE,
        "There are %d event streams already. Close one.", MAX_EVENT_STREAMS);

  GSocket *socket = listener_keep_open (request->listener, request->message);

  if (!socket)
    return http_error_new (SOUP_STATUS_REQUEST_TIMEOUT, "The request took too long.");
  events_subscribe (events, request->message, socket);
  return NULL;
}

static HttpError *
get_metrics (const Request *request)
{
  g_autofree gchar *text = metrics_print (request->model);

  return reply (request->message, SOUP_STATUS_OK, METRICS_TYPE, text, strlen (text));
}

static HttpError *
refuse_path (void)
{
  return http_error_new (SOUP_STATUS_NOT_FOUND,
      "There is nothing here. Try /, /api/elements, /api/events or /metrics.");
}

/* The files are compiled in. */
static HttpError *
get_page (const Request *request)
{
  static const gchar *const types[][2] = {
    { ".html", "text/html; charset=utf-8" },
    { ".css", "text/css; charset=utf-8" },
    { ".js", "text/javascript; charset=utf-8" },
    { ".svg", "image/svg+xml" },
  };
  g_autofree gchar *path =
      g_strconcat ("/page/", *request->name ? request->name : "index.html", NULL);
  g_autoptr (GBytes) file =
      strchr (request->name, '/') ? NULL : g_resources_lookup_data (path, 0, NULL);

  for (gsize i = 0; file && i < G_N_ELEMENTS (types); i++) {
    if (g_str_has_suffix (path, types[i][0]))
      return reply (request->message, SOUP_STATUS_OK, types[i][1], g_bytes_get_data (file, NULL),
          g_bytes_get_size (file));
  }
  return refuse_path ();
}

static const struct {
  const gchar *method, *path;
  HttpError *(*answer) (const Request *request);
} routes[] = {
  { "GET", "/api/elements", get_elements },
  { "GET", "/api/elements/*", get_element },
  { "PATCH", "/api/elements/*", patch_element },
  { "POST", "/api/elements/*/preset", post_preset },
  { "POST", "/api/elements/*/reset", post_reset },
  { "GET", "/api/elements/*/history", get_history },
  { "GET", "/api/elements/*/picture", get_picture },
  { "GET", "/api/events", get_events },
  { "GET", "/metrics", get_metrics },
  { "GET", "/*", get_page },
};

/* Returns the decoded segment that "*" stands for, "" if there is no "*", or NULL for no match. */
static gchar *
match (const gchar *pattern, const gchar *path)
{
  const gchar *star = strchr (pattern, '*');

  if (!star)
    return g_str_equal (pattern, path) ? g_strdup ("") : NULL;
  if (strncmp (pattern, path, star - pattern) != 0)
    return NULL;

  const gchar *start = path + (star - pattern), *end = start + strcspn (start, "/");
  return g_str_equal (end, star + 1) ? g_uri_unescape_segment (start, end, NULL) : NULL;
}

static HttpError *
find_element (Request *request)
{
  GPtrArray *elements = request->model->elements;

  request->element = model_find (request->model, request->name);
  if (request->element)
    return NULL;

  JsonArray *names = json_array_new ();
  for (guint i = 0; i < elements->len; i++)
    json_array_add_string_element (names, ((Element *) elements->pdata[i])->name);
  return http_error_set_valid (
      http_error_new (
          SOUP_STATUS_NOT_FOUND, "None of this plugin's elements is named \"%s\".", request->name),
      names);
}

static HttpError *
dispatch (Request *request, const gchar *path)
{
  const gchar *method = soup_server_message_get_method (request->message);
  g_autoptr (GString) allowed = g_string_new (NULL);

  for (gsize i = 0; i < G_N_ELEMENTS (routes); i++) {
    g_autofree gchar *name = match (routes[i].path, path);
    const gboolean is_head = method == SOUP_METHOD_HEAD && routes[i].answer != get_events;

    if (!name)
      continue;
    if (g_str_equal (is_head ? "GET" : method, routes[i].method)) {
      HttpError *error = NULL;

      request->name = name;
      if (g_str_has_prefix (routes[i].path, "/api/elements/"))
        error = find_element (request);
      return error ? error : routes[i].answer (request);
    }
    if (!strstr (allowed->str, routes[i].method))
      g_string_append_printf (allowed, "%s%s", allowed->len ? ", " : "", routes[i].method);
  }
  if (allowed->len == 0)
    return refuse_path ();
  soup_message_headers_replace (
      soup_server_message_get_response_headers (request->message), "Allow", allowed->str);
  return http_error_new (SOUP_STATUS_METHOD_NOT_ALLOWED, "This path takes %s.", allowed->str);
}

void
routes_answer (Model *model, Listener *listener, SoupServerMessage *message, const gchar *path)
{
  Request request = { model, listener, message };
  HttpError *error = dispatch (&request, path);

  if (error)
    routes_send_error (message, error);
}
