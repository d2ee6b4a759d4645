/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "facts.h"

#include <math.h>

#include "common/text.h"

typedef struct {
  FactFunc add;
  gpointer user_data;
  const gchar *last_label;
} List;

G_GNUC_PRINTF (3, 4) static void add (List *list, const gchar *label, const gchar *format, ...)
{
  va_list arguments;

  va_start (arguments, format);
  g_autofree gchar *text = g_strdup_vprintf (format, arguments);
  va_end (arguments);

  list->add (g_strcmp0 (label, list->last_label) == 0 ? "" : label, text, list->user_data);
  list->last_label = label;
}

gchar *
facts_headline (const Verdict *verdict, const Findings *findings)
{
  GString *text = g_string_ascii_up (g_string_new (verdict_name (verdict)));

  if (findings->error)
    g_string_append_printf (text, ": %s", findings->error);
  for (guint i = 0; !findings->error && i < verdict->reasons->len; i++)
    g_string_append_printf (text, "%s %s", i > 0 ? "," : ":", (gchar *) verdict->reasons->pdata[i]);
  return g_string_free (text, FALSE);
}

static void
add_input (
    List *list, const Verdict *verdict, const GstStructure *input, const GstStructure *summary)
{
  static const gchar *const sources[] = {
    [SIGNAL_FROM_TAGS] = "from the file's tags",
    [SIGNAL_FROM_OPTION] = "from --input",
    [SIGNAL_GUESSED] = "guessed, for want of tags",
  };
  const guint64 n_frames = hdr_message_uint64 (summary, "frames");
  const gchar *area = gst_structure_get_string (summary, "active-area");
  g_autofree gchar *length = hdr_text_time (hdr_message_uint64 (summary, "duration"));
  g_autofree gchar *whole = g_strdup_printf ("0,0,%d,%d", verdict->width, verdict->height);
  gint depth = 0;

  gst_structure_get_int (input, "depth", &depth);
  add (list, "signal", "%s, %s", gst_structure_get_string (input, "description"),
      sources[verdict->signal_source]);
  add (list, "pictures", "%dx%d%s, %d-bit, %" G_GUINT64_FORMAT " frame%s in %s", verdict->width,
      verdict->height, hdr_message_boolean (input, "interlaced") ? " interlaced" : "", depth,
      n_frames, n_frames == 1 ? "" : "s", length);
  if (area && !g_str_equal (area, whole))
    add (list, "active area", "%s (x, y, width, height) at the end", area);
}

static void
add_brightness (List *list, const GstStructure *summary)
{
  const gdouble mean = hdr_message_number (summary, "long-term");
  const gdouble low = hdr_message_number (summary, "low"),
                high = hdr_message_number (summary, "high");
  const gchar *place = mean < low ? "below" : mean > high ? "above" : "within";

  add (list, "mean", "%.1f cd/m2, %s %s of %g to %g", mean, place,
      low == 5 && high == 80 ? "BT.2408's range" : "the given range", low, high);
  for (HdrZone zone = 0; zone < HDR_N_ZONES; zone++) {
    g_autofree gchar *field = g_strconcat ("time-", hdr_zone_name (zone), NULL);
    g_autofree gchar *time = hdr_text_time (hdr_message_uint64 (summary, field));
    const gdouble share = (gdouble) hdr_message_uint64 (summary, field) /
        (gdouble) hdr_message_uint64 (summary, "duration");

    if (share > 0)
      add (list, "time in zones", "%s %5.1f%%  %s", time, 100 * share, hdr_zone_name (zone));
  }
}

static gchar *
describe_declared (gint level)
{
  return level > 0 ? g_strdup_printf ("%d declared", level) : g_strdup ("none declared");
}

static void
add_light_levels (List *list, const Verdict *verdict, const Findings *findings)
{
  const gint peak = verdict->measured.max_cll;
  const gint fall = verdict->measured.max_fall;
  const gdouble robust = hdr_message_number (findings->summary, "robust-max-cll");
  g_autofree gchar *said_peak = describe_declared (verdict->declared.max_cll);
  g_autofree gchar *said_fall = describe_declared (verdict->declared.max_fall);

  add (list, "MaxCLL", "%d cd/m2 measured, %s", peak, said_peak);
  if (!isnan (robust))
    add (list, "MaxCLL", "%.0f cd/m2 without each frame's brightest 0.01%%", robust);
  add (list, "MaxFALL", "%d cd/m2 measured, %s", fall, said_fall);
  if (!g_str_has_prefix (gst_structure_get_string (findings->input, "signal"), "sdr"))
    add (list, "for an encoder", "x265 max-cll=%d,%d  GStreamer content-light-level=%d:%d", peak,
        fall, peak, fall);
}

static void
add_alarms (List *list, const Findings *findings)
{
  guint64 total = 0;

  for (guint i = 0; i < findings->alarms->len; i++) {
    const Alarm *alarm = &g_array_index (findings->alarms, Alarm, i);
    g_autofree gchar *start = hdr_message_describe_alarm (alarm->start),
                     *end = hdr_text_time (alarm->end);

    if (alarm->kind == HDR_ALARM_JUMP)
      add (list, "alarms", "%s", start);
    else
      add (list, "alarms", "%s, until %s", start,
          GST_CLOCK_TIME_IS_VALID (alarm->end) ? end : "the end");
  }
  for (HdrAlarmKind kind = 0; kind < HDR_N_ALARMS; kind++)
    total += findings->n_alarms[kind];
  if (total == 0)
    add (list, "alarms", "none");
  else if (total > findings->alarms->len)
    add (list, "alarms", "and %" G_GUINT64_FORMAT " more", total - findings->alarms->len);
}

void
facts_list (const Verdict *verdict, const Findings *findings, FactFunc function, gpointer user_data)
{
  List list = { function, user_data };

  if (findings->summary) {
    add_input (&list, verdict, findings->input, findings->summary);
    add_brightness (&list, findings->summary);
    add_light_levels (&list, verdict, findings);
    add_alarms (&list, findings);
  }
  if (findings->n_damaged > 0)
    add (&list, "damaged frames", "%" G_GUINT64_FORMAT, findings->n_damaged);
  for (guint i = 0; i < findings->warnings->len; i++)
    add (&list, "warnings", "%s", (gchar *) findings->warnings->pdata[i]);
}
