/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "access.h"

#include <string.h>

#define MIN_TOKEN_LENGTH 16
#define MAX_TOKEN_LENGTH 1024

void
access_rules_free (AccessRules *rules)
{
  g_clear_object (&rules->address);
  g_free (rules->token_digest);
  g_strfreev (rules->hosts);
  g_free (rules);
}

/* The host of "HOST", "HOST:PORT" or "[IPV6]:PORT", or NULL. `port` is -1 if there is none. */
static gchar *
split_authority (const gchar *authority, gint *port)
{
  g_autofree gchar *uri = g_strconcat ("http://", authority, NULL);
  gchar *host = NULL;

  if (strpbrk (authority, "@/?#% ,"))
    return NULL;
  g_uri_split_network (uri, G_URI_FLAGS_NONE, NULL, &host, port, NULL);
  return host;
}

/* Names are not looked up: what counts as loopback must not depend on a name server. */
static GInetSocketAddress *
parse_address (const gchar *listen, GError **error)
{
  const gboolean is_port = listen[strspn (listen, "0123456789")] == '\0';
  g_autofree gchar *authority = g_strconcat (is_port ? "localhost:" : "", listen, NULL);
  gint port = -1;
  g_autofree gchar *host = split_authority (authority, &port);
  g_autoptr (GInetAddress) address = host
      ? g_inet_address_new_from_string (g_str_equal (host, "localhost") ? "127.0.0.1" : host)
      : NULL;

  if (address && port >= 0)
    return G_INET_SOCKET_ADDRESS (g_inet_socket_address_new (address, port));
  g_set_error (error, G_OPTION_ERROR, G_OPTION_ERROR_BAD_VALUE,
      "--listen takes a numeric address and a port, such as 127.0.0.1:8740 or [::1]:8740, not "
      "\"%s\"",
      listen);
  return NULL;
}

/* Comparing digests takes a time that tells nothing of the token. */
static gchar *
digest_of (const gchar *token)
{
  return g_compute_checksum_for_string (G_CHECKSUM_SHA256, token, -1);
}

static gchar *
read_token (const gchar *path, GError **error)
{
  g_autofree gchar *token = NULL;
  gsize length = 0;

  if (!g_file_get_contents (path, &token, NULL, error)) {
    g_prefix_error (error, "Cannot read the token: ");
    return NULL;
  }
  g_strstrip (token);
  while (g_ascii_isgraph (token[length]))
    length++;
  if (token[length] == '\0' && length >= MIN_TOKEN_LENGTH && length <= MAX_TOKEN_LENGTH)
    return digest_of (token);
  g_set_error (error, G_OPTION_ERROR, G_OPTION_ERROR_BAD_VALUE,
      "%s must hold one word of %d to %d ASCII characters. To make one: "
      "(umask 077; head -c 24 /dev/urandom | base64 >FILE)",
      path, MIN_TOKEN_LENGTH, MAX_TOKEN_LENGTH);
  return NULL;
}

AccessRules *
access_rules_new (const gchar *listen, const gchar *token_file, GStrv hosts, GError **error)
{
  g_autoptr (GInetSocketAddress) address = parse_address (listen, error);
  gchar *digest = address && token_file ? read_token (token_file, error) : NULL;
  AccessRules *rules;

  if (!address || (token_file && !digest))
    return NULL;
  if (!digest && !g_inet_address_get_is_loopback (g_inet_socket_address_get_address (address))) {
    g_set_error (error, G_OPTION_ERROR, G_OPTION_ERROR_BAD_VALUE,
        "Other machines could reach %s and change the picture. Give a token with --token-file, or "
        "listen on 127.0.0.1",
        listen);
    return NULL;
  }
  rules = g_new (AccessRules, 1);
  *rules = (AccessRules){ g_steal_pointer (&address), digest, g_strdupv (hosts) };
  return rules;
}

static gboolean
is_own_address (GInetAddress *address, SoupServerMessage *message)
{
  GInetAddress *local = g_inet_socket_address_get_address (
      G_INET_SOCKET_ADDRESS (soup_server_message_get_local_address (message)));
  g_autofree gchar *name = g_inet_address_to_string (address);
  g_autofree gchar *mapped_name = g_strconcat ("::ffff:", name, NULL);
  g_autoptr (GInetAddress) mapped = g_inet_address_new_from_string (mapped_name);

  return g_inet_address_get_is_loopback (address) || g_inet_address_equal (address, local) ||
      (mapped && g_inet_address_equal (mapped, local));
}

/* A web page can point a name of its own at this machine, but its requests then carry that name.
 * The port is free, since a tunnel changes it. */
static gboolean
is_own_host (const AccessRules *rules, SoupServerMessage *message, const gchar *authority)
{
  gint port;
  g_autofree gchar *host = split_authority (authority, &port);
  g_autoptr (GInetAddress) address = host ? g_inet_address_new_from_string (host) : NULL;

  if (!host)
    return FALSE;
  for (gchar **name = rules->hosts; name && *name; name++) {
    if (g_ascii_strcasecmp (host, *name) == 0)
      return TRUE;
  }
  if (address)
    return is_own_address (address, message);
  return g_ascii_strcasecmp (host, "localhost") == 0 ||
      (rules->token_digest && g_ascii_strcasecmp (host, g_get_host_name ()) == 0);
}

/* It is https behind a proxy that adds TLS. */
static gboolean
is_own_origin (const gchar *origin, const gchar *authority)
{
  const gchar *rest = strstr (origin, "://");

  return (g_str_has_prefix (origin, "http://") || g_str_has_prefix (origin, "https://")) &&
      g_ascii_strcasecmp (rest + strlen ("://"), authority) == 0;
}

/* "Bearer TOKEN", or from a browser "Basic" with the token as the password. */
static gchar *
token_in (const gchar *authorization)
{
  if (g_ascii_strncasecmp (authorization, "Bearer ", strlen ("Bearer ")) == 0)
    return g_strstrip (g_strdup (authorization + strlen ("Bearer ")));
  if (g_ascii_strncasecmp (authorization, "Basic ", strlen ("Basic ")) != 0)
    return NULL;

  gsize size;
  g_autofree gchar *pair = (gchar *) g_base64_decode (authorization + strlen ("Basic "), &size);
  const gchar *colon = memchr (pair, ':', size);

  return colon ? g_strndup (colon + 1, pair + size - (colon + 1)) : NULL;
}

static gboolean
has_token (const AccessRules *rules, SoupMessageHeaders *headers)
{
  const gchar *authorization = soup_message_headers_get_one (headers, "Authorization");
  g_autofree gchar *token = authorization ? token_in (authorization) : NULL;
  g_autofree gchar *digest = token ? digest_of (token) : NULL;

  return g_strcmp0 (digest, rules->token_digest) == 0;
}

HttpError *
access_rules_check (const AccessRules *rules, SoupServerMessage *message)
{
  SoupMessageHeaders *headers = soup_server_message_get_request_headers (message);
  /* A header that comes twice reads as a list, which matches nothing. */
  const gchar *host = soup_message_headers_get_list (headers, "Host");
  const gchar *origin = soup_message_headers_get_list (headers, "Origin");

  if (!host || !is_own_host (rules, message, host))
    return http_error_new (SOUP_STATUS_FORBIDDEN,
        "The Host header does not name this machine. Use its address, or add the name with "
        "--allow-host.");
  if (origin && !is_own_origin (origin, host))
    return http_error_new (SOUP_STATUS_FORBIDDEN, "Requests from another Origin are refused.");
  if (rules->token_digest && !has_token (rules, headers))
    return http_error_new (SOUP_STATUS_UNAUTHORIZED,
        "Send the token as \"Authorization: Bearer TOKEN\", or as the password with any user "
        "name.");
  return NULL;
}
