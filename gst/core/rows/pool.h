/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The threads that every engine in the process shares. They exist while someone holds the pool. */
#pragma once

#define HDR_MAX_THREADS 32

/* The pool grows to the most helpers that any holder has asked for. */
void hdr_pool_hold (int n_helpers);
void hdr_pool_release (void);

typedef void (*HdrTaskFunc) (int task, int thread, void *user_data);

/* Runs tasks 0 to `n_tasks` - 1. The caller works as thread 0, so the tasks are finished even while
 * the helpers are busy elsewhere. */
void hdr_pool_run (int n_helpers, int n_tasks, HdrTaskFunc run, void *user_data);
