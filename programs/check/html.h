/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The report: one page, with no script, that needs no other file. */
#pragma once

#include "verdict.h"

typedef struct Report Report;

/* Fails now, and not after hours of decoding, if the file cannot or should not be written. */
Report *report_new (const Options *options, GError **error);
void report_free (Report *report);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Report, report_free)

/* Writes the markup for one programme: its row in the table of contents, and its section. */
void report_describe (const Verdict *verdict, const Options *options, const gchar *anchor,
    GString *row, GString *section);
void report_add (Report *report, const gchar *row, const gchar *section);
/* Replaces the file whole or not at all. */
gboolean report_write (const Report *report, GError **error);
