/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Runs pictures through hdrmeter in the caller's thread, and puts its messages into the findings.
 */
#pragma once

#include "../findings.h"
#include "../options.h"

typedef struct Meter Meter;

/* `decoder` names an element to put before the meter, or is NULL for raw pictures. */
Meter *meter_new (const Options *options, const gchar *decoder, Findings *findings);
/* Caps cannot say ICtCp. It is used unless --input-matrix was given. */
void meter_use_ictcp (Meter *meter);
/* Takes the buffer. An error goes into the findings. */
void meter_push (Meter *meter, GstCaps *caps, GstBuffer *buffer, gboolean follows_hole);
/* Ends the stream, which gives the findings their summary, and frees the meter. */
void meter_close (Meter *meter);
