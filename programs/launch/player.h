/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Plays the pipeline to its end, and reports on the terminal. */
#pragma once

#include "server.h"

typedef struct {
  gboolean quiet, verbose, messages;
} PlayerOptions;

typedef enum {
  PLAYER_ENDED,
  PLAYER_FAILED,
  PLAYER_REFUSED, /* an element of ours failed before the pipeline played */
} PlayerResult;

/* From now until it is stopped, the pipeline's messages also go to `inbox`. */
void player_connect (GstElement *pipeline, Inbox *inbox, const PlayerOptions *options);
/* Leaves the pipeline stopped. */
PlayerResult player_run (GstElement *pipeline, Server *server, const PlayerOptions *options);
