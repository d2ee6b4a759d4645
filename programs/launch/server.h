/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The HTTP server. It is the only user of the model, on a thread of lower priority than the
 * pipeline's. */
#pragma once

#include "access.h"
#include "bus-events.h"

typedef struct Server Server;

/* Listens and starts its thread. The arguments must outlast it. */
Server *server_start (Model *model, GAsyncQueue *queue, const AccessRules *rules, GError **error);
/* Sends the last events, and ends the thread. */
void server_stop (Server *server);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Server, server_stop)

const gchar *server_get_url (const Server *server);
