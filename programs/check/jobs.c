/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "jobs.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

#include "common/text.h"
#include "findings.h"
#include "print.h"

#define TICK_MS 100

typedef struct {
  pid_t pid;
  gint fd;            /* its output, or -1 when it has ended */
  Progress *progress; /* while it runs */
  gint n_steps;
  gint64 idle_time; /* in microseconds */
  GByteArray *output;
  gchar *failure;
} Job;

/* GLib aborts when it cannot allocate memory or start a thread. */
static void
on_fatal_error (const gchar *domain, GLogLevelFlags level, const gchar *text, gpointer data)
{
  if (errno == ENOMEM || errno == EAGAIN) {
    ((Progress *) data)->has_no_memory = TRUE;
    _exit (EXIT_FAILURE);
  }
  g_log_default_handler (domain, level, text, NULL);
}

G_NORETURN static void
work (const Job *job, guint index, gint fd, const JobFuncs *funcs, gpointer user_data)
{
#ifdef __linux__
  prctl (PR_SET_PDEATHSIG, SIGKILL);
#endif
  g_log_set_handler ("GLib", G_LOG_LEVEL_ERROR | G_LOG_FLAG_FATAL, on_fatal_error, job->progress);

  GBytes *output = funcs->work (index, job->progress, user_data);
  FILE *file = fdopen (fd, "wb");
  const gboolean is_sent = file &&
      fwrite (g_bytes_get_data (output, NULL), g_bytes_get_size (output), 1, file) == 1 &&
      fclose (file) == 0;

  _exit (is_sent ? EXIT_SUCCESS : EXIT_FAILURE);
}

static void
release (Job *job)
{
  if (job->fd >= 0)
    close (job->fd);
  if (job->progress != MAP_FAILED)
    munmap (job->progress, sizeof (Progress));
  job->fd = -1;
}

static void
start (Job *job, guint index, const JobFuncs *funcs, gpointer user_data)
{
  gint ends[2] = { -1, -1 };

  *job = (Job){ .pid = -1,
    .output = g_byte_array_new (),
    .progress =
        mmap (NULL, sizeof (Progress), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0) };
  if (job->progress != MAP_FAILED && pipe (ends) == 0) {
    job->progress->share = -1;
    job->pid = fork ();
  }
  if (job->pid == 0)
    work (job, index, ends[1], funcs, user_data);
  job->fd = ends[0];
  if (job->pid < 0) {
    job->failure = g_strdup_printf (
        "No process could be started to read it: %s. Give a smaller --jobs.", g_strerror (errno));
    release (job);
  }
  if (ends[1] >= 0)
    close (ends[1]);
}

static gchar *
explain_status (const Job *job, gint status)
{
  g_autofree gchar *time = hdr_text_time (job->progress->position);

  if (job->progress->has_no_memory)
    return g_strdup (NO_MEMORY);
  if (WIFSIGNALED (status) && WTERMSIG (status) == SIGKILL)
    return g_strdup_printf ("The process that read it was killed at %s, as the system does when "
                            "memory runs out. " MORE_MEMORY,
        time);
  if (WIFSIGNALED (status))
    return g_strdup_printf (
        "The process that read it crashed at %s (%s). It may be damaged. " AGAIN, time,
        g_strsignal (WTERMSIG (status)));
  if (WEXITSTATUS (status) != EXIT_SUCCESS)
    return g_strdup_printf ("The process that read it ended at %s with status %d, and no result.",
        time, WEXITSTATUS (status));
  return NULL;
}

static void
receive (Job *job)
{
  guint8 bytes[64 * 1024];
  const gssize count = read (job->fd, bytes, sizeof bytes);
  gint status = 0;

  job->idle_time = 0;
  if (count > 0) {
    g_byte_array_append (job->output, bytes, (guint) count);
    return;
  }
  waitpid (job->pid, &status, 0);
  job->failure = explain_status (job, status);
  release (job);
}

static void
watch (Job *job, gint64 elapsed, gdouble timeout)
{
  const gint n_steps = g_atomic_int_get (&job->progress->n_steps);

  job->idle_time = n_steps == job->n_steps ? job->idle_time + elapsed : 0;
  job->n_steps = n_steps;
  if (timeout == 0 || (gdouble) job->idle_time < timeout * G_USEC_PER_SEC)
    return;

  g_autofree gchar *time = hdr_text_time (job->progress->position);

  /* It is not waited for, since one that is stuck on a disk may never end. */
  kill (job->pid, SIGKILL);
  job->failure = g_strdup_printf (
      "Reading it made no progress for %g s at %s, and was stopped. If its disk or pipe is only "
      "slow, give a longer --timeout.",
      timeout, time);
  release (job);
}

/* Serves the jobs for one tick at most, and returns how many of them ended. */
static guint
serve (Job *jobs, guint n_jobs, gdouble timeout)
{
  struct pollfd fds[MAX_JOBS];
  Job *running[MAX_JOBS];
  const gint64 before = g_get_monotonic_time ();
  guint n_running = 0, n_ended = 0;

  for (Job *job = jobs; job < jobs + n_jobs; job++)
    if (job->fd >= 0) {
      running[n_running] = job;
      fds[n_running++] = (struct pollfd){ job->fd, POLLIN };
    }
  poll (fds, n_running, n_running > 0 ? TICK_MS : 0);

  /* Time for which the whole program was suspended does not count. */
  const gint64 elapsed = MIN (g_get_monotonic_time () - before, 2 * TICK_MS * 1000);

  for (guint i = 0; i < n_running; i++) {
    if (fds[i].revents)
      receive (running[i]);
    else
      watch (running[i], elapsed, timeout);
    n_ended += running[i]->fd < 0;
  }
  return n_ended;
}

void
jobs_run (const Options *options, const JobFuncs *funcs, gpointer user_data)
{
  const guint n_files = g_strv_length (options->files);
  Job *jobs = g_new0 (Job, n_files);
  guint n_started = 0, n_running = 0;

  /* If the caller ignored this signal, no job's status could be had. */
  signal (SIGCHLD, SIG_DFL);
  for (guint next = 0; next < n_files;) {
    Job *job = &jobs[next];

    for (; n_started == next || (n_started < n_files && n_running < (guint) options->jobs);
         n_started++) {
      start (&jobs[n_started], n_started, funcs, user_data);
      n_running += jobs[n_started].fd >= 0;
    }
    if (job->fd >= 0) {
      n_running -= serve (job, n_started - next, options->timeout);
      if (job->fd >= 0)
        print_progress (options->files[next], job->progress->position, job->progress->share);
      continue;
    }

    g_autoptr (GBytes) output = g_byte_array_free_to_bytes (job->output);
    g_autofree gchar *failure = job->failure;

    erase_progress ();
    funcs->deliver (next++, failure ? NULL : output, failure, user_data);
  }
  g_free (jobs);
}
