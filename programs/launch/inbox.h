/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Carries the pipeline's messages to the thread that has the room. */
#pragma once

#include "room.h"

typedef struct Inbox Inbox;

Inbox *inbox_new (void);
void inbox_free (Inbox *inbox);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Inbox, inbox_free)

/* From any thread. It never waits: if the reader is far behind, the message is left out. */
void inbox_post (Inbox *inbox, GstMessage *message);
/* Enters all that waits in the room, and sends it on as events. */
void inbox_deliver (Inbox *inbox, Room *room);
