/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A log's life and its writing thread. */
#include "log/log.h"

#include <errno.h>
#include <signal.h>
#include <unistd.h>

#include "log/hand-over.h"

#define RETRY_TIME (G_USEC_PER_SEC / 2)
#define SLOW_TIME (2 * (gint64) G_USEC_PER_SEC)

static void
log_clear (gpointer data)
{
  HdrLog *log = data;

  g_clear_pointer (&log->successor, hdr_log_unref);
  g_free (log->file.path);
  g_free (log->file.header);
  g_string_free (log->file.pending, TRUE);
  g_string_free (log->queue, TRUE);
  g_mutex_clear (&log->lock);
  g_cond_clear (&log->changed);
}

HdrLog *
hdr_log_ref (HdrLog *log)
{
  return g_atomic_rc_box_acquire (log);
}

void
hdr_log_unref (HdrLog *log)
{
  g_atomic_rc_box_release_full (log, log_clear);
}

/* Called with the lock, which it drops while it writes. */
static void
write_queue (HdrLog *log)
{
  const gsize first_new = log->file.pending->len;
  int error;

  g_string_append_len (log->file.pending, log->queue->str, (gssize) log->queue->len);
  g_string_truncate (log->queue, 0);
  log->n_pending = log->file.pending->len;
  log->busy_since = g_get_monotonic_time ();

  g_mutex_unlock (&log->lock);
  error = hdr_log_file_write (&log->file, first_new);
  g_mutex_lock (&log->lock);

  log->failing = error != 0;
  if (log->failing) {
    log->problems.error = error;
    log->problems.seen |= error == EAGAIN ? HDR_LOG_SLOW : HDR_LOG_FAILED;
  } else if (g_get_monotonic_time () - log->busy_since < SLOW_TIME) {
    log->problems.seen &= ~log->problems.told;
    log->problems.told = 0;
  }
  log->n_pending = log->file.pending->len;
  log->busy_since = 0;
  log->has_tried = true;
  g_cond_broadcast (&log->changed);
}

static void
wait_for_work (HdrLog *log)
{
  const gint64 retry = g_get_monotonic_time () + RETRY_TIME;

  while (!log->closing && (log->failing || log->queue->len == 0)) {
    if (!log->failing)
      g_cond_wait (&log->changed, &log->lock);
    else if (!g_cond_wait_until (&log->changed, &log->lock, retry))
      return;
  }
}

static gpointer
write_until_closed (gpointer data)
{
  HdrLog *log = data;
  sigset_t signals;
  bool is_last = false;

  /* A closed pipe or a limit on file size must fail the write, and not end the process. */
  sigemptyset (&signals);
  sigaddset (&signals, SIGPIPE);
  sigaddset (&signals, SIGXFSZ);
  pthread_sigmask (SIG_BLOCK, &signals, NULL);

  if (log->previous)
    hdr_log_wait_for_previous (log->previous, log->file.path);
  g_clear_pointer (&log->previous, hdr_log_unref);
  g_mutex_lock (&log->lock);
  while (!is_last) {
    is_last = log->closing;
    write_queue (log);
    wait_for_work (log);
  }
  if (log->successor)
    hdr_log_pass_to_successor (log);
  log->finished = true;
  g_cond_broadcast (&log->changed);
  g_mutex_unlock (&log->lock);

  if (log->file.fd >= 0)
    close (log->file.fd);
  hdr_log_unref (log);
  return NULL;
}

HdrLog *
hdr_log_open (const char *path, const char *header, HdrLog *previous)
{
  HdrLog *log = g_atomic_rc_box_new0 (HdrLog);
  GThread *thread;

  log->file =
      (HdrLogFile){ g_strdup (path), g_strdup (header), .fd = -1, .pending = g_string_new (NULL) };
  log->queue = g_string_new (NULL);
  g_mutex_init (&log->lock);
  g_cond_init (&log->changed);
  log->busy_since = g_get_monotonic_time ();
  if (previous) {
    log->previous = hdr_log_ref (previous);
    g_mutex_lock (&previous->lock);
    previous->successor = hdr_log_ref (log);
    if (previous->failing || previous->problems.seen & HDR_LOG_SLOW)
      hdr_log_pass_to_successor (previous);
    g_mutex_unlock (&previous->lock);
  }

  thread = g_thread_try_new ("hdr-log", write_until_closed, hdr_log_ref (log), NULL);
  if (thread) {
    g_thread_unref (thread);
  } else {
    g_clear_pointer (&log->previous, hdr_log_unref);
    g_mutex_lock (&log->lock);
    log->problems.error = EAGAIN;
    log->problems.seen = HDR_LOG_FAILED;
    log->failing = log->finished = true;
    log->busy_since = 0;
    g_mutex_unlock (&log->lock);
    hdr_log_unref (log);
  }
  return log;
}

void
hdr_log_close (HdrLog *log)
{
  g_mutex_lock (&log->lock);
  log->closing = true;
  g_cond_broadcast (&log->changed);
  g_mutex_unlock (&log->lock);
  hdr_log_unref (log);
}

void
hdr_log_append (HdrLog *log, const char *lines)
{
  hdr_log_enqueue (log, -1, lines);
}

void
hdr_log_drain (HdrLog *log, gint64 timeout)
{
  const gint64 deadline = g_get_monotonic_time () + timeout;

  g_mutex_lock (&log->lock);
  while (!log->failing && (!log->has_tried || log->n_pending + log->queue->len > 0)) {
    if (!g_cond_wait_until (&log->changed, &log->lock, deadline)) {
      log->problems.seen |= HDR_LOG_SLOW;
      break;
    }
  }
  g_mutex_unlock (&log->lock);
}

char *
hdr_log_take_problem (HdrLog *log)
{
  g_mutex_lock (&log->lock);
  if (log->busy_since != 0 && g_get_monotonic_time () - log->busy_since > SLOW_TIME)
    log->problems.seen |= HDR_LOG_SLOW;

  char *text = hdr_log_problems_take (&log->problems, log->file.path);

  g_mutex_unlock (&log->lock);
  return text;
}
