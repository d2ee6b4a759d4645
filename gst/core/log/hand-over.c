/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "log/hand-over.h"

/* A log with another path may be on a disk that has hung. */
#define HAND_OVER_TIME (G_USEC_PER_SEC / 2)

void
hdr_log_pass_to_successor (HdrLog *log)
{
  GString *pending = log->file.pending;

  hdr_log_enqueue (log->successor, 0, log->queue->str);
  g_string_truncate (log->queue, 0);
  if (log->busy_since == 0) {
    const gsize lead = log->file.pending_has_lead ? strcspn (pending->str, "\n") + 1 : 0;

    hdr_log_enqueue (log->successor, 0, pending->str + lead);
    g_string_truncate (pending, lead);
  }
}

void
hdr_log_wait_for_previous (HdrLog *previous, const char *path)
{
  const gint64 deadline = g_get_monotonic_time () + HAND_OVER_TIME;

  g_mutex_lock (&previous->lock);
  while (!previous->finished) {
    if (g_str_equal (previous->file.path, path))
      g_cond_wait (&previous->changed, &previous->lock);
    else if (!g_cond_wait_until (&previous->changed, &previous->lock, deadline))
      break;
  }
  g_mutex_unlock (&previous->lock);
}
