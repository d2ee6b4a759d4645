/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "text.h"

#define ZONE_PREFIX "time-"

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

static guint64
count_of (const GstStructure *structure, const gchar *field, guint64 fallback)
{
  gst_structure_get_uint64 (structure, field, &fallback);
  return fallback;
}

static gdouble
number_of (const GstStructure *structure, const gchar *field)
{
  gdouble number = 0.0;

  gst_structure_get_double (structure, field, &number);
  return number;
}

gchar *
hdr_text_alarm (const GstStructure *alarm)
{
  const gchar *kind = gst_structure_get_string (alarm, "kind");
  const gchar *timecode = gst_structure_get_string (alarm, "timecode");
  GString *text = g_string_new (NULL);
  g_autofree gchar *time = hdr_text_time (count_of (alarm, "stream-time", GST_CLOCK_TIME_NONE));
  gboolean is_active = FALSE;

  gst_structure_get_boolean (alarm, "active", &is_active);
  g_string_append (text, time);
  if (timecode)
    g_string_append_printf (text, " (%s)", timecode);
  if (gst_structure_has_field (alarm, "from"))
    g_string_append_printf (text, " %s from %.1f to %.1f cd/m2", kind, number_of (alarm, "from"),
        number_of (alarm, "to"));
  else
    g_string_append_printf (text, " %s alarm %s at %.1f", kind, is_active ? "starts" : "ends",
        number_of (alarm, "value"));
  return g_string_free (text, FALSE);
}

static void
append_zones (GString *text, const GstStructure *summary)
{
  guint64 total = 0;

  for (gint i = 0; i < gst_structure_n_fields (summary); i++) {
    const gchar *name = gst_structure_nth_field_name (summary, i);

    if (g_str_has_prefix (name, ZONE_PREFIX))
      total += count_of (summary, name, 0);
  }
  for (gint i = 0; total > 0 && i < gst_structure_n_fields (summary); i++) {
    const gchar *name = gst_structure_nth_field_name (summary, i);
    const guint64 time = g_str_has_prefix (name, ZONE_PREFIX) ? count_of (summary, name, 0) : 0;
    g_autofree gchar *clock = hdr_text_time (time);

    if (time > 0)
      g_string_append_printf (
          text, "  %-20s %s (%.0f%%)\n", name, clock, 100.0 * (gdouble) time / (gdouble) total);
  }
}

static void
append_other_fields (GString *text, const GstStructure *summary)
{
  static const gchar *const known[] = { "frames", "long-term", "max-cll", "max-fall", "timestamp",
    "stream-time", "running-time", "duration", "timecode", NULL };

  for (gint i = 0; i < gst_structure_n_fields (summary); i++) {
    const gchar *name = gst_structure_nth_field_name (summary, i);
    const GValue *value = gst_structure_get_value (summary, name);
    g_autofree gchar *printed = NULL;

    if (g_strv_contains (known, name) || g_str_has_prefix (name, ZONE_PREFIX))
      continue;
    if (G_VALUE_HOLDS_DOUBLE (value))
      printed = g_strdup_printf ("%.1f", g_value_get_double (value));
    else
      printed =
          G_VALUE_HOLDS_STRING (value) ? g_value_dup_string (value) : gst_value_serialize (value);
    g_string_append_printf (text, "  %-20s %s\n", name, printed ? printed : "");
  }
}

gchar *
hdr_text_summary (const GstStructure *summary)
{
  GString *text = g_string_new (NULL);

  g_string_append_printf (
      text, "  %-20s %" G_GUINT64_FORMAT "\n", "frames", count_of (summary, "frames", 0));
  g_string_append_printf (text, "  %-20s %.1f cd/m2\n", "mean", number_of (summary, "long-term"));
  g_string_append_printf (text, "  %-20s %.0f cd/m2\n", "MaxCLL", number_of (summary, "max-cll"));
  g_string_append_printf (text, "  %-20s %.0f cd/m2\n", "MaxFALL", number_of (summary, "max-fall"));
  append_zones (text, summary);
  append_other_fields (text, summary);
  return g_string_free (text, FALSE);
}
