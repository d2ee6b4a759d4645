/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What has gone wrong with a log, and which of it the user has been told. */
#pragma once

typedef enum {
  HDR_LOG_FAILED = 1 << 0,
  HDR_LOG_SLOW = 1 << 1,
  HDR_LOG_DROPPED = 1 << 2,
} HdrLogProblem;

typedef struct {
  HdrLogProblem seen, told;
  int error; /* the errno of the last failure */
} HdrLogProblems;

/* A sentence on the worst problem not told yet, or NULL. Free it with g_free (). */
char *hdr_log_problems_take (HdrLogProblems *problems, const char *path);
