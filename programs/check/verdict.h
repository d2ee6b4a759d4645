/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Judges what was found. */
#pragma once

#include "findings.h"
#include "options.h"

/* Also the exit status. */
typedef enum {
  RESULT_PASS,
  RESULT_FAIL,
  RESULT_ERROR,
} Result;

typedef enum {
  SIGNAL_FROM_TAGS,
  SIGNAL_FROM_OPTION,
  SIGNAL_GUESSED,
} SignalSource;

typedef struct {
  const Findings *findings;
  Result result;
  GPtrArray *failed;  /* the names of the checks that failed */
  GPtrArray *reasons; /* and a phrase for each */

  /* The rest is known if the findings have a summary. */
  gint width, height;
  SignalSource signal_source;
  LightLevel measured;
} Verdict;

/* May add a warning to the findings. */
void verdict_init (Verdict *verdict, Findings *findings, const Options *options);
void verdict_clear (Verdict *verdict);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Verdict, verdict_clear)

/* "pass", "fail" or "error". */
const gchar *verdict_name (const Verdict *verdict);
/* The names that --allow takes. */
GStrv verdict_list_checks (void);
