/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "log/log.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define RETRY_TIME (G_USEC_PER_SEC / 2)
#define SLOW_TIME (2 * (gint64) G_USEC_PER_SEC)
/* How long a log waits for one of another name, which may be on a disk that has hung. */
#define HAND_OVER_TIME (G_USEC_PER_SEC / 2)
#define PIPE_WAIT_MS 500

typedef enum {
  PROBLEM_FAILED = 1 << 0,
  PROBLEM_SLOW = 1 << 1,
  PROBLEM_DROPPED = 1 << 2,
} Problem;

struct HdrLog {
  char *path, *header;

  /* The writing thread's, while `busy_since` is set. */
  HdrLog *previous;
  int fd;
  int n_extra_columns; /* that the file does not have */
  GString *batch;
  bool batch_has_lead; /* its first line is the header, or the rest of a line in the file */

  GMutex lock;
  GCond changed;
  GString *queue;
  gsize batch_size;
  gint64 busy_since; /* when the attempt under way began; 0 between attempts */
  guint64 n_attempts;
  bool closing, failing, finished;
  int error; /* the last errno */
  Problem problems, told;
  HdrLog *successor;
};

static void
log_clear (gpointer data)
{
  HdrLog *log = data;

  g_clear_pointer (&log->successor, hdr_log_unref);
  g_free (log->path);
  g_free (log->header);
  g_string_free (log->batch, TRUE);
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

/* As after a power cut, or a full disk. */
static bool
ends_in_mid_line (int fd, off_t size)
{
  char last;

  return pread (fd, &last, 1, size - 1) == 1 && last != '\n';
}

static int
count_extra_columns (int fd, const char *header)
{
  g_autofree char *start = g_malloc0 (strlen (header) + 1);
  int count = 0;

  if (pread (fd, start, strlen (header), 0) <= 0)
    return 0;

  const size_t length = strcspn (start, "\r\n");

  if (start[length] == '\0' || strncmp (start, header, length) != 0 || header[length] != ',')
    return 0;
  for (const char *c = header + length; *c; c++)
    count += *c == ',';
  return count;
}

/* Cuts the extra columns from the batch's lines, starting with the one at `from`. */
static void
cut_extra_columns (HdrLog *log, gsize from)
{
  char *out = log->batch->str + from;

  if (log->n_extra_columns == 0)
    return;
  for (const char *line = out, *end; (end = strchr (line, '\n')); line = end + 1) {
    const char *cut = end;

    for (int n = 0; n < log->n_extra_columns && cut > line;)
      n += *--cut == ',';
    memmove (out, line, cut - line);
    out += cut - line;
    *out++ = '\n';
  }
  g_string_truncate (log->batch, out - log->batch->str);
}

static void
continue_file (HdrLog *log, off_t size)
{
  const int fd = open (log->path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);

  if (fd < 0)
    return;
  log->n_extra_columns = count_extra_columns (fd, log->header);
  cut_extra_columns (log, 0);
  log->batch_has_lead = ends_in_mid_line (fd, size);
  if (log->batch_has_lead)
    g_string_prepend_c (log->batch, '\n');
  close (fd);
}

/* This and write_batch () return 0 or an errno. */
static int
open_file (HdrLog *log)
{
  struct stat status;

  /* Without O_NONBLOCK, a pipe that nobody reads would hold the thread for ever. */
  log->fd = open (log->path, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC | O_NONBLOCK, 0666);
  if (log->fd < 0)
    return errno;
  if (fstat (log->fd, &status) == 0 && status.st_size > 0) {
    continue_file (log, status.st_size);
  } else {
    g_string_prepend (log->batch, log->header);
    log->batch_has_lead = true;
  }
  return 0;
}

/* Leaves in the batch what it could not write. */
static int
write_batch (HdrLog *log)
{
  int error = log->fd < 0 ? open_file (log) : 0;

  while (error == 0 && log->batch->len > 0) {
    const ssize_t written = write (log->fd, log->batch->str, log->batch->len);
    struct pollfd room = { log->fd, POLLOUT };

    if (written > 0) {
      log->batch_has_lead = log->batch->str[written - 1] != '\n';
      g_string_erase (log->batch, 0, written);
    } else if (written < 0 && errno == EAGAIN) {
      error = poll (&room, 1, PIPE_WAIT_MS) > 0 ? 0 : EAGAIN;
    } else if (written == 0 || errno != EINTR) {
      error = written == 0 ? EIO : errno;
    }
  }
  return error;
}

/* Called with the lock, which it drops while it writes. */
static void
attempt (HdrLog *log)
{
  const gsize n_waiting = log->batch->len;
  int error;

  g_string_append_len (log->batch, log->queue->str, (gssize) log->queue->len);
  g_string_truncate (log->queue, 0);
  log->batch_size = log->batch->len;
  log->busy_since = g_get_monotonic_time ();

  g_mutex_unlock (&log->lock);
  cut_extra_columns (log, n_waiting);
  error = write_batch (log);
  g_mutex_lock (&log->lock);

  log->failing = error != 0;
  if (log->failing) {
    log->error = error;
    log->problems |= error == EAGAIN ? PROBLEM_SLOW : PROBLEM_FAILED;
  } else if (g_get_monotonic_time () - log->busy_since < SLOW_TIME) {
    log->problems &= ~log->told;
    log->told = 0;
  }
  log->batch_size = log->batch->len;
  log->busy_since = 0;
  log->n_attempts++;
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

/* Called with the lock. */
static bool
has_room (HdrLog *log, const char *lines)
{
  if (log->batch_size + log->queue->len + strlen (lines) <= HDR_LOG_CAPACITY)
    return true;
  log->problems |= PROBLEM_DROPPED;
  return false;
}

/* For lines that are older than any in the queue. */
static void
put_back (HdrLog *log, const char *lines)
{
  g_mutex_lock (&log->lock);
  if (has_room (log, lines))
    g_string_prepend (log->queue, lines);
  g_cond_broadcast (&log->changed);
  g_mutex_unlock (&log->lock);
}

/* Called with the lock. A successor is always the newer log, so the locks have an order. */
static void
pass_to_successor (HdrLog *log)
{
  put_back (log->successor, log->queue->str);
  g_string_truncate (log->queue, 0);
  if (log->busy_since == 0) {
    const gsize lead = log->batch_has_lead ? strcspn (log->batch->str, "\n") + 1 : 0;

    put_back (log->successor, log->batch->str + lead);
    g_string_truncate (log->batch, lead);
  }
}

static void
wait_for_previous (HdrLog *log)
{
  g_autoptr (HdrLog) previous = g_steal_pointer (&log->previous);
  const gint64 deadline = g_get_monotonic_time () + HAND_OVER_TIME;

  if (!previous)
    return;
  g_mutex_lock (&previous->lock);
  while (!previous->finished) {
    if (g_str_equal (previous->path, log->path))
      g_cond_wait (&previous->changed, &previous->lock);
    else if (!g_cond_wait_until (&previous->changed, &previous->lock, deadline))
      break;
  }
  g_mutex_unlock (&previous->lock);
}

static void
finish (HdrLog *log)
{
  g_mutex_lock (&log->lock);
  if (log->successor)
    pass_to_successor (log);
  log->finished = true;
  g_cond_broadcast (&log->changed);
  g_mutex_unlock (&log->lock);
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

  wait_for_previous (log);
  g_mutex_lock (&log->lock);
  while (!is_last) {
    is_last = log->closing;
    attempt (log);
    wait_for_work (log);
  }
  g_mutex_unlock (&log->lock);

  finish (log);
  if (log->fd >= 0)
    close (log->fd);
  hdr_log_unref (log);
  return NULL;
}

static void
hand_over (HdrLog *log, HdrLog *successor)
{
  g_mutex_lock (&log->lock);
  log->successor = hdr_log_ref (successor);
  if (log->failing || log->problems & PROBLEM_SLOW)
    pass_to_successor (log);
  g_mutex_unlock (&log->lock);
}

HdrLog *
hdr_log_open (const char *path, const char *header, HdrLog *previous)
{
  HdrLog *log = g_atomic_rc_box_new0 (HdrLog);
  GThread *thread;

  log->path = g_strdup (path);
  log->header = g_strdup (header);
  log->fd = -1;
  log->batch = g_string_new (NULL);
  log->queue = g_string_new (NULL);
  g_mutex_init (&log->lock);
  g_cond_init (&log->changed);
  log->busy_since = g_get_monotonic_time ();
  if (previous) {
    log->previous = hdr_log_ref (previous);
    hand_over (previous, log);
  }

  thread = g_thread_try_new ("hdr-log", write_until_closed, hdr_log_ref (log), NULL);
  if (thread) {
    g_thread_unref (thread);
  } else {
    g_clear_pointer (&log->previous, hdr_log_unref);
    g_mutex_lock (&log->lock);
    log->error = EAGAIN;
    log->problems = PROBLEM_FAILED;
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
  g_mutex_lock (&log->lock);
  if (has_room (log, lines)) {
    g_string_append (log->queue, lines);
    g_cond_broadcast (&log->changed);
  }
  g_mutex_unlock (&log->lock);
}

void
hdr_log_drain (HdrLog *log, gint64 timeout)
{
  const gint64 deadline = g_get_monotonic_time () + timeout;

  g_mutex_lock (&log->lock);
  while (!log->failing && (log->n_attempts == 0 || log->batch_size + log->queue->len > 0)) {
    if (!g_cond_wait_until (&log->changed, &log->lock, deadline)) {
      log->problems |= PROBLEM_SLOW;
      break;
    }
  }
  g_mutex_unlock (&log->lock);
}

char *
hdr_log_take_problem (HdrLog *log)
{
  char *text = NULL;
  Problem fresh;

  g_mutex_lock (&log->lock);
  if (log->busy_since != 0 && g_get_monotonic_time () - log->busy_since > SLOW_TIME)
    log->problems |= PROBLEM_SLOW;
  fresh = log->problems & ~log->told;

  if (fresh & PROBLEM_FAILED) {
    log->told |= PROBLEM_FAILED;
    text = g_strdup_printf ("Cannot write the log \"%s\": %s. Its rows wait in memory.", log->path,
        g_strerror (log->error));
  } else if (fresh & PROBLEM_SLOW) {
    log->told |= PROBLEM_SLOW;
    text = g_strdup_printf (
        "The log \"%s\" is too slow to keep up. Its rows wait in memory.", log->path);
  } else if (fresh & PROBLEM_DROPPED) {
    log->told |= PROBLEM_DROPPED;
    text = g_strdup_printf (
        "Too many rows are waiting for the log \"%s\". New rows are being lost.", log->path);
  }
  g_mutex_unlock (&log->lock);
  return text;
}
