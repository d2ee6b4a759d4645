/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "console.h"

#include <sys/ioctl.h>
#include <unistd.h>

#include "common/text.h"

#define ERASE_LINE "\r\033[K"
#define PLAIN_PERIOD (10 * G_TIME_SPAN_SECOND)

static gboolean is_status_shown;

static void
erase_status (void)
{
  if (is_status_shown) {
    fputs (ERASE_LINE, stdout);
    fflush (stdout);
  }
  is_status_shown = FALSE;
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
  erase_status ();
  fprintf (stream, "%s\n", printable);
  fflush (stream);
}

/* A line that wraps could not be erased. */
static void
draw_status (const gchar *line)
{
  struct winsize size = { 0 };
  g_autofree gchar *text = hdr_text_printable (line);

  if (ioctl (STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 &&
      g_utf8_strlen (text, -1) >= size.ws_col)
    *g_utf8_offset_to_pointer (text, size.ws_col - 1) = '\0';
  printf (ERASE_LINE "%s", text);
  fflush (stdout);
  is_status_shown = TRUE;
}

void
console_show_status (const gchar *line)
{
  static gint64 next_plain;

  if (!line) {
    erase_status ();
  } else if (isatty (STDOUT_FILENO)) {
    draw_status (line);
  } else if (g_get_monotonic_time () >= next_plain) {
    next_plain = g_get_monotonic_time () + PLAIN_PERIOD;
    console_print (stdout, "%s", line);
  }
}
