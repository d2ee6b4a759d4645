/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "log/problems.h"

#include <glib.h>

char *
hdr_log_problems_take (HdrLogProblems *problems, const char *path)
{
  const HdrLogProblem untold = problems->seen & ~problems->told;

  if (untold & HDR_LOG_FAILED) {
    problems->told |= HDR_LOG_FAILED;
    return g_strdup_printf ("Cannot write the log \"%s\": %s. Its rows wait in memory.", path,
        g_strerror (problems->error));
  }
  if (untold & HDR_LOG_SLOW) {
    problems->told |= HDR_LOG_SLOW;
    return g_strdup_printf (
        "The log \"%s\" is too slow to keep up. Its rows wait in memory.", path);
  }
  if (untold & HDR_LOG_DROPPED) {
    problems->told |= HDR_LOG_DROPPED;
    return g_strdup_printf (
        "Too many rows are waiting for the log \"%s\". New rows are being lost.", path);
  }
  return NULL;
}
