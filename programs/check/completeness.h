/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Notices a file that was cut short, which demuxers take for one that has ended. */
#pragma once

#include "findings.h"

typedef struct {
  GMutex *lock;     /* the caller's, for `end` */
  GstClockTime end; /* in stream time; 0 if no demuxer has given a time */
} Completeness;

/* Follows all the demuxer's streams, since sound may go on after the last picture. */
void completeness_watch (Completeness *completeness, GstElement *demuxer);
/* Sets the error if every stream has ended well before the `duration` that the file gives. */
void completeness_judge (Completeness *completeness, GstClockTime duration, Findings *findings);
