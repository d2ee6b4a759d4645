/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Server-sent events, with a bounded queue for each client. */
#pragma once

#include <libsoup/soup.h>

#include "common/json.h"

typedef struct {
  GPtrArray *streams; /* one for each client; the owner unrefs it */
  guint64 n_dropped;  /* streams that were closed for falling behind */
} Events;

void events_init (Events *events);
/* Answers `message` with a stream that lasts until the client leaves. If the client falls too far
 * behind, `socket` is shut down. */
void events_subscribe (Events *events, SoupServerMessage *message, GSocket *socket);
void events_send (Events *events, const gchar *name, JsonObject *data);
/* Ends each stream after what it has queued. */
void events_end (Events *events);
