/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "metrics.h"

#include "config.h"

#include <math.h>

#include "programme/alarms.h"

typedef enum {
  FROM_READING,
  FROM_STATS,
} Source;

/* A field that a message or `stats` lacks gives no sample. */
static const struct {
  Source source;
  const gchar *field, *name;
  gdouble scale;
  const gchar *help;
} fields[] = {
  { FROM_READING, "mean", "mean_luminance_nits", 1, "Mean luminance over the last interval" },
  { FROM_READING, "short-term", "short_term_luminance_nits", 1, "Mean luminance over the window" },
  { FROM_READING, "long-term", "long_term_luminance_nits", 1, "Mean luminance of the programme" },
  { FROM_READING, "peak", "peak_luminance_nits", 1, "Brightest pixel of the last interval" },
  { FROM_READING, "max-cll", "max_cll_nits", 1, "MaxCLL of the programme" },
  { FROM_READING, "max-fall", "max_fall_nits", 1, "MaxFALL of the programme" },
  { FROM_READING, "above-white", "above_white_ratio", 0.01, "Area above reference white" },
  { FROM_READING, "out-of-range", "out_of_range_ratio", 0.01, "Area outside EBU R 103's range" },
  { FROM_READING, "robust-peak", "robust_peak_nits", 1, "99.99th percentile of the last interval" },
  { FROM_READING, "robust-max-cll", "robust_max_cll_nits", 1,
      "The programme's highest robust peak" },
  { FROM_READING, "flash-area", "flash_area_ratio", 0.01, "Area that flashes" },
  { FROM_STATS, "frames", "frames_total", 1, "Frames that the element has handled" },
  { FROM_STATS, "faults", "faults_total", 1, "Frames that the element could not read" },
  { FROM_STATS, "total-time", "processing_seconds_total", 1e-9, "Time spent on all frames" },
  { FROM_STATS, "mean-time", "frame_time_mean_seconds", 1e-9, "Mean time spent on a frame" },
  { FROM_STATS, "worst-time", "frame_time_worst_seconds", 1e-9, "Longest time spent on a frame" },
};

typedef struct {
  GString *text;
  const gchar *name, *help; /* of the metric in hand; `help` is NULL once it is written */
} Writer;

static void
begin (Writer *writer, const gchar *name, const gchar *help)
{
  writer->name = name;
  writer->help = help;
}

static void
write_label (GString *text, gchar before, const gchar *name, const gchar *value)
{
  g_string_append_printf (text, "%c%s=\"", before, name);
  for (const gchar *at = value; *at; at++) {
    if (*at == '\\' || *at == '"' || *at == '\n')
      g_string_append_c (text, '\\');
    g_string_append_c (text, *at == '\n' ? 'n' : *at);
  }
  g_string_append_c (text, '"');
}

/* `element` and `label` may be NULL. */
static void
write_sample (Writer *writer, const Element *element, const gchar *label, const gchar *label_value,
    gdouble value)
{
  GString *text = writer->text;
  gchar number[G_ASCII_DTOSTR_BUF_SIZE];

  if (writer->help)
    g_string_append_printf (text, "# HELP gst_hdr_%s %s.\n# TYPE gst_hdr_%s %s\n", writer->name,
        writer->help, writer->name,
        g_str_has_suffix (writer->name, "_total") ? "counter" : "gauge");
  writer->help = NULL;
  g_string_append_printf (text, "gst_hdr_%s", writer->name);
  if (element)
    write_label (text, '{', "element", element->name);
  if (label)
    write_label (text, element ? ',' : '{', label, label_value);
  g_string_append_printf (text, "%s %s\n", element || label ? "}" : "",
      isnan (value) ? "NaN" : g_ascii_formatd (number, sizeof number, "%.15g", value));
}

static void
write_single (Writer *writer, const gchar *name, const gchar *help, gdouble value)
{
  begin (writer, name, help);
  write_sample (writer, NULL, NULL, NULL, value);
}

static gboolean
read_number (const GstStructure *structure, const gchar *field, gdouble *number)
{
  guint64 count;

  if (!structure || !gst_structure_get_uint64 (structure, field, &count))
    return structure && gst_structure_get_double (structure, field, number);
  *number = (gdouble) count;
  return TRUE;
}

static const GstStructure *
reading_of (const Element *element)
{
  return element->meter ? element->meter->reading : NULL;
}

static void
write_fields (Writer *writer, GPtrArray *elements)
{
  g_autoptr (GPtrArray) stats = g_ptr_array_new ();

  for (guint i = 0; i < elements->len; i++)
    g_ptr_array_add (stats, pace_read_stats (((Element *) elements->pdata[i])->gst));
  for (gsize f = 0; f < G_N_ELEMENTS (fields); f++) {
    begin (writer, fields[f].name, fields[f].help);
    for (guint i = 0; i < elements->len; i++) {
      const Element *element = elements->pdata[i];
      gdouble number;

      if (read_number (fields[f].source == FROM_STATS ? stats->pdata[i] : reading_of (element),
              fields[f].field, &number))
        write_sample (writer, element, NULL, NULL, number * fields[f].scale);
    }
  }
  for (guint i = 0; i < stats->len; i++)
    g_clear_pointer (&stats->pdata[i], gst_structure_free);
}

static void
write_factory (Writer *writer, const Element *element)
{
  write_sample (writer, element, "factory", element->factory, 1);
}

static void
write_zones (Writer *writer, const Element *element)
{
  const GstStructure *reading = reading_of (element);

  for (HdrZone zone = 0; reading && zone < HDR_N_ZONES; zone++)
    write_sample (writer, element, "zone", hdr_zone_name (zone),
        g_strcmp0 (gst_structure_get_string (reading, "zone"), hdr_zone_name (zone)) == 0);
}

static void
write_active_alarms (Writer *writer, const Element *element)
{
  for (guint i = 0; element->meter && i < element->meter->alarms->len; i++) {
    const Alarm *alarm = &g_array_index (element->meter->alarms, Alarm, i);

    write_sample (writer, element, "kind", alarm->kind, alarm->is_active);
  }
}

static void
write_alarm_counts (Writer *writer, const Element *element)
{
  for (guint i = 0; element->meter && i < element->meter->alarms->len; i++) {
    const Alarm *alarm = &g_array_index (element->meter->alarms, Alarm, i);

    write_sample (writer, element, "kind", alarm->kind, (gdouble) alarm->count);
  }
}

static void
write_load (Writer *writer, const Element *element)
{
  if (element->has_pace)
    write_sample (writer, element, NULL, NULL, pace_load (&element->pace));
}

static void
write_behind (Writer *writer, const Element *element)
{
  if (element->has_pace)
    write_sample (writer, element, NULL, NULL, element->pace.is_behind);
}

static void
write_warnings (Writer *writer, const Element *element)
{
  write_sample (writer, element, NULL, NULL, (gdouble) element->n_warnings);
}

static const struct {
  const gchar *name, *help;
  void (*write) (Writer *writer, const Element *element);
} others[] = {
  { "zone", "1 for the comfort zone that the short-term mean is in", write_zones },
  { "alarm_active", "1 while an alarm lasts", write_active_alarms },
  { "alarms_total", "Alarms that have started", write_alarm_counts },
  { "load_ratio", "Part of a frame's period that the element has lately taken", write_load },
  { "behind", "1 while the element does not keep up with the frame rate", write_behind },
  { "warnings_total", "Warnings from the element", write_warnings },
  { "element_info", "The kind of each element", write_factory },
};

gchar *
metrics_print (const Room *room)
{
  Writer writer = { g_string_new (NULL) };

  write_fields (&writer, room->elements);
  for (gsize m = 0; m < G_N_ELEMENTS (others); m++) {
    begin (&writer, others[m].name, others[m].help);
    for (guint i = 0; i < room->elements->len; i++)
      others[m].write (&writer, room->elements->pdata[i]);
  }
  write_single (&writer, "playing", "1 while the pipeline plays",
      room_get_pipeline_state (room) == GST_STATE_PLAYING);
  write_single (&writer, "late_frames_total", "Buffers that any element dropped for being late",
      (gdouble) room->n_late_frames);
  write_single (
      &writer, "state_saved", "0 while the state file lacks a change", room->is_state_saved);
  write_single (
      &writer, "event_streams", "Clients of /api/events", events_count_streams (room->events));
  write_single (&writer, "event_streams_dropped_total", "Clients that were cut off for not reading",
      (gdouble) events_count_dropped_streams (room->events));
  begin (&writer, "build_info", "The program's version");
  write_sample (&writer, NULL, "version", VERSION, 1);
  return g_string_free (writer.text, FALSE);
}
