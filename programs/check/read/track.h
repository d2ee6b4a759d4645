/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Decodes one video stream, and measures and accounts for its pictures. */
#pragma once

#include "../options.h"
#include "container.h"

typedef struct Track Track;

/* The findings stay the caller's. After an error in them, packets are no longer decoded. */
Track *track_new (
    const Source *source, AVStream *stream, const Options *options, Findings *findings);
void track_add_packet (Track *track, AVPacket *packet);
/* Drains the decoder, completes the findings and frees the track. */
void track_close (Track *track, Promise promise);
