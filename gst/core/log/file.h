/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The file that a log appends to. These calls can block on a disk, and take no lock. */
#pragma once

#include <glib.h>
#include <stdbool.h>

typedef struct {
  char *path, *header;
  int fd; /* -1 until a write opens the file */
  int n_missing_columns;
  GString *pending;      /* not written yet */
  bool pending_has_lead; /* its first line is the header, or the rest of a line in the file */
} HdrLogFile;

/* Writes `pending`, whose lines from the byte `first_new` on were added since the last call.
 * Returns 0, or an errno with what is left still in `pending`. EAGAIN means a full pipe. */
int hdr_log_file_write (HdrLogFile *file, gsize first_new);
