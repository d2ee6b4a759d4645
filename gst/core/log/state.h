/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The state that a log's callers, its writing thread and its successor share. */
#pragma once

#include <string.h>

#include "log/file.h"
#include "log/log.h"
#include "log/problems.h"

struct HdrLog {
  /* Only the writing thread may change these while `busy_since` is set. */
  HdrLog *previous;
  HdrLogFile file;

  GMutex lock; /* for all that follows */
  GCond changed;
  GString *queue;
  gsize n_pending;   /* the length of `file.pending`, for other threads to read */
  gint64 busy_since; /* monotonic microseconds at the start of the write under way, or 0 */
  bool has_tried, closing, failing, finished;
  HdrLogProblems problems;
  HdrLog *successor;
};

/* Queues lines at `position`, 0 for the front or -1 for the end. A full log drops them. */
static inline void
hdr_log_enqueue (HdrLog *log, gssize position, const char *lines)
{
  g_mutex_lock (&log->lock);
  if (log->n_pending + log->queue->len + strlen (lines) <= HDR_LOG_CAPACITY)
    g_string_insert (log->queue, position, lines);
  else
    log->problems.seen |= HDR_LOG_DROPPED;
  g_cond_broadcast (&log->changed);
  g_mutex_unlock (&log->lock);
}
