/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "messages.h"

#include <math.h>

#include "property.h"
#include "text.h"

gdouble
hdr_message_number (const GstStructure *fields, const gchar *name)
{
  gdouble number;
  guint64 count;

  if (fields && gst_structure_get_uint64 (fields, name, &count))
    return (gdouble) count;
  return fields && gst_structure_get_double (fields, name, &number) ? number : NAN;
}

guint64
hdr_message_uint64 (const GstStructure *fields, const gchar *name)
{
  guint64 value;

  return gst_structure_get_uint64 (fields, name, &value) ? value : GST_CLOCK_TIME_NONE;
}

gboolean
hdr_message_boolean (const GstStructure *fields, const gchar *name)
{
  gboolean value;

  return gst_structure_get_boolean (fields, name, &value) && value;
}

HdrAlarmKind
hdr_message_alarm_kind (const GstStructure *alarm)
{
  const gchar *name = gst_structure_get_string (alarm, "kind");
  HdrAlarmKind kind = 0;

  while (kind < HDR_N_ALARMS && g_strcmp0 (name, hdr_alarm_name (kind)) != 0)
    kind++;
  return kind;
}

void
hdr_message_add_to_history (const GstStructure *reading, gint64 time, HdrHistory *history)
{
  const HdrStatus status = {
    .place = { time, 1 },
    .light = { hdr_message_number (reading, "mean"), hdr_message_number (reading, "peak") },
    .short_term = hdr_message_number (reading, "short-term"),
  };

  hdr_history_add (history, &status);
}

/* What goes before an alarm's value, and after it. */
static const struct {
  const gchar *preposition, *unit;
} alarm_values[HDR_N_ALARMS + 1] = {
  [HDR_ALARM_RANGE] = { "at", " cd/m2" },
  [HDR_ALARM_TOO_BRIGHT] = { "at", " cd/m2" },
  [HDR_ALARM_R103] = { "with", "% of the picture out of range" },
  [HDR_ALARM_FLASH] = { "with", "% of the screen flashing" },
  [HDR_ALARM_PEAK] = { "at", " cd/m2" },
  [HDR_ALARM_FALL] = { "at", " cd/m2" },
  [HDR_ALARM_BLACK] = { "after", " s" },
  [HDR_ALARM_FREEZE] = { "after", " s" },
  [HDR_ALARM_NO_SIGNAL] = { "after", " s" },
  [HDR_N_ALARMS] = { "with a value of", "" },
};

gchar *
hdr_message_describe_alarm (const GstStructure *alarm)
{
  const HdrAlarmKind kind = hdr_message_alarm_kind (alarm);
  const gchar *name = gst_structure_get_string (alarm, "kind");
  g_autofree gchar *time = hdr_text_time_and_timecode (
      hdr_message_uint64 (alarm, "stream-time"), gst_structure_get_string (alarm, "timecode"));
  const gchar *change = hdr_message_boolean (alarm, "active") ? "starts" : "ends";
  const gdouble value = hdr_message_number (alarm, "value");
  GString *text = g_string_new (time);

  if (kind == HDR_ALARM_JUMP)
    g_string_append_printf (text, " %s from %.1f to %.1f cd/m2", name,
        hdr_message_number (alarm, "from"), hdr_message_number (alarm, "to"));
  else
    g_string_append_printf (text, " %s alarm %s %s %.1f%s", name, change,
        alarm_values[kind].preposition, value, alarm_values[kind].unit);
  return g_string_free (text, FALSE);
}

/* The summary's duration is only the time that had pictures. */
static void
append_time (GString *text, const GstStructure *summary, const gchar *state)
{
  g_autofree gchar *name = g_strconcat ("time-", state, NULL);
  g_autofree gchar *time = hdr_text_time (hdr_message_uint64 (summary, name));
  const gdouble share = hdr_message_number (summary, name) /
      (hdr_message_number (summary, "duration") + hdr_message_number (summary, "time-no-signal"));

  if (share > 0)
    g_string_append_printf (text, "  %-20s %s (%.0f%%)\n", name, time, 100 * share);
}

static void
append_other_fields (GString *text, const GstStructure *summary)
{
  static const gchar *const left_out[] = { "frames", "long-term", "max-cll", "max-fall",
    "timestamp", "stream-time", "running-time", "duration", "timecode", NULL };

  for (gint i = 0; i < gst_structure_n_fields (summary); i++) {
    const gchar *name = gst_structure_nth_field_name (summary, i);
    const GValue *value = gst_structure_get_value (summary, name);
    g_autofree gchar *printed = G_VALUE_HOLDS_DOUBLE (value)
        ? g_strdup_printf ("%.1f", g_value_get_double (value))
        : hdr_property_print (value);

    if (printed && !g_strv_contains (left_out, name) && !g_str_has_prefix (name, "time-"))
      g_string_append_printf (text, "  %-20s %s\n", name, printed);
  }
}

gchar *
hdr_message_describe_summary (const GstStructure *summary)
{
  GString *text = g_string_new (NULL);

  g_string_append_printf (text, "  %-20s %.0f\n", "frames", hdr_message_number (summary, "frames"));
  g_string_append_printf (
      text, "  %-20s %.1f cd/m2\n", "mean", hdr_message_number (summary, "long-term"));
  g_string_append_printf (
      text, "  %-20s %.0f cd/m2\n", "MaxCLL", hdr_message_number (summary, "max-cll"));
  g_string_append_printf (
      text, "  %-20s %.0f cd/m2\n", "MaxFALL", hdr_message_number (summary, "max-fall"));
  for (HdrZone zone = 0; zone < HDR_N_ZONES; zone++)
    append_time (text, summary, hdr_zone_name (zone));
  append_time (text, summary, hdr_alarm_name (HDR_ALARM_NO_SIGNAL));
  append_other_fields (text, summary);
  return g_string_free (text, FALSE);
}
