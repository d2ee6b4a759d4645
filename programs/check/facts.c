/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "facts.h"

#include <math.h>

#include "common/text.h"

/* A variable frame rate has many of these, and they are no fault. */
#define MAX_HELD_LINES 3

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
facts_title (const Findings *findings)
{
  g_autofree gchar *name = hdr_text_printable (findings->path);

  if (!findings->is_one_of_several)
    return g_steal_pointer (&name);
  return findings->stream.programme
      ? g_strdup_printf ("%s, programme %d", name, findings->stream.programme)
      : g_strdup_printf ("%s, stream %d", name, findings->stream.index);
}

gchar *
facts_headline (const Verdict *verdict)
{
  const Findings *findings = verdict->findings;
  GString *text = g_string_ascii_up (g_string_new (verdict_name (verdict)));

  if (findings->error)
    g_string_append_printf (text, ": %s", findings->error);
  for (guint i = 0; !findings->error && i < verdict->reasons->len; i++)
    g_string_append_printf (text, "%s %s", i > 0 ? "," : ":", (gchar *) verdict->reasons->pdata[i]);
  return g_string_free (text, FALSE);
}

static void
add_stream (List *list, const StreamName *stream)
{
  g_autoptr (GString) text = g_string_new (NULL);
  g_autofree gchar *service = stream->service ? hdr_text_printable (stream->service) : NULL;

  g_string_printf (text, "number %d (%s)", stream->index, stream->codec);
  if (stream->pid)
    g_string_append_printf (text, ", PID %d", stream->pid);
  if (stream->programme)
    g_string_append_printf (text, " of programme %d", stream->programme);
  if (service)
    g_string_append_printf (text, " (%s)", service);
  add (list, "stream", "%s", text->str);
}

static void
add_input (List *list, const Verdict *verdict)
{
  static const gchar *const sources[] = {
    [SIGNAL_FROM_TAGS] = "from the file's tags",
    [SIGNAL_FROM_OPTION] = "from --input",
    [SIGNAL_GUESSED] = "guessed, for want of tags",
  };
  const GstStructure *input = verdict->findings->input, *summary = verdict->findings->summary;
  const gchar *timecode = gst_structure_get_string (summary, "timecode");
  const guint64 n_frames = hdr_message_uint64 (summary, "frames");
  const gchar *area = gst_structure_get_string (summary, "active-area");
  g_autofree gchar *length = hdr_text_time (hdr_message_uint64 (summary, "duration"));
  g_autofree gchar *whole = g_strdup_printf ("0,0,%d,%d", verdict->width, verdict->height);
  gint depth = verdict->findings->depth;

  if (depth == 0)
    gst_structure_get_int (input, "depth", &depth);
  add (list, "signal", "%s, %s", gst_structure_get_string (input, "description"),
      sources[verdict->signal_source]);
  add (list, "pictures", "%dx%d pixels%s, %d-bit, %" G_GUINT64_FORMAT " frame%s in %s",
      verdict->width, verdict->height,
      hdr_message_boolean (input, "interlaced") ? ", interlaced" : "", depth, n_frames,
      n_frames == 1 ? "" : "s", length);
  if (timecode)
    add (list, "timecode", "starts at %s", timecode);
  if (area && !g_str_equal (area, whole))
    add (list, "active area", "%s (x, y, width and height in pixels) at the end", area);
}

static void
add_brightness (List *list, const GstStructure *summary)
{
  const gdouble mean = hdr_message_number (summary, "long-term");
  const gdouble low = hdr_message_number (summary, "low"),
                high = hdr_message_number (summary, "high");
  const gchar *place = mean < low ? "below" : mean > high ? "above" : "within";

  add (list, "mean", "%.1f cd/m2, %s %s of %g to %g cd/m2", mean, place,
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
  return level > 0 ? g_strdup_printf ("%d cd/m2 declared", level) : g_strdup ("none declared");
}

static void
add_light_levels (List *list, const Verdict *verdict)
{
  const Findings *findings = verdict->findings;
  const gint peak = verdict->measured.max_cll;
  const gint fall = verdict->measured.max_fall;
  const gdouble robust = hdr_message_number (findings->summary, "robust-max-cll");
  g_autofree gchar *said_peak = describe_declared (findings->declared.max_cll);
  g_autofree gchar *said_fall = describe_declared (findings->declared.max_fall);

  add (list, "MaxCLL", "%d cd/m2 measured, %s", peak, said_peak);
  if (!isnan (robust))
    add (list, "MaxCLL", "%.0f cd/m2 without each frame's brightest 0.01%%", robust);
  add (list, "MaxFALL", "%d cd/m2 measured, %s", fall, said_fall);
  if (!g_str_has_prefix (gst_structure_get_string (findings->input, "signal"), "sdr"))
    add (list, "for an encoder", "x265 max-cll=%d,%d  GStreamer content-light-level=%d:%d  (cd/m2)",
        peak, fall, peak, fall);
}

static void
add_alarms (List *list, const Findings *findings)
{
  guint64 total = 0;

  for (guint i = 0; i < findings->alarms->len; i++) {
    const Alarm *alarm = &g_array_index (findings->alarms, Alarm, i);
    g_autofree gchar *start = hdr_message_describe_alarm (alarm->start);
    g_autofree gchar *end = moment_describe (alarm->end);

    if (alarm->kind == HDR_ALARM_JUMP)
      add (list, "alarms", "%s", start);
    else
      add (list, "alarms", "%s, until %s", start,
          GST_CLOCK_TIME_IS_VALID (alarm->end.time) ? end : "the end");
  }
  for (HdrAlarmKind kind = 0; kind < HDR_N_ALARMS; kind++)
    total += findings->n_alarms[kind];
  if (total == 0)
    add (list, "alarms", "none");
  else if (total > findings->alarms->len)
    add (list, "alarms", "and %" G_GUINT64_FORMAT " more alarms", total - findings->alarms->len);
}

static void
add_spans (List *list, const gchar *label, const Spans *spans, guint max_lines)
{
  const guint n_lines = MIN (spans->n_listed, max_lines);

  for (const Span *span = spans->list; span < spans->list + n_lines; span++) {
    g_autofree gchar *place = span_describe (span);

    add (list, label, "%.2f s, %s", (gdouble) (span->end.time - span->start.time) / GST_SECOND,
        place);
  }
  if (spans->count > n_lines)
    add (list, label, "and in %" G_GUINT64_FORMAT " more places, for %.2f s in all",
        spans->count - n_lines, (gdouble) spans->total / GST_SECOND);
}

static void
add_faults (List *list, const Findings *findings)
{
  add_spans (list, "missing", &findings->missing, MAX_SPANS);
  if (findings->n_damaged > 0)
    add (list, "damaged", "%" G_GUINT64_FORMAT " frame%s", findings->n_damaged,
        findings->n_damaged == 1 ? "" : "s");
  add_spans (list, "damaged", &findings->damaged, MAX_SPANS);
  if (findings->damage)
    add (list, "damaged", "%s", findings->damage);
  if (findings->first_complaint) {
    g_autofree gchar *text = hdr_text_printable (findings->first_complaint);

    add (list, "first error", "%s", text);
  }
  add_spans (list, "held pictures", &findings->held, MAX_HELD_LINES);
}

void
facts_list (const Verdict *verdict, FactFunc function, gpointer user_data)
{
  const Findings *findings = verdict->findings;
  List list = { function, user_data };

  if (findings->stream.codec)
    add_stream (&list, &findings->stream);
  if (findings->summary) {
    add_input (&list, verdict);
    add_brightness (&list, findings->summary);
    add_light_levels (&list, verdict);
    add_alarms (&list, findings);
    add_faults (&list, findings);
    for (guint i = 0; i < findings->unknowns->len; i++)
      add (&list, "not known", "%s", (gchar *) findings->unknowns->pdata[i]);
  }
  for (guint i = 0; i < findings->warnings->len; i++)
    add (&list, "warnings", "%s", (gchar *) findings->warnings->pdata[i]);
}
