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
print_fact (const gchar *label, const gchar *text, gpointer unused)
{
  printf ("  %-15s %s\n", label, text);
}

void
print_text (const Verdict *verdict, const Findings *findings)
{
  g_autofree gchar *name = hdr_text_printable (findings->path);
  g_autofree gchar *headline = facts_headline (verdict, findings);

  fprintf (verdict->result == RESULT_ERROR ? stderr : stdout, "%s: %s\n", name, headline);
  if (findings->summary)
    facts_list (verdict, findings, print_fact, NULL);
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
set_alarms (JsonObject *object, const Findings *findings)
{
  JsonArray *list = json_array_new ();
  JsonObject *counts = json_object_new ();

  for (guint i = 0; i < findings->alarms->len; i++) {
    const Alarm *alarm = &g_array_index (findings->alarms, Alarm, i);
    g_autoptr (GstStructure) fields = gst_structure_copy (alarm->start);

    gst_structure_remove_field (fields, "active");
    gst_structure_set (fields, "end-time", G_TYPE_UINT64, alarm->end, NULL);
    json_array_add_object_element (list, hdr_json_from_structure (fields));
  }
  for (HdrAlarmKind kind = 0; kind < HDR_N_ALARMS; kind++)
    json_object_set_int_member (counts, hdr_alarm_name (kind), (gint64) findings->n_alarms[kind]);
  json_object_set_array_member (object, "alarms", list);
  json_object_set_object_member (object, "alarm-counts", counts);
}

static void
set_declared (JsonObject *object, const gchar *member, gint level)
{
  if (level > 0)
    json_object_set_int_member (object, member, level);
  else
    json_object_set_null_member (object, member);
}

static void
set_measurements (JsonObject *object, const Verdict *verdict, const Findings *findings)
{
  static const gchar *const sources[] = {
    [SIGNAL_FROM_TAGS] = "tags",
    [SIGNAL_FROM_OPTION] = "option",
    [SIGNAL_GUESSED] = "guess",
  };
  g_autofree gchar *levels =
      g_strdup_printf ("%d:%d", verdict->measured.max_cll, verdict->measured.max_fall);

  hdr_json_set_text (object, "signal", gst_structure_get_string (findings->input, "signal"));
  hdr_json_set_text (object, "signal-source", sources[verdict->signal_source]);
  json_object_set_int_member (object, "width", verdict->width);
  json_object_set_int_member (object, "height", verdict->height);
  hdr_json_set_fields (object, findings->summary);
  set_declared (object, "declared-max-cll", verdict->declared.max_cll);
  set_declared (object, "declared-max-fall", verdict->declared.max_fall);
  hdr_json_set_text (object, "content-light-level", levels);
  json_object_set_int_member (object, "damaged-frames", (gint64) findings->n_damaged);
  set_alarms (object, findings);
}

void
print_json (const Verdict *verdict, const Findings *findings)
{
  g_autoptr (JsonObject) object = json_object_new ();

  hdr_json_set_text (object, "file", findings->path);
  hdr_json_set_text (object, "verdict", verdict_name (verdict));
  json_object_set_array_member (object, "failed", array_of_texts (verdict->failed));
  hdr_json_set_text (object, "error", findings->error);
  json_object_set_array_member (object, "warnings", array_of_texts (findings->warnings));
  if (findings->summary)
    set_measurements (object, verdict, findings);

  g_autofree gchar *line = hdr_json_print (object, FALSE);

  fputs (line, stdout);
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
