/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Plays the pipeline to its end, and reports on the terminal. */
#pragma once

#include "server.h"

typedef struct {
  gboolean quiet, verbose, messages;
} PlayerOptions;

/* From now until it is stopped, the pipeline's messages also go to `inbox`. */
void player_connect (GstElement *pipeline, Inbox *inbox, const PlayerOptions *options);
/* Leaves the pipeline stopped. Returns FALSE if it ended with an error. */
gboolean player_run (GstElement *pipeline, Server *server, const PlayerOptions *options);
