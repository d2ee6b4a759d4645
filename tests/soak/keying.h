/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Graphics for the elements that key them. */
#pragma once

#include <gst/gst.h>

/* Attaches rectangles to most frames that enter an hdroverlay. */
void soak_feed_overlay (GstElement *overlay);

typedef struct SoakKeyer SoakKeyer;

/* Checks each frame of an hdrkeyer: it has the programme's caps, and its bottom row, which no
 * graphic reaches, is the programme's. Free it once the pipeline has stopped. */
SoakKeyer *soak_keyer_new (GstElement *element);
void soak_keyer_free (SoakKeyer *keyer);
/* Adds, removes, kills or revives a graphic or its key, changes a pad's properties or a graphic's
 * caps, or spoils a buffer or its timestamp. */
void soak_keyer_disturb (SoakKeyer *keyer, GRand *rand);
