/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The HTTP server. It has the room to itself, on a thread that gives way to the pipeline's. */
#pragma once

#include "guard.h"
#include "inbox.h"

typedef struct Server Server;

/* Listens and starts its thread. The arguments must outlast it. */
Server *server_start (Room *room, Inbox *inbox, const Guard *guard, GError **error);
/* Sends the last events, and ends the thread. */
void server_stop (Server *server);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Server, server_stop)

const gchar *server_get_url (const Server *server);
/* The pipeline in one line, as it was within the last second. NULL at first. */
gchar *server_get_status_line (Server *server);
