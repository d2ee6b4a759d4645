/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Plays the pipeline to its end, and reports on the terminal. */
#pragma once

#include <gst/gst.h>

typedef struct {
  gboolean quiet, verbose, messages;
} PlayerOptions;

typedef enum {
  PLAYER_ENDED,
  PLAYER_FAILED,
  PLAYER_START_FAILED, /* an element of ours failed before the pipeline played */
} PlayerResult;

/* From now until it is stopped, the pipeline's messages also go to `queue`. */
void player_connect (GstElement *pipeline, GAsyncQueue *queue, const PlayerOptions *options);
/* `url` is only printed. Leaves the pipeline stopped. */
PlayerResult player_run (GstElement *pipeline, const gchar *url, const PlayerOptions *options);
