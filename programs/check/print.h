/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What goes to the terminal. */
#pragma once

#include "verdict.h"

/* These add to the text for the standard output and the standard error. The JSON is one line for
 * all the programmes of a file. */
void print_text (const Verdict *verdict, GString *out, GString *err);
void print_json (const Verdict *verdicts, guint n_verdicts, GString *out);

/* A bar on the standard error, if that is a terminal. `share` is negative if it is not known. */
void print_progress (const gchar *path, GstClockTime position, gdouble share);
void erase_progress (void);
