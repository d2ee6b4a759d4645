/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What each path does. */
#pragma once

#include "listener.h"
#include "model.h"

/* Answers a request that the access rules allow. `path` is still percent-encoded. */
void routes_answer (
    Model *model, Listener *listener, SoupServerMessage *message, const gchar *path);
/* Answers with the error, and frees it. */
void routes_send_error (SoupServerMessage *message, HttpError *error);
