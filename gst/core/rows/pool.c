/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "rows/pool.h"

#include <glib.h>
#include <stdatomic.h>
#include <stdbool.h>

#include "kernels/denormals.h"

typedef struct {
  GList link;
  HdrTaskFunc run;
  void *user_data;
  int n_tasks;
  atomic_int next_task;
  int max_helpers, n_joined, n_working; /* under the queue's lock */
} Job;

static struct {
  GMutex lock;
  GCond has_job, helper_left;
  GQueue jobs; /* those that can use another helper */
  bool closing;
} queue;

static struct {
  GMutex lock;
  int n_holders, n_threads;
  GThread *threads[HDR_MAX_THREADS];
} helpers;

static void
work (Job *job, int thread)
{
  const HdrFloatMode mode = hdr_flush_denormals ();

  for (int task; (task = atomic_fetch_add (&job->next_task, 1)) < job->n_tasks;)
    job->run (task, thread, job->user_data);
  hdr_restore_float_mode (mode);
}

static void
dequeue (Job *job)
{
  if (job->max_helpers > 0)
    g_queue_unlink (&queue.jobs, &job->link);
  job->max_helpers = 0;
}

static gpointer
help (gpointer unused)
{
  g_mutex_lock (&queue.lock);
  while (!queue.closing) {
    Job *job = g_queue_peek_head (&queue.jobs);

    if (!job) {
      g_cond_wait (&queue.has_job, &queue.lock);
      continue;
    }

    const int thread = ++job->n_joined;

    if (thread == job->max_helpers)
      dequeue (job);
    job->n_working++;
    g_mutex_unlock (&queue.lock);
    work (job, thread);
    g_mutex_lock (&queue.lock);
    dequeue (job);
    if (--job->n_working == 0)
      g_cond_broadcast (&queue.helper_left);
  }
  g_mutex_unlock (&queue.lock);
  return NULL;
}

void
hdr_pool_run (int n_helpers, int n_tasks, HdrTaskFunc run, void *user_data)
{
  Job job = { { &job }, run, user_data, n_tasks, .max_helpers = MIN (n_helpers, n_tasks - 1) };

  if (job.max_helpers <= 0) {
    work (&job, 0);
    return;
  }

  g_mutex_lock (&queue.lock);
  g_queue_push_tail_link (&queue.jobs, &job.link);
  for (int i = 0; i < job.max_helpers; i++)
    g_cond_signal (&queue.has_job);
  g_mutex_unlock (&queue.lock);

  work (&job, 0);

  g_mutex_lock (&queue.lock);
  dequeue (&job);
  while (job.n_working > 0)
    g_cond_wait (&queue.helper_left, &queue.lock);
  g_mutex_unlock (&queue.lock);
}

void
hdr_pool_hold (int n_helpers)
{
  g_mutex_lock (&helpers.lock);
  helpers.n_holders++;
  while (helpers.n_threads < MIN (n_helpers, HDR_MAX_THREADS)) {
    GThread *thread = g_thread_try_new ("hdr-slices", help, NULL, NULL);

    /* Too few threads cost speed and nothing else. */
    if (!thread)
      break;
    helpers.threads[helpers.n_threads++] = thread;
  }
  g_mutex_unlock (&helpers.lock);
}

static void
set_closing (bool closing)
{
  g_mutex_lock (&queue.lock);
  queue.closing = closing;
  g_cond_broadcast (&queue.has_job);
  g_mutex_unlock (&queue.lock);
}

void
hdr_pool_release (void)
{
  g_mutex_lock (&helpers.lock);
  if (--helpers.n_holders == 0) {
    set_closing (true);
    while (helpers.n_threads > 0)
      g_thread_join (helpers.threads[--helpers.n_threads]);
    set_closing (false);
  }
  g_mutex_unlock (&helpers.lock);
}
