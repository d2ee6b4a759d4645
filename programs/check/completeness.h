/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Notices a file that was cut short, which demuxers take for one that has ended. */
#pragma once

#include "findings.h"

typedef struct Completeness Completeness;

Completeness *completeness_new (void);
/* Only once the demuxer has stopped. */
void completeness_free (Completeness *completeness);

/* Follows all the demuxer's streams, since sound may go on after the last picture. */
void completeness_watch (Completeness *completeness, GstElement *demuxer);
/* Sets the error if every stream has ended well before the `duration` that the file gives. */
void completeness_judge (Completeness *completeness, GstClockTime duration, Findings *findings);
