/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Appends lines to a file from a thread of its own, so that the caller never waits for a disk.
 *
 * Lines that cannot be written wait in memory, up to HDR_LOG_CAPACITY bytes, and are tried again.
 * Beyond that, new lines are dropped. Any thread may call these functions. */
#pragma once

#include <glib.h>
#include <stdbool.h>

#define HDR_LOG_CAPACITY (4 << 20)

typedef struct HdrLog HdrLog;

/* `header` is a line that is written first if the file is empty. If the file's own header has only
 * the first of these columns, the others are left out of every line; they must contain no commas.
 * Failures are reported by hdr_log_take_problem ().
 *
 * `previous` is NULL or the log that this one replaces, which is closed or about to be. The two may
 * be one file, so the new log waits for it, and takes over the whole lines that it cannot write. */
HdrLog *hdr_log_open (const char *path, const char *header, HdrLog *previous);
/* Returns at once. The thread goes on until what is left is written, or a write fails. */
void hdr_log_close (HdrLog *log);
/* A reference keeps the log safe to call after another thread has closed it. */
HdrLog *hdr_log_ref (HdrLog *log);
void hdr_log_unref (HdrLog *log);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (HdrLog, hdr_log_unref)

/* `lines` ends in a newline. */
void hdr_log_append (HdrLog *log, const char *lines);
/* Waits until all is written, a write fails, or `timeout` microseconds have passed. A timeout
 * counts as a problem. */
void hdr_log_drain (HdrLog *log, gint64 timeout);
/* A sentence for the user, or NULL. Each kind of trouble is told once, until the log recovers. */
char *hdr_log_take_problem (HdrLog *log);
