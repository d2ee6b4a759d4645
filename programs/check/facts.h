/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A verdict in words, for the terminal and for the report alike. */
#pragma once

#include "verdict.h"

/* The file's name, and which programme this is if it has several. */
gchar *facts_title (const Findings *findings);
/* "PASS", or "FAIL" or "ERROR" with the causes. */
gchar *facts_headline (const Verdict *verdict);

/* A label is empty where a line goes on from the one before. */
typedef void (*FactFunc) (const gchar *label, const gchar *text, gpointer user_data);
void facts_list (const Verdict *verdict, FactFunc add, gpointer user_data);
