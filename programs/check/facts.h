/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A verdict in words, for the terminal and for the report alike. */
#pragma once

#include "verdict.h"

/* "PASS", or "FAIL" or "ERROR" with the causes. */
gchar *facts_headline (const Verdict *verdict, const Findings *findings);

/* A label is empty where a line goes on from the one before. */
typedef void (*FactFunc) (const gchar *label, const gchar *text, gpointer user_data);
void facts_list (
    const Verdict *verdict, const Findings *findings, FactFunc add, gpointer user_data);
