/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "log/columns.h"

#include <string.h>
#include <unistd.h>

int
hdr_log_count_missing_columns (int fd, const char *header)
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

void
hdr_log_cut_columns (GString *lines, gsize from, int n_columns)
{
  char *out = lines->str + from;

  for (const char *line = out, *end; (end = strchr (line, '\n')); line = end + 1) {
    const char *cut = end;

    for (int n = 0; n < n_columns && cut > line;)
      n += *--cut == ',';
    memmove (out, line, cut - line);
    out += cut - line;
    *out++ = '\n';
  }
  g_string_truncate (lines, out - lines->str);
}
