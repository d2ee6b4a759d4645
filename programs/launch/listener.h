/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Accepts connections for libsoup, which itself bounds neither their number nor their time. */
#pragma once

#include <libsoup/soup.h>

typedef struct Listener Listener;

/* It runs in the thread-default main context. */
Listener *listener_new (SoupServer *server, GInetSocketAddress *address, GError **error);
void listener_free (Listener *listener);

/* "http://127.0.0.1:8740/", with the port that the system chose if it was 0. */
const gchar *listener_get_url (const Listener *listener);
/* Call once a second. */
void listener_close_idle (Listener *listener);
/* Lets the connection of `message` stay until the response ends. Returns its socket, or NULL if
 * that has already been shut down. */
GSocket *listener_keep_open (Listener *listener, SoupServerMessage *message);
