/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Runs the work on each file in a process of its own, so that a crash or a hang harms only that. */
#pragma once

#include "options.h"

/* In memory that a job shares with the program. */
typedef struct {
  gint n_steps; /* atomic; a job is stopped when it stands still for --timeout */
  GstClockTime position;
  gdouble share; /* 0 to 1, or negative if the length is not known */
  gboolean has_no_memory;
} Progress;

static inline void
progress_step (Progress *progress)
{
  g_atomic_int_inc (&progress->n_steps);
}

typedef struct {
  /* In the job's process, for the file of that index. */
  GBytes *(*work) (guint index, Progress *progress, gpointer user_data);
  /* In the program, in the order of the files, with what `work` returned or with why it did not. */
  void (*deliver) (guint index, GBytes *output, const gchar *failure, gpointer user_data);
} JobFuncs;

/* The program must have only one thread, since it forks. */
void jobs_run (const Options *options, const JobFuncs *funcs, gpointer user_data);
