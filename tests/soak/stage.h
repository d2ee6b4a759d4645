/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* An element under test, with the history of its properties.
 *
 * Each frame that a converter puts out must equal, in bytes and in caps, what a new element on one
 * thread makes of the same input, with one of the sets of properties that were in force while the
 * frame was inside. So torn frames, half batches, late changes and stale state all show. */
#pragma once

#include <gst/gst.h>

typedef struct SoakStage SoakStage;

SoakStage *soak_stage_new (GstElement *element);
/* After the pipeline has stopped. */
void soak_stage_free (SoakStage *stage);

GstElement *soak_stage_element (const SoakStage *stage);
/* Call these before properties are set, and once the element should be using them. */
void soak_stage_begin_change (SoakStage *stage, const GstStructure *properties);
void soak_stage_end_change (SoakStage *stage);

/* Has the element's next input buffers cut short. */
void soak_stage_break_frames (SoakStage *stage, guint n_frames);

/* How many frames have left the element, and how many of those were compared. */
guint soak_stage_n_frames (SoakStage *stage);
guint soak_stage_n_compared (SoakStage *stage);
