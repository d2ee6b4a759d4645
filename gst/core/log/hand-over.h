/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Keeps every line, in order, when one log replaces another. */
#pragma once

#include "log/state.h"

/* Moves the whole lines that wait to the front of the successor's queue. Call it with the lock of
 * `log`. The older log's lock is always taken first, so the two cannot deadlock. */
void hdr_log_pass_to_successor (HdrLog *log);
/* Waits for `previous` to finish: for as long as it takes if it has the same path, else briefly. */
void hdr_log_wait_for_previous (HdrLog *previous, const char *path);
