/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "print.h"

#include <stdio.h>
#include <unistd.h>

#include "common/json.h"
#include "common/text.h"
#include "facts.h"

#define BAR_WIDTH 24
/* With the bar and the time, this fits in 80 columns. */
#define NAME_WIDTH 34

static void
print_fact (const gchar *label, const gchar *text, gpointer out)
{
  g_string_append_printf (out, "  %-15s %s\n", label, text);
}

void
print_text (const Verdict *verdict, GString *out, GString *err)
{
  g_autofree gchar *title = facts_title (verdict->findings), *headline = facts_headline (verdict);

  g_string_append_printf (verdict->result == RESULT_ERROR ? err : out, "%s: %s\n", title, headline);
  if (verdict->findings->summary)
    facts_list (verdict, print_fact, out);
}

static JsonArray *
array_of_texts (const GPtrArray *texts)
{
  JsonArray *array = json_array_new ();

  for (guint i = 0; i < texts->len; i++)
    json_array_add_string_element (array, texts->pdata[i]);
  return array;
}

static void
set_moment (JsonObject *object, const gchar *time, const gchar *timecode, Moment moment)
{
  if (GST_CLOCK_TIME_IS_VALID (moment.time))
    json_object_set_int_member (object, time, (gint64) moment.time);
  else
    json_object_set_null_member (object, time);
  if (*moment.timecode)
    hdr_json_set_text (object, timecode, moment.timecode);
}

static void
set_spans (JsonObject *object, const gchar *member, const Spans *spans)
{
  JsonArray *list = json_array_new ();

  for (const Span *span = spans->list; span < spans->list + spans->n_listed; span++) {
    JsonObject *fields = json_object_new ();

    set_moment (fields, "stream-time", "timecode", span->start);
    set_moment (fields, "end-time", "end-timecode", span->end);
    json_array_add_object_element (list, fields);
  }
  json_object_set_array_member (object, member, list);
}

static void
set_alarms (JsonObject *object, const Findings *findings)
{
  JsonArray *list = json_array_new ();
  JsonObject *counts = json_object_new ();

  for (guint i = 0; i < findings->alarms->len; i++) {
    const Alarm *alarm = &g_array_index (findings->alarms, Alarm, i);
    JsonObject *fields = hdr_json_from_structure (alarm->start);

    json_object_remove_member (fields, "active");
    set_moment (fields, "end-time", "end-timecode", alarm->end);
    json_array_add_object_element (list, fields);
  }
  for (HdrAlarmKind kind = 0; kind < HDR_N_ALARMS; kind++)
    json_object_set_int_member (counts, hdr_alarm_name (kind), (gint64) findings->n_alarms[kind]);
  json_object_set_array_member (object, "alarms", list);
  json_object_set_object_member (object, "alarm-counts", counts);
}

static void
set_unless_zero (JsonObject *object, const gchar *member, gint number)
{
  if (number > 0)
    json_object_set_int_member (object, member, number);
  else
    json_object_set_null_member (object, member);
}

static void
set_measurements (JsonObject *object, const Verdict *verdict)
{
  static const gchar *const sources[] = {
    [SIGNAL_FROM_TAGS] = "tags",
    [SIGNAL_FROM_OPTION] = "option",
    [SIGNAL_GUESSED] = "guess",
  };
  const Findings *findings = verdict->findings;
  g_autofree gchar *levels =
      g_strdup_printf ("%d:%d", verdict->measured.max_cll, verdict->measured.max_fall);

  hdr_json_set_text (object, "signal", gst_structure_get_string (findings->input, "signal"));
  hdr_json_set_text (object, "signal-source", sources[verdict->signal_source]);
  json_object_set_int_member (object, "width", verdict->width);
  json_object_set_int_member (object, "height", verdict->height);
  hdr_json_set_fields (object, findings->summary);
  set_unless_zero (object, "declared-max-cll", findings->declared.max_cll);
  set_unless_zero (object, "declared-max-fall", findings->declared.max_fall);
  hdr_json_set_text (object, "content-light-level", levels);
  json_object_set_int_member (object, "damaged-frames", (gint64) findings->n_damaged);
  set_alarms (object, findings);
  json_object_set_int_member (object, "missing-time", (gint64) findings->missing.total);
  set_spans (object, "missing", &findings->missing);
  set_spans (object, "damaged", &findings->damaged);
  json_object_set_array_member (object, "not-known", array_of_texts (findings->unknowns));
}

static void
set_stream (JsonObject *object, const StreamName *stream)
{
  json_object_set_int_member (object, "stream", stream->index);
  hdr_json_set_text (object, "codec", stream->codec);
  set_unless_zero (object, "programme", stream->programme);
  set_unless_zero (object, "pid", stream->pid);
  hdr_json_set_text (object, "service", stream->service);
}

static JsonObject *
describe (const Verdict *verdict)
{
  const Findings *findings = verdict->findings;
  JsonObject *object = json_object_new ();

  hdr_json_set_text (object, "file", findings->path);
  hdr_json_set_text (object, "verdict", verdict_name (verdict));
  json_object_set_array_member (object, "failed", array_of_texts (verdict->failed));
  hdr_json_set_text (object, "error", findings->error);
  json_object_set_array_member (object, "warnings", array_of_texts (findings->warnings));
  if (findings->stream.codec)
    set_stream (object, &findings->stream);
  if (findings->summary)
    set_measurements (object, verdict);
  return object;
}

void
print_json (const Verdict *verdicts, guint n_verdicts, GString *out)
{
  const Verdict *worst = verdicts;

  for (guint i = 1; i < n_verdicts; i++)
    if (verdicts[i].result > worst->result)
      worst = &verdicts[i];

  g_autoptr (JsonObject) object = describe (worst);

  if (n_verdicts > 1) {
    JsonArray *programmes = json_array_new ();

    for (guint i = 0; i < n_verdicts; i++)
      json_array_add_object_element (programmes, describe (&verdicts[i]));
    json_object_set_array_member (object, "programmes", programmes);
  }

  g_autofree gchar *line = hdr_json_print (object, FALSE);

  g_string_append (out, line);
}

void
print_progress (const gchar *path, GstClockTime position, gdouble share)
{
  if (!isatty (STDERR_FILENO))
    return;

  g_autofree gchar *base = g_path_get_basename (path), *name = hdr_text_printable (base);
  g_autofree gchar *time = hdr_text_time (position);
  g_autofree gchar *bar = g_strnfill ((gsize) (MAX (share, 0) * BAR_WIDTH), '#');

  if (g_utf8_strlen (name, -1) > NAME_WIDTH)
    *g_utf8_offset_to_pointer (name, NAME_WIDTH) = '\0';
  if (share < 0)
    fprintf (stderr, HDR_TEXT_ERASE_LINE "%s %s", time, name);
  else
    fprintf (stderr, HDR_TEXT_ERASE_LINE "[%-*s] %3.0f%% %s %s", BAR_WIDTH, bar, 100 * share, time,
        name);
}

void
erase_progress (void)
{
  if (isatty (STDERR_FILENO))
    fputs (HDR_TEXT_ERASE_LINE, stderr);
}
