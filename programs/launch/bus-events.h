/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Turns the pipeline's messages into changes of the model and events for its clients. They cross to
 * the server's thread in a queue of GstMessage. */
#pragma once

#include "model.h"

/* From any thread. It never waits: if the queue is full, the message is left out. */
void bus_events_push (GAsyncQueue *queue, GstMessage *message);
/* Handles all the messages that are in the queue now. */
void bus_events_deliver (GAsyncQueue *queue, Model *model);
