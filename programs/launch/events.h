/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Server-sent events, with a bounded queue for each client. */
#pragma once

#include "http-error.h"

typedef struct Events Events;

Events *events_new (void);
void events_free (Events *events);

/* Answers `message` with a stream that lasts until the client leaves or falls too far behind, when
 * `socket` is shut down. */
HttpError *events_subscribe (Events *events, SoupServerMessage *message, GSocket *socket);
void events_send (Events *events, const gchar *name, JsonObject *data);
/* Ends each stream after what it has queued. */
void events_end (Events *events);

guint events_count_streams (const Events *events);
guint64 events_count_dropped_streams (const Events *events);
