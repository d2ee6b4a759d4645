/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A small SDR picture of what reaches a meter.
 *
 * The streaming thread copies some rows of a frame now and then, and never waits. No buffer is
 * held, so a capture card's pool keeps all its own. The caller's thread does the rest. */
#pragma once

#include "refusal.h"

typedef struct Picture Picture;

Picture *picture_new (GstElement *meter);
void picture_free (Picture *picture);

/* The latest picture as a file, and its media type. */
Refusal *picture_get (Picture *picture, GBytes **file, const gchar **type);
