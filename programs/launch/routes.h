/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What each path does. */
#pragma once

#include "listener.h"
#include "room.h"

/* Answers a request that the guard has passed. `path` is still percent-encoded. */
void routes_answer (Room *room, Listener *listener, SoupServerMessage *message, const gchar *path);
/* Answers with the refusal, and frees it. */
void routes_refuse (SoupServerMessage *message, Refusal *refusal);
