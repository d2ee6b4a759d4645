/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "text.h"

gchar *
hdr_text_printable (const gchar *text)
{
  g_autofree gchar *valid = g_utf8_make_valid (text, -1);
  GString *result = g_string_new (NULL);

  for (const gchar *at = valid; *at; at = g_utf8_next_char (at)) {
    const gunichar character = g_utf8_get_char (at);

    g_string_append_unichar (result, g_unichar_iscntrl (character) ? ' ' : character);
  }
  return g_string_free (result, FALSE);
}

gchar *
hdr_text_time (GstClockTime time)
{
  const guint64 tenths = (time + GST_SECOND / 20) / (GST_SECOND / 10);

  if (!GST_CLOCK_TIME_IS_VALID (time))
    return g_strdup ("unknown");
  return g_strdup_printf ("%u:%02u:%02u.%u", (guint) (tenths / 36000), (guint) (tenths / 600 % 60),
      (guint) (tenths / 10 % 60), (guint) (tenths % 10));
}

gchar *
hdr_text_time_and_timecode (GstClockTime time, const gchar *timecode)
{
  g_autofree gchar *text = hdr_text_time (time);

  return timecode && *timecode ? g_strdup_printf ("%s (%s)", text, timecode)
                               : g_steal_pointer (&text);
}
