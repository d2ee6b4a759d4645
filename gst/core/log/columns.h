/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Keeps a CSV file one table when it was begun with only the first of the header's columns. */
#pragma once

#include <glib.h>

/* How many of the header's last columns the file lacks. 0 if it starts with any other line. */
int hdr_log_count_missing_columns (int fd, const char *header);
/* Removes the last `n_columns` from each line, starting at the byte `from`. */
void hdr_log_cut_columns (GString *lines, gsize from, int n_columns);
