/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Lines above a status line that is redrawn in place. For the main thread. */
#pragma once

#include <glib.h>
#include <stdio.h>

/* Prints one line, in which no character can act on the terminal. */
void console_print (FILE *stream, const gchar *format, ...) G_GNUC_PRINTF (2, 3);
/* NULL takes it away. If standard output is no terminal, it is a plain line every ten seconds. */
void console_show_status (const gchar *line);
