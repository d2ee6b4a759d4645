/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "console.h"

#include <sys/ioctl.h>
#include <unistd.h>

#include "common/text.h"

#define PLAIN_PERIOD (10 * G_TIME_SPAN_SECOND)

static gchar *status; /* the line that is on the terminal, or NULL */

/* Replaces the terminal's last line. The text is cut, since a line that wraps could not be erased.
 */
static void
draw (const gchar *text)
{
  struct winsize size;
  const gboolean has_width = ioctl (STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0;
  g_autofree gchar *cut = g_utf8_substring (
      text, 0, MIN (g_utf8_strlen (text, -1), has_width ? size.ws_col - 1 : G_MAXINT));

  printf (HDR_TEXT_ERASE_LINE "%s", cut);
  fflush (stdout);
}

void
console_print (FILE *stream, const gchar *format, ...)
{
  g_autofree gchar *text = NULL, *printable = NULL;
  va_list arguments;

  va_start (arguments, format);
  text = g_strdup_vprintf (format, arguments);
  va_end (arguments);
  printable = hdr_text_printable (text);
  if (status)
    draw ("");
  fprintf (stream, "%s\n", printable);
  fflush (stream);
  if (status)
    draw (status);
}

void
console_show_status (const gchar *line)
{
  static gint64 next_plain;

  if (isatty (STDOUT_FILENO)) {
    g_free (status);
    status = line ? hdr_text_printable (line) : NULL;
    draw (status ? status : "");
  } else if (line && g_get_monotonic_time () >= next_plain) {
    next_plain = g_get_monotonic_time () + PLAIN_PERIOD;
    console_print (stdout, "%s", line);
  }
}
