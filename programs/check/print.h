/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What goes to the terminal. */
#pragma once

#include "verdict.h"

void print_text (const Verdict *verdict, const Findings *findings);
void print_json (const Verdict *verdict, const Findings *findings);

/* A bar on the standard error, if that is a terminal. This is a ProgressFunc. */
void print_progress (const gchar *path, GstClockTime position, gdouble share);
void erase_progress (void);
